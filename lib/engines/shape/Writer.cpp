#include "Writer.h"

#include "unheap/ir/Printer.h"

#include <llvm/ADT/StringExtras.h>

namespace unheap::shape {
namespace {

using Text = proof::ShapeProof;

std::string textOf(const Expr &expr) {
  return toText(expr, [](const Expr &leaf, const std::vector<std::string> &) -> std::string {
    std::uint32_t number = leaf.symbol();
    if (number >= firstHolderSymbol)
      return 'h' + std::to_string(number - firstHolderSymbol);
    if (number >= firstNodeSymbol)
      return 'n' + std::to_string(number - firstNodeSymbol);
    return number == indexSymbol ? "i" : 'x' + std::to_string(number);
  });
}

class Writer {
public:
  Writer(Executor &executor, const Kinds &kinds, const std::map<StateId, const State *> &states)
      : world_(executor.world()), kinds_(kinds), names_(executor.routines()), states_(states) {
    for (StateId id : llvm::make_first_range(states))
      numbers_.emplace(id, numbers_.size() + 1);
  }

  Text write(const std::vector<Way> &waysFromStart) {
    Text proof{.ways = write<Text::Way>(waysFromStart)};
    for (const Predicate &predicate : world_.definitions.predicates)
      proof.predicates.push_back({predicate.name, predicate.parameters, static_cast<std::uint64_t>(predicate.entry),
                                  static_cast<std::uint64_t>(predicate.stride), predicate.isPool});
    for (ir::ShapeId type : world_.definitions.lentTypes)
      proof.lentTypes.push_back(names_.types[type]);
    for (const Case &form : world_.definitions.cases)
      proof.cases.push_back({world_.definitions.predicates[form.predicate].name, form.addresses, form.symbols,
                             write(form.block), write<Text::Structure>(form.children), write<Text::Loan>(form.loans),
                             write<std::string>(form.counted)});
    for (const State *state : llvm::make_second_range(states_))
      proof.states.push_back(write(*state));
    return proof;
  }

private:
  template <typename To, typename From> std::vector<To> write(const std::vector<From> &items) const {
    std::vector<To> texts;
    texts.reserve(items.size());
    for (const From &item : items)
      texts.push_back(write(item));
    return texts;
  }

  std::string write(Address address) const {
    return isStatic(address) ? '&' + names_.variables[world_.statics[indexOf(address) - firstStatic]]
                             : 'p' + std::to_string(indexOf(address));
  }

  std::string write(const Value &value) const {
    if (value.kind == Value::Any || value.kind == Value::Integer)
      return value.kind == Value::Any ? "_" : textOf(value.term);
    std::string base = value.kind == Value::Number     ? "null"
                       : value.kind == Value::Function ? "function " + std::to_string(value.base)
                                                       : write(value.address());
    return value.term.isConstant(0) ? base : base + " @ " + textOf(value.term);
  }

  Text::Instance write(const Instance &instance) const {
    Text::Instance text{world_.definitions.predicates[instance.predicate].name, write<std::string>(instance.arguments)};
    if (!instance.refinement)
      return text;
    text.isOrdered = instance.refinement->isOrdered;
    text.isPaired = instance.refinement->family != 0;
    auto add = [&](const std::vector<unsigned> &slot, const Refinement::Nodes &nodes) {
      bool isOfPairs = !slot.empty() && slot.back() == pairSlot;
      for (const auto &[id, formula] : nodes)
        text.nodes.push_back(
            {isOfPairs ? std::vector<unsigned>() : slot, static_cast<unsigned>(id) + 1, textOf(formula), isOfPairs});
    };
    add({}, instance.refinement->own);
    for (const auto &[slot, nodes] : instance.refinement->inner)
      add({static_cast<unsigned>(slot.holder) + 1, slot.number}, nodes);
    return text;
  }

  Text::Piece write(const Piece &piece) const {
    return {textOf(piece.start), piece.kind == Piece::Cell ? toText(piece.type) : "",
            piece.kind == Piece::Unknown ? "" : write(piece.value),
            piece.kind == Piece::Elements ? write(piece.elements) : Text::Instance{}};
  }

  Text::Block write(const Block &block) const {
    Text::Block text{write(block.address),
                     kinds_[kindOf(block)].name,
                     std::string(storageNames.at(indexOf(block.storage))),
                     !block.isLive,
                     block.isReadOnly,
                     textOf(block.size),
                     write<Text::Piece>(block.pieces)};
    text.lentAs = block.lentAs ? names_.types[*block.lentAs] : "";
    text.references = block.references.isConstant(0) ? "" : textOf(block.references);
    for (auto [piece, pieceText] : llvm::zip(block.pieces, text.pieces))
      pieceText.name = kinds_.nameOf(block, piece);
    return text;
  }

  Text::Loan write(const Loan &loan) const { return {write(loan.address), names_.types[loan.type]}; }

  Text::Structure write(const Structure &structure) const {
    Text::Structure text{
        write(structure.root), textOf(structure.size), {}, write(static_cast<const Instance &>(structure))};
    if (structure.hole) {
      text.hole = write<std::string>(structure.hole->arguments);
      text.hole.insert(text.hole.begin(), write(structure.hole->root));
    }
    return text;
  }

  Text::Variable write(const std::pair<ir::VarId, Value> &variable) const {
    return {names_.variables[variable.first], write(variable.second)};
  }

  Text::Frame write(const Frame &frame) const {
    auto numberIn = [&](const std::vector<Position> &positions) {
      auto found = llvm::find(positions, frame.position);
      return found != positions.end() ? static_cast<unsigned>(found - positions.begin()) + 1 : 0;
    };
    ir::FunctionId function = frame.position.function;
    return {names_.functions[function], numberIn(names_.loops[function]), numberIn(names_.calls[function]),
            write<Text::Variable>(frame.variables), write<std::string>(frame.stackBlocks)};
  }

  Text::Way write(const Way &way) const {
    Text::Way text{numbers_.at(way.target)};
    for (auto [address, found] : way.anchors)
      text.anchors.push_back({static_cast<unsigned>(address), static_cast<unsigned>(found)});
    for (const Hints &hints : way.parts)
      text.parts.push_back(llvm::join(llvm::map_range(hints,
                                                      [](std::int32_t hint) {
                                                        return hint < 0 ? std::string(hintNames.at(EmptyHint - hint))
                                                                        : std::to_string(hint + 1);
                                                      }),
                                      " "));
    return text;
  }

  Text::State write(const State &state) const {
    const Configuration &shape = state.shape;
    return {state.entry ? numbers_.at(*state.entry) : 0,
            state.addresses,
            state.symbols,
            write<Text::Frame>(shape.frames),
            write<Text::Variable>(shape.globals),
            write<std::string>(shape.ghosts),
            shape.result.kind == Value::Any ? "" : write(shape.result),
            write<Text::Block>(shape.blocks),
            write<Text::Structure>(shape.structures),
            textOf(state.formula),
            write<Text::Way>(state.ways),
            write<Text::Loan>(shape.loans),
            shape.areLoansOver,
            shape.pool ? std::vector{write(*shape.pool)} : std::vector<Text::Instance>()};
  }

  const World &world_;
  const Kinds &kinds_;
  Names names_;
  const std::map<StateId, const State *> &states_;
  std::map<StateId, unsigned> numbers_;
};

} // namespace

proof::ShapeProof writeProof(Executor &executor, const Kinds &kinds, const std::map<StateId, const State *> &states,
                             const std::vector<Way> &waysFromStart) {
  return Writer(executor, kinds, states).write(waysFromStart);
}

} // namespace unheap::shape
