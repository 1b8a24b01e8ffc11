#pragma once

#include "unheap/rewrite/encode/Code.h"
#include "unheap/rewrite/encode/Encode.h"

namespace unheap::encode {

/// The part of the heap that one set of predicates and auxiliary variables describes.
class Partition {
public:
  /// The declared names end in `suffix`. An object is found by the components `key`, and holds the integers `slots`.
  Partition(Declarations &declarations, std::string suffix, std::vector<std::string> key,
            std::vector<std::string> slots)
      : declarations_(declarations), suffix_(std::move(suffix)), key_(std::move(key)), slots_(std::move(slots)) {}

  Tuple declareKey(const std::string &prefix, ir::Type type = ir::Type::unbounded()) const;
  Tuple declareObject(const std::string &prefix, ir::Type type = ir::Type::unbounded()) const;
  ir::Expr declare(const std::string &name, ir::Type type = ir::Type::unbounded()) const;
  /// One variable, or none if the options have no use for it.
  Tuple declareIf(bool isWanted, const std::string &name) const;

  using Parameters = std::vector<ir::Predicate::Parameter>;
  ir::PredicateId declarePredicate(const std::string &name, std::initializer_list<Parameters> groups) const;
  /// Parameters named after the variables in `arguments`.
  Parameters parametersLike(const Tuple &arguments) const;
  Parameters keyParameters() const;
  Parameters objectParameters() const;

  /// What a read gives where there is no object. Normalising has made sure that it never matters.
  Tuple defObj() const;

private:
  Declarations &declarations_;
  std::string suffix_;
  std::vector<std::string> key_;
  std::vector<std::string> slots_;
};

/// The variables by which the predicates tell one run from another.
struct RunIdentity {
  Tuple inputs;  ///< `in`: they never change after the prologue.
  Tuple history; ///< The number that records the choices so far, if there is one.
};

/// One allocation, read or write.
struct Access {
  /// `p`: the region if several share the predicates, the address, and the index if there are arrays. The allocation of
  /// an array has no index, and stands for all of them.
  Tuple key;
  ir::Expr isValid; ///< `valid(p)`, or true where that is known.
  ir::Expr tag;     ///< The access's number, from 1.
  Tuple scope;      ///< For a read: the variables to pass as further arguments.
};

/// Whether the access is to the object at `key`.
ir::Expr isAt(const Tuple &key, const Access &access);

/// What the heap operations of one partition become. The address of an allocation has been handed out already.
class Rules {
public:
  virtual ~Rules() = default;
  virtual void start(Code &) {}
  /// There is no `object` when a whole write comes before every read.
  virtual void alloc(Code &code, const Access &access, const std::optional<Tuple> &object) = 0;
  virtual void write(Code &code, const Access &access, const Tuple &object) = 0;
  /// Comes before each `read`. It is apart because a read that hits a cache still counts.
  virtual void countRead(Code &) {}
  virtual void read(Code &code, const Access &access, const Tuple &result) = 0;
};

std::unique_ptr<Rules> makeR(const Partition &partition, const RunIdentity &run, const EncodingOptions &options);
/// Also RWf and RWm.
std::unique_ptr<Rules> makeRW(const Partition &partition, const RunIdentity &run, const EncodingOptions &options);
std::unique_ptr<Rules> makeSpace(const Partition &partition);
std::unique_ptr<Rules> makeTrace(const Partition &partition, bool hasIndex);
std::unique_ptr<Rules> withCache(std::unique_ptr<Rules> rules, const Partition &partition, unsigned entries);

} // namespace unheap::encode
