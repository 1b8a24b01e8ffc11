#include "ProgramPrinter.h"

#include <array>

namespace unheap::ir {
namespace {

class ProgramPrinter {
public:
  explicit ProgramPrinter(const Program &program) : program_(program) {}

  std::string print() {
    for (const Region &region : program_.regions)
      line("region " + region.name + " {" + list(region.fields, [&](const Field &f) { return declare(f); }) + '}');
    for (const Predicate &predicate : program_.predicates)
      line("predicate " + predicate.name + '(' +
           list(predicate.parameters, [](const auto &p) { return p.name + ": " + toText(p.type); }) + ')');
    for (const Function &function : program_.functions) {
      line(function.name + '(' + list(function.parameters, [&](VarId id) { return name(id); }) + ") {");
      nested(function.body);
      line("}");
    }
    return std::move(text_);
  }

  void operator()(const Assign &s) { line(name(s.target) + " = " + show(s.value)); }
  void operator()(const Havoc &s) {
    constexpr std::array origins{"input", "uninitialised", "unspecified", "unmodelled", "choice"};
    line(name(s.target) + " = " + origins[indexOf(s.origin)] + ' ' + toText(program_.variables[s.target].type));
  }
  void operator()(const Assume &s) { line("assume " + show(s.condition)); }
  void operator()(const Assert &s) { line("assert " + show(s.condition) + " for " + std::string(nameOf(s.property))); }
  void operator()(const AssumePredicate &s) {
    line("assume " + program_.predicates[s.predicate].name + show(s.arguments));
  }
  void operator()(const AssertPredicate &s) {
    line("assert " + program_.predicates[s.predicate].name + show(s.arguments));
  }
  void operator()(const GiveUp &s) { line("give up: " + s.reason); }
  void operator()(const If &s) {
    line("if " + show(s.condition) + " {");
    nested(s.whenTrue);
    if (!s.whenFalse.empty()) {
      line("} else {");
      nested(s.whenFalse);
    }
    line("}");
  }
  void operator()(const Loop &s) {
    line("loop {");
    nested(s.body);
    line("}");
  }
  void operator()(const Break &) { line("break"); }
  void operator()(const Continue &) { line("continue"); }
  void operator()(const Goto &s) { line("goto " + program_.labels[s.label]); }
  void operator()(const Label &s) { line(program_.labels[s.label] + ':'); }
  void operator()(const Stop &) { line("stop"); }
  void operator()(const Call &s) {
    line((s.result ? name(*s.result) + " = " : "") + program_.functions[s.callee].name + show(s.arguments));
  }
  void operator()(const Return &s) { line(s.value ? "return " + show(*s.value) : "return"); }
  void operator()(const Allocate &s) {
    constexpr std::array storages{"heap", "stack", "static"};
    line(name(s.target) + " = allocate " + storages[indexOf(s.storage)] + (s.zeroed ? " zeroed " : " ") + show(s.size));
  }
  void operator()(const Free &s) { line("free " + show(s.pointer)); }
  void operator()(const Release &s) { line("release " + show(s.pointer)); }
  void operator()(const Protect &s) { line("protect " + show(s.pointer)); }
  void operator()(const Load &s) {
    line(name(s.target) + " = load " + toText(program_.variables[s.target].type) + ' ' + show(s.pointer));
  }
  void operator()(const Store &s) { line("store " + toText(s.type) + show({s.pointer, s.value})); }
  void operator()(const Copy &s) { line("copy" + show({s.destination, s.source, s.size})); }
  void operator()(const Fill &s) { line("fill" + show({s.destination, s.byte, s.size})); }
  void operator()(const Measure &s) { line(name(s.target) + " = measure " + show(s.pointer)); }
  void operator()(const New &s) {
    line(name(s.target) + " = new " + program_.regions[s.region].name + show(s.region, s.values));
  }
  void operator()(const Read &s) {
    const Region &region = program_.regions[s.place.region];
    auto show = [&](const FieldTarget &field) { return region.fields[field.field].name + ": " + name(field.target); };
    line("read " + this->show(s.place) + " {" + list(s.targets, show) + '}');
  }
  void operator()(const Write &s) { line("write " + show(s.place) + show(s.place.region, s.values)); }
  void operator()(const Landmark &s) { line("landmark " + std::to_string(s.kind) + " " + std::to_string(s.number)); }
  void operator()(const AssertTracked &s) {
    line("assert tracked from " + list(s.roots, [&](const Root &root) { return show(root.address); }));
  }

private:
  template <typename Range, typename Show> static std::string list(const Range &elements, Show show) {
    std::string text;
    for (const auto &element : elements)
      text += (text.empty() ? "" : ", ") + show(element);
    return text;
  }

  const std::string &name(VarId id) const { return program_.variables[id].name; }
  std::string show(const Expr &expr) const { return toText(program_, expr); }
  std::string show(const std::vector<Expr> &arguments) const {
    return '(' + list(arguments, [&](const Expr &argument) { return show(argument); }) + ')';
  }
  std::string show(const Place &place) const {
    return program_.regions[place.region].name + '(' + show(place.address) + ')' +
           (place.index ? '[' + show(*place.index) + ']' : "");
  }
  std::string show(RegionId region, const std::vector<FieldValue> &values) const {
    const auto &fields = program_.regions[region].fields;
    return " {" + list(values, [&](const FieldValue &v) { return fields[v.field].name + ": " + show(v.value); }) + '}';
  }
  std::string declare(const Field &field) const {
    return field.name + (field.perElement ? "[]: " : ": ") +
           (field.pointsTo ? '&' + program_.regions[*field.pointsTo].name : toText(field.type));
  }

  void nested(const Block &block) {
    ++depth_;
    for (const Stmt &statement : block)
      std::visit(*this, statement.kind);
    --depth_;
  }
  void line(const std::string &contents) { text_.append(2 * depth_, ' ').append(contents) += '\n'; }

  const Program &program_;
  std::string text_;
  std::size_t depth_ = 0;
};

} // namespace

std::string toText(const Program &program) { return ProgramPrinter(program).print(); }

} // namespace unheap::ir
