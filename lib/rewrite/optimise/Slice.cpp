#include "Simplify.h"

#include <llvm/ADT/SmallVector.h>

namespace unheap::optimise {
namespace {

/// Marks what is needed in a graph whose nodes are the variables, the fields and the statements. Every jump is needed,
/// so each loop runs as often as before.
class Slicer {
public:
  explicit Slicer(Program &program) : program_(program), needs_(program.variables.size()) {
    for (const Region &region : program.regions) {
      firstField_.add(needs_.size());
      needs_.resize(needs_.size() + region.fields.size());
    }
    root_ = addNode();
  }

  bool run() {
    addBlock(program_.body(), root_);
    markNeeded();
    for (auto [statement, node] : droppable_)
      trim(*statement, node);
    return changed_;
  }

private:
  using Node = std::size_t;

  Node addNode() {
    needs_.emplace_back();
    return needs_.size() - 1;
  }
  Node nodeOf(RegionId region, FieldId field) const { return firstField_[region] + indexOf(field); }
  void need(Node from, Node to) { needs_[from].push_back(static_cast<std::uint32_t>(to)); }
  void need(Node from, const Expr &expr) {
    forEachVariable(expr, [&](VarId id) { need(from, indexOf(id)); });
  }
  void need(Node from, const Place &place) {
    need(from, place.address);
    if (place.index)
      need(from, *place.index);
    need(from, indexOf(program_.regions[place.region].counter));
  }

  void addBlock(Block &block, Node enclosing) {
    for (Stmt &statement : block) {
      Node node = addNode();
      need(node, enclosing);
      if (addDroppable(statement, node)) {
        droppable_.emplace_back(&statement, node);
        continue;
      }
      forEachExpr(statement, [&](const Expr &expr) { need(node, expr); });
      if (auto *branch = statement.as<If>()) {
        addBlock(branch->whenTrue, node);
        addBlock(branch->whenFalse, node);
        continue;
      }
      need(root_, node);
      if (auto *loop = statement.as<Loop>())
        addBlock(loop->body, node);
      else if (statement.is<AssertTracked>() && !std::exchange(tracksBlocks_, true))
        needAllAddresses();
    }
  }

  bool addDroppable(const Stmt &statement, Node node) {
    if (const auto *assign = statement.as<Assign>()) {
      need(node, assign->value);
    } else if (const auto *read = statement.as<Read>()) {
      need(node, read->place);
      for (const auto &[field, target] : read->targets)
        need(indexOf(target), nodeOf(read->place.region, field));
    } else if (const auto *write = statement.as<Write>()) {
      need(node, write->place);
      for (const auto &[field, value] : write->values) {
        need(nodeOf(write->place.region, field), node);
        need(nodeOf(write->place.region, field), value);
      }
    } else if (const auto *creation = statement.as<New>()) {
      for (const auto &[field, value] : creation->values)
        need(nodeOf(creation->region, field), value);
      need(node, indexOf(program_.regions[creation->region].counter));
    } else if (!statement.is<Havoc>()) {
      return false;
    }
    forEachDefinition(program_, statement, [&](VarId id) { need(indexOf(id), node); });
    return true;
  }

  void needAllAddresses() {
    for (RegionId id : program_.regions.ids()) {
      const Region &region = program_.regions[id];
      need(root_, indexOf(region.counter));
      for (FieldId field : region.fields.ids())
        if (region.fields[field].pointsTo || field == region.state)
          need(root_, nodeOf(id, field));
    }
  }

  void markNeeded() {
    isNeeded_.resize(needs_.size());
    isNeeded_[root_] = true;
    for (std::vector<Node> pending{root_}; !pending.empty();) {
      Node node = pending.back();
      pending.pop_back();
      for (Node other : needs_[node]) {
        if (!isNeeded_[other])
          pending.push_back(other);
        isNeeded_[other] = true;
      }
    }
  }

  void trim(Stmt &statement, Node node) {
    if (!isNeeded_[node]) {
      blank(statement);
      changed_ = true;
    } else if (auto *read = statement.as<Read>()) {
      changed_ |= std::erase_if(read->targets, [&](FieldTarget each) { return !isNeeded_[indexOf(each.target)]; }) > 0;
    } else if (auto *write = statement.as<Write>()) {
      trim(write->values, write->place.region);
    } else if (auto *creation = statement.as<New>()) {
      trim(creation->values, creation->region);
    }
  }

  void trim(std::vector<FieldValue> &values, RegionId region) {
    changed_ |=
        std::erase_if(values, [&](const FieldValue &each) { return !isNeeded_[nodeOf(region, each.field)]; }) > 0;
  }

  Program &program_;
  std::vector<llvm::SmallVector<std::uint32_t, 4>> needs_;
  std::vector<bool> isNeeded_;
  Table<RegionId, Node> firstField_;
  std::vector<std::pair<Stmt *, Node>> droppable_;
  Node root_ = 0;
  bool tracksBlocks_ = false;
  bool changed_ = false;
};

} // namespace

bool slice(Program &program) { return Slicer(program).run(); }

} // namespace unheap::optimise
