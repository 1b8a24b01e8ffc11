#include "Liveness.h"
#include "Simplify.h"

#include <llvm/ADT/SmallVector.h>

namespace unheap::optimise {
namespace {

bool dropUnread(Program &program, const Cfg &cfg, const SimplifyRules &rules) {
  bool changed = false;
  forEachWithLiveness(program, cfg, [&](const Stmt &statement, const LiveSet &live) {
    if (auto *read = editable(&statement).as<Read>()) {
      changed |= std::erase_if(read->targets, [&](FieldTarget field) { return !live.contains(field.target); }) > 0;
      if (read->targets.empty())
        blank(editable(&statement));
    } else if (statement.is<Assign>() || statement.is<Havoc>()) {
      VarId target = statement.is<Assign>() ? statement.as<Assign>()->target : statement.as<Havoc>()->target;
      if (live.contains(target))
        return;
      if (!rules.keepPointers || !program.variables[target].type.isPointer()) {
        blank(editable(&statement));
        changed = true;
      } else if (statement.is<Havoc>()) {
        editable(&statement).kind = Assign{target, nullPointer()};
      }
    }
  });
  return changed;
}

class CopyMerger {
public:
  CopyMerger(Program &program, const SimplifyRules &rules)
      : program_(program), rules_(rules), reads_(program.variables.size()) {}

  bool run() {
    forEachStatement(program_.body(),
                     [&](const Stmt &statement) { forEachUse(program_, statement, [&](VarId id) { ++reads_[id]; }); });
    mergeIn(program_.body());
    return changed_;
  }

private:
  void mergeIn(Block &block) {
    Stmt *previous = nullptr;
    for (Stmt &statement : block) {
      if (auto *branch = statement.as<If>()) {
        mergeIn(branch->whenTrue);
        mergeIn(branch->whenFalse);
      } else if (auto *loop = statement.as<Loop>()) {
        mergeIn(loop->body);
      } else if (previous != nullptr && statement.is<Assign>() && merge(*previous, *statement.as<Assign>())) {
        blank(statement);
        changed_ = true;
      }
      if (!statement.is<Assume>() || !statement.as<Assume>()->condition.isTrue())
        previous = &statement;
    }
  }

  bool merge(Stmt &previous, const Assign &copy) const {
    const Expr &source = copy.value;
    if (!source.isVariable() || reads_[source.variable()] != 1 ||
        source.type() != program_.variables[copy.target].type || (rules_.keepPointers && source.type().isPointer()))
      return false;
    llvm::SmallVector<VarId *, 4> targets;
    forEachMutableTarget(previous, [&](VarId &target) { targets.push_back(&target); });
    if (targets.size() != 1 || *targets.front() != source.variable())
      return false;
    *targets.front() = copy.target;
    return true;
  }

  Program &program_;
  const SimplifyRules &rules_;
  Table<VarId, unsigned> reads_;
  bool changed_ = false;
};

} // namespace

bool removeDeadStores(Program &program, const Cfg &cfg, const SimplifyRules &rules) {
  bool dropped = dropUnread(program, cfg, rules);
  return CopyMerger(program, rules).run() || dropped;
}

} // namespace unheap::optimise
