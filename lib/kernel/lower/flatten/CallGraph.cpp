#include "CallGraph.h"

#include <llvm/ADT/SCCIterator.h>

namespace unheap::lower {

struct CallNode {
  FunctionId function;
  std::vector<const CallNode *> callees;
};

} // namespace unheap::lower

// NOLINTBEGIN(readability-identifier-naming): LLVM fixes these names.
template <> struct llvm::GraphTraits<const unheap::lower::CallNode *> {
  using NodeRef = const unheap::lower::CallNode *;
  using ChildIteratorType = std::vector<NodeRef>::const_iterator;
  static NodeRef getEntryNode(NodeRef node) { return node; }
  static ChildIteratorType child_begin(NodeRef node) { return node->callees.begin(); }
  static ChildIteratorType child_end(NodeRef node) { return node->callees.end(); }
};
// NOLINTEND(readability-identifier-naming)

namespace unheap::lower {

std::vector<CallGroup> callGroups(const Program &program) {
  Table<FunctionId, CallNode> nodes(program.functions.size());
  for (FunctionId id : nodes.ids()) {
    nodes[id].function = id;
    forEachStatement(program.functions[id].body, [&](const Stmt &statement) {
      if (const auto *call = statement.as<Call>())
        nodes[id].callees.push_back(&nodes[call->callee]);
    });
  }
  std::vector<CallGroup> groups;
  const CallNode *start = &nodes[program.start];
  for (auto component = llvm::scc_begin(start); !component.isAtEnd(); ++component) {
    CallGroup &group = groups.emplace_back(CallGroup{.isRecursive = component.hasCycle()});
    for (const CallNode *node : *component)
      group.members.push_back(node->function);
    sortUnique(group.members);
    for (const CallNode *node : *component)
      for (const CallNode *callee : node->callees)
        if (!std::ranges::binary_search(group.members, callee->function))
          group.callees.push_back(callee->function);
  }
  return groups;
}

} // namespace unheap::lower
