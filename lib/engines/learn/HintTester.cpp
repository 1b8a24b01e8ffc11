#include "HintTester.h"

#include "Samples.h"
#include "unheap/kernel/interp/Interpreter.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

namespace unheap::learn {
namespace {

class HintTester final : public interp::Observer {
public:
  HintTester(const System &system, const std::vector<PlacedHint> &hints)
      : system_(system), logic_(system.logic()), hints_(hints), refutations_(hints.size()) {}

  void startRun() {
    inputs_.clear();
    arrivals_.assign(system_.cutCount(), 0);
    isReal_ = true;
  }
  std::uint64_t work() const { return work_; }
  std::vector<std::optional<Refutation>> take() { return std::move(refutations_); }

  void drew(const interp::Draw &request, Integer value, const interp::State &) override {
    if (request.origin == ir::Origin::Input)
      inputs_.push_back(value);
    isReal_ &= request.origin != ir::Origin::Unmodelled;
  }

  void statement(const ir::Stmt &statement, const interp::State &state) override {
    // Past this many arrivals, a run is looked at only now and then.
    constexpr std::uint64_t denseArrivals = 64;
    ++work_;
    const auto *landmark = statement.as<ir::Landmark>();
    const std::optional<vc::PointId> point = landmark != nullptr ? vc::pointOf(*landmark) : std::nullopt;
    const std::optional<std::size_t> cut = point ? system_.cutAt(*point) : std::nullopt;
    if (!cut || !isReal_)
      return;
    const std::uint64_t arrival = ++arrivals_[*cut];
    const bool isDense = arrival <= denseArrivals || arrival % denseArrivals == 0;
    for (auto [hint, known] : llvm::zip(hints_, refutations_)) {
      if (hint.cut != cut || (known && known->steps <= state.steps()))
        continue;
      const std::vector<vc::Prophecy> prophecies = logic_.propheciesIn(hint.formula);
      if ((isDense || prophecies.empty()) && breaks(hint.formula, prophecies, state))
        known = {inputs_, describe(hint, state), state.steps()};
    }
  }

private:
  /// Leaves the values of the prophecy variables for which it does.
  bool breaks(const ir::Expr &formula, llvm::ArrayRef<vc::Prophecy> open, const interp::State &state) {
    constexpr Integer mostTried = 24;
    if (open.empty())
      return valueOf(formula, state) == 0;
    const vc::Prophecy &first = open.front();
    const Integer last = first.isIndex ? mostTried : std::min<Integer>(state.objectCount(first.region), mostTried);
    for (Integer value = first.isIndex ? -1 : 1; value <= last; ++value) {
      bound_[first.variable.variable()] = value;
      if (breaks(formula, open.drop_front(), state))
        return true;
    }
    return false;
  }

  /// Nothing if it depends on what is uninitialised, or on a field of no object.
  Value valueOf(const ir::Expr &term, const interp::State &state) {
    ++work_;
    if (term.isConstant())
      return term.value();
    if (term.isVariable())
      return logic_.isProphecy(term.variable()) ? bound_[term.variable()] : state.value(term.variable()).number;
    llvm::SmallVector<Value, 3> operands;
    for (const ir::Expr &operand : term.operands())
      operands.push_back(valueOf(operand, state));
    const Integer deciding = term.op() == ir::Op::Or ? 1 : 0;
    const bool isJunction = term.op() == ir::Op::And || term.op() == ir::Op::Or;
    if (isJunction && llvm::is_contained(operands, Value(deciding)))
      return deciding;
    if (term.op() == ir::Op::Ite)
      return operands[0] ? operands[*operands[0] != 0 ? 1 : 2] : std::nullopt;
    if (llvm::is_contained(operands, Value()))
      return std::nullopt;
    if (isJunction || term.op() == ir::Op::Not)
      return 1 - (isJunction ? deciding : *operands[0]);
    const Integer second = operands.size() > 1 ? *operands[1] : 0;
    if (!logic_.isField(term))
      return ir::applyOperation(term.op(), term.type(), *operands[0], second);
    return state.field(logic_.fieldOf(term).region, *operands[0], logic_.fieldOf(term).field, second);
  }

  std::string describe(const PlacedHint &hint, const interp::State &state) {
    vc::Scope scope = system_.scopeAt(hint.cut);
    char nextObject = 'g';
    for (const vc::Prophecy &prophecy : logic_.propheciesIn(hint.formula))
      scope.bind({prophecy.isIndex ? 'k' : nextObject++}, prophecy.variable);
    std::vector<std::string> values;
    forEachNode(hint.formula, [&](const ir::Expr &node) {
      const Value value = node.isVariable() || logic_.isField(node) ? valueOf(node, state) : std::nullopt;
      if (const std::string text = value ? logic_.toText(node, scope) + " = " + toString(*value) : "";
          value && !llvm::is_contained(values, text))
        values.push_back(text);
    });
    return "on arrival " + std::to_string(arrivals_[hint.cut]) + " at " +
           system_.outline().describe(system_.cuts()[hint.cut].point) + (values.empty() ? "" : ", with ") +
           llvm::join(values, ", ");
  }

  const System &system_;
  const vc::Logic &logic_;
  const std::vector<PlacedHint> &hints_;
  std::vector<std::optional<Refutation>> refutations_;
  std::map<ir::VarId, Integer> bound_;
  std::uint64_t work_ = 0;

  std::vector<Integer> inputs_;
  std::vector<std::uint64_t> arrivals_;
  bool isReal_ = true;
};

} // namespace

std::vector<std::optional<Refutation>> refute(const System &system, const std::vector<PlacedHint> &hints,
                                              unsigned runs) {
  constexpr std::uint64_t workPerRun = 3'000;
  if (hints.empty())
    return {};
  const ir::Program program = runnable(system.outline());
  const interp::Interpreter interpreter(program);
  std::vector<Integer> constants = interp::constantsOf(program);
  for (const PlacedHint &hint : hints)
    forEachNode(hint.formula, [&](const ir::Expr &node) {
      if (node.isConstant())
        constants.push_back(node.value());
    });
  HintTester tester(system, hints);
  interp::RunOptions options{.observer = &tester};
  options.properties.insert(ir::Property::NoOverflow);
  for (unsigned run = 0; run < runs && tester.work() < workPerRun * runs; ++run) {
    interp::RandomSource source(constants, run, {.scale = 3 + run % 16, .extremes = run % 4 == 3});
    options.maxSteps = run % 8 == 0 ? 100'000 : 3'000;
    tester.startRun();
    interpreter.run(source, options);
  }
  return tester.take();
}

} // namespace unheap::learn
