#include "Fuzz.h"

#include "unheap/kernel/proof/Proof.h"

using namespace unheap;

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size) {
  if (const auto parsed = fuzz::unlessRefused([&] { return proof::parseProof(fuzz::textOf(data, size), "input"); })) {
    const std::string saved = proof::serialise(*parsed);
    fuzz::require(proof::serialise(proof::parseProof(saved, "saved")) == saved, "a saved proof reads back the same");
  }
  return 0;
}
