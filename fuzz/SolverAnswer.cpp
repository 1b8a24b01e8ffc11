#include "Fuzz.h"

#include "Verifiers.h"

using namespace unheap;

/// The input is a verifier's standard output, a form feed, and its standard error.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size) {
  const std::string_view text = fuzz::textOf(data, size);
  const std::size_t split = std::min(text.find('\f'), text.size());
  const process::CommandResult result{.output = std::string(text.substr(0, split)),
                                      .errors = std::string(text.substr(split))};
  for (const auto &[verifier, word] :
       {std::pair(external::Verifier::SeaHorn, "unsat"), {external::Verifier::TriCera, "SAFE"}})
    if (external::toolOf(verifier).read(result).kind == external::Reply::Kind::Safe)
      fuzz::require(result.output.find(word) != std::string::npos, "only a verifier's own word means safe");
  fuzz::require(external::quoteLastLine(result).find('\n') == std::string::npos, "a quotation is one line");
  return 0;
}
