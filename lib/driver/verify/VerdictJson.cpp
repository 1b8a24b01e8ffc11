#include "Words.h"
#include "unheap/support/Error.h"
#include "unheap/support/Json.h"
#include "unheap/support/TextFile.h"

#include <llvm/Support/Format.h>

#include <cmath>
#include <limits>

namespace unheap::verify {
namespace {

namespace json = llvm::json;

void put(json::OStream &out, const std::string &text) { out.value(toValidUtf8(text)); }
void put(json::OStream &out, ir::Property property) { put(out, std::string(nameOf(property))); }
void put(json::OStream &out, double seconds) {
  out.rawValue([&](llvm::raw_ostream &stream) { stream << llvm::format("%.3f", seconds); });
}
/// Readers cannot be expected to keep a number of more than 64 bits exact, so it becomes a string.
void put(json::OStream &out, Integer value) {
  if (value >= std::numeric_limits<std::int64_t>::min() && value <= std::numeric_limits<std::uint64_t>::max())
    out.rawValue(toString(value));
  else
    out.value(toString(value));
}
void put(json::OStream &out, const std::optional<std::string> &text) { text ? put(out, *text) : out.value(nullptr); }
void put(json::OStream &out, const Event &event);
void put(json::OStream &out, const Violation &violation);
void put(json::OStream &out, const Trial &trial);
void put(json::OStream &out, const Check &check);
void put(json::OStream &out, const FalseHint &hint);

template <typename T> void put(json::OStream &out, const std::vector<T> &elements) {
  out.array([&] {
    for (const T &element : elements)
      put(out, element);
  });
}

template <typename T> void putMember(json::OStream &out, llvm::StringRef name, const T &value) {
  out.attributeBegin(name);
  put(out, value);
  out.attributeEnd();
}

void putMembers(json::OStream &out, const Event &event) {
  putMember(out, "file", event.file);
  out.attribute("line", event.line);
  out.attribute("column", event.column);
  putMember(out, "message", event.message);
}

void put(json::OStream &out, const Event &event) {
  out.object([&] { putMembers(out, event); });
}

void put(json::OStream &out, const Violation &violation) {
  out.object([&] {
    putMember(out, "property", violation.property);
    putMembers(out, violation.event);
    putMember(out, "inputs", violation.inputs);
    putMember(out, "steps", violation.steps);
    if (!violation.calls.empty())
      putMember(out, "calls", violation.calls);
  });
}

void put(json::OStream &out, const Check &check) {
  out.object([&] {
    putMember(out, "property", check.property);
    putMembers(out, check.place);
    out.attribute("status", check.isProved ? "proved" : "open");
    out.attribute("reached", check.isReached);
    if (check.isErrorCall)
      out.attribute("error_call", true);
  });
}

void put(json::OStream &out, const FalseHint &hint) {
  out.object([&] {
    putMembers(out, hint.place);
    putMember(out, "inputs", hint.inputs);
  });
}

void putFunctions(json::OStream &out, llvm::StringRef name, const std::vector<ApiFunction> &functions) {
  out.attributeArray(name, [&] {
    for (const ApiFunction &function : functions)
      out.object([&] {
        putMember(out, "name", function.name);
        putMembers(out, function.place);
      });
  });
}

void put(json::OStream &out, const Trial &trial) {
  out.object([&] {
    putMember(out, "engine", trial.engine);
    putMember(out, "description", trial.description);
    putMember(out, "seconds", trial.seconds);
    putMember(out, "result", trial.result);
  });
}

/// Each `get` returns whether the value has the right form. A member that is missing or null keeps its default.
class VerdictReader {
public:
  explicit VerdictReader(const std::string &place) : place_(place) {}

  Verdict read(const json::Value &value) const {
    const json::Object *object = value.getAsObject();
    if (object == nullptr || !object->getString("verdict"))
      throw Error(ErrorKind::Usage, "not a verdict: it needs an object with a \"verdict\"", place_);
    std::uint32_t version = verdictFormatVersion;
    getMember(*object, "version", version);
    if (version != verdictFormatVersion)
      throw Error(ErrorKind::Usage,
                  "the verdict has format version " + std::to_string(version) + ", and this unheap reads version " +
                      std::to_string(verdictFormatVersion),
                  place_);
    Verdict verdict;
    getMember(*object, "verdict", verdict.outcome);
    getMember(*object, "engine", verdict.engine);
    getMember(*object, "encoding", verdict.encoding);
    getMember(*object, "seconds", verdict.seconds);
    getMember(*object, "properties", verdict.properties);
    getMember(*object, "assumptions", verdict.assumptions);
    getMember(*object, "checked", verdict.checked);
    getMember(*object, "violation", verdict.violation);
    getMember(*object, "trace", verdict.trace);
    getMember(*object, "evidence", verdict.evidence);
    getMember(*object, "invariants", verdict.invariants);
    getMember(*object, "reason", verdict.reason);
    getMember(*object, "invalid_access", verdict.invalidAccess);
    getMember(*object, "bound", verdict.bound);
    getMember(*object, "checks", verdict.checks);
    getMember(*object, "unreached", verdict.unreached);
    getMember(*object, "stuck", verdict.stuck);
    getMember(*object, "api", verdict.api);
    getMember(*object, "suggestion", verdict.suggestion);
    getMember(*object, "false_hints", verdict.falseHints);
    getMember(*object, "warnings", verdict.warnings);
    getMember(*object, "notes", verdict.notes);
    getMember(*object, "tried", verdict.tried);
    return verdict;
  }

private:
  template <typename T> void getMember(const json::Object &object, llvm::StringRef name, T &target) const {
    const json::Value *value = object.get(name);
    if (value != nullptr && !value->getAsNull() && !get(*value, target))
      throw Error(ErrorKind::Usage, "not a verdict: \"" + name.str() + "\" has a value that it cannot have", place_);
  }

  template <typename T, typename Source> static bool assign(T &target, const std::optional<Source> &source) {
    if (source)
      target = static_cast<T>(*source);
    return source.has_value();
  }

  bool get(const json::Value &value, std::string &text) const { return assign(text, value.getAsString()); }
  bool get(const json::Value &value, bool &flag) const { return assign(flag, value.getAsBoolean()); }
  bool get(const json::Value &value, double &seconds) const {
    return assign(seconds, value.getAsNumber()) && seconds >= 0 && std::isfinite(seconds);
  }
  bool get(const json::Value &value, std::uint32_t &number) const {
    return assign(number, value.getAsUINT64()) && number == *value.getAsUINT64();
  }
  bool get(const json::Value &value, Integer &number) const {
    if (const auto text = value.getAsString())
      return assign(number, parseInteger(*text));
    return assign(number, value.getAsUINT64()) || assign(number, value.getAsInteger());
  }
  bool get(const json::Value &value, ir::Property &property) const {
    return assign(property, ir::propertyNamed(value.getAsString().value_or("")));
  }

  bool get(const json::Value &value, Outcome &outcome) const {
    for (Outcome candidate : {Outcome::Safe, Outcome::Unsafe, Outcome::Unknown, Outcome::Bounded}) {
      outcome = candidate;
      if (value.getAsString() == llvm::StringRef(nameOf(candidate)))
        return true;
    }
    return false;
  }

  bool get(const json::Value &value, ir::PropertySet &properties) const {
    std::vector<ir::Property> members;
    const bool isList = get(value, members);
    for (ir::Property property : members)
      properties.insert(property);
    return isList;
  }

  bool get(const json::Value &value, Event &event) const {
    const json::Object *object = value.getAsObject();
    if (object == nullptr)
      return false;
    getMember(*object, "file", event.file);
    getMember(*object, "line", event.line);
    getMember(*object, "column", event.column);
    getMember(*object, "message", event.message);
    return true;
  }

  bool get(const json::Value &value, Violation &violation) const {
    if (!get(value, violation.event))
      return false;
    getMember(*value.getAsObject(), "property", violation.property);
    getMember(*value.getAsObject(), "inputs", violation.inputs);
    getMember(*value.getAsObject(), "steps", violation.steps);
    getMember(*value.getAsObject(), "calls", violation.calls);
    return true;
  }

  bool get(const json::Value &value, Check &check) const {
    if (!get(value, check.place))
      return false;
    getMember(*value.getAsObject(), "property", check.property);
    getMember(*value.getAsObject(), "reached", check.isReached);
    getMember(*value.getAsObject(), "error_call", check.isErrorCall);
    check.isProved = value.getAsObject()->getString("status") == "proved";
    return true;
  }

  bool get(const json::Value &value, FalseHint &hint) const {
    if (!get(value, hint.place))
      return false;
    getMember(*value.getAsObject(), "inputs", hint.inputs);
    return true;
  }

  bool get(const json::Value &value, ApiFunction &function) const {
    if (!get(value, function.place))
      return false;
    getMember(*value.getAsObject(), "name", function.name);
    return true;
  }

  bool get(const json::Value &value, ApiCoverage &coverage) const {
    const json::Object *object = value.getAsObject();
    if (object == nullptr)
      return false;
    getMember(*object, "covered", coverage.covered);
    getMember(*object, "left_out", coverage.leftOut);
    return true;
  }

  bool get(const json::Value &value, Trial &trial) const {
    const json::Object *object = value.getAsObject();
    if (object == nullptr)
      return false;
    getMember(*object, "engine", trial.engine);
    getMember(*object, "description", trial.description);
    getMember(*object, "seconds", trial.seconds);
    getMember(*object, "result", trial.result);
    return true;
  }

  template <typename T> bool get(const json::Value &value, std::optional<T> &target) const {
    return get(value, target.emplace());
  }

  template <typename T> bool get(const json::Value &value, std::vector<T> &elements) const {
    const json::Array *array = value.getAsArray();
    return array != nullptr &&
           llvm::all_of(*array, [&](const json::Value &element) { return get(element, elements.emplace_back()); });
  }

  const std::string &place_;
};

} // namespace

void writeMembers(json::OStream &out, const Verdict &verdict) {
  out.attribute("version", verdictFormatVersion);
  putMember(out, "verdict", std::string(nameOf(verdict.outcome)));
  putMember(out, "engine", verdict.engine);
  putMember(out, "encoding", verdict.encoding);
  putMember(out, "seconds", verdict.seconds);
  putMember(out, "properties", verdict.properties.members());
  putMember(out, "assumptions", verdict.assumptions);
  out.attribute("checked", verdict.checked);
  if (verdict.violation)
    putMember(out, "violation", *verdict.violation);
  if (verdict.outcome == Outcome::Unknown)
    putMember(out, "reason", verdict.reason);
  if (verdict.invalidAccess)
    putMember(out, "invalid_access", *verdict.invalidAccess);
  if (!verdict.trace.empty())
    putMember(out, "trace", verdict.trace);
  if (!verdict.evidence.empty())
    putMember(out, "evidence", verdict.evidence);
  if (!verdict.invariants.empty())
    putMember(out, "invariants", verdict.invariants);
  if (verdict.bound)
    out.attribute("bound", *verdict.bound);
  if (verdict.outcome != Outcome::Unsafe)
    putMember(out, "checks", verdict.checks);
  if (verdict.outcome == Outcome::Safe || verdict.outcome == Outcome::Bounded)
    putMember(out, "not_checked", propertiesBesides(verdict.properties).members());
  if (verdict.bound && verdict.outcome != Outcome::Unsafe)
    putMember(out, "unreached", verdict.unreached);
  if (verdict.stuck)
    putMember(out, "stuck", *verdict.stuck);
  if (verdict.api)
    out.attributeObject("api", [&] {
      putFunctions(out, "covered", verdict.api->covered);
      putFunctions(out, "left_out", verdict.api->leftOut);
    });
  if (verdict.suggestion)
    putMember(out, "suggestion", *verdict.suggestion);
  if (!verdict.falseHints.empty())
    putMember(out, "false_hints", verdict.falseHints);
  putMember(out, "warnings", verdict.warnings);
  putMember(out, "notes", verdict.notes);
  putMember(out, "tried", verdict.tried);
}

std::string toJson(const Verdict &verdict) {
  std::string text;
  llvm::raw_string_ostream stream(text);
  json::OStream out(stream);
  out.object([&] { writeMembers(out, verdict); });
  return text;
}

Verdict verdictFromJson(const json::Value &value, const std::string &place) { return VerdictReader(place).read(value); }

Verdict parseVerdict(std::string_view text, const std::string &place) {
  llvm::Expected<json::Value> value = parseJson(text);
  if (!value)
    throw Error(ErrorKind::Usage, "not a verdict: " + llvm::toString(value.takeError()), place);
  return verdictFromJson(*value, place);
}

} // namespace unheap::verify
