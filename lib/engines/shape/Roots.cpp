#include "Roots.h"

#include "unheap/ir/Walk.h"

namespace unheap::shape {
namespace {

class RootKeeper {
public:
  RootKeeper(Path &path, Graph &graph, const Knowledge &knowledge)
      : path_(path), graph_(graph), knowledge_(knowledge), routines_(knowledge.routines) {}

  Addresses atLoopOrExit() {
    dropDeadVariables();
    std::vector<Value> roots = valuesOfVariables();
    llvm::append_range(roots, path_.ghosts);
    roots.push_back(path_.result);
    for (const Frame &frame : path_.frames)
      llvm::append_range(roots, frame.stackBlocks);
    for (const Block &block : path_.blocks)
      if (isStatic(block.address) || !block.references.isConstant(0))
        roots.push_back(Value::at(block.address));
    graph_.learnLinks(roots, knowledge_.tactics);
    graph_.forgetIgnoredLinks();
    graph_.forgetMovedPointers();
    knowledge_.grammar.hasSharedNodes |= path_.frames.empty() && graph_.sharesNodes();
    if (knowledge_.tactics.forgetsStaleLinks)
      graph_.forgetStaleLinks();
    while (revive(roots)) {
    }
    std::vector<Address> reached = graph_.reach(roots, /*followsAll=*/true);
    return {reached.begin(), reached.end()};
  }

  Addresses atCall() {
    ir::FunctionId callee = path_.frames.back().position.function;
    dropDeadVariables();
    std::vector<Value> kept = path_.ghosts;
    for (const Frame &frame : llvm::drop_end(path_.frames)) {
      llvm::append_range(kept, llvm::make_second_range(frame.variables));
      llvm::append_range(kept, frame.stackBlocks);
    }
    path_.frames.erase(path_.frames.begin(), path_.frames.end() - 1);
    const std::set<ir::VarId> &used = routines_[callee].globalsUsed, &set = routines_[callee].globalsSet;
    for (const auto &[variable, value] : path_.globals)
      if (!set.contains(variable))
        kept.push_back(value);
    std::erase_if(path_.globals, [&](const auto &global) { return !used.contains(global.first); });
    std::vector<Value> roots = valuesOfVariables(), all = kept;
    for (auto [number, holder] : llvm::enumerate(path_.world->statics))
      if (used.contains(holder))
        roots.push_back(Value::at(static_cast<Address>(firstStatic + number)));
    llvm::append_range(all, roots);
    graph_.learnLinks(all, knowledge_.tactics);
    graph_.forgetIgnoredLinks();

    bool climbs = llvm::any_of(routines_[callee].reaches,
                               [&](ir::FunctionId id) { return knowledge_.grammar.climbing.contains(id); });
    std::vector<Address> reached = knowledge_.tactics.passesAll && !climbs ? graph_.reach(roots, /*followsAll=*/false)
                                                                           : graph_.reach(roots, climbs, callee);
    Addresses scope(reached.begin(), reached.end());
    for (const Graph::Edge &edge : graph_.edges())
      if (!scope.contains(edge.from->address))
        kept.push_back(edge.cell->value);
    for (const Structure &structure : path_.structures)
      if (!scope.contains(structure.root) && structure.hole)
        kept.push_back(structure.hole->root);
    chooseGhosts(callee, kept, scope, graph_.reach(roots, /*followsAll=*/true));
    return scope;
  }

private:
  struct Dead {
    Variables *scope;
    ir::VarId variable;
    Value value;
  };

  std::vector<Value> valuesOfVariables() const {
    std::vector<Value> values;
    llvm::append_range(values, llvm::make_second_range(path_.globals));
    for (const Frame &frame : path_.frames)
      llvm::append_range(values, llvm::make_second_range(frame.variables));
    return values;
  }

  void dropDeadVariables() {
    bool isResultUsed = true;
    for (Frame &frame : path_.frames) {
      // A summary serves all its callers.
      isResultUsed |= routines_.isRecursive(frame.position.function);
      std::set<ir::VarId> live = knowledge_.effects.liveAt(frame.position, isResultUsed);
      if (&frame != &path_.frames.back()) {
        std::optional<ir::VarId> result = routines_.callAt(frame.position).result;
        isResultUsed = result && (live.erase(*result) > 0 || routines_.isGlobal(*result));
      }
      llvm::sort(frame.variables, llvm::less_first());
      std::erase_if(frame.variables, [&](const auto &entry) {
        if (!live.contains(entry.first) && entry.second.kind == Value::Pointer)
          dead_.push_back({&frame.variables, entry.first, entry.second});
        return !live.contains(entry.first);
      });
    }
    llvm::sort(path_.globals, llvm::less_first());
    std::erase_if(path_.globals, [&](const auto &global) {
      return global.second.kind == Value::Integer && !knowledge_.effects.isRead(global.first);
    });
  }

  /// A variable that is never read again may still be what holds a block, or the only way to the front of a segment.
  bool revive(std::vector<Value> &roots) {
    std::vector<Address> held = graph_.reach(roots, /*followsAll=*/false), mentioned = graph_.reach(roots, true);
    auto isWanted = [&](Address address) {
      return !llvm::is_contained(held, address) && graph_.kindAt(address) &&
             graph_.segmentEndingIn(address) == nullptr &&
             (path_.world->mindsLeaks() || llvm::is_contained(mentioned, address));
    };
    const Dead *best = nullptr;
    std::pair<std::ptrdiff_t, bool> most{0, true};
    for (const Dead &dead : dead_) {
      std::pair gain{llvm::count_if(graph_.reach(dead.value, false), isWanted),
                     path_.world->program.variables[dead.variable].role == ir::Role::User};
      best = std::exchange(most, std::max(most, gain)) < gain ? &dead : best;
    }
    if (best == nullptr)
      return false;
    best->scope->emplace_back(best->variable, best->value);
    llvm::sort(*best->scope, llvm::less_first());
    roots.push_back(best->value);
    return true;
  }

  void chooseGhosts(ir::FunctionId callee, const std::vector<Value> &kept, const Addresses &scope,
                    const std::vector<Address> &mentioned) {
    // A function that relinks nodes and returns a pointer tells its caller where the structure now starts.
    bool followsAll = knowledge_.tactics.passesAll || !knowledge_.effects.relinks(callee) ||
                      path_.world->program.functions[callee].result != ir::Type::pointer();
    auto isSeen = [&](Address address) {
      return llvm::any_of(
                 graph_.edges(),
                 [&](const Graph::Edge &edge) { return edge.to() == address && scope.contains(edge.from->address); }) ||
             llvm::any_of(path_.structures, [&](const Structure &structure) {
               return scope.contains(structure.root) &&
                      llvm::any_of(llvm::drop_begin(structure.arguments),
                                   [&](const Value &argument) { return argument.isAt(address); });
             });
    };
    path_.ghosts.clear();
    for (Address address : mentioned) {
      const Block *block = path_.blockAt(address);
      bool isVariable = block != nullptr && block->isLive && block->storage != ir::Storage::Heap;
      std::optional<KindId> kind = graph_.kindAt(address);
      // A key that the caller lends is no part of the structure that comes back.
      bool isFollowed = kind && (followsAll || !knowledge_.kinds[*kind].holdsPointers);
      bool isWanted = scope.contains(address) ? isVariable || isFollowed : isSeen(address);
      auto held = llvm::find_if(kept, [&](const Value &value) { return value.isAt(address); });
      if (isWanted && !isStatic(address) && (held != kept.end() || isVariable))
        path_.ghosts.push_back(isVariable ? Value::at(address) : *held);
    }
  }

  Path &path_;
  Graph &graph_;
  const Knowledge &knowledge_;
  const Routines &routines_;
  std::vector<Dead> dead_;
};

} // namespace

Addresses keepRoots(Path &path, Graph &graph, bool isCall, const Knowledge &knowledge) {
  RootKeeper keeper(path, graph, knowledge);
  return isCall ? keeper.atCall() : keeper.atLoopOrExit();
}

} // namespace unheap::shape
