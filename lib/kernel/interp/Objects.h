#pragma once

#include "unheap/kernel/interp/State.h"

#include <map>

namespace unheap::interp {

struct ObjectRef {
  ir::RegionId region;
  Integer address;
};

/// The heap of records of the object level.
class Objects {
public:
  explicit Objects(const ir::Program &program) : program_(program), regions_(program.regions.size()) {}

  /// A fresh object with every field uninitialised.
  ObjectRef create(ir::RegionId region);
  std::size_t count(ir::RegionId region) const { return regions_[region].count; }
  bool exists(ObjectRef object) const { return object.address >= 1 && object.address <= count(object.region); }

  // For objects that exist. Without an index, a `perElement` field means all its elements not yet written.
  const std::optional<Value> &read(ObjectRef object, ir::FieldId field, std::optional<Integer> index) const;
  void write(ObjectRef object, ir::FieldId field, std::optional<Integer> index, const Value &value);

  /// A live heap object that neither `roots` nor the live objects off the heap lead to.
  std::optional<ObjectRef> findLost(std::vector<ObjectRef> roots) const;

private:
  struct Store {
    std::size_t count = 0;
    std::vector<std::optional<Value>> cells;
    std::map<std::size_t, std::map<Integer, std::optional<Value>>> elements; ///< By cell, then by index.
  };
  std::size_t cellOf(ObjectRef object, ir::FieldId field) const {
    return (static_cast<std::size_t>(object.address - 1) * program_.regions[object.region].fields.size()) +
           indexOf(field);
  }
  ir::ObjectState stateOf(ObjectRef object) const;
  void appendReferents(ObjectRef object, std::vector<ObjectRef> &referents) const;

  const ir::Program &program_;
  Table<ir::RegionId, Store> regions_;
};

} // namespace unheap::interp
