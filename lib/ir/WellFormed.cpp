#include "unheap/ir/WellFormed.h"

#include "unheap/ir/Walk.h"
#include "unheap/support/Error.h"

#include <algorithm>
#include <set>

namespace unheap::ir {
namespace {

Sort operandSort(const Expr &expr, std::size_t index) {
  switch (expr.op()) {
  case Op::Equal:
    return expr.operand(0).sort();
  case Op::Not:
  case Op::And:
  case Op::Or:
    return Sort::Bool;
  case Op::Ite:
    return index == 0 ? Sort::Bool : expr.sort();
  case Op::Advance:
  case Op::BlockOf:
  case Op::OffsetOf:
    return index == 0 ? Sort::Pointer : Sort::Int;
  case Op::Select:
    return index == 0 ? Sort::Stream : Sort::Int;
  default:
    return Sort::Int;
  }
}

class FunctionChecker {
public:
  FunctionChecker(const Program &program, const Function &function, std::string_view producer)
      : program_(program), function_(function), producer_(producer) {}

  void check() {
    check(function_.body);
    require(std::includes(labels_.begin(), labels_.end(), jumps_.begin(), jumps_.end()), "a jump has no label");
  }

  void operator()(const Assign &s) { expect(s.value, typeOf(s.target).sort); }
  void operator()(const Havoc &) {}
  void operator()(const Assume &s) { expect(s.condition, Sort::Bool); }
  void operator()(const Assert &s) { expect(s.condition, Sort::Bool); }
  void operator()(const AssumePredicate &s) { checkAtom(s.predicate, s.arguments); }
  void operator()(const AssertPredicate &s) { checkAtom(s.predicate, s.arguments); }
  void operator()(const GiveUp &) {}
  void operator()(const If &s) {
    expect(s.condition, Sort::Bool);
    check(s.whenTrue);
    check(s.whenFalse);
  }
  void operator()(const Loop &s) {
    ++loopDepth_;
    check(s.body);
    --loopDepth_;
  }
  void operator()(const Break &) { require(loopDepth_ > 0, "a break is outside every loop"); }
  void operator()(const Continue &) { require(loopDepth_ > 0, "a continue is outside every loop"); }
  void operator()(const Goto &s) { jumps_.insert(s.label); }
  void operator()(const Label &s) {
    require(indexOf(s.label) < program_.labels.size(), "a label is not declared");
    require(labels_.insert(s.label).second, "a label stands twice");
  }
  void operator()(const Stop &) {}
  void operator()(const Landmark &) {}

  void operator()(const Call &s) {
    onlyAt(Level::Memory);
    require(indexOf(s.callee) < program_.functions.size(), "a callee is not declared");
    const Function &callee = program_.functions[s.callee];
    require(s.arguments.size() == callee.parameters.size(), "a call has the wrong number of arguments");
    for (std::size_t index = 0; index < s.arguments.size(); ++index)
      expect(s.arguments[index], typeOf(callee.parameters[index]).sort);
    require(!s.result || (callee.result && callee.result->sort == typeOf(*s.result).sort),
            "a result has the wrong sort");
  }
  void operator()(const Return &s) {
    onlyAt(Level::Memory);
    require(!s.value || (function_.result && function_.result->sort == s.value->sort()), "a return has the wrong sort");
  }
  void operator()(const Allocate &s) {
    expectPointer(program_.ref(s.target));
    expect(s.size, Sort::Int);
  }
  void operator()(const Free &s) { expectPointer(s.pointer); }
  void operator()(const Release &s) { expectPointer(s.pointer); }
  void operator()(const Protect &s) { expectPointer(s.pointer); }
  void operator()(const Load &s) { checkAccess(s.pointer, typeOf(s.target)); }
  void operator()(const Store &s) {
    checkAccess(s.pointer, s.type);
    expect(s.value, s.type.sort);
  }
  void operator()(const Copy &s) {
    expectPointer(s.destination);
    expectPointer(s.source);
    expect(s.size, Sort::Int);
  }
  void operator()(const Fill &s) {
    expectPointer(s.destination);
    expect(s.byte, Sort::Int);
    expect(s.size, Sort::Int);
  }
  void operator()(const Measure &s) { expectPointer(s.pointer); }

  void operator()(const New &s) {
    for (const FieldValue &value : s.values)
      expect(value.value, fieldOf(s.region, value.field).type.sort);
    regionOf(s.region);
  }
  void operator()(const Read &s) {
    for (const FieldTarget &target : s.targets)
      checkField(s.place, target.field, program_.ref(target.target));
  }
  void operator()(const Write &s) {
    for (const FieldValue &value : s.values)
      checkField(s.place, value.field, value.value);
  }
  void operator()(const AssertTracked &s) {
    onlyAt(Level::Objects);
    for (const Root &root : s.roots)
      regionOf(root.region);
  }

private:
  void check(const Block &block) {
    for (const Stmt &statement : block) {
      location_ = statement.location;
      forEachTarget(statement, [&](VarId target) { typeOf(target); });
      forEachExpr(statement, [&](const Expr &expr) {
        require(expr.identity() != nullptr, "an expression is missing");
        if (expr.operands().empty())
          checkNode(expr);
        else
          forEachNode(expr, [&](const Expr &node) { checkNode(node); });
      });
      std::visit(*this, statement.kind);
    }
  }

  void checkNode(const Expr &node) const {
    require(node.op() != Op::Apply, "an uninterpreted function is in a program");
    require(!node.isVariable() || node.type() == typeOf(node.variable()), "a variable is read at the wrong type");
    require(node.sort() != Sort::Pointer || program_.level == Level::Memory, "a pointer is below the memory level");
    for (std::size_t index = 0; index < node.operands().size(); ++index)
      expect(node.operand(index), operandSort(node, index));
  }

  void checkAtom(PredicateId id, const std::vector<Expr> &arguments) const {
    require(indexOf(id) < program_.predicates.size(), "a predicate is not declared");
    const auto &parameters = program_.predicates[id].parameters;
    require(arguments.size() == parameters.size(), "a predicate has the wrong number of arguments");
    for (std::size_t index = 0; index < arguments.size(); ++index)
      expect(arguments[index], parameters[index].type.sort);
  }

  void checkAccess(const Expr &pointer, Type type) const {
    expectPointer(pointer);
    require(type.isPointer() || type.isMachine(), "an access has a type without a size");
  }

  void checkField(const Place &place, FieldId id, const Expr &value) const {
    const Field &field = fieldOf(place.region, id);
    expect(place.address, Sort::Int);
    expect(value, field.type.sort);
    require(field.perElement == place.index.has_value(), "a field and its access disagree about an index");
  }

  const Region &regionOf(RegionId id) const {
    onlyAt(Level::Objects);
    require(indexOf(id) < program_.regions.size(), "a region is not declared");
    return program_.regions[id];
  }
  const Field &fieldOf(RegionId region, FieldId id) const {
    require(indexOf(id) < regionOf(region).fields.size(), "a field is not declared");
    return regionOf(region).fields[id];
  }
  Type typeOf(VarId id) const {
    require(indexOf(id) < program_.variables.size(), "a variable is not declared");
    return program_.variables[id].type;
  }

  void expect(const Expr &expr, Sort sort) const { require(expr.sort() == sort, "an expression has the wrong sort"); }
  void expectPointer(const Expr &expr) const {
    onlyAt(Level::Memory);
    expect(expr, Sort::Pointer);
  }
  void onlyAt(Level level) const { require(program_.level == level, "a statement belongs to another level"); }
  void require(bool condition, const char *fault) const {
    if (!condition)
      throw Error(ErrorKind::Internal, "after " + std::string(producer_) + ", in " + function_.name + ": " + fault,
                  program_.describe(location_));
  }

  const Program &program_;
  const Function &function_;
  std::string_view producer_;
  Location location_;
  unsigned loopDepth_ = 0;
  std::set<LabelId> labels_;
  std::set<LabelId> jumps_;
};

} // namespace

void checkWellFormed(const Program &program, std::string_view producer) {
  if (indexOf(program.start) >= program.functions.size() || !program.functions[program.start].parameters.empty())
    internalError("after " + std::string(producer) + ": there is no start function without parameters");
  for (const Function &function : program.functions)
    FunctionChecker(program, function, producer).check();
}

} // namespace unheap::ir
