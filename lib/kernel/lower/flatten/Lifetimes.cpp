// Spells out what entering and leaving a function do to its variables and stack blocks.
#include "Frames.h"
#include "unheap/ir/Cfg.h"
#include "unheap/kernel/lower/Passes.h"

#include <llvm/ADT/DenseSet.h>

#include <set>

namespace unheap::lower {
namespace {

/// What can happen to a stack block before the function releases it.
struct Fate {
  bool reachesReturn = false;
  bool isAllocatedAgain = false;
};

Fate fateOf(const Cfg &cfg, NodeId home, std::size_t position) {
  const Stmt *allocation = cfg[home].statements[position];
  VarId holder = allocation->as<Allocate>()->target;
  struct Point {
    NodeId node;
    std::size_t position;
    bool isHeld; ///< Whether the allocation's target still points to the block.
  };
  Fate fate;
  std::set<std::pair<NodeId, bool>> seen;
  for (std::vector<Point> pending{{home, position + 1, true}}; !pending.empty();) {
    Point point = pending.back();
    pending.pop_back();
    const CfgNode &node = cfg[point.node];
    bool isReleased = false;
    for (; point.position < node.statements.size() && !isReleased; ++point.position) {
      const Stmt *statement = node.statements[point.position];
      const auto *release = statement->as<Release>();
      isReleased = release != nullptr && point.isHeld && release->pointer == variable(holder, Type::pointer());
      fate.reachesReturn |= statement->is<Return>();
      fate.isAllocatedAgain |= statement == allocation;
      forEachTarget(*statement, [&](VarId target) { point.isHeld &= target != holder; });
    }
    for (NodeId successor : node.successors)
      if (!isReleased && seen.emplace(successor, point.isHeld).second)
        pending.push_back({successor, 0, point.isHeld});
  }
  return fate;
}

class BlockReleaser {
public:
  BlockReleaser(Program &program, Function &function) : program_(program), function_(function) {}

  void run() {
    function_.body.emplace_back(Return{}, function_.location);
    keepUnreleasedBlocks();
    if (!epilogue_.empty())
      returnThroughEpilogue();
  }

private:
  void keepUnreleasedBlocks() {
    std::vector<std::pair<const Stmt *, Block>> additions;
    Cfg cfg(function_.body);
    for (NodeId node : cfg.ids()) {
      for (std::size_t position = 0; position < cfg[node].statements.size(); ++position) {
        const Stmt *statement = cfg[node].statements[position];
        const auto *allocation = statement->as<Allocate>();
        if (allocation == nullptr || allocation->storage != Storage::Stack)
          continue;
        if (Fate fate = fateOf(cfg, node, position); fate.reachesReturn)
          additions.emplace_back(statement,
                                 fate.isAllocatedAgain ? keepInList(*allocation) : keepInVariable(*allocation));
      }
    }
    for (auto &[statement, more] : additions) {
      more.insert(more.begin(), *statement);
      editable(statement).kind = If{boolean(true), std::move(more), {}};
    }
  }

  Block keepInVariable(const Allocate &allocation) {
    VarId kept = addLocal(program_, function_, allocation.name + "_block", Type::pointer(), Role::Temporary);
    epilogue_.emplace_back(Release{program_.ref(kept)});
    return blockWith(Assign{kept, program_.ref(allocation.target)});
  }

  /// For `alloca` in a loop, which leaves any number of blocks.
  Block keepInList(const Allocate &allocation) {
    VarId block = addLocal(program_, function_, "block", Type::pointer(), Role::Temporary);
    FrameStack stack(program_, function_, {block});
    Block push = blockWith(Assign{block, program_.ref(allocation.target)});
    stack.push({block}, push, {});
    Block round;
    appendIf(round, stack.isEmpty(), blockWith(Break{}), {}, {});
    stack.pop({block}, round, {});
    round.emplace_back(Release{program_.ref(block)});
    epilogue_.emplace_back(Loop{std::move(round)});
    return push;
  }

  void returnThroughEpilogue() {
    std::optional<VarId> result;
    if (function_.result)
      result = addLocal(program_, function_, function_.name + "_result", *function_.result, Role::Temporary);
    LabelId end = program_.labels.add(function_.name + "_end");
    rewriteStatements(function_.body, [&](Stmt statement, Block &out) {
      if (const auto *exit = statement.as<Return>()) {
        if (exit->value)
          out.emplace_back(Assign{*result, *exit->value}, statement.location);
        statement.kind = Goto{end};
      }
      out.push_back(std::move(statement));
    });
    function_.body.emplace_back(Label{end}, function_.location);
    append(function_.body, std::move(epilogue_));
    function_.body.emplace_back(Return{result ? std::optional(program_.ref(*result)) : std::nullopt},
                                function_.location);
  }

  Program &program_;
  Function &function_;
  Block epilogue_;
};

/// Finds variables that may be read before they are set. It goes by nesting alone, and may find too many.
class EarlyReads {
public:
  explicit EarlyReads(const Program &program) : program_(program) {}

  std::set<VarId> in(const Block &body) {
    visit(body);
    return std::move(found_);
  }

private:
  void visit(const Block &block) {
    std::vector<VarId> setHere;
    for (const Stmt &statement : block) {
      forEachUse(program_, statement, [&](VarId id) {
        if (!set_.contains(id))
          found_.insert(id);
      });
      forEachTarget(statement, [&](VarId id) {
        if (set_.insert(id).second)
          setHere.push_back(id);
      });
      const auto *loop = statement.as<Loop>();
      if (statement.is<Label>() || (loop != nullptr && containsStatement<Label>(loop->body)))
        set_.clear();
      if (loop != nullptr) {
        visit(loop->body);
      } else if (const auto *branch = statement.as<If>()) {
        visit(branch->whenTrue);
        visit(branch->whenFalse);
      }
    }
    for (VarId id : setHere)
      set_.erase(id);
  }

  const Program &program_;
  llvm::DenseSet<VarId> set_;
  std::set<VarId> found_;
};

void zeroLocals(const Program &program, Function &function) {
  std::set<VarId> readEarly = EarlyReads(program).in(function.body);
  Block body;
  for (VarId id : function.locals)
    if (readEarly.contains(id))
      body.emplace_back(Assign{id, zeroOf(program.variables[id].type)}, function.location);
  append(body, std::move(function.body));
  function.body = std::move(body);
}

} // namespace

void spellOutLifetimes(Program &program) {
  for (FunctionId id : program.functions.ids()) {
    Function &function = program.functions[id];
    if (id == program.start)
      continue;
    if (containsStatement<Allocate>(function.body))
      BlockReleaser(program, function).run();
    zeroLocals(program, function);
  }
}

} // namespace unheap::lower
