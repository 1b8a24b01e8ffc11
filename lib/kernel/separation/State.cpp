// Going into a state and out of it, and the frame rule for calls.
#include "Matcher.h"

#include "unheap/kernel/separation/Contents.h"
#include "unheap/kernel/separation/Reach.h"

namespace unheap::separation {
namespace {

/// The pointers that the callers hold, and that the callee cannot change.
std::vector<Value> heldByCallers(const Path &callers) {
  std::vector<Value> held = callers.ghosts;
  for (const Frame &frame : callers.frames)
    llvm::append_range(held, llvm::make_second_range(frame.variables));
  llvm::append_range(held, llvm::make_second_range(callers.globals));
  for (const Block &block : callers.blocks)
    for (const Piece &piece : block.pieces)
      held.push_back(piece.value);
  for (const Structure &structure : callers.structures)
    if (structure.hole)
      held.push_back(structure.hole->root);
  return held;
}

} // namespace

std::vector<Instance *> State::parts() {
  std::vector<Instance *> instances;
  instances.reserve(shape.structures.size());
  for (Structure &structure : shape.structures)
    instances.push_back(&structure);
  for (Block &block : shape.blocks)
    for (Piece &piece : block.pieces)
      if (piece.kind == Piece::Elements)
        instances.push_back(&piece.elements);
  if (shape.pool)
    instances.push_back(&*shape.pool);
  return instances;
}

std::vector<const Instance *> State::parts() const {
  std::vector<Instance *> instances = const_cast<State *>(this)->parts();
  return {instances.begin(), instances.end()};
}

Expr instantiate(const Expr &formula, const Match &match, const Obligation *obligation) {
  return obligation != nullptr
             ? instantiate(formula, obligation->nodeTerms, obligation->holderTerms, obligation->index, match.terms)
             : instantiate(formula, std::nullopt, {}, std::nullopt, match.terms);
}

Match match(const Path &path, const State &state, const Way &way) {
  if (path.positions() != state.shape.positions())
    path.alarm("the state is one of this place");
  Matcher matcher(path, state, way);
  for (auto [declared, actual] : llvm::zip(state.shape.frames, path.frames)) {
    matcher.matchVariables(declared.variables, actual.variables);
    matcher.matchValues(declared.stackBlocks, actual.stackBlocks);
  }
  matcher.matchVariables(state.shape.globals, path.globals);
  matcher.matchValues(state.shape.ghosts, path.ghosts);
  matcher.matchValues(state.shape.result, path.result);
  Match found = matcher.matchHeap();
  if (!path.world->mindsLeaks())
    return found;
  for (const Block &block : found.rest.blocks) {
    if (block.isLive && block.storage == ir::Storage::Heap)
      path.alarm("no block is lost");
    discard(found.rest, block);
  }
  for (const Structure &structure : found.rest.structures)
    found.rest.require(lessEqual(structure.size, ir::constant(0)), "no block is lost");
  return found;
}

Match matchCall(const Executor &executor, const Path &path, const State &entry, const Way &way) {
  const Frame &callee = path.frames.back();
  if (entry.shape.positions() != std::vector{callee.position} || !entry.shape.frames.front().stackBlocks.empty())
    path.alarm("the state is one of this place");
  if (llvm::any_of(path.world->definitions.predicates, std::mem_fn(&Predicate::isPool)))
    path.alarm("a recursive function keeps the counts of shared blocks right");
  Matcher matcher(path, entry, way);
  matcher.matchVariables(entry.shape.frames.front().variables, callee.variables);
  matcher.matchVariables(entry.shape.globals, path.globals);
  Match call = matcher.matchHeap();
  Path &callers = call.rest;
  callers.frames.pop_back();
  const std::set<ir::VarId> &changing = executor.routines()[callee.position.function].globalsSet;
  std::erase_if(callers.globals, [&](const auto &global) { return changing.contains(global.first); });

  // A block that the callee cannot see must not hang on one that it can, and its ghosts must be pointers that are held.
  requireNoneLost(callers, /*isAtEnd=*/true);
  std::vector<Value> held = heldByCallers(callers);
  for (const Value &ghost : call.ghosts) {
    const Block *block = ghost.kind == Value::Pointer ? path.blockAt(ghost.address()) : nullptr;
    bool isHeap = ghost.kind == Value::Pointer && (block == nullptr || block->storage == ir::Storage::Heap);
    if (ghost.kind == Value::Any ||
        (isHeap && path.world->properties.contains(ir::Property::ValidMemtrack) && !llvm::is_contained(held, ghost)))
      path.alarm("the callers hold the pointers that the summary follows");
  }
  return call;
}

std::optional<Path> pathFrom(Executor &executor, const State &state) {
  Path path(executor.world());
  Renaming renaming(path, state.addresses, state.symbols);
  if (!renaming.assume(state.formula))
    return std::nullopt;
  static_cast<Configuration &>(path) = renaming(state.shape);
  for (const Position &position : path.positions()) {
    const ir::Function &function = path.world->program.functions[position.function];
    const ir::CfgNode &node = executor.routines().nodeAt(position);
    ir::Location location = position.next > 0 ? node.statements[position.next - 1]->location
                            : node.isLoopHead ? node.location
                                              : function.location;
    path.location = function.isLibrary || location.line == 0 ? path.location : location;
  }
  // A lost block stays lost, so it is enough to look here and at the end.
  requireNoneLost(path);
  return path;
}

std::optional<Path> resume(Executor &executor, const Match &call, const State &entry, const State &exit) {
  Path path = call.rest;
  path.forgetLocations();
  ++path.splits;
  Renaming renaming(path, exit.addresses, exit.symbols);
  if (exit.shape.ghosts.size() != call.ghosts.size())
    return std::nullopt;
  for (auto [declared, actual] : llvm::zip(exit.shape.ghosts, call.ghosts))
    if (declared.kind == Value::Integer && actual.kind == Value::Integer && declared.term.isVariable())
      renaming.symbols[declared.term.symbol()] = actual.term;
  if (!renaming.assume(exit.formula))
    return std::nullopt;
  Configuration after = renaming(exit.shape);
  llvm::append_range(path.blocks, after.blocks);
  llvm::append_range(path.structures, after.structures);
  llvm::append_range(path.loans, after.loans);
  path.areLoansOver |= after.areLoansOver;
  const std::set<ir::VarId> &changing = executor.routines()[entry.shape.frames.front().position.function].globalsSet;
  for (const auto &global : after.globals)
    if (changing.contains(global.first))
      path.globals.push_back(global);
  executor.receive(path, after.result);
  std::vector<std::pair<Value, Value>> ghosts;
  for (auto [now, before] : llvm::zip(after.ghosts, call.ghosts))
    ghosts.emplace_back(now, before);
  if (!path.equateAll(ghosts) || !path.facts.areConsistentAbout(renaming(exit.formula)))
    return std::nullopt;
  return path;
}

} // namespace unheap::separation
