#include "Grammar.h"

#include <llvm/ADT/StringExtras.h>

namespace unheap::shape {
namespace {

/// `Expr::hash` gives some small constants and symbols the same value.
llvm::hash_code hashOf(const Expr &term) { return llvm::hash_combine(term.op(), term.hash()); }

llvm::hash_code hashOf(llvm::ArrayRef<Value> values) {
  llvm::hash_code code(0);
  for (const Value &value : values)
    code = llvm::hash_combine(code, shape::hashOf(value));
  return code;
}

} // namespace

llvm::hash_code hashOf(const Value &value) { return llvm::hash_combine(value.kind, value.base, hashOf(value.term)); }

llvm::hash_code hashOf(const Block &block) {
  llvm::hash_code code = llvm::hash_combine(block.address, block.storage, block.isLive, block.isReadOnly, block.label,
                                            hashOf(block.size), hashOf(block.references));
  for (const Piece &piece : block.pieces)
    code = llvm::hash_combine(code, piece.kind, hashOf(piece.start), hashOf(piece.value), piece.type.bits,
                              piece.type.isSigned, piece.elements.predicate, hashOf(piece.elements.arguments));
  return code;
}

llvm::hash_code hashOf(const Structure &structure) {
  llvm::hash_code code =
      llvm::hash_combine(structure.predicate, structure.root, hashOf(structure.size), hashOf(structure.arguments));
  return structure.hole ? llvm::hash_combine(code, hashOf(structure.hole->root), hashOf(structure.hole->arguments))
                        : code;
}

void Grammar::forgetCases() {
  definitions_ = {.lentTypes = definitions_.lentTypes};
  keys_ = {};
  cases_.clear();
}

Link Grammar::linkOf(Field field) const {
  auto known = links_.find(field);
  return known != links_.end() ? known->second : Link::Owning;
}

bool Grammar::setLink(Field field, Link link) {
  if (std::exchange(links_[field], link) == link)
    return false;
  parameters_.clear();
  children_.clear();
  climbing.clear();
  return true;
}

bool Grammar::noteHolding(KindId holder, KindId held, Integer entry) {
  if (holdings_.contains({holder, held}))
    return false;
  bool wasRecursive = isRecursive(held);
  holdings_.emplace(holder, held);
  if (holder == held)
    entries_.try_emplace(held, entry);
  return isRecursive(held) != wasRecursive;
}

std::optional<Field> Grammar::answerTo(Field next) const {
  for (auto [asked, back] : llvm::make_first_range(answers_))
    if (asked == next)
      return back;
  return std::nullopt;
}

std::vector<Value> Grammar::argumentsAlong(Field next, Key key) const {
  std::vector arguments{Value::at(Address{})};
  for (const Field &up : parameters_.at(key)) {
    auto answer = answers_.find({next, up});
    arguments.push_back(answer != answers_.end() ? Value::at(Address{}, ir::constant(answer->second))
                                                 : Value::at(static_cast<Address>(arguments.size() + 1)));
  }
  return arguments;
}

void Grammar::noteIndexInto(KindId kind, Integer count) {
  std::vector<Integer> &limits = indexLimits_[kind];
  for (Integer limit : {Integer{0}, count - 1, count})
    if (!llvm::is_contained(limits, limit))
      limits.insert(llvm::lower_bound(limits, limit), limit);
}

const std::vector<Integer> *Grammar::limitsOnIndices(KindId kind) const {
  auto known = indexLimits_.find(kind);
  return known != indexLimits_.end() ? &known->second : nullptr;
}

bool Grammar::isPassed(ir::FunctionId function, Field field, KindId target) {
  // The first call may come before any node has been linked to another.
  bool mayBeRecursive = isRecursive(target) || (kinds_[target].holdsPointers && kinds_[target].arrays.empty());
  if (isRecursive(field.kind) || !mayBeRecursive || used_.contains({function, field}))
    return true;
  withheld_.emplace(function, field);
  return false;
}

void Grammar::noteUse(ir::FunctionId function, Field field) {
  used_.emplace(function, field);
  if (withheld_.erase({function, field}) > 0)
    throw Restart{};
}

void Grammar::stopWithholding(ir::FunctionId function) {
  for (auto [callee, field] : withheld_)
    if (callee == function)
      return noteUse(function, field);
}

bool Grammar::ignores(Field field) {
  if (linkOf(field) != Link::Back || loaded_.contains(field))
    return false;
  ignored_.insert(field);
  return true;
}

void Grammar::noteLoad(Field field) {
  if (loaded_.insert(field).second && ignored_.erase(field) > 0)
    throw Restart{};
}

bool Grammar::stopIgnoring() {
  loaded_.insert(ignored_.begin(), ignored_.end());
  return !std::exchange(ignored_, {}).empty();
}

bool Grammar::isRecursive(KindId kind) const {
  std::vector<KindId> reached{kind};
  for (std::size_t next = 0; next < reached.size(); ++next) {
    for (auto edge = holdings_.lower_bound({reached[next], KindId{}});
         edge != holdings_.end() && edge->first == reached[next]; ++edge) {
      if (edge->second == kind)
        return true;
      if (!llvm::is_contained(reached, edge->second))
        reached.push_back(edge->second);
    }
  }
  return false;
}

bool Grammar::isHeldByNodes(KindId kind) const {
  std::vector<KindId> holders{kind};
  for (std::size_t next = 0; next < holders.size(); ++next) { // NOLINT(modernize-loop-convert): it grows.
    for (auto [holder, held] : holdings_) {
      if (held != holders[next])
        continue;
      auto holdsPointers = [&](const Kind::Array &array) { return kinds_[array.element].holdsPointers; };
      if (isRecursive(holder) || llvm::any_of(kinds_[holder].arrays, holdsPointers))
        return true;
      holders.push_back(holder);
    }
  }
  return false;
}

std::optional<Integer> Grammar::entryOf(KindId kind) const {
  auto known = entries_.find(kind);
  return known != entries_.end() ? std::optional(known->second) : std::nullopt;
}

std::size_t Grammar::countNextFields(KindId kind) const {
  return llvm::count_if(links_, [&](const auto &link) { return link.first.kind == kind && link.second == Link::Next; });
}

PredicateId Grammar::predicateFor(Key key, Integer stride) {
  if (auto known = llvm::find(keys_, key); known != keys_.end())
    return static_cast<PredicateId>(known - keys_.begin());
  for (const auto &[field, link] : links_)
    if (field.kind == key.first && pointsUp(field) && !llvm::is_contained(parameters_[key], field))
      parameters_[key].push_back(field);
  std::string name = kinds_[key.first].name;
  std::ranges::replace_if(name, [](char letter) { return !llvm::isAlnum(letter); }, '_');
  if (std::ranges::count(definitions_.predicates, name, &Predicate::name) > 0)
    name += '_' + std::to_string(keys_.size() + 1);
  definitions_.predicates.add(
      {name, static_cast<std::uint32_t>(1 + parameters_[key].size()), key.second, stride, key.first == countedKind});
  return keys_.add(key);
}

std::size_t Grammar::parameterFor(Key key, Field field) {
  std::vector<Field> &fields = parameters_[key];
  if (auto known = llvm::find(fields, field); known != fields.end())
    return 1 + (known - fields.begin());
  fields.push_back(field);
  children_.clear();
  throw Restart{};
}

const Grammar::Child *Grammar::childAt(Field field) const {
  auto known = children_.find(field);
  return known != children_.end() ? &known->second : nullptr;
}

void Grammar::noteChild(Field field, const Child &child) {
  auto [known, isNews] = children_.try_emplace(field, child);
  if (known->second.predicate == child.predicate)
    for (auto [old, argument] : llvm::zip(known->second.arguments, child.arguments))
      if (old.kind == Value::Any && argument.kind != Value::Any) {
        old = argument;
        isNews = true;
      }
  if (isNews)
    throw Restart{};
}

CaseId Grammar::caseFor(Case form) {
  llvm::hash_code code = llvm::hash_combine(form.predicate, shape::hashOf(form.block));
  code = llvm::hash_combine(code, form.loans.size(), form.counted.size());
  for (const Structure &child : form.children)
    code = llvm::hash_combine(code, shape::hashOf(child));
  auto [known, isNew] = cases_.try_emplace(code);
  if (isNew)
    known->second = definitions_.cases.add(std::move(form));
  return known->second;
}

} // namespace unheap::shape
