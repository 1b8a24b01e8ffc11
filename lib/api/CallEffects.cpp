// The effects of calls: of the module's own functions, of the C library's, and through pointers.
#include "EffectWalker.h"

#include "Library.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringSwitch.h>

namespace unheap::api {
namespace {

/// A letter for each parameter of a function of the C library: it is a `s`tring, bytes that are `r`ead or `w`ritten,
/// their `n`umber, or a block that is `f`reed. A capital says that the result points into it, and a last `!` that the
/// result is a new block.
llvm::StringRef signatureOf(llvm::StringRef name) {
  return llvm::StringSwitch<llvm::StringRef>(name)
      .Cases("malloc", "calloc", "aligned_alloc", "!")
      .Cases("realloc", "reallocarray", "f!")
      .Case("free", "f")
      .Case("strdup", "s!")
      .Case("strndup", "rn!")
      .Cases("memcpy", "memmove", "strncpy", "Wrn")
      .Case("memset", "W-n")
      .Cases("bzero", "explicit_bzero", "wn")
      .Cases("memcmp", "strncmp", "strncasecmp", "rrn")
      .Case("memchr", "R-n")
      .Case("strnlen", "rn")
      .Cases("strcpy", "stpcpy", "strcat", "Ws")
      .Case("strncat", "Wr")
      .Cases("strchr", "strrchr", "S")
      .Cases("strstr", "strpbrk", "strtok", "strtok_r", "Ss")
      .Cases("strcmp", "strcasecmp", "strspn", "strcspn", "ss")
      .Cases("strlen", "atoi", "atol", "atoll", "atof", "puts", "fputs", "perror", "s")
      .Cases("strtol", "strtoul", "strtoll", "strtoull", "strtod", "sw")
      .Cases("snprintf", "vsnprintf", "fgets", "wns")
      .Cases("sprintf", "vsprintf", "ws")
      .Cases("qsort", "fread", "w")
      .Case("fwrite", "r")
      .Default("");
}

/// Whether the callee is a member of a struct that holds an allocator.
bool isAmongAllocators(const clang::CallExpr *call) {
  const auto *member = llvm::dyn_cast_or_null<clang::FieldDecl>(call->getCalleeDecl());
  return member && llvm::any_of(member->getParent()->fields(), [](const clang::FieldDecl *each) {
           return each->getType()->isFunctionPointerType() && isAllocator(each->getType()->getPointeeType());
         });
}

} // namespace

bool isAllocator(clang::QualType function) {
  const auto *type = function->getAs<clang::FunctionProtoType>();
  return type && type->getReturnType()->isVoidPointerType() && type->getNumParams() > 0 &&
         type->getParamTypes().back()->isIntegerType();
}

Source EffectWalker::fresh(const clang::CallExpr *site, bool isResult) {
  return {Source::Root::Fresh, analysis_.numberOf(isResult ? site : site->getCallee())};
}

Sources EffectWalker::call(const clang::CallExpr *expr) {
  std::vector<Sources> arguments;
  for (const clang::Expr *argument : expr->arguments())
    arguments.push_back(value(argument));
  const clang::FunctionDecl *callee = expr->getDirectCallee();
  if (!callee)
    return indirectCall(expr, arguments);
  const clang::FunctionDecl *definition = analysis_.linker_.definitionOf(callee);
  if (!definition)
    return libraryCall(frontend::plainName(callee->getName()), expr, arguments);
  effects_.callees.insert(definition);
  arguments.resize(definition->getNumParams());
  return apply(analysis_.of(definition), expr, arguments);
}

Sources EffectWalker::apply(const Effects &callee, const clang::CallExpr *expr, const std::vector<Sources> &arguments) {
  const auto ours = [&](const Source &theirs) -> Sources {
    if (theirs.root == Source::Root::Fresh)
      return {fresh(expr, callee.result.contains(theirs))};
    if (theirs.root == Source::Root::Local)
      return {{Source::Root::Local, analysis_.numberOf(expr)}};
    if (theirs.root == Source::Root::Statics)
      return {theirs};
    Sources found;
    for (Source given : arguments[theirs.number]) {
      if (!theirs.isLoaded) {
        given.member = given.member.empty() && !given.isLoaded ? theirs.member : given.member;
        found.insert(given);
      } else if (theirs.member.empty() || !given.isCallers()) {
        found.merge(load(theirs.member.empty() ? pointees({given}) : Cells{{given, theirs.member, theirs.member}}));
        if (!theirs.member.empty())
          for (const Source &inner : load(pointees({given})))
            found.insert(inner.isCallers() ? Source{inner.root, inner.number, true, theirs.member} : inner);
      } else {
        found.insert({given.root, given.number, true, theirs.member});
      }
    }
    return found;
  };
  const auto ourCells = [&](const Cell &theirs) {
    Cells cells;
    for (const Cell &cell : pointees(ours(theirs.base)))
      cells.insert({cell.base, cell.member.empty() ? theirs.member : cell.member,
                    theirs.name.empty() || theirs.name == "[]" ? cell.name : theirs.name});
    return cells;
  };
  for (const bool isEarly : {true, false}) {
    for (const Cell &theirs : isEarly ? callee.earlyReads : callee.reads)
      if (isEarly || !theirs.base.isLoaded || !theirs.base.member.empty())
        for (const Cell &cell : ourCells(theirs))
          read(cell, isEarly);
    for (const Cell &theirs : isEarly ? callee.writes : Cells())
      store(ourCells(theirs), {});
  }
  for (const auto &[cell, stored] : callee.stores)
    if (cell.base.root != Source::Root::Local || callee.result.contains(cell.base))
      store(ourCells(cell), ours(stored));
  for (const Source &freed : callee.freed)
    effects_.freed.merge(ours(freed));
  for (const bool isUp : {true, false})
    for (const Cell &cell : isUp ? callee.increments : callee.decrements)
      step(ourCells(cell), isUp);
  for (auto [usage, argument] : llvm::zip(callee.parameters, arguments))
    applyUsage(usage, expr, argument);
  effects_.repeats |= callee.repeats;
  effects_.callsBack |= callee.callsBack;
  Sources result;
  for (const Source &theirs : callee.result)
    result.merge(ours(theirs));
  return result;
}

void EffectWalker::applyUsage(const Usage &usage, const clang::CallExpr *expr, const Sources &argument) {
  for (bool Usage::*flag :
       {&Usage::isIndexed, &Usage::isString, &Usage::isBound, &Usage::isTested, &Usage::isSearchedFor})
    if (usage.*flag)
      mark(argument, flag);
  bool isKnown = true;
  const Pattern bytes(usage.bytes.filled([&](unsigned index) {
    std::string text = index < expr->getNumArgs() ? term(expr->getArg(index)) : "";
    isKnown &= !text.empty();
    return text;
  }));
  for (const Source &source : argument) {
    if (source != Source::parameter(source.number))
      continue;
    Usage &own = effects_.parameters[source.number];
    own.pointee = own.pointee ? own.pointee : usage.pointee;
    if (isKnown && own.bytes.empty())
      own.bytes = bytes;
  }
}

Sources EffectWalker::libraryCall(llvm::StringRef name, const clang::CallExpr *expr,
                                  const std::vector<Sources> &arguments) {
  const llvm::StringRef signature = signatureOf(name);
  Sources result = signature.ends_with("!") ? Sources{fresh(expr)} : Sources();
  if (name == "expect" && !arguments.empty())
    return arguments.front();
  for (auto [index, argument] : llvm::enumerate(arguments)) {
    const clang::QualType pointee = expr->getArg(index)->getType()->getPointeeType();
    const bool isPrinted = name.contains("printf") && !pointee.isNull() && pointee->isCharType();
    const char letter = index < signature.size() ? signature[index] : isPrinted ? 's' : '-';
    const char role = llvm::toLower(letter);
    if (letter != role)
      result.merge(Sources(argument));
    if (role == 'f')
      effects_.freed.merge(Sources(argument));
    if (role == 'n')
      mark(argument, &Usage::isBound);
    if (role == 's')
      applyUsage({.isIndexed = true, .isString = true}, expr, argument);
    if (role == 'r' || role == 's')
      load(pointees(argument));
    if (role == 'w')
      store(pointees(argument), {});
    if (role == 'r' || role == 'w') {
      const std::size_t size = signature.find('n');
      applyUsage({.isIndexed = true, .bytes = Pattern(size < arguments.size() ? Pattern::hole(size) : "")}, expr,
                 argument);
    }
  }
  return result;
}

/// A library may keep its allocator in variables, for its user to replace.
Sources EffectWalker::indirectCall(const clang::CallExpr *expr, const std::vector<Sources> &arguments) {
  const Sources callee = value(expr->getCallee());
  const bool isHook = isAmongAllocators(expr) ||
                      llvm::any_of(callee, [](const Source &source) { return source.root == Source::Root::Statics; });
  effects_.callsBack |= !isHook;
  if (!isHook || arguments.empty())
    return {};
  const bool takesBlock = expr->getArg(0)->getType()->isVoidPointerType();
  if (expr->getType()->isVoidPointerType() && expr->getArg(arguments.size() - 1)->getType()->isIntegerType())
    return libraryCall(takesBlock ? "realloc" : "malloc", expr, arguments);
  return takesBlock && arguments.size() == 1 && expr->getType()->isVoidType() ? libraryCall("free", expr, arguments)
                                                                              : Sources();
}

std::string EffectWalker::term(const clang::Expr *expr, unsigned depth) const {
  constexpr unsigned deepest = 8;
  if (const auto constant = expr->getIntegerConstantExpr(context_))
    return llvm::toString(*constant, 10);
  expr = expr->IgnoreParenCasts();
  if (depth > deepest)
    return "";
  if (const auto *operation = llvm::dyn_cast<clang::BinaryOperator>(expr);
      operation && (operation->isAdditiveOp() || operation->isMultiplicativeOp())) {
    const std::string left = term(operation->getLHS(), depth + 1), right = term(operation->getRHS(), depth + 1);
    return left.empty() || right.empty() ? "" : "(" + left + " " + operation->getOpcodeStr().str() + " " + right + ")";
  }
  if (const auto *access = llvm::dyn_cast<clang::MemberExpr>(expr); access && access->isArrow()) {
    const auto *base = llvm::dyn_cast<clang::DeclRefExpr>(access->getBase()->IgnoreParenImpCasts());
    return base && llvm::isa<clang::ParmVarDecl>(base->getDecl())
               ? term(base, depth + 1) + "->" + access->getMemberDecl()->getNameAsString()
               : "";
  }
  const auto *name = llvm::dyn_cast<clang::DeclRefExpr>(expr);
  const auto *local = name ? llvm::dyn_cast<clang::VarDecl>(name->getDecl()) : nullptr;
  if (const auto *parameter = llvm::dyn_cast_or_null<clang::ParmVarDecl>(local))
    return Pattern::hole(parameter->getFunctionScopeIndex());
  if (!local || !local->hasLocalStorage())
    return "";
  const clang::Expr *definition = local->getInit();
  for (const clang::Stmt *each : function_->getBody()->children())
    if (const auto *assignment = llvm::dyn_cast<clang::BinaryOperator>(each);
        assignment && assignment->getOpcode() == clang::BO_Assign &&
        assignment->getLHS()->getReferencedDeclOfCallee() == local)
      definition = assignment->getRHS();
  return definition ? term(definition, depth + 1) : "";
}

} // namespace unheap::api
