#include "Snapshot.h"

#include <llvm/ADT/ArrayRef.h>
#include <llvm/ADT/STLExtras.h>

#include <set>

namespace unheap::evidence {
namespace {

constexpr std::size_t blocksDrawn = 40;
constexpr std::size_t membersDrawn = 12;
constexpr std::size_t variablesDrawn = 30;

class Photographer {
public:
  Photographer(const ir::Program &program, const interp::State &state, const Namer &namer)
      : program_(program), state_(state), namer_(namer) {}

  HeapGraph take(interp::BlockId culprit) {
    graph_.nodes.push_back({.title = "variables"});
    if (culprit > 0)
      graph_.nodes[*nodeOf(culprit)].isCulprit = true;
    addVariables();
    fillNewNodes();
    for (interp::BlockId block = 1; block <= state_.blockCount(); ++block) {
      const interp::BlockInfo &info = state_.block(block);
      if (!info.isLive || info.isReadOnly ||
          (info.allocation->storage != ir::Storage::Heap && info.allocation->name.empty()))
        continue;
      graph_.omittedBlocks += nodeOf(block) ? 0 : 1;
      fillNewNodes();
    }
    return std::move(graph_);
  }

private:
  std::optional<std::size_t> nodeOf(interp::BlockId block) {
    if (auto found = llvm::find(blocks_, block); found != blocks_.end())
      return found - blocks_.begin() + 1;
    if (blocks_.size() == blocksDrawn)
      return std::nullopt;
    blocks_.push_back(block);
    graph_.nodes.emplace_back();
    return blocks_.size();
  }

  HeapGraph::Slot slotOf(std::string name, const std::optional<interp::Value> &value, ir::Type type) {
    if (!value || (value->taint & (interp::uninitialisedTaint | interp::unmodelledTaint)) != 0)
      return {std::move(name), "?", std::nullopt};
    std::optional<std::size_t> target = type.isPointer() && value->block > 0 ? nodeOf(value->block) : std::nullopt;
    if (!target)
      return {std::move(name), valueText(state_, *value, type), std::nullopt};
    return {std::move(name), value->number == 0 ? "" : (value->number > 0 ? "+" : "") + toString(value->number),
            target};
  }

  void addVariable(ir::VarId id, const std::string &prefix) {
    const ir::Variable &variable = program_.variables[id];
    interp::Value value = state_.value(id);
    // A variable that lives in a block is drawn as that block.
    bool namesItsBlock = variable.type.isPointer() && value.block > 0 && namer_.allocates(id);
    if (variable.role != ir::Role::User || namesItsBlock || graph_.nodes.front().slots.size() == variablesDrawn)
      return;
    HeapGraph::Slot slot = slotOf(prefix + variable.name, value, variable.type);
    graph_.nodes.front().slots.push_back(std::move(slot));
  }

  /// The innermost function's come first, and need no prefix.
  void addVariables() {
    std::set<ir::FunctionId> seen;
    std::vector<ir::FunctionId> callStack = state_.callStack();
    for (ir::FunctionId id : llvm::reverse(callStack)) {
      const ir::Function &function = program_.functions[id];
      if (function.isLibrary || !seen.insert(id).second)
        continue;
      std::string prefix = seen.size() == 1 ? "" : function.name + ": ";
      for (ir::VarId parameter : function.parameters)
        addVariable(parameter, prefix);
      for (ir::VarId local : function.locals)
        if (namer_.wasSet(local))
          addVariable(local, prefix);
    }
    Table<ir::VarId, bool> isLocal(program_.variables.size());
    for (const ir::Function &function : program_.functions)
      for (ir::VarId local : llvm::concat<const ir::VarId>(function.parameters, function.locals))
        isLocal[local] = true;
    for (ir::VarId id : isLocal.ids())
      if (!isLocal[id])
        addVariable(id, "");
  }

  void fillNewNodes() {
    for (; filled_ < blocks_.size(); ++filled_) {
      HeapGraph::Node node = describe(blocks_[filled_]);
      node.isCulprit = graph_.nodes[filled_ + 1].isCulprit;
      graph_.nodes[filled_ + 1] = std::move(node);
    }
  }

  HeapGraph::Node describe(interp::BlockId block) {
    const interp::BlockInfo &info = state_.block(block);
    const ir::Allocate &allocation = *info.allocation;
    bool isOnHeap = allocation.storage == ir::Storage::Heap;
    HeapGraph::Node node{.title = blockName(state_, block), .isDead = !info.isLive};
    if (allocation.shape && isOnHeap)
      node.title += " " + program_.shapes[*allocation.shape].name;
    node.note = toString(info.size) + " B";
    if (info.allocatedAt.line != 0)
      node.note += ", line " + std::to_string(info.allocatedAt.line);
    if (!info.isLive) {
      node.note += (isOnHeap ? "; freed at line " : "; ended at line ") + std::to_string(info.endedAt.line);
      return node;
    }
    std::vector<BlockMember> members = membersOf(program_, state_, block, membersDrawn + 1);
    for (const BlockMember &member : llvm::ArrayRef(members).take_front(membersDrawn))
      node.slots.push_back(slotOf(member.path.empty() ? "value" : member.path,
                                  state_.peek(block, member.offset, member.type), member.type));
    if (members.size() > membersDrawn)
      node.slots.push_back({"...", "", std::nullopt});
    return node;
  }

  const ir::Program &program_;
  const interp::State &state_;
  const Namer &namer_;
  HeapGraph graph_;
  std::vector<interp::BlockId> blocks_; ///< Of the nodes after the first.
  std::size_t filled_ = 0;
};

} // namespace

HeapGraph snapshot(const ir::Program &program, const interp::State &state, const Namer &namer,
                   interp::BlockId culprit) {
  return Photographer(program, state, namer).take(culprit);
}

} // namespace unheap::evidence
