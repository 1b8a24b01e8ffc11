#include "CodeBuilder.h"

#include "Limits.h"
#include "unheap/ir/Walk.h"
#include "unheap/support/Error.h"

#include <set>

namespace unheap::frontend {
namespace {

constexpr int mostExpressionNodes = 48;

Type typeFor(const Expr &value, Type integerType) {
  return value.sort() == Sort::Int ? integerType : Type{value.sort()};
}

} // namespace

Block chooseAmong(llvm::MutableArrayRef<Choice> choices, Block otherwise, Location location) {
  constexpr std::size_t longestChain = 64;
  while (!choices.empty()) {
    // Past the longest chain, each group of choices is a chain of its own, behind one test.
    std::size_t count = choices.size() > longestChain ? longestChain : 1;
    llvm::MutableArrayRef<Choice> group = choices.take_back(count);
    choices = choices.drop_back(count);
    std::vector<Expr> conditions;
    for (const Choice &choice : group)
      conditions.push_back(choice.condition);
    Block last = std::move(group.back().body);
    Stmt link(If{anyOf(conditions), chooseAmong(group.drop_back(), std::move(last), location), std::move(otherwise)},
              location);
    otherwise = Block();
    otherwise.push_back(std::move(link));
  }
  return otherwise;
}

void CodeBuilder::refuse(const std::string &message) const {
  throw UnsupportedConstruct(message, source_.unit().describe(location_), location_);
}

void CodeBuilder::refuseProgram(const std::string &message) const {
  throw Error(ErrorKind::Unsupported, message, source_.unit().describe(location_));
}

bool CodeBuilder::orGiveUp(llvm::function_ref<void()> build) {
  const std::size_t statements = block_->size(), scopes = scopes_.size();
  try {
    build();
    return true;
  } catch (const UnsupportedConstruct &construct) {
    block_->erase(block_->begin() + static_cast<std::ptrdiff_t>(statements), block_->end());
    scopes_.resize(scopes);
    auto here = at(construct.location.isValid() ? construct.location : location_);
    emit(GiveUp{construct.what()});
    return false;
  }
}

void CodeBuilder::addMissingLabels() {
  std::map<LabelId, Location> wanted;
  std::set<LabelId> present;
  forEachStatement(function_.body, [&](const Stmt &statement) {
    if (const auto *jump = statement.as<Goto>())
      wanted.emplace(jump->label, statement.location);
    else if (const auto *label = statement.as<Label>())
      present.insert(label->label);
  });
  for (const auto &[label, location] : wanted) {
    if (!present.contains(label)) {
      append(Stmt(Label{label}, location));
      append(Stmt(GiveUp{"a jump goes into code that is not supported"}, location));
    }
  }
}

Expr CodeBuilder::exactness() {
  if (!program_.exactness)
    program_.exactness = program_.addVariable("is_exact", Type::boolean(), Role::Ghost);
  return program_.ref(*program_.exactness);
}

void CodeBuilder::emitHere(Stmt statement) {
  if (++emitted_ > limits::statements)
    refuseProgram("this function or initialiser needs more than " + std::to_string(limits::statements) + " statements");
  statement.location = source_.locate(location_);
  append(std::move(statement));
}

void CodeBuilder::append(Stmt statement) {
  fresh_.reset();
  block_->push_back(std::move(statement));
}

void CodeBuilder::append(Block statements) {
  for (Stmt &statement : statements)
    append(std::move(statement));
}

void CodeBuilder::appendTo(Block &block, llvm::function_ref<void()> build) {
  llvm::SaveAndRestore destination(block_, &block);
  fresh_.reset();
  build();
  fresh_.reset();
}

Block CodeBuilder::collect(llvm::function_ref<void()> build) {
  Block block;
  appendTo(block, build);
  return block;
}

bool CodeBuilder::fallsThrough() const {
  if (block_->empty())
    return true;
  const Stmt &last = block_->back();
  return !(last.is<Return>() || last.is<Goto>() || last.is<Break>() || last.is<Continue>() || last.is<Stop>());
}

VarId CodeBuilder::local(std::string name, Type type, Role role) {
  VarId id = program_.variables.add({std::move(name), type, role, source_.locate(location_)});
  function_.locals.push_back(id);
  if (role == Role::User)
    locals_.insert(indexOf(id));
  return id;
}

VarId CodeBuilder::temporary(std::string name, Type type) {
  VarId id = local(std::move(name), type, Role::Temporary);
  clearAtExit(id);
  return id;
}

void CodeBuilder::clearAtExit(VarId variable) {
  if (clearsDeadPointers_ && program_.variables[variable].type.isPointer() && !scopes_.empty())
    atExit(Assign{variable, nullPointer()});
}

Expr CodeBuilder::produce(std::string name, Type type, llvm::function_ref<Stmt(VarId)> make) {
  VarId id = temporary(std::move(name), type);
  emitHere(make(id));
  fresh_ = id;
  return program_.ref(id);
}

Expr CodeBuilder::havoc(Type type, Origin origin, std::string source, Location callEnd) {
  return produce(origin == Origin::Input ? "input" : "any", type,
                 [&](VarId target) { return Havoc{target, origin, std::move(source), callEnd}; });
}

Expr CodeBuilder::load(const Expr &pointer, Type type, std::string name) {
  return produce(std::move(name), type, [&](VarId target) { return Load{target, pointer}; });
}

void CodeBuilder::assign(VarId target, const Expr &value) {
  if (!retarget(target, value))
    emit(Assign{target, value});
}

/// Turns `t = *p; x = t` into `x = *p`.
bool CodeBuilder::retarget(VarId target, const Expr &value) {
  if (!value.isVariable() || fresh_ != value.variable() || value.type() != program_.variables[target].type ||
      indexOf(*fresh_) + 1 != program_.variables.size())
    return false;
  forEachMutableTarget(block_->back(), [&](VarId &old) { old = target; });
  if (!scopes_.empty() && !scopes_.back().cleanup.empty())
    if (const auto *clearing = scopes_.back().cleanup.back().as<Assign>(); clearing && clearing->target == *fresh_)
      scopes_.back().cleanup.pop_back();
  function_.locals.pop_back();
  program_.variables.resize(indexOf(*fresh_));
  fresh_.reset();
  return true;
}

Expr CodeBuilder::save(const Expr &value, Type type, std::string name) {
  return produce(std::move(name), typeFor(value, type), [&](VarId target) { return Assign{target, value}; });
}

Expr CodeBuilder::limitSize(const Expr &value, Type type) {
  return hasAtMostNodes(value, mostExpressionNodes) ? value : save(value, type);
}

void CodeBuilder::giveUpIf(const Expr &condition, std::string reason) {
  if (condition.isTrue())
    emit(GiveUp{std::move(reason)});
  else if (!condition.isFalse())
    emit(If{condition, collect([&] { emit(GiveUp{std::move(reason)}); })});
}

Expr CodeBuilder::valueAt(std::size_t mark, const Expr &value, Type type) {
  if (mark == block_->size())
    return value;
  llvm::SmallVector<VarId> read;
  forEachVariable(value, [&](VarId id) {
    if (program_.variables[id].role == Role::User)
      read.push_back(id);
  });
  if (read.empty())
    return value;
  bool readsGlobal = llvm::any_of(read, [&](VarId id) { return !locals_.contains(indexOf(id)); });
  bool mayChange = false;
  auto inspect = [&](const Stmt &statement) {
    mayChange |= readsGlobal && statement.is<Call>();
    forEachTarget(statement, [&](VarId target) { mayChange |= llvm::is_contained(read, target); });
  };
  for (const Stmt &statement : llvm::drop_begin(*block_, mark)) {
    inspect(statement);
    if (const auto *branch = statement.as<If>()) {
      forEachStatement(branch->whenTrue, inspect);
      forEachStatement(branch->whenFalse, inspect);
    } else if (const auto *loop = statement.as<Loop>()) {
      forEachStatement(loop->body, inspect);
    }
  }
  if (!mayChange)
    return value;
  VarId copy = temporary("before", typeFor(value, type));
  block_->insert(block_->begin() + mark, Stmt(Assign{copy, value}, source_.locate(location_)));
  return program_.ref(copy);
}

Block CodeBuilder::takeScope() {
  Block cleanup = std::move(scopes_.back().cleanup);
  scopes_.pop_back();
  std::ranges::reverse(cleanup);
  for (Stmt &statement : cleanup)
    statement.location = source_.locate(location_);
  fresh_.reset();
  return cleanup;
}

void CodeBuilder::closeScope() {
  Block cleanup = takeScope();
  if (fallsThrough())
    append(std::move(cleanup));
}

void CodeBuilder::atBlockExit(Stmt statement) {
  std::size_t depth = depthOf([](const clang::Stmt *) { return true; });
  scopes_[depth > 0 ? depth - 1 : 0].cleanup.push_back(std::move(statement));
}

bool CodeBuilder::isOpen(const clang::Stmt *block) const {
  return depthOf([&](const clang::Stmt *open) { return open == block; }) != 0;
}

std::size_t CodeBuilder::depthOf(llvm::function_ref<bool(const clang::Stmt *)> test) const {
  std::size_t depth = scopes_.size();
  while (depth > 0 && !(scopes_[depth - 1].block && test(scopes_[depth - 1].block)))
    --depth;
  return depth;
}

bool CodeBuilder::hasCleanupFunctions() const {
  return llvm::any_of(scopes_,
                      [](const Scope &scope) { return llvm::any_of(scope.cleanup, std::mem_fn(&Stmt::is<Call>)); });
}

void CodeBuilder::runCleanupFunctions() {
  for (const Scope &scope : llvm::reverse(scopes_))
    for (const Stmt &statement : llvm::reverse(scope.cleanup))
      if (statement.is<Call>() || statement.is<If>())
        emitHere(statement);
}

void CodeBuilder::leaveScopes(std::size_t depth) {
  for (const Scope &scope : llvm::reverse(llvm::drop_begin(scopes_, depth)))
    for (const Stmt &statement : llvm::reverse(scope.cleanup))
      emitHere(statement);
}

} // namespace unheap::frontend
