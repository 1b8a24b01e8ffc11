#include "common/TinyPrograms.h"

#include <random>
#include <vector>

namespace unheap::test {
namespace {

class TinyWriter {
public:
  explicit TinyWriter(unsigned seed) : random_(seed), hasArray_(below(4) == 0) {}

  std::string write() {
    text_ = "struct node { int data; struct node *next; };\n"
            "int main(void) {\n"
            "int x = 0, y = 1, made = 0;\n";
    text_ += "struct node *a = " + allocation() + ", *b = " + allocation() + ", *c = nondet() ? a : b;\n";
    if (below(3) != 0)
      text_ += "a->data = 1; a->next = b; b->data = 2; b->next = " + oneOf({"0", "a", "c"}) + ";\n";
    if (hasArray_)
      text_ += oneOf({"int *v = malloc(2 * sizeof(int));\n", "int *v = calloc(2, sizeof(int));\n"});
    block(5 + below(5), 2);
    text_ += "end: y += a->data;\n";
    for (int x = -1; x < 4; ++x)
      for (int y = -1; y < 5; ++y)
        text_ += "if (x == " + std::to_string(x) + " && y == " + std::to_string(y) + ") reach_error();\n";
    return text_ + "return 0;\n}\n";
  }

private:
  unsigned below(std::size_t limit) { return random_() % limit; }
  std::string oneOf(const std::vector<std::string> &options) { return options[below(options.size())]; }

  std::string allocation() { return oneOf({"malloc(sizeof(struct node))", "calloc(1, sizeof(struct node))"}); }

  /// Replaces the capital letters, from left to right, by a pointer, a number, a variable or an allocation.
  std::string expand(const std::string &pattern) {
    std::string result;
    for (char character : pattern) {
      if (character == 'P')
        result += oneOf({"a", "b", "c"});
      else if (character == 'N')
        result += oneOf({"0", "1", "2", "3", "x", "y"});
      else if (character == 'V')
        result += oneOf({"x", "y"});
      else if (character == 'A')
        result += allocation();
      else
        result += character;
    }
    return result;
  }

  void block(unsigned length, unsigned depth) {
    for (unsigned count = 0; count < length; ++count) {
      if (depth > 0 && below(4) == 0)
        compound(depth);
      else if (hasArray_ && below(3) == 0)
        text_ += expand(oneOf({"v[V > 1] = N;\n", "V = v[V > 0];\n", "V = v[0] + v[1];\n"}));
      else
        text_ += expand(oneOf({"P->data = N;",
                               "P->data = N;",
                               "P->data++;",
                               "V = P->data;",
                               "V = P->data;",
                               "P->next = P;",
                               "P->next = P;",
                               "P = P->next;",
                               "if (a) a = a->next;",
                               "if (c) V = c->data;",
                               "P = P;",
                               "V = nondet();",
                               "V = P->next->data;",
                               "P->next->data = N;",
                               "*P = *P;",
                               "P->next = 0;",
                               "if (made++ < 1) P = A;",
                               "if (made++ < 1) { c = A; c->data = N; c->next = a; a = c; }",
                               "if (V == 2) free(P);",
                               "if (V == 1) goto end;"})) +
                 '\n';
    }
  }

  void compound(unsigned depth) {
    bool isLoop = below(3) == 0;
    text_ += isLoop ? "while (nondet()) {\n"
                    : expand(oneOf({"if (P == P) {\n", "if (V > 0) {\n", "if (P->next) {\n", "if (P->data == 1) {\n"}));
    block(1 + below(3), depth - 1);
    if (isLoop && below(2) == 0)
      text_ += expand(oneOf({"if (V == 1) break;\n", "if (V == 2) continue;\n"}));
    else if (!isLoop)
      text_ += "} else {\n";
    block(below(3), depth - 1);
    text_ += "}\n";
  }

  std::mt19937 random_;
  bool hasArray_;
  std::string text_;
};

} // namespace

std::string tinyProgram(unsigned seed) { return TinyWriter(seed).write(); }

} // namespace unheap::test
