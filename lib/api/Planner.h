#pragma once

#include "Roles.h"
#include "Values.h"
#include "annotations/Annotations.h"

namespace unheap::api {

/// Decides how the driver calls each function. Handles.cpp has the arguments and results that are handles, and
/// Arguments.cpp the others.
class Planner {
public:
  Planner(const frontend::Linker &linker, const Header &header, llvm::ArrayRef<Entry> entries, Module &module)
      : linker_(linker), header_(header), entries_(entries), roles_(header, entries), values_(header, module),
        module_(module) {}

  void plan();

private:
  /// One operation, while it is planned.
  struct Draft {
    const Entry &entry;
    Operation operation;
    std::map<unsigned, Pattern> extents; ///< What its preconditions say of its buffers.
    std::map<std::size_t, std::size_t> slotsTaken;
  };

  void add(const Entry &entry);
  void addPreconditions(Draft &draft);
  void addCandidates(const Entry &entry, Operation &operation);
  void dropUnreachable();
  void tieLoans();
  void nameVariables();
  void describeLimits();

  std::size_t handleFor(const Family &family, Handle::Kind kind);
  static Slot nextSlot(Draft &draft, std::size_t handle) { return {handle, draft.slotsTaken[handle]++}; }
  Argument handleArgument(Draft &draft, unsigned index, const Family &family);
  bool isElementOfEarlier(const Draft &draft, unsigned index, const Family &family) const;
  void linkHandles(Draft &draft);
  void addStatics(Draft &draft);
  void planResult(Draft &draft);
  void planHandleResult(Draft &draft, const Family &family);

  Argument plainArgument(Draft &draft, unsigned index);
  Argument pointerArgument(Draft &draft, unsigned index, clang::QualType pointee);
  Argument block(Draft &draft, unsigned index, clang::QualType element, Pattern count);
  std::optional<unsigned> lengthOf(const Entry &entry, unsigned index) const;
  Argument::Fate fateOf(const Entry &entry, unsigned index) const;
  void revealHandlesIn(const Draft &draft, const Pattern &pattern);

  const frontend::Linker &linker_;
  const Header &header_;
  llvm::ArrayRef<Entry> entries_;
  Roles roles_;
  Values values_;
  Module &module_;
  std::map<std::pair<const Family *, Handle::Kind>, std::size_t> handles_;
};

} // namespace unheap::api
