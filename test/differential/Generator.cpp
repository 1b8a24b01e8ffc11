#include "Generator.h"

#include "Writer.h"

#include <array>

namespace unheap::differential {

const char *const prelude = R"(typedef __SIZE_TYPE__ size_t;
void *malloc(size_t), *calloc(size_t, size_t), *realloc(void *, size_t), free(void *);
void *memmove(void *, const void *, size_t), *memset(void *, int, size_t);
int __VERIFIER_nondet_int(void);
void reach_error(void);
#define nondet() __VERIFIER_nondet_int()
#define check(condition) do { if (!(condition)) reach_error(); } while (0)
)";

std::string Writer::site(const std::string &correct, std::initializer_list<std::string> faulty) {
  std::string fault = pick(faulty);
  return planted_ == siteCount_++ ? fault : correct;
}

std::string Writer::join(Pieces pieces) {
  std::string text;
  for (const std::string &piece : pieces)
    text += piece;
  return text;
}

std::string Writer::text() const {
  std::string text;
  for (char character : declarations_ + "int main(void) {\n" + body_ + "  return 0;\n}\n")
    text += character == '@' ? "_" + std::to_string(seed_) : std::string(1, character);
  return text;
}

std::string writeLoopHead(Writer &writer) {
  switch (writer.below(5)) {
  case 0:
    return "for (i = 0; i < " + writer.number(1, 4) + "; i++)";
  case 1:
    return "for (i = 0; i < " + writer.number(2, 4) + " && nondet(); i++)";
  case 2:
    writer.line({"int n = nondet();"});
    return "for (i = 0; i < n; i++)";
  default:
    return "for (i = 0; i < 1000000 && nondet(); i++)";
  }
}

GeneratedProgram generate(std::uint64_t seed) {
  constexpr std::array families{writeListProgram,      writeListProgram,      writeTreeProgram,     writeArrayProgram,
                                writeRandomStatements, writeRandomStatements, writeRandomStatements};
  auto *family = families[seed % families.size()];
  Writer safe(seed, std::nullopt);
  family(safe);
  if (family == writeRandomStatements)
    return {seed, Label::Unlabelled, safe.text()};
  if (safe.oneIn(3))
    return {seed, Label::Safe, safe.text()};
  Writer planted(seed, safe.below(safe.siteCount()));
  family(planted);
  return {seed, Label::Planted, planted.text()};
}

} // namespace unheap::differential
