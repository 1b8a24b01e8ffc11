// Reading a proof by shapes. The rules take for granted all that is required here.
#include "unheap/kernel/proof/Formula.h"
#include "unheap/kernel/separation/Text.h"
#include "unheap/support/Error.h"

#include <llvm/ADT/StringExtras.h>

namespace unheap::separation {
namespace {

using Text = proof::ShapeProof;

constexpr unsigned mostNames = 1U << 16U;
/// The matcher may recurse once for each.
constexpr long mostHints = 2000;

void require(bool holds, const std::string &fault) {
  if (!holds)
    throw Error(ErrorKind::Usage, fault);
}

/// The number in a name such as `x3`, if it is below the limit.
std::optional<unsigned> numberIn(llvm::StringRef name, llvm::StringRef prefix, std::size_t limit) {
  unsigned number = 0;
  return name.consume_front(prefix) && !name.getAsInteger(10, number) && number < limit ? std::optional(number)
                                                                                        : std::nullopt;
}

template <typename Id, typename Entries> Id numbered(std::size_t number, const Entries &entries, const char *what) {
  require(number >= 1 && number <= entries.size(), std::string("there is no ") + what + ' ' + std::to_string(number));
  return static_cast<Id>(number - 1);
}

class Reader {
public:
  Reader(const Text &proof, Executor &executor, Invariants &invariants)
      : proof_(proof), executor_(executor), names_(executor.routines()), invariants_(invariants) {}

  void read() {
    for (const Text::Predicate &predicate : proof_.predicates)
      definitions_.predicates.add(
          {predicate.name, predicate.parameters, predicate.entry, predicate.stride, predicate.isPool});
    for (const std::string &name : proof_.lentTypes)
      definitions_.lentTypes.push_back(typeNamed(name));
    for (const Text::Case &form : proof_.cases)
      definitions_.cases.add(readCase(form));
    for (PredicateId id : definitions_.predicates.ids())
      if (definitions_.predicates[id].isPool)
        requireFitForPool(id);
    for (const Text::State &state : proof_.states)
      invariants_.states.add(readState(state));
    invariants_.ways = readWays(proof_.ways);
  }

private:
  /// The names that a formula of a refinement has beyond those of its state.
  struct NodeScope {
    std::uint32_t node = 0, holder = 0;
    bool hasIndex = false;
  };

  void enterScope(unsigned addresses, unsigned symbols) {
    require(addresses < mostNames && symbols < mostNames, "a state or case has too many names");
    addresses_ = addresses;
    symbols_ = symbols;
  }

  Expr formula(const std::string &text, NodeScope scope) const {
    auto lookUp = [&](std::string_view name) -> std::optional<Expr> {
      for (auto [prefix, count, first] :
           {std::tuple{"x", symbols_, 0U}, {"n", scope.node, firstNodeSymbol}, {"h", scope.holder, firstHolderSymbol}})
        if (std::optional<unsigned> number = numberIn(name, prefix, count))
          return symbol(first + *number);
      return name == "i" && scope.hasIndex ? std::optional(symbol(indexSymbol)) : std::nullopt;
    };
    return proof::parseFormula(text, {lookUp});
  }

  Expr term(llvm::StringRef text) const {
    return proof::parseTerm(text, {[&](std::string_view name) {
                              std::optional<unsigned> number = numberIn(name, "x", symbols_);
                              return number ? std::optional(symbol(*number)) : std::nullopt;
                            }});
  }

  Address address(llvm::StringRef text) const {
    if (std::optional<unsigned> number = numberIn(text, "p", addresses_))
      return static_cast<Address>(*number);
    const std::vector<ir::VarId> &statics = executor_.world().statics;
    auto found = llvm::find_if(statics, [&](ir::VarId holder) { return '&' + names_.variables[holder] == text; });
    require(found != statics.end(), "there is no address '" + text.str() + "'");
    return static_cast<Address>(firstStatic + (found - statics.begin()));
  }

  Value value(llvm::StringRef text) const {
    if (text.empty() || text == "_")
      return {};
    auto [base, bytes] = text.split(" @ ");
    Expr offset = bytes.empty() ? ir::constant(0) : term(bytes);
    if (base == "null")
      return {Value::Number, 0, offset};
    if (std::optional<unsigned> number = numberIn(base, "function ", firstStatic); number > 0)
      return {Value::Function, *number, offset};
    return base.starts_with("p") || base.starts_with("&") ? Value::at(address(base), offset)
                                                          : Value::integer(term(text));
  }

  std::vector<Value> values(llvm::ArrayRef<std::string> texts) const {
    std::vector<Value> result;
    for (const std::string &text : texts)
      result.push_back(value(text));
    return result;
  }

  std::vector<Value> pointers(llvm::ArrayRef<std::string> texts, std::size_t count) const {
    std::vector<Value> result = values(texts);
    require(result.size() == count &&
                !llvm::is_contained(llvm::map_range(result, std::mem_fn(&Value::kind)), Value::Integer),
            "a predicate takes one pointer for each of its parameters");
    return result;
  }

  ir::ShapeId typeNamed(const std::string &name) const {
    auto found = llvm::find(names_.types, name);
    require(found != names_.types.end() && llvm::is_contained(proof_.lentTypes, name),
            "no type '" + name + "' is lent");
    return static_cast<ir::ShapeId>(found - names_.types.begin());
  }

  /// An address of a case that is neither the node nor a parameter, and that one cell alone mentions.
  Address ownAddress(const std::string &text, const Case &form) const {
    Address own = address(text);
    require(
        !isStatic(own) && indexOf(own) > definitions_.predicates[form.predicate].parameters &&
            form.countMentions(own) == 1 &&
            llvm::any_of(form.block.pieces,
                         [&](const Piece &piece) { return piece.value.isAt(own) && piece.value.term.isConstant(); }) &&
            std::ranges::count(form.children, own, &Structure::root) == 0 && !llvm::is_contained(form.counted, own),
        "one cell of a case, and nothing else, has each borrowed or counted pointer");
    return own;
  }

  /// A pool's blocks cannot hold each other, so a count above 0 shows that a block is held.
  void requireFitForPool(PredicateId pool) const {
    require(definitions_.predicates[pool].entry == 0 && definitions_.predicates[pool].stride == 0,
            "a pool has whole blocks");
    std::vector reached{pool};
    for (std::size_t next = 0; next < reached.size(); ++next) {
      auto reach = [&](PredicateId id) {
        if (!llvm::is_contained(reached, id))
          reached.push_back(id);
      };
      for (const Case &form : definitions_.cases) {
        if (form.predicate != reached[next])
          continue;
        require(form.counted.empty(), "no node of a pool has counted pointers");
        llvm::for_each(llvm::map_range(form.children, std::mem_fn(&Structure::predicate)), reach);
        for (const Piece *array : form.arrays())
          reach(array->elements.predicate);
      }
    }
  }

  PredicateId predicateNamed(const std::string &name) const {
    auto found = std::ranges::find(definitions_.predicates, name, &Predicate::name);
    require(found != definitions_.predicates.end(), "there is no predicate '" + name + "'");
    return static_cast<PredicateId>(found - definitions_.predicates.begin());
  }

  std::shared_ptr<const Refinement> readRefinement(const Text::Instance &text, PredicateId predicate) const {
    Refinement refinement{.isOrdered = text.isOrdered, .family = text.isPaired ? 1U : 0U};
    require(!text.isPaired || definitions_.predicates[predicate].stride > 0, "only an array has pairs");
    for (const Text::Nodes &nodes : text.nodes) {
      auto id = numbered<CaseId>(nodes.form, definitions_.cases, "case");
      const Case &form = definitions_.cases[id];
      NodeScope scope{.node = form.symbols,
                      .hasIndex = definitions_.predicates[form.predicate].stride > 0 ||
                                  definitions_.predicates[form.predicate].isPool};
      Refinement::Nodes *into = &refinement.own;
      PredicateId expected = predicate;
      if (nodes.isOfPairs) {
        require(scope.hasIndex, "only an array has pairs");
        scope.holder = form.symbols + 1;
        into = &refinement.inner[{id, pairSlot}];
      } else if (!nodes.slot.empty()) {
        Slot slot{numbered<CaseId>(nodes.slot.front(), definitions_.cases, "case"), nodes.slot.back()};
        const Case &holder = definitions_.cases[slot.holder];
        std::size_t children = holder.children.size();
        require(slot.number < children + holder.arrays().size(), "a case has no such slot");
        expected = slot.number < children ? holder.children[slot.number].predicate
                                          : holder.arrays()[slot.number - children]->elements.predicate;
        scope.holder = holder.symbols;
        into = &refinement.inner[slot];
      }
      require(form.predicate == expected, "a refinement lists a case of another predicate");
      (*into)[id] = formula(nodes.formula, scope);
    }
    return std::make_shared<const Refinement>(std::move(refinement));
  }

  Instance readInstance(const Text::Instance &text, bool isArray, bool isPool = false) const {
    PredicateId id = predicateNamed(text.predicate);
    const Predicate &predicate = definitions_.predicates[id];
    require((predicate.stride > 0) == isArray, "only arrays have predicates with a stride");
    require(predicate.isPool == isPool, "a pool has a predicate of its own");
    return {id, pointers(text.arguments, predicate.parameters), isInCase_ ? nullptr : readRefinement(text, id)};
  }

  Piece readPiece(const Text::Piece &text) const {
    Piece piece{Piece::Unknown, term(text.start), value(text.value)};
    bool isInteger = piece.value.kind == Value::Integer;
    if (!text.elements.predicate.empty()) {
      piece.kind = Piece::Elements;
      piece.elements = readInstance(text.elements, /*isArray=*/true);
      require(isInteger, "an array says which index it starts with");
    } else if (!text.type.empty()) {
      piece.kind = Piece::Cell;
      unsigned bits = numberIn(llvm::StringRef(text.type).drop_front(), "", 65).value_or(0);
      piece.type = text.type == "pointer" ? ir::Type::pointer() : ir::Type::machine(bits, text.type.front() == 'i');
      require(piece.value.kind != Value::Any && isInteger != piece.type.isPointer() &&
                  (!isInteger || (bits > 0 && bits % 8 == 0)),
              "a cell holds a value of its type, which has whole bytes");
    } else if (piece.value.kind != Value::Any) {
      piece.kind = Piece::Filled;
      require(isInteger && piece.value.term.isConstant(), "bytes are filled with a constant");
    }
    return piece;
  }

  Block readBlock(const Text::Block &text) const {
    const auto *storage = llvm::find(storageNames, text.storage);
    require(storage != storageNames.end(), "there is no storage '" + text.storage + "'");
    Block block{address(text.address),
                static_cast<ir::Storage>(storage - storageNames.begin()),
                !text.isDead,
                text.isReadOnly,
                0,
                term(text.size)};
    for (const Text::Piece &piece : text.pieces)
      block.pieces.push_back(readPiece(piece));
    if (!text.lentAs.empty())
      block.lentAs = typeNamed(text.lentAs);
    if (!text.references.empty() && !isInCase_)
      block.references = term(text.references);
    require(block.pieces.empty() ? text.isDead : !text.isDead && block.pieces.front().start.isConstant(0),
            "the pieces of a live block start at 0, and a dead one has none");
    return block;
  }

  Structure readStructure(const Text::Structure &text) const {
    Structure structure{readInstance(text.instance, /*isArray=*/false), address(text.root), term(text.size)};
    require(!isStatic(structure.root), "a structure lies on the heap");
    if (!text.hole.empty()) {
      std::vector<Value> hole = pointers(text.hole, structure.arguments.size() + 1);
      structure.hole = {hole.front(), {hole.begin() + 1, hole.end()}};
    }
    return structure;
  }

  Case readCase(const Text::Case &text) {
    enterScope(text.addresses, text.symbols);
    isInCase_ = true;
    Case form{predicateNamed(text.predicate), text.addresses, text.symbols, readBlock(text.block)};
    std::size_t parameters = definitions_.predicates[form.predicate].parameters;
    require(form.block.address == Address{} && form.addresses > parameters && form.block.isLive &&
                !form.block.isReadOnly && form.block.storage == ir::Storage::Heap,
            "a case has a live heap block at p0, and an address for each parameter");
    for (const Text::Structure &childText : text.children) {
      Structure child = readStructure(childText);
      require(child.size == symbol(form.children.size()), "symbol n of a case is the size of its child n");
      require(indexOf(child.root) > parameters &&
                  std::ranges::count(form.children, child.root, &Structure::root) == 0 &&
                  std::ranges::count(form.block.pieces, Value::at(child.root), &Piece::value) > 0,
              "each child has a root of its own, which a cell of the case holds");
      form.children.push_back(std::move(child));
    }
    for (const Text::Loan &loan : text.loans)
      form.loans.push_back({ownAddress(loan.address, form), typeNamed(loan.type)});
    for (const std::string &counted : text.counted) {
      Address own = ownAddress(counted, form);
      require(std::ranges::count(form.block.pieces, Value::at(own), &Piece::value) == 1,
              "a counted pointer points to the start of its block");
      form.counted.push_back(own);
    }
    return form;
  }

  Variables readVariables(const std::vector<Text::Variable> &texts, llvm::ArrayRef<ir::VarId> scope) const {
    Variables variables;
    for (const Text::Variable &text : texts) {
      const auto *found = llvm::find_if(scope, [&](ir::VarId id) { return names_.variables[id] == text.name; });
      require(found != scope.end(), "the program has no variable '" + text.name + "' there");
      Value held = value(text.value);
      require(held.kind != Value::Any && (held.kind != Value::Integer) == program_.variables[*found].type.isPointer(),
              "'" + text.name + "' has another type");
      variables.emplace_back(*found, held);
    }
    return variables;
  }

  Frame readFrame(const Text::Frame &text, bool isTop) const {
    auto named = llvm::find(names_.functions, text.function);
    require(named != names_.functions.end(), "the program has no function '" + text.function + "'");
    auto id = static_cast<ir::FunctionId>(named - names_.functions.begin());
    Position position{id, ir::Cfg::entry};
    if (!isTop || text.call != 0)
      position = names_.calls[id][numbered<std::size_t>(text.call, names_.calls[id], "call")];
    else if (text.loop != 0)
      position = names_.loops[id][numbered<std::size_t>(text.loop, names_.loops[id], "loop")];
    std::vector<ir::VarId> scope = program_.functions[id].parameters;
    llvm::append_range(scope, program_.functions[id].locals);
    return {position, readVariables(text.variables, scope), values(text.stackBlocks)};
  }

  std::vector<Way> readWays(const std::vector<Text::Way> &texts) const {
    std::vector<Way> ways;
    for (const Text::Way &text : texts) {
      Way &way = ways.emplace_back(Way{numbered<StateId>(text.target, proof_.states, "state")});
      for (const Text::Anchor &anchor : text.anchors)
        way.anchors.emplace_back(static_cast<Address>(anchor.address), anchor.found);
      for (const std::string &part : text.parts) {
        require(llvm::count(part, ' ') < mostHints, "a way has too many hints");
        Hints &hints = way.parts.emplace_back();
        for (llvm::StringRef word : llvm::split(part, ' ')) {
          const auto *name = llvm::find(hintNames, std::string_view(word));
          hints.push_back(name != hintNames.end() ? EmptyHint - (name - hintNames.begin())
                                                  : numbered<std::int32_t>(numberIn(word, "", firstStatic).value_or(0),
                                                                           definitions_.cases, "case"));
        }
      }
    }
    return ways;
  }

  State readState(const Text::State &text) {
    enterScope(text.addresses, text.symbols);
    isInCase_ = false;
    State state{{}, text.addresses, text.symbols, formula(text.formula, {}), {}, readWays(text.ways)};
    if (text.entry != 0)
      state.entry = numbered<StateId>(text.entry, proof_.states, "state");
    Configuration &shape = state.shape;
    for (const Text::Frame &frame : text.frames)
      shape.frames.push_back(readFrame(frame, &frame == &text.frames.back()));
    std::vector<ir::VarId> globals;
    for (ir::VarId variable : program_.variables.ids())
      if (executor_.routines().isGlobal(variable))
        globals.push_back(variable);
    shape.globals = readVariables(text.globals, globals);
    shape.ghosts = values(text.ghosts);
    shape.result = value(text.result);
    for (const Text::Block &block : text.blocks)
      shape.blocks.push_back(readBlock(block));
    for (const Text::Structure &structure : text.structures)
      shape.structures.push_back(readStructure(structure));
    for (const Text::Loan &loan : text.loans)
      shape.loans.push_back({address(loan.address), typeNamed(loan.type)});
    shape.areLoansOver = text.areLoansOver;
    for (const Text::Instance &pool : text.pool)
      shape.pool = readInstance(pool, /*isArray=*/false, /*isPool=*/true);
    return state;
  }

  const Text &proof_;
  Executor &executor_;
  const ir::Program &program_ = executor_.world().program;
  Names names_;
  Invariants &invariants_;
  Definitions &definitions_ = invariants_.definitions;
  std::uint32_t addresses_ = 0, symbols_ = 0;
  bool isInCase_ = false;
};

} // namespace

void readInvariants(const proof::ShapeProof &proof, Executor &executor, Invariants &invariants) {
  Reader(proof, executor, invariants).read();
}

} // namespace unheap::separation
