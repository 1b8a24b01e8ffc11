// Which variable a name means at a point. Any choice is sound, since the clauses are checked whatever they say.
#include "unheap/kernel/vc/Outline.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

namespace unheap::vc {
namespace {

using namespace ir;

/// A name that may be bound, and what decides among those that are spelt alike.
struct Naming {
  bool isDead;
  bool isTemporary;
  unsigned distance;
  std::size_t order;
  std::string name;
  Expr value;
};

std::string identifierFor(std::string name) {
  for (char &letter : name)
    if (llvm::isASCII(letter) && !llvm::isAlnum(letter) && letter != '$' && letter != '.')
      letter = '_';
  bool isReserved = llvm::is_contained({"true", "false", "if", "forall"}, name) || llvm::isDigit(name.front());
  return isReserved ? '$' + name : name;
}

/// How far out a call lies: the point's own comes first, then what is global, then the callers, then all others.
unsigned distanceOf(const Program &program, CallId from, CallId to) {
  if (to == CallId{})
    return 1;
  for (unsigned distance = 0; from != CallId{}; from = program.calls[from].caller, distance += 2)
    if (from == to)
      return distance;
  return UINT_MAX;
}

} // namespace

void Scope::bind(std::string name, const Expr &value) {
  for (; !values_.try_emplace(name, value).second; name += '\'')
    if (values_[name] == value)
      return;
  if (value.isVariable())
    names_.try_emplace(value.variable(), name);
}

std::optional<Expr> Scope::find(std::string_view name) const {
  auto found = values_.find(name);
  return found == values_.end() ? std::nullopt : std::optional(found->second);
}

std::string Scope::nameOf(VarId id) const { return names_.contains(id) ? names_.at(id) : ""; }

Scope Outline::scopeAt(PointId id) const {
  const Point &point = points[id];
  Scope scope;
  for (const Region &region : program.regions)
    scope.bind("count(" + region.name + ')', program.ref(region.counter));

  std::vector<Naming> namings;
  auto offer = [&](VarId each) {
    const Variable &variable = program.variables[each];
    llvm::StringRef name = variable.sourceName;
    CallId call = variable.location.call;
    unsigned distance = distanceOf(program, point.location.call, call);
    std::string prefix = name.consume_front("&") ? "&" : "";
    prefix += distance <= 1 ? "" : identifierFor(program.calls[call].function) + "::";
    namings.push_back({!std::ranges::binary_search(point.live, each), name.starts_with('$'), distance, namings.size(),
                       prefix + identifierFor(name.str()), program.ref(each)});
  };
  for (std::size_t index = program.variables.size(); index-- > 0;) {
    auto each = static_cast<VarId>(index);
    const Variable &variable = program.variables[each];
    bool isInOwnFrame = variable.frame != CallId{} && variable.frame == procedureAt(id);
    if (variable.sourceName.empty() || !scope.nameOf(each).empty())
      continue;
    if (each < firstGhost && (point.kind == Landmark::Loop || !isInOwnFrame))
      offer(each);
    else if (each >= firstGhost && (variable.frame == CallId{} || (isInOwnFrame && point.kind != Landmark::Entry)))
      scope.bind(variable.sourceName, program.ref(each));
  }

  std::ranges::sort(namings, {}, [](const Naming &naming) {
    return std::tuple(naming.isDead, naming.isTemporary, naming.distance, naming.order);
  });
  for (const Naming &naming : namings)
    scope.bind(naming.name, naming.value);
  return scope;
}

} // namespace unheap::vc
