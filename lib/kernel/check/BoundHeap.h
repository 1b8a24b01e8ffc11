#pragma once

#include "BoundPath.h"
#include "unheap/ir/Program.h"

namespace unheap::check {

/// The objects of one path, as the history of the writes to each field. All expressions are over the path's unknowns.
class BoundHeap {
public:
  BoundHeap(const ir::Program &program, BoundPath &path)
      : program_(program), path_(path), regions_(program.regions.size()) {}

  /// Returns the new address.
  Integer create(ir::RegionId region, const std::vector<ir::FieldValue> &values);
  ir::Expr read(const ir::Place &place, ir::FieldId field);
  void write(const ir::Place &place, const ir::FieldValue &value);

  /// A condition that some run meets exactly if a live heap object is out of the reach of these roots.
  ir::Expr losesObject(const std::vector<ir::Root> &roots);

  std::size_t changes() const { return changes_.size(); }
  void undoUntil(std::size_t changes);

private:
  struct Entry {
    ir::Expr happened;
    std::optional<ir::Expr> index; ///< Nothing for all elements, or for a field that has none.
    ir::Expr value;
  };
  using Object = Table<ir::FieldId, std::vector<Entry>>;
  struct Change {
    ir::RegionId region;
    std::size_t object;
    std::optional<ir::FieldId> field; ///< Nothing for the creation.
  };
  struct Link {
    ir::RegionId region;
    ir::Expr address;
  };

  /// The objects that an address may denote, from `first` up to `second`.
  std::pair<std::size_t, std::size_t> candidates(ir::RegionId region, const ir::Expr &address) const;
  ir::Expr contents(ir::RegionId region, std::size_t object, ir::FieldId field, const std::optional<ir::Expr> &index);
  ir::Expr hasState(ir::RegionId region, std::size_t object, ir::ObjectState state);
  std::vector<Link> linksOf(ir::RegionId region, std::size_t object);
  bool plainlyReachesAll(const std::vector<ir::Root> &roots);

  const ir::Program &program_;
  BoundPath &path_;
  Table<ir::RegionId, std::vector<Object>> regions_;
  std::vector<Change> changes_;
};

} // namespace unheap::check
