#include "Validity.h"

#include "EarlyReads.h"
#include "unheap/ir/Cfg.h"
#include "unheap/ir/Walk.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::encode {
using namespace ir;
namespace {

/// Variables known to be positive. It keeps only the latest few, so that the analysis takes linear time.
class Positives {
public:
  /// Where no address is negative, one that is not null is positive.
  explicit Positives(bool noneIsNegative) : noneIsNegative_(noneIsNegative) {}

  bool contains(const Expr &value) const {
    return value.isVariable() && llvm::is_contained(variables_, value.variable());
  }

  void step(const Program &program, const Stmt &statement) {
    const auto *assignment = statement.as<Assign>();
    bool setsPositive = statement.is<New>() || (assignment != nullptr && contains(assignment->value));
    forEachTarget(statement, [&](VarId target) {
      llvm::erase(variables_, target);
      if (setsPositive)
        insert(program, program.ref(target));
    });
    if (const auto *assumption = statement.as<Assume>())
      learn(program, assumption->condition, true);
    else if (const auto *assertion = statement.as<Assert>())
      learn(program, assertion->condition, true);
  }

  void learn(const Program &program, const Expr &condition, bool holds) {
    if (condition.op() == Op::Not) {
      learn(program, condition.operand(0), !holds);
    } else if (condition.op() == (holds ? Op::And : Op::Or)) {
      for (const Expr &operand : condition.operands())
        learn(program, operand, holds);
    } else if (condition.op() == Op::Less || condition.op() == Op::LessEqual) {
      const Expr &lower = condition.operand(holds ? 0 : 1), &upper = condition.operand(holds ? 1 : 0);
      bool isStrict = (condition.op() == Op::Less) == holds;
      if (lower.isConstant() && lower.value() >= (isStrict ? 0 : 1))
        insert(program, upper);
    } else if (condition.op() == Op::Equal && !holds && noneIsNegative_ && condition.operand(1).isConstant(0)) {
      insert(program, condition.operand(0));
    }
  }

  /// Returns whether a variable was lost.
  bool intersect(const Positives &other) {
    return std::erase_if(variables_, [&](VarId id) { return !llvm::is_contained(other.variables_, id); }) != 0;
  }

private:
  void insert(const Program &program, const Expr &value) {
    if (!staysBelowCounter(program, value) || contains(value))
      return;
    if (variables_.size() == capacity)
      variables_.erase(variables_.begin());
    variables_.push_back(value.variable());
  }

  static constexpr std::size_t capacity = 32;
  bool noneIsNegative_;
  std::vector<VarId> variables_;
};

/// One pass of the analysis. Returns whether it weakened what a loop head knows, so that another must follow.
bool propagatePositives(const Program &program, const Cfg &cfg, Table<NodeId, std::optional<Positives>> &onEntry,
                        StatementSet &doubtful) {
  bool weakened = false;
  for (NodeId node : cfg.ids()) {
    Positives known = *onEntry[node];
    for (const Stmt *statement : cfg[node].statements) {
      if (const Place *place = placeOf(*statement); place != nullptr && !known.contains(place->address))
        doubtful.insert(statement);
      known.step(program, *statement);
    }
    for (NodeId successor : cfg[node].successors) {
      Positives onEdge = known;
      if (cfg[node].branch != nullptr)
        onEdge.learn(program, cfg[node].condition(), successor == cfg[node].successors.front());
      if (!onEntry[successor])
        onEntry[successor] = std::move(onEdge);
      else if (onEntry[successor]->intersect(onEdge) && successor <= node)
        weakened = true;
    }
  }
  return weakened;
}

StatementSet unprovenAccesses(const Program &program, const Cfg &cfg, bool noneIsNegative) {
  StatementSet doubtful;
  Table<NodeId, std::optional<Positives>> onEntry(cfg.size());
  onEntry[Cfg::entry].emplace(noneIsNegative);
  while (propagatePositives(program, cfg, onEntry, doubtful)) {
  }
  return doubtful;
}

bool isNullOrObject(const Program &program, const Expr &address) {
  if (address.op() == Op::Ite)
    return isNullOrObject(program, address.operand(1)) && isNullOrObject(program, address.operand(2));
  return address.isConstant(0) || staysBelowCounter(program, address);
}

/// Whether a negative address can arise other than by an invalid read.
bool makesNegativeAddresses(const Program &program) {
  bool found = false;
  auto store = [&](RegionId region, const std::vector<FieldValue> &values) {
    for (const auto &[field, value] : values)
      found |= program.regions[region].fields[field].pointsTo && !isNullOrObject(program, value);
  };
  forEachStatement(program.body(), [&](const Stmt &statement) {
    if (const auto *assignment = statement.as<Assign>()) {
      found |= program.variables[assignment->target].pointsTo && !isNullOrObject(program, assignment->value);
    } else if (const auto *havoc = statement.as<Havoc>()) {
      found |= program.variables[havoc->target].pointsTo.has_value();
    } else if (const auto *write = statement.as<Write>()) {
      store(write->place.region, write->values);
    } else if (const auto *allocation = statement.as<New>()) {
      store(allocation->region, allocation->values);
      const Region &region = program.regions[allocation->region];
      for (FieldId field : fieldsOf(region, true))
        found |= region.fields[field].pointsTo && findValue(allocation->values, field) == nullptr;
    }
  });
  return found || llvm::any_of(findEarlyReads(program), [&](const EarlyReads::value_type &entry) {
           const Region &region = program.regions[entry.first->as<New>()->region];
           return llvm::any_of(entry.second, [&](FieldId field) { return region.fields[field].pointsTo.has_value(); });
         });
}

bool readsAddress(const Program &program, const Stmt &statement) {
  bool found = false;
  forEachTarget(statement, [&](VarId target) { found |= program.variables[target].pointsTo.has_value(); });
  return found;
}

bool checksDereferences(const Program &program) {
  bool found = false;
  forEachStatement(program.body(), [&](const Stmt &statement) {
    const auto *assertion = statement.as<Assert>();
    found |= assertion != nullptr && assertion->property == Property::ValidDeref;
  });
  return found;
}

} // namespace

StatementSet doubtfulAccesses(const Program &program) {
  if (!includesMemorySafety(program.assumptions) || checksDereferences(program))
    return {};
  Cfg cfg(program.body());
  // By induction: while no address is negative, these reads are valid, and so give none that is.
  StatementSet doubtful = unprovenAccesses(program, cfg, true);
  if (llvm::any_of(doubtful, [&](const Stmt *access) { return readsAddress(program, *access); }) ||
      makesNegativeAddresses(program))
    return unprovenAccesses(program, cfg, false);
  return doubtful;
}

void dropCounterChecks(Program &program) {
  auto isImplied = [&](const Expr &check) {
    return check.op() == Op::LessEqual && staysBelowCounter(program, check.operand(0)) &&
           check.operand(1) ==
               program.ref(program.regions[*program.variables[check.operand(0).variable()].pointsTo].counter);
  };
  forEachMutableStatement(program.body(), [&](Stmt &statement) {
    if (auto *assertion = statement.as<Assert>(); assertion != nullptr && assertion->property != Property::UnreachCall)
      assertion->condition =
          transform(assertion->condition, [&](const Expr &node) { return isImplied(node) ? boolean(true) : node; });
  });
}

bool assertValidAccesses(Program &program) {
  StatementSet doubtful = doubtfulAccesses(program);
  replaceStatements(program.body(), [&](Stmt &statement, Block &out) {
    if (doubtful.contains(&statement))
      out.emplace_back(Assert{validity(program, *placeOf(statement)), Property::ValidDeref, "invalid address"},
                       statement.location);
    out.push_back(std::move(statement));
  });
  return !doubtful.empty();
}

void spellOutInvalidReads(Declarations &declarations) {
  Program &program = declarations.program();
  StatementSet doubtful = doubtfulAccesses(program);
  if (doubtful.empty())
    return;
  replaceStatements(program.body(), [&](Stmt &statement, Block &out) {
    if (!statement.is<Read>() || !doubtful.contains(&statement)) {
      out.push_back(std::move(statement));
      return;
    }
    Read read = *statement.as<Read>();
    Code code(out, statement.location);
    Expr isInvalid = !validity(program, read.place);
    bool changesAddress = false;
    forEachVariable(isInvalid, [&](VarId id) {
      changesAddress |= llvm::any_of(read.targets, [&](const FieldTarget &target) { return target.target == id; });
    });
    if (changesAddress) {
      Expr saved = declarations.temporary("invalid", Type::boolean());
      code.assign(saved, std::exchange(isInvalid, saved));
    }
    code.add(read);
    code.when(isInvalid, [&] {
      for (auto [field, target] : read.targets)
        appendUninitialised(code, target, program.regions[read.place.region].fields[field], program);
    });
  });
}

} // namespace unheap::encode
