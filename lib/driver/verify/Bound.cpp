#include "Bound.h"

#include "unheap/ir/Walk.h"
#include "unheap/kernel/lower/Passes.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::verify {
namespace {

constexpr const char *counterName = "rounds within the bound";

class Bounder {
public:
  explicit Bounder(ir::Program &program) : program_(program) {}

  /// Without a function, it is global.
  ir::VarId addCounter(ir::Function *function) {
    const ir::VarId counter = program_.addVariable(counterName, ir::Type::unbounded(), ir::Role::Temporary);
    if (function != nullptr)
      function->locals.push_back(counter);
    return counter;
  }

  ir::Block count(ir::VarId counter, Integer limit, ir::Location location) const {
    return {{ir::Assume{less(program_.ref(counter), ir::constant(limit))}, location},
            {ir::Assign{counter, program_.ref(counter) + ir::constant(1)}, location}};
  }

  /// A round begins after the loop's own tests, so that a loop of exactly `limit` rounds can still end.
  ir::VarId limitLoop(ir::Function &function, ir::Stmt statement, Integer limit, ir::Block &out) {
    const ir::Location place = statement.location;
    ir::Block &body = statement.as<ir::Loop>()->body;
    auto start = body.begin();
    for (auto each = body.begin(); each != body.end() && !each->is<ir::Loop>() && !each->is<ir::Label>(); ++each) {
      const auto *test = each->as<ir::If>();
      if (test != nullptr && each->location == place && !test->whenTrue.empty() &&
          test->whenTrue.back().is<ir::Break>())
        start = each + 1;
      else if (mayRepeat(*each))
        break;
    }
    const ir::VarId counter = addCounter(&function);
    const ir::Block counting = count(counter, limit, place);
    body.insert(start, counting.begin(), counting.end());
    out.emplace_back(ir::Assign{counter, ir::constant(0)}, place);
    out.push_back(std::move(statement));
    return counter;
  }

  /// The rounds of a loop of `goto` are counted from where a run comes to its label in the order of the text.
  void limitJumps(ir::Function &function, Integer limit) {
    std::set<ir::LabelId> passed;
    std::map<ir::LabelId, ir::VarId> counters;
    forEachStatement(function.body, [&](const ir::Stmt &statement) {
      if (const auto *label = statement.as<ir::Label>())
        passed.insert(label->label);
      else if (const auto *jump = statement.as<ir::Goto>(); jump != nullptr && passed.contains(jump->label))
        counters.try_emplace(jump->label);
    });
    for (ir::VarId &counter : llvm::make_second_range(counters))
      counter = addCounter(&function);
    passed.clear();
    rewriteStatements(function.body, [&](ir::Stmt statement, ir::Block &out) {
      if (const auto *label = statement.as<ir::Label>(); label != nullptr && counters.contains(label->label)) {
        passed.insert(label->label);
        out.emplace_back(ir::Assign{counters[label->label], ir::constant(0)}, statement.location);
      } else if (const auto *jump = statement.as<ir::Goto>(); jump != nullptr && passed.contains(jump->label)) {
        llvm::append_range(out, count(counters[jump->label], limit, statement.location));
      }
      out.push_back(std::move(statement));
    });
  }

private:
  static bool mayRepeat(const ir::Stmt &statement) {
    bool found = false;
    ir::forEachStatement({statement}, [&](const ir::Stmt &inner) { found |= inner.is<ir::Continue>(); });
    return found;
  }

  ir::Program &program_;
};

/// The C library's loops are not the user's, and may always pass over a whole literal.
Integer longestLiteral(const ir::Program &program) {
  Integer longest = 0;
  forEachStatement(program.body(), [&](const ir::Stmt &statement) {
    const auto *block = statement.as<ir::Allocate>();
    if (block != nullptr && block->size.isConstant() && program.variables[block->target].name == "string")
      longest = std::max(longest, block->size.value());
  });
  return longest;
}

} // namespace

ir::Program withinBound(const ir::Program &program, unsigned bound) {
  ir::Program bounded = program;
  Bounder bounder(bounded);
  const std::vector<std::string> recursive = lower::recursiveFunctions(program);
  std::map<ir::FunctionId, ir::VarId> depths;
  for (const ir::FunctionId id : program.functions.ids())
    if (llvm::is_contained(recursive, program.functions[id].name))
      depths[id] = bounder.addCounter(nullptr);
  const Integer libraryBound = std::max<Integer>(bound, longestLiteral(program));
  for (ir::Function &function : bounded.functions) {
    const Integer limit = function.isLibrary ? libraryBound : bound;
    bounder.limitJumps(function, limit);
    rewriteStatements(function.body, [&](ir::Stmt statement, ir::Block &out) {
      if (statement.is<ir::Loop>()) {
        bounder.limitLoop(function, std::move(statement), limit, out);
        return;
      }
      const auto depth = statement.is<ir::Call>() ? depths.find(statement.as<ir::Call>()->callee) : depths.end();
      const ir::Location place = statement.location;
      if (depth != depths.end())
        llvm::append_range(out, bounder.count(depth->second, limit + 1, place));
      out.push_back(std::move(statement));
      if (depth != depths.end())
        out.emplace_back(ir::Assign{depth->second, bounded.ref(depth->second) - ir::constant(1)}, place);
    });
  }
  return bounded;
}

ir::Program withinRounds(const ir::Program &program, const ir::Stmt &loop, unsigned bound) {
  ir::Program bounded = program;
  Bounder bounder(bounded);
  for (ir::Function &function : bounded.functions)
    rewriteStatements(function.body, [&](ir::Stmt statement, ir::Block &out) {
      if (!statement.is<ir::Loop>() || statement.location != loop.location)
        return out.push_back(std::move(statement));
      const ir::VarId counter = bounder.limitLoop(function, std::move(statement), bound, out);
      llvm::append_range(out, bounder.count(counter, bound, loop.location));
    });
  return bounded;
}

bool isCut(const ir::Program &program, const ir::Stmt &statement) {
  bool found = false;
  if (const auto *assumption = statement.as<ir::Assume>())
    forEachVariable(assumption->condition, [&](ir::VarId id) { found |= program.variables[id].name == counterName; });
  return found;
}

} // namespace unheap::verify
