#include "CPrinter.h"

#include "unheap/ir/Printer.h"
#include "unheap/ir/Walk.h"
#include "unheap/support/Error.h"
#include "unheap/support/Overloaded.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/Path.h>

namespace unheap::emit {
using namespace ir;
namespace {

constexpr std::size_t lineWidth = 100;

/// The condition under which a loop goes on, if the statement does nothing but leave it otherwise.
std::optional<Expr> loopCondition(const Stmt &statement) {
  const auto *branch = statement.as<If>();
  if (branch == nullptr || branch->whenTrue.size() + branch->whenFalse.size() != 1)
    return std::nullopt;
  if (branch->whenFalse.empty())
    return branch->whenTrue.front().is<Break>() ? std::optional(!branch->condition) : std::nullopt;
  return branch->whenFalse.front().is<Break>() ? std::optional(branch->condition) : std::nullopt;
}

bool continuesLoop(const Block &block) {
  return llvm::any_of(block, [](const Stmt &statement) {
    const auto *branch = statement.as<If>();
    return branch != nullptr ? continuesLoop(branch->whenTrue) || continuesLoop(branch->whenFalse)
                             : statement.is<Continue>();
  });
}

} // namespace

CPrinter::CPrinter(const Program &source, Output &result) : program(source), out_(result.text) {}

void CPrinter::printFile(std::string_view origin) {
  claimNames();
  nameEverything();
  line("// Written by unheap: " + inertText(origin) + '.');
  for (const std::string &sentence : heading())
    line("// " + sentence);
  for (const Assumption &assumed : program.assumptions)
    line("// Assumes: " + inertText(assumed.text) + '.');
  printDeclarations();
  line("");
  line(entryPoint() + " {");
  printVariables();
  printBody(program.body());
  if (program.body().empty() || !program.body().back().is<Stop>())
    line("  return 0;");
  line("}");
  printEnding();
}

void CPrinter::nameEverything() {
  Table<VarId, bool> isUsed(program.variables.size());
  Table<PredicateId, bool> isCalled(program.predicates.size());
  labelNames_.resize(program.labels.size());
  std::vector<LabelId> targets;
  forEachStatement(program.body(), [&](const Stmt &statement) {
    auto use = [&](VarId id) { isUsed[id] = true; };
    forEachUse(program, statement, use);
    forEachTarget(statement, use);
    if (const auto *asserted = statement.as<AssertPredicate>())
      isCalled[asserted->predicate] = true;
    else if (const auto *assumed = statement.as<AssumePredicate>())
      isCalled[assumed->predicate] = true;
    else if (const auto *jump = statement.as<Goto>())
      targets.push_back(jump->label);
  });
  predicateNames_.resize(program.predicates.size());
  for (PredicateId id : program.predicates.ids()) {
    if (isCalled[id]) {
      predicateNames_[id] = identifiers.claim(program.predicates[id].name);
      usedPredicates.push_back(id);
    }
  }
  // The normal form declares its counters itself.
  variableNames_.resize(program.variables.size());
  for (const Region &region : program.regions) {
    variableNames_[region.counter] = identifiers.claim(program.variables[region.counter].name);
    isUsed[region.counter] = false;
  }
  for (Role role : {Role::User, Role::Ghost, Role::Temporary}) {
    for (VarId id : program.variables.ids()) {
      if (isUsed[id] && program.variables[id].role == role) {
        variableNames_[id] = identifiers.claim(program.variables[id].name);
        (program.variables[id].type.sort == Sort::Stream ? usedStreams : usedIntegers_).push_back(id);
      }
    }
  }
  for (LabelId label : targets)
    if (labelNames_[label].empty())
      labelNames_[label] = identifiers.claim(program.labels[label]);
}

/// All at the top, since TriCera takes no declaration after a label, and all set, since SeaHorn folds undefined values.
void CPrinter::printVariables() {
  ++depth_;
  for (Role role : {Role::User, Role::Ghost, Role::Temporary}) {
    std::vector<std::string> declarators;
    for (VarId id : usedIntegers_)
      if (program.variables[id].role == role)
        declarators.push_back(nameOf(id) + " = " + text(constant(0)));
    if (!declarators.empty())
      printList(integerType() + ' ', declarators, ";");
  }
  if (!usedIntegers_.empty())
    line("");
  --depth_;
}

void CPrinter::printBody(std::span<const Stmt> statements) {
  ++depth_;
  for (const Stmt &statement : statements) {
    location_ = statement.location;
    printStatement(statement);
  }
  --depth_;
}

void CPrinter::printStatement(const Stmt &statement) {
  std::visit(
      Overloaded{
          [&](const Assign &s) { line(nameOf(s.target) + " = " + text(s.value) + ';'); },
          [&](const Havoc &s) { printHavoc(s); },
          [&](const Assume &s) { printAssume(s.condition); },
          [&](const Assert &s) {
            bool isPlain = s.property == Property::UnreachCall;
            line(assertion(text(s.condition)) + remark(isPlain ? "" : std::string(ir::nameOf(s.property))));
          },
          [&](const AssumePredicate &s) { line(assumption(call(s.predicate, s.arguments))); },
          [&](const AssertPredicate &s) { line(predicateAssertion(call(s.predicate, s.arguments)) + remark("")); },
          [&](const GiveUp &s) {
            line(assertion("0") + remark("not modelled: " + s.reason));
            line("return 0;");
          },
          [&](const If &s) { printIf(s); },
          [&](const Loop &s) { printLoop(s); },
          [&](const Break &) { line("break;"); },
          [&](const Continue &) { line("continue;"); },
          [&](const Goto &s) { line("goto " + labelNames_[s.label] + ';'); },
          [&](const Label &s) {
            if (!labelNames_[s.label].empty())
              lines(std::string(2 * (depth_ - 1), ' ') + labelNames_[s.label] + ":;\n");
          },
          [&](const Stop &) { line("return 0;"); },
          [&](const auto &) { printHeapOperation(statement); },
      },
      statement.kind);
}

void CPrinter::printHeapOperation(const Stmt &) { internalError("a statement belongs to another level"); }

void CPrinter::printIf(const If &first) {
  std::string opening = "if (";
  for (const If *branch = &first;; opening = "} else if (") {
    bool isInverted = branch->whenTrue.empty();
    line(opening + text(isInverted ? !branch->condition : branch->condition) + ") {");
    printBody(isInverted ? branch->whenFalse : branch->whenTrue);
    const Block &rest = isInverted ? branch->whenTrue : branch->whenFalse;
    if (rest.size() == 1 && rest.front().is<If>()) {
      location_ = rest.front().location;
      branch = rest.front().as<If>();
      continue;
    }
    if (!rest.empty()) {
      line("} else {");
      printBody(rest);
    }
    line("}");
    return;
  }
}

void CPrinter::printLoop(const Loop &loop) {
  std::span<const Stmt> body = loop.body;
  std::optional<Expr> before = body.empty() ? std::nullopt : loopCondition(body.front());
  std::optional<Expr> after = body.empty() ? std::nullopt : loopCondition(body.back());
  if (!before && after && !continuesLoop(loop.body)) {
    line("do {");
    printBody(body.first(body.size() - 1));
    line("} while (" + text(*after) + ");");
    return;
  }
  line("while (" + text(before.value_or(boolean(true))) + ") {");
  printBody(body.subspan(before ? 1 : 0));
  line("}");
}

std::string CPrinter::call(PredicateId predicate, const std::vector<Expr> &arguments) {
  std::string result = nameOf(predicate) + '(';
  llvm::ListSeparator separator;
  for (const Expr &argument : arguments) {
    result += separator;
    result += argumentText(argument);
  }
  result += arguments.empty() ? "0)" : ")";
  return result;
}

std::string CPrinter::argumentText(const Expr &argument) {
  return argument.sort() == Sort::Stream ? nameOf(argument.variable()) : text(argument);
}

CPrinter::Signature CPrinter::signatureOf(PredicateId predicate) const {
  Identifiers names;
  std::vector<std::string> parameters, arguments;
  std::vector<Predicate::Parameter> declared = program.predicates[predicate].parameters;
  if (declared.empty())
    declared.push_back({"unused", Type::unbounded()});
  for (const Predicate::Parameter &parameter : declared) {
    arguments.push_back(names.claim(parameter.name));
    parameters.push_back((parameter.type.sort == Sort::Stream ? "struct Stream" : integerType()) + ' ' +
                         arguments.back());
  }
  return {llvm::join(parameters, ", "), llvm::join(arguments, ", ")};
}

std::string CPrinter::remark(const std::string &detail) const {
  std::string place;
  if (location_.line != 0 && location_.file < program.files.size())
    place = llvm::sys::path::filename(program.files[location_.file]).str() + ':' + std::to_string(location_.line);
  std::string content = place + (place.empty() || detail.empty() ? "" : ": ") + detail;
  return content.empty() ? "" : " // " + inertText(content);
}

Expr CPrinter::verbatim(std::string spelling) {
  verbatim_.push_back(std::move(spelling));
  return application(static_cast<std::uint32_t>(verbatim_.size() - 1), {});
}

Expr CPrinter::adaptOperands(const Expr &expr, llvm::function_ref<std::string(const std::string &)> widening) {
  if (expr.operands().empty())
    return expr;
  llvm::SmallVector<Expr, 3> operands;
  for (const Expr &operand : expr.operands())
    operands.push_back(adapt(operand));
  if (widening && expr.op() == Op::Ite && operands[1].isConstant() && operands[2].isConstant())
    operands[1] = verbatim(widening(toString(operands[1].value())));
  bool isSame = std::ranges::equal(operands, expr.operands(), {}, &Expr::identity, &Expr::identity);
  return isSame ? expr : Expr::make(expr.op(), expr.type(), expr.value(), operands);
}

std::string CPrinter::text(const Expr &expr) {
  if (expr.sort() == Sort::Bool && expr.isConstant())
    return expr.isTrue() ? "1" : "0";
  Expr adapted = adapt(expr);
  if (adapted.isVariable() && adapted.sort() != Sort::Stream)
    return nameOf(adapted.variable());
  return toText(adapted, [&](const Expr &leaf, const std::vector<std::string> &) {
    if (!leaf.isVariable())
      return verbatim_[leaf.symbol()];
    return leaf.sort() == Sort::Stream ? elementsOf(leaf.variable()) : nameOf(leaf.variable());
  });
}

void CPrinter::line(const std::string &content) {
  if (!content.empty())
    out_.append(2 * depth_, ' ').append(content);
  out_ += '\n';
}

void CPrinter::lines(std::string_view content) { out_ += content; }

void CPrinter::printList(const std::string &opening, const std::vector<std::string> &items,
                         const std::string &closing) {
  std::string current = opening + items.front();
  for (const std::string &item : llvm::drop_begin(items)) {
    if (2 * depth_ + current.size() + item.size() + 3 <= lineWidth) {
      current += ", " + item;
    } else {
      line(current + ',');
      current = std::string(opening.size(), ' ') + item;
    }
  }
  line(current + closing);
}

void CPrinter::refuse(const std::string &message) const {
  throw Error(ErrorKind::Unsupported, message, program.describe(location_));
}

} // namespace unheap::emit
