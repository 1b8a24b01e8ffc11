#include "Preconditions.h"

#include "translate/Checks.h"
#include "translate/Translation.h"

#include <clang/Basic/SourceManager.h>
#include <llvm/ADT/StringExtras.h>

namespace unheap::frontend {
namespace {

std::string withConstants(llvm::StringRef text, const Unit &unit, unsigned depth = 0) {
  constexpr unsigned deepest = 8;
  const auto isLetter = [](char c) { return llvm::isAlnum(c) || c == '_'; };
  std::string result;
  while (!text.empty()) {
    const llvm::StringRef word = isLetter(text.front()) ? text.take_while(isLetter) : text.take_front();
    text = text.drop_front(word.size());
    const bool isName = isLetter(word.front()) && word != "NULL" && word != "true" && word != "false" &&
                        !result.ends_with("->") && !result.ends_with('\\') && depth < deepest;
    std::uint64_t number = 0;
    if (llvm::isDigit(word.front()) && !word.rtrim("uUlL").getAsInteger(0, number))
      result += std::to_string(number);
    else if (const std::optional<std::string> constant = isName ? unit.constantNamed(word) : std::nullopt)
      result += withConstants(*constant, unit, depth + 1);
    else
      result += word;
  }
  return result;
}

void addHints(Translation &translation, const Unit &unit, Remarks &remarks) {
  Source &source = translation.sourceOf(unit.context().getTranslationUnitDecl());
  for (const Annotation &annotation : unit.annotations()) {
    const Clause::Kind kind = annotation.clause.kind;
    Hint hint{Hint::Kind::LoopInvariant, annotation.clause.text, withConstants(annotation.clause.text, unit),
              source.locate(annotation.location), source.locate(annotation.loop)};
    if (kind == Clause::Kind::Requires || kind == Clause::Kind::Ensures) {
      hint.kind = kind == Clause::Kind::Requires ? Hint::Kind::Precondition : Hint::Kind::Postcondition;
      if (const clang::FunctionDecl *definition = translation.linker().definitionOf(annotation.function))
        hint.subject = translation.sourceOf(definition).locate(definition->getLocation());
    }
    if (hint.subject.line != 0 &&
        !llvm::is_contained(llvm::map_range(remarks.hints, std::mem_fn(&Hint::location)), hint.location))
      remarks.hints.push_back(std::move(hint));
  }
}

void addSites(const clang::FunctionDecl &function, Source &source, const FrontendOptions &options, Remarks &remarks) {
  const auto isConstant = [&](const clang::Expr *condition, bool expected) {
    bool value = false;
    return condition->EvaluateAsBooleanCondition(value, function.getASTContext()) && value == expected;
  };
  const std::optional<Intrinsic> own = intrinsicNamed(function.getName());
  std::vector<std::uint32_t> &lines = remarks.lines[source.locate(function.getLocation())];
  llvm::DenseMap<const clang::CallExpr *, Check> checks;
  std::vector<const clang::Stmt *> waiting{function.getBody()};
  for (std::size_t next = 0; next < waiting.size(); ++next) {
    const clang::Stmt *statement = waiting[next];
    if (!statement || llvm::isa<clang::UnaryExprOrTypeTraitExpr>(statement))
      continue;
    llvm::append_range(waiting, statement->children());
    if (const auto *block = llvm::dyn_cast<clang::CompoundStmt>(statement))
      for (const clang::Stmt *child : block->body())
        lines.push_back(source.locate(child->getBeginLoc()).line);
    if (const std::optional<Check> check = asCheck(statement))
      checks.try_emplace(check->failure, *check);
    const auto *call = llvm::dyn_cast<clang::CallExpr>(statement);
    const std::optional<Intrinsic> called = call ? intrinsicCalledBy(call) : std::nullopt;
    if (!called)
      continue;
    const Location location = source.locate(call->getBeginLoc());
    if (call->getDirectCallee()->getName() == "abort")
      remarks.aborts.push_back(location);
    // A property file counts only some of them, and the translation shows which.
    const bool mayBeUncounted =
        !options.errorCalls.empty() && !isViolation(call->getDirectCallee(), options) &&
        !(called == Intrinsic::Assert && call->getNumArgs() > 0 && isConstant(call->getArg(0), false));
    if (own == Intrinsic::Assert || own == Intrinsic::Error || mayBeUncounted)
      continue;
    const auto guard = checks.find(call);
    if (called == Intrinsic::Error)
      remarks.assertions.push_back({location, true});
    else if (called == Intrinsic::AssertFail)
      remarks.assertions.push_back(
          {location, guard == checks.end() || isConstant(guard->second.condition, guard->second.failsWhen)});
    else if (called == Intrinsic::Assert && call->getNumArgs() > 0)
      remarks.assertions.push_back({location, isConstant(call->getArg(0), false)});
  }
}

} // namespace

Remarks remarksOf(Translation &translation) {
  Remarks remarks;
  for (const std::unique_ptr<Unit> &unit : translation.linker().units()) {
    addHints(translation, *unit, remarks);
    const clang::SourceManager &sources = unit->context().getSourceManager();
    for (const clang::Decl *declaration : unit->context().getTranslationUnitDecl()->decls())
      if (const auto *function = llvm::dyn_cast<clang::FunctionDecl>(declaration);
          function && function->doesThisDeclarationHaveABody() &&
          (sources.isInMainFile(function->getLocation()) ||
           (function->isUsed() && !sources.isInSystemHeader(function->getLocation()))))
        addSites(*function, translation.sourceOf(function), translation.options(), remarks);
  }
  return remarks;
}

} // namespace unheap::frontend
