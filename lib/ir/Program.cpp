#include "unheap/ir/Program.h"

#include <algorithm>

namespace unheap::ir {

Stmt::Stmt(const Stmt &) = default;
Stmt::Stmt(Stmt &&) noexcept = default;
Stmt &Stmt::operator=(const Stmt &) = default;
Stmt &Stmt::operator=(Stmt &&) noexcept = default;
Stmt::~Stmt() = default;

VarId Program::addVariable(std::string name, Type type, Role role) {
  return variables.add({.name = std::move(name), .type = type, .role = role});
}

std::vector<std::string> textsOf(const std::vector<Assumption> &assumptions) {
  std::vector<std::string> texts(assumptions.size());
  std::ranges::transform(assumptions, texts.begin(), &Assumption::text);
  return texts;
}

bool includesMemorySafety(const std::vector<Assumption> &assumptions) {
  return std::ranges::any_of(assumptions, &Assumption::isMemorySafety);
}

void Program::addAssumption(std::string text, bool isMemorySafety) {
  Assumption assumption{std::move(text), isMemorySafety};
  if (std::ranges::find(assumptions, assumption) == assumptions.end())
    assumptions.push_back(std::move(assumption));
}

std::string Program::describe(Location location) const {
  if (location.line == 0 || location.file >= files.size())
    return {};
  return files[location.file] + ':' + std::to_string(location.line) + ':' + std::to_string(location.column);
}

} // namespace unheap::ir
