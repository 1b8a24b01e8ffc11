#include "Rules.h"

namespace unheap::encode {
using namespace ir;
namespace {

Partition::Parameters parametersNamed(const std::vector<std::string> &names) {
  Partition::Parameters parameters;
  for (const std::string &name : names)
    parameters.push_back({name, Type::unbounded()});
  return parameters;
}

} // namespace

Tuple Partition::declareKey(const std::string &prefix, Type type) const {
  Tuple variables;
  for (const std::string &component : key_)
    variables.push_back(declare(prefix + '_' + component, type));
  return variables;
}

Tuple Partition::declareObject(const std::string &prefix, Type type) const {
  Tuple variables;
  for (const std::string &slot : slots_)
    variables.push_back(declare(prefix + '_' + slot, type));
  return variables;
}

Expr Partition::declare(const std::string &name, Type type) const { return declarations_.ghost(name + suffix_, type); }

Tuple Partition::declareIf(bool isWanted, const std::string &name) const {
  return isWanted ? Tuple{declare(name)} : Tuple{};
}

PredicateId Partition::declarePredicate(const std::string &name, std::initializer_list<Parameters> groups) const {
  Parameters parameters;
  for (const Parameters &group : groups)
    parameters.insert(parameters.end(), group.begin(), group.end());
  return declarations_.predicate(name + suffix_, std::move(parameters));
}

Partition::Parameters Partition::parametersLike(const Tuple &arguments) const {
  Parameters parameters;
  for (const Expr &argument : arguments)
    parameters.push_back({argument.isVariable() ? declarations_.program().variables[argument.variable()].name : "at",
                          Type{argument.sort()}});
  return parameters;
}

Partition::Parameters Partition::keyParameters() const { return parametersNamed(key_); }
Partition::Parameters Partition::objectParameters() const { return parametersNamed(slots_); }

Tuple Partition::defObj() const { return Tuple(slots_.size(), constant(0)); }

Expr isAt(const Tuple &key, const Access &access) {
  Tuple equalities;
  for (std::size_t index = 0; index < access.key.size(); ++index)
    equalities.push_back(equal(key[index], access.key[index]));
  return allOf(equalities);
}

} // namespace unheap::encode
