#pragma once

#include "Evaluator.h"

namespace unheap::separation {

/// Carries out the statements of one path. Each `execute` returns whether the path goes on.
class Step {
public:
  Step(Executor &executor, Path &path) : executor_(executor), path_(path), evaluator_(executor, path) {}

  /// One statement, or the way out of a basic block.
  bool take();

private:
  bool execute(const ir::Assign &statement);
  bool execute(const ir::Havoc &statement);
  bool execute(const ir::Assume &statement);
  bool execute(const ir::Assert &statement);
  bool execute(const ir::GiveUp &statement);
  bool execute(const ir::Stop &);
  bool execute(const ir::Call &statement);
  bool execute(const ir::Return &statement);

  bool execute(const ir::Allocate &statement);
  bool execute(const ir::Free &statement);
  bool execute(const ir::Release &statement);
  bool execute(const ir::Protect &statement);
  bool execute(const ir::Load &statement);
  bool execute(const ir::Store &statement);
  bool execute(const ir::Copy &statement);
  bool execute(const ir::Fill &statement);
  bool execute(const ir::Measure &statement);

  bool leave(const ir::CfgNode &node);
  bool arrive();
  bool goOnIf(const Expr &condition);
  void note(ir::Location location);
  bool advance() {
    ++path_.frames.back().position.next;
    return true;
  }

  const Block &accessed(const Value &pointer, const Expr &size);
  Block &written(const Value &pointer, const Expr &size);
  /// Null for a null pointer.
  Block *freeable(const Value &pointer);
  void kill(Block &block);
  void release(const Value &pointer);

  Executor &executor_;
  const Routines &routines_ = executor_.routines();
  Path &path_;
  Evaluator evaluator_;
};

} // namespace unheap::separation
