// The stored form of proofs. docs/proofs.md describes it, and a change to it needs a new version.
#include "unheap/kernel/proof/Proof.h"

#include "unheap/support/Error.h"

#include <llvm/Support/JSON.h>
#include <llvm/Support/raw_ostream.h>

#include <array>

namespace unheap::proof {
namespace {

namespace json = llvm::json;

constexpr llvm::StringLiteral formatName = "unheap-proof";
constexpr std::int64_t formatVersion = 1;
constexpr std::array<llvm::StringLiteral, 3> kindNames{"bound", "horn", "invariants"};
constexpr std::array<llvm::StringLiteral, 4> inputModeNames{"arrays", "seed", "scalars", "history"};

/// LLVM's parser recurses on brackets, and no proof nests more than a few.
constexpr std::size_t deepestJson = 32;

// Each `describe` lists the members of one type once, for both the writer and the reader.

template <typename Io> void describe(Io &io, lower::LoweringOptions &options) {
  io.member("assume_non_null", options.assumeNonNull);
  io.member("assume_no_overflow", options.assumeNoOverflow);
}

template <typename Io> void describe(Io &io, encode::EncodingOptions &options) {
  io.member("name", options.encoding);
  io.member("cache", options.cacheEntries);
  io.member("tag", options.tag);
  io.member("scope_vars", options.scopeVariables);
  io.member("regions", options.regions);
  io.member("drop_in", options.dropInputs);
  io.member("drop_cnt", options.dropCounter);
  io.member("inputs", options.inputs);
  io.member("merge", options.merge);
}

template <typename Io> void describe(Io &io, BoundProof &proof) { io.member("bound", proof.bound); }

template <typename Io> void describe(Io &io, HornProof::Definition &definition) {
  io.member("predicate", definition.predicate);
  io.member("parameters", definition.parameters);
  io.member("formula", definition.formula);
}

template <typename Io> void describe(Io &io, HornProof &proof) {
  io.member("lowering", proof.lowering);
  io.member("encoding", proof.encoding);
  io.member("unrolling", proof.unrolling);
  io.member("definitions", proof.definitions);
}

template <typename Io> void describe(Io &io, InvariantProof::LoopInvariant &loop) {
  io.member("clauses", loop.clauses);
  io.member("owners", loop.owners);
}

template <typename Io> void describe(Io &io, InvariantProof &proof) {
  io.member("lowering", proof.lowering);
  io.member("link_ghosts", proof.linkGhosts);
  io.member("loops", proof.loops);
  io.member("owning_fields", proof.owningFields);
}

class ProofWriter {
public:
  explicit ProofWriter(json::OStream &out) : out_(out) {}

  template <typename T> void member(llvm::StringRef key, T &value) {
    out_.attributeBegin(key);
    write(value);
    out_.attributeEnd();
  }

private:
  void write(bool &value) { out_.value(value); }
  void write(unsigned &value) { out_.value(value); }
  void write(std::uint64_t &value) { out_.value(value); }
  void write(std::string &value) { out_.value(json::isUTF8(value) ? value : json::fixUTF8(value)); }
  void write(ir::Property &value) { out_.value(llvm::StringRef(nameOf(value))); }
  void write(encode::Encoding &value) { out_.value(llvm::StringRef(nameOf(value))); }
  void write(encode::InputMode &value) { out_.value(llvm::StringRef(inputModeNames[indexOf(value)])); }
  template <typename T> void write(std::vector<T> &list) {
    out_.array([&] {
      for (T &element : list)
        write(element);
    });
  }
  template <typename T> void write(T &record) {
    out_.object([&] { describe(*this, record); });
  }

  json::OStream &out_;
};

class ProofReader {
public:
  ProofReader(const json::Object &object, const std::string &fileName) : object_(object), fileName_(fileName) {}

  template <typename T> void member(llvm::StringRef key, T &value) {
    key_ = key;
    read(*present(object_.get(key)), value);
  }

private:
  void read(const json::Value &in, bool &value) { value = *present(in.getAsBoolean()); }
  void read(const json::Value &in, std::uint64_t &value) { value = *present(in.getAsUINT64()); }
  void read(const json::Value &in, unsigned &value) {
    std::uint64_t wide = *present(in.getAsUINT64());
    present(wide <= std::numeric_limits<unsigned>::max());
    value = static_cast<unsigned>(wide);
  }
  void read(const json::Value &in, std::string &value) { value = text(in); }
  void read(const json::Value &in, ir::Property &value) { value = *present(ir::propertyNamed(text(in))); }
  void read(const json::Value &in, encode::Encoding &value) { value = *present(encode::encodingNamed(text(in))); }
  void read(const json::Value &in, encode::InputMode &value) {
    const auto *found = llvm::find(inputModeNames, text(in));
    present(found != inputModeNames.end());
    value = static_cast<encode::InputMode>(found - inputModeNames.begin());
  }
  template <typename T> void read(const json::Value &in, std::vector<T> &list) {
    for (const json::Value &element : *present(in.getAsArray()))
      read(element, list.emplace_back());
  }
  template <typename T> void read(const json::Value &in, T &record) {
    ProofReader nested(*present(in.getAsObject()), fileName_);
    describe(nested, record);
  }

  llvm::StringRef text(const json::Value &in) { return *present(in.getAsString()); }

  template <typename T> T present(T value) const {
    if (!value)
      throw Error(ErrorKind::Usage, "the proof's '" + key_.str() + "' is missing or has a wrong value", fileName_);
    return value;
  }

  const json::Object &object_;
  const std::string &fileName_;
  llvm::StringRef key_;
};

bool nestsTooDeeply(std::string_view text) {
  std::size_t depth = 0;
  bool inString = false;
  for (std::size_t index = 0; index < text.size() && depth <= deepestJson; ++index) {
    char c = text[index];
    if (c == '"')
      inString = !inString;
    else if (inString)
      index += c == '\\' ? 1 : 0;
    else if (c == '[' || c == '{')
      ++depth;
    else if ((c == ']' || c == '}') && depth > 0)
      --depth;
  }
  return depth > deepestJson;
}

json::Object readEnvelope(std::string_view text, const std::string &fileName) {
  auto refuse = [&](const std::string &reason) { return Error(ErrorKind::Usage, reason, fileName); };
  if (nestsTooDeeply(text))
    throw refuse("this is not a proof: it is nested too deeply");
  llvm::Expected<json::Value> value = json::parse(text);
  if (!value)
    throw refuse("this is not a proof: bad JSON at " + llvm::toString(value.takeError()));
  json::Object *object = value->getAsObject();
  if (object == nullptr || object->getString("format") != formatName)
    throw refuse("this is not a proof written by unheap");
  if (object->getInteger("version") != formatVersion)
    throw refuse("this proof's format version is not " + std::to_string(formatVersion) + "; it needs a newer unheap");
  return std::move(*object);
}

} // namespace

std::string serialise(const Proof &proof) {
  std::string text;
  llvm::raw_string_ostream stream(text);
  json::OStream out(stream, 2);
  out.object([&] {
    ProofWriter writer(out);
    std::vector<ir::Property> properties = proof.properties.members();
    out.attribute("format", llvm::StringRef(formatName));
    out.attribute("version", formatVersion);
    writer.member("properties", properties);
    out.attribute("kind", llvm::StringRef(kindNames[proof.argument.index()]));
    std::visit([&](auto argument) { describe(writer, argument); }, proof.argument);
  });
  return text + '\n';
}

Proof parseProof(std::string_view text, const std::string &fileName) {
  json::Object object = readEnvelope(text, fileName);
  ProofReader reader(object, fileName);
  std::vector<ir::Property> properties;
  std::string kind;
  reader.member("properties", properties);
  reader.member("kind", kind);

  Proof proof;
  for (ir::Property property : properties)
    proof.properties.insert(property);
  if (proof.properties.empty())
    throw Error(ErrorKind::Usage, "the proof names no property", fileName);
  auto read = [&](auto argument) {
    if constexpr (requires { argument.lowering; })
      argument.lowering.properties = proof.properties;
    describe(reader, argument);
    proof.argument = std::move(argument);
  };
  if (kind == kindNames[0])
    read(BoundProof{});
  else if (kind == kindNames[1])
    read(HornProof{});
  else if (kind == kindNames[2])
    read(InvariantProof{});
  else
    throw Error(ErrorKind::Usage, "the proof is of an unknown kind", fileName);
  return proof;
}

} // namespace unheap::proof
