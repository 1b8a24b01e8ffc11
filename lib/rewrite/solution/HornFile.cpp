// The members of a stored Horn proof. docs/proofs.md describes them, and a change to them needs a new version.
#include "unheap/rewrite/solution/Solution.h"

#include "unheap/kernel/proof/Records.h"

namespace unheap::encode {

template <typename Io> void describe(Io &io, EncodingOptions &options) {
  constexpr std::array<std::string_view, 4> inputModes{"arrays", "seed", "scalars", "history"};
  std::string name(nameOf(options.encoding)), inputs(inputModes[indexOf(options.inputs)]);
  io.member("name", name);
  options.encoding = *io.present(encodingNamed(name));
  io.member("cache", options.cacheEntries);
  io.member("tag", options.tag);
  io.member("scope_vars", options.scopeVariables);
  io.member("regions", options.regions);
  io.member("drop_in", options.dropInputs);
  io.member("drop_cnt", options.dropCounter);
  io.member("inputs", inputs);
  io.present(llvm::is_contained(inputModes, inputs));
  options.inputs = static_cast<InputMode>(llvm::find(inputModes, inputs) - inputModes.begin());
  io.member("merge", options.merge);
}

} // namespace unheap::encode

namespace unheap::solution {

template <typename Io> void describe(Io &io, HornProof::Definition &definition) {
  io.member("predicate", definition.predicate);
  io.member("parameters", definition.parameters);
  io.member("formula", definition.formula);
}

template <typename Io> void describe(Io &io, HornProof &proof) {
  proof::describeLowering(io, proof.lowering);
  io.member("encoding", proof.encoding);
  io.member("unrolling", proof.unrolling);
  io.member("definitions", proof.definitions);
}

proof::ForeignProof toForeign(HornProof proof) {
  std::string text;
  llvm::raw_string_ostream stream(text);
  llvm::json::OStream out(stream);
  proof::RecordWriter(out).write(proof);
  return {proof::ForeignProof::Horn, *llvm::cantFail(llvm::json::parse(text)).getAsObject()};
}

std::optional<HornProof> hornProofIn(const proof::Proof &proof) {
  const auto *foreign = std::get_if<proof::ForeignProof>(&proof.argument);
  if (foreign == nullptr || foreign->kind != proof::ForeignProof::Horn)
    return std::nullopt;
  HornProof horn{.lowering = {proof.properties}};
  proof::RecordReader reader(foreign->members);
  describe(reader, horn);
  return horn;
}

} // namespace unheap::solution
