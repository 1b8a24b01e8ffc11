// The stored form of proofs. docs/proofs.md describes it, and a change to it needs a new version.
#include "unheap/kernel/proof/Proof.h"

#include "unheap/kernel/proof/Records.h"
#include "unheap/support/Json.h"
#include "unheap/support/Overloaded.h"

namespace unheap::proof {

template <typename Io> void describe(Io &io, BoundProof &proof) {
  io.member("bound", proof.bound);
  io.optional("merged", proof.isMerged);
}

template <typename Io> void describe(Io &io, InvariantProof::Region &region) {
  io.member("name", region.name);
  io.member("type", region.type);
  io.member("function", region.function);
  io.member("allocation", region.number);
}

template <typename Io> void describe(Io &io, InvariantProof::Ghost &ghost) {
  io.member("name", ghost.name);
  io.optional("points_to", ghost.pointsTo);
}

template <typename Io> void describe(Io &io, InvariantProof::Hook &hook) {
  io.member("on", hook.event);
  io.optional("function", hook.function);
  io.optional("number", hook.number);
  io.member("code", hook.code);
}

template <typename Io> void describe(Io &io, InvariantProof::Summary &summary) {
  io.member("function", summary.function);
  io.member("requires", summary.precondition);
  io.member("ensures", summary.postcondition);
}

template <typename Io> void describe(Io &io, InvariantProof::Loop &loop) {
  io.member("function", loop.function);
  io.member("loop", loop.number);
  io.optional("digest", loop.digest);
  io.member("clauses", loop.clauses);
  io.optional("owners", loop.owners);
  io.optional("before", loop.before);
  io.optional("each_round", loop.eachRound);
  io.optional("after", loop.after);
}

template <typename Io> void describe(Io &io, InvariantProof &proof) {
  describeLowering(io, proof);
  io.optional("regions", proof.regions);
  io.optional("ghosts", proof.ghosts);
  io.optional("hooks", proof.hooks);
  io.optional("summaries", proof.summaries);
  io.member("loops", proof.loops);
  io.optional("owning_fields", proof.owningFields);
}

template <typename Io> void describe(Io &io, ShapeProof::Nodes &nodes) {
  io.optional("in", nodes.slot);
  io.optional("of_pairs", nodes.isOfPairs);
  io.member("case", nodes.form);
  io.member("formula", nodes.formula);
}

template <typename Io> void describe(Io &io, ShapeProof::Instance &instance) {
  io.optional("predicate", instance.predicate);
  io.optional("arguments", instance.arguments);
  io.optional("ordered", instance.isOrdered);
  io.optional("paired", instance.isPaired);
  io.optional("nodes", instance.nodes);
}

template <typename Io> void describe(Io &io, ShapeProof::Piece &piece) {
  io.member("at", piece.start);
  io.optional("name", piece.name);
  io.optional("type", piece.type);
  io.optional("value", piece.value);
  describe(io, piece.elements);
}

template <typename Io> void describe(Io &io, ShapeProof::Block &block) {
  io.member("address", block.address);
  io.optional("name", block.name);
  io.member("storage", block.storage);
  io.optional("dead", block.isDead);
  io.optional("read_only", block.isReadOnly);
  io.member("size", block.size);
  io.optional("pieces", block.pieces);
  io.optional("lent_as", block.lentAs);
  io.optional("references", block.references);
}

template <typename Io> void describe(Io &io, ShapeProof::Loan &loan) {
  io.member("address", loan.address);
  io.member("type", loan.type);
}

template <typename Io> void describe(Io &io, ShapeProof::Structure &structure) {
  io.member("root", structure.root);
  io.member("size", structure.size);
  io.optional("hole", structure.hole);
  describe(io, structure.instance);
}

template <typename Io> void describe(Io &io, ShapeProof::Predicate &predicate) {
  io.member("name", predicate.name);
  io.optional("parameters", predicate.parameters);
  io.optional("entry", predicate.entry);
  io.optional("stride", predicate.stride);
  io.optional("pool", predicate.isPool);
}

template <typename Io> void describe(Io &io, ShapeProof::Case &form) {
  io.member("predicate", form.predicate);
  io.member("addresses", form.addresses);
  io.member("symbols", form.symbols);
  io.member("block", form.block);
  io.optional("children", form.children);
  io.optional("borrowed", form.loans);
  io.optional("counted", form.counted);
}

template <typename Io> void describe(Io &io, ShapeProof::Variable &variable) {
  io.member("name", variable.name);
  io.member("value", variable.value);
}

template <typename Io> void describe(Io &io, ShapeProof::Frame &frame) {
  io.member("function", frame.function);
  io.optional("loop", frame.loop);
  io.optional("call", frame.call);
  io.optional("variables", frame.variables);
  io.optional("stack_blocks", frame.stackBlocks);
}

template <typename Io> void describe(Io &io, ShapeProof::Anchor &anchor) {
  io.member("address", anchor.address);
  io.member("found", anchor.found);
}

template <typename Io> void describe(Io &io, ShapeProof::Way &way) {
  io.member("to", way.target);
  io.optional("parts", way.parts);
  io.optional("anchors", way.anchors);
}

template <typename Io> void describe(Io &io, ShapeProof::State &state) {
  io.optional("summary", state.entry);
  io.member("addresses", state.addresses);
  io.member("symbols", state.symbols);
  io.optional("frames", state.frames);
  io.optional("globals", state.globals);
  io.optional("ghosts", state.ghosts);
  io.optional("result", state.result);
  io.optional("blocks", state.blocks);
  io.optional("structures", state.structures);
  io.optional("borrowed", state.loans);
  io.optional("loans_over", state.areLoansOver);
  io.optional("pool", state.pool);
  io.member("formula", state.formula);
  io.optional("ways", state.ways);
}

template <typename Io> void describe(Io &io, ShapeProof &proof) {
  io.optional("lent_types", proof.lentTypes);
  io.optional("predicates", proof.predicates);
  io.optional("cases", proof.cases);
  io.optional("states", proof.states);
  io.optional("ways", proof.ways);
}

namespace {

namespace json = llvm::json;

constexpr llvm::StringLiteral formatName = "unheap-proof";
constexpr std::int64_t formatVersion = 2;

json::Object readEnvelope(std::string_view text) {
  llvm::Expected<json::Value> value = parseJson(text);
  if (!value)
    throw Error(ErrorKind::Usage, "this is not a proof: bad JSON: " + llvm::toString(value.takeError()));
  json::Object *object = value->getAsObject();
  if (object == nullptr || object->getString("format") != formatName)
    throw Error(ErrorKind::Usage, "this is not a proof written by unheap");
  if (std::int64_t version = object->getInteger("version").value_or(0); version < 1 || version > formatVersion)
    throw Error(ErrorKind::Usage, "this proof's format version is not 1 or 2; it needs a newer unheap");
  return std::move(*object);
}

Proof readProof(const json::Object &object) {
  RecordReader reader(object);
  Proof proof;
  Lines properties;
  reader.member("properties", properties);
  for (const std::string &name : properties)
    proof.properties.insert(*reader.present(ir::propertyNamed(name)));
  if (proof.properties.empty())
    throw Error(ErrorKind::Usage, "the proof names no property");
  std::string kind;
  reader.member("kind", kind);
  if (kind == "bound") {
    describe(reader,
             proof.argument.emplace<BoundProof>(BoundProof{.isFirstVersion = object.getInteger("version") == 1}));
  } else if (kind == "shapes") {
    describe(reader, proof.argument.emplace<ShapeProof>());
  } else if (kind == "invariants" && object.getInteger("version") != 1) {
    describe(reader, proof.argument.emplace<InvariantProof>());
  } else if (kind == "invariants" || kind == "horn") {
    ForeignProof foreign{kind == "horn" ? ForeignProof::Horn : ForeignProof::FirstInvariants};
    for (const auto &[key, value] : object)
      if (!llvm::is_contained({"format", "version", "properties", "kind"}, key.str()))
        foreign.members[key.str()] = value;
    proof.argument = std::move(foreign);
  } else {
    throw Error(ErrorKind::Usage, "the proof is of an unknown kind");
  }
  return proof;
}

} // namespace

std::string serialise(const Proof &proof) {
  std::string text;
  llvm::raw_string_ostream stream(text);
  json::OStream out(stream, 2);
  RecordWriter writer(out);
  auto writeEnvelope = [&](llvm::StringRef kind, std::int64_t version) {
    Lines properties;
    for (ir::Property property : proof.properties.members())
      properties.emplace_back(nameOf(property));
    out.attribute("format", llvm::StringRef(formatName));
    out.attribute("version", version);
    writer.member("properties", properties);
    out.attribute("kind", kind);
  };
  auto writeBound = [&](BoundProof bound) {
    writeEnvelope("bound", bound.isFirstVersion ? 1 : formatVersion);
    describe(writer, bound);
  };
  auto writeInvariants = [&](InvariantProof invariants) {
    writeEnvelope("invariants", formatVersion);
    describe(writer, invariants);
  };
  auto writeShapes = [&](ShapeProof shapes) {
    writeEnvelope("shapes", formatVersion);
    describe(writer, shapes);
  };
  auto writeForeign = [&](const ForeignProof &foreign) {
    bool isHorn = foreign.kind == ForeignProof::Horn;
    writeEnvelope(isHorn ? "horn" : "invariants", isHorn ? formatVersion : 1);
    for (const json::Object::value_type *member : json::sortedElements(foreign.members))
      out.attribute(member->first, member->second);
  };
  out.object([&] { std::visit(Overloaded{writeBound, writeInvariants, writeShapes, writeForeign}, proof.argument); });
  return text + '\n';
}

Proof parseProof(std::string_view text, const std::string &fileName) {
  try {
    return readProof(readEnvelope(text));
  } catch (const Error &error) {
    throw Error(error.kind(), error.what(), fileName);
  }
}

} // namespace unheap::proof
