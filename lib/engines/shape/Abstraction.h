#pragma once

#include "Effects.h"
#include "Folder.h"
#include "Units.h"

namespace unheap::shape {

/// A path with its integers and its inner nodes left out. Where a pointer is the only one to a whole structure, or is
/// null, the skeleton has null, so that paths which differ only there can share a state.
struct Sketch {
  struct Leaf {
    Instance instance;
    Hints hints;
  };
  /// Its null pointers have their number, from 1, as their base.
  State skeleton;
  std::vector<Quantity> quantities;
  std::vector<Hints> structureHints, arrayHints;
  std::map<std::uint32_t, Leaf> leaves;
  decltype(Way::anchors) anchors;
  std::size_t key = 0;
};

/// What is kept from one arrival to the next.
struct Knowledge {
  const Routines &routines;
  Kinds &kinds;
  Grammar &grammar;
  const Effects &effects;
  const Units &units;
  const Tactics &tactics;

  /// Trees have so many states that a first try keeps little of their sizes and their integers.
  bool isCoarse(KindId kind) const { return !tactics.relatesNodes && grammar.countNextFields(kind) > 1; }
  Quantity inNodeOf(KindId kind, Quantity quantity) const {
    return isCoarse(kind) && quantity != Quantity::Flag ? Quantity{Quantity::Presence, quantity.unit} : quantity;
  }
  Quantity ofMember(KindId kind, Integer offset, ir::Type type) const {
    // A program that points to the items counts back from there to their header.
    const std::vector<Kind::Array> &arrays = kinds[kind].arrays;
    Integer items = !arrays.empty() && !arrays.back().end ? arrays.back().start : 0;
    bool countsBack = offset < items && units.hasField(offset - items, type);
    return units.ofField(offset - (countsBack ? items : kinds[kind].header), type);
  }
  bool hasFlag(KindId kind) const {
    return llvm::any_of(kinds[kind].members, [&](const Kind::Member &member) {
      return !member.type.isPointer() && ofMember(kind, member.offset, member.type) == Quantity::Flag;
    });
  }
  Quantity sizeOf(PredicateId predicate) const { return inNodeOf(grammar.keyOf(predicate).first, {Quantity::Size}); }
};

/// At a call, it describes only what the callee needs. Throws `Restart` when it has learnt something.
Sketch abstract(const Path &path, bool isCall, const Knowledge &knowledge);

} // namespace unheap::shape
