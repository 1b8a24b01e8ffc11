#include "Constants.h"

#include "Objects.h"
#include "unheap/ir/Cfg.h"

namespace unheap::encode {
using namespace ir;

Constants Constants::atStartOf(const Program &program) {
  Constants known(program);
  Table<NodeId, std::vector<VarId>> live = liveVariables(program, Cfg(program.body()));
  for (VarId id : live[Cfg::entry])
    if (Type type = program.variables[id].type; type.sort != Sort::Stream)
      known.set(id, zeroOf(type));
  return known;
}

std::optional<Expr> Constants::valueOf(const Expr &expr) const {
  Expr value = substitute(expr, [&](VarId id) { return valueOf(id); });
  return value.isConstant() ? std::optional(value) : std::nullopt;
}

std::optional<Expr> Constants::valueOf(VarId variable) const {
  auto found = variables_.find(indexOf(variable));
  return found == variables_.end() ? std::nullopt : std::optional(found->second);
}

void Constants::step(const Stmt &statement) {
  if (const auto *assignment = statement.as<Assign>())
    set(assignment->target, valueOf(assignment->value));
  else if (statement.is<New>())
    create(*statement.as<New>());
  else if (statement.is<Read>())
    read(*statement.as<Read>());
  else if (statement.is<Write>())
    write(*statement.as<Write>());
  else
    forgetChangesBy(statement);
}

void Constants::forgetChangesBy(const Stmt &statement) {
  forEachDefinition(*program_, statement, [&](VarId id) { set(id, std::nullopt); });
  if (statement.is<Write>())
    forgetFields(*statement.as<Write>());
}

void Constants::join(const Constants &other) {
  for (auto entry = variables_.begin(); entry != variables_.end(); ++entry)
    if (other.valueOf(static_cast<VarId>(entry->first)) != entry->second)
      variables_.erase(entry);
  std::erase_if(cells_, [&](const auto &entry) {
    auto found = other.cells_.find(entry.first);
    return found == other.cells_.end() || found->second != entry.second;
  });
}

void Constants::set(VarId variable, const std::optional<Expr> &value) {
  if (value)
    variables_[indexOf(variable)] = *value;
  else
    variables_.erase(indexOf(variable));
}

std::optional<Integer> Constants::addressOf(const Place &place) const {
  std::optional<Expr> address = place.index ? std::nullopt : valueOf(place.address);
  return address ? std::optional(address->value()) : std::nullopt;
}

void Constants::create(const New &creation) {
  VarId counter = program_->regions[creation.region].counter;
  std::optional<Expr> address = valueOf(program_->ref(counter) + constant(1));
  if (address)
    store(creation.region, address->value(), creation.values);
  set(counter, address);
  set(creation.target, address);
}

void Constants::read(const Read &read) {
  std::optional<Integer> address = addressOf(read.place);
  for (auto [field, target] : read.targets) {
    auto found = address ? cells_.find({read.place.region, field, *address}) : cells_.end();
    set(target, found == cells_.end() ? std::nullopt : std::optional(found->second));
  }
}

void Constants::write(const Write &write) {
  std::optional<Integer> address = addressOf(write.place);
  std::optional<Expr> counter = valueOf(program_->regions[write.place.region].counter);
  if (!address || !counter)
    forgetFields(write);
  else if (0 < *address && *address <= counter->value())
    store(write.place.region, *address, write.values);
}

void Constants::store(RegionId region, Integer address, const std::vector<FieldValue> &values) {
  for (const auto &[field, value] : values) {
    if (std::optional<Expr> known = valueOf(value))
      cells_[{region, field, address}] = *known;
    else
      cells_.erase({region, field, address});
  }
}

void Constants::forgetFields(const Write &write) {
  std::erase_if(cells_, [&](const auto &entry) {
    auto [region, field, address] = entry.first;
    return region == write.place.region && findValue(write.values, field) != nullptr;
  });
}

} // namespace unheap::encode
