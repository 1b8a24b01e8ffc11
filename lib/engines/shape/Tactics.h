#pragma once

#include <string>

namespace unheap::shape {

/// How much one try keeps track of. None of this bears on soundness.
struct Tactics {
  /// Relates the integers of folded nodes to those of the state, and of their holders.
  bool relatesNodes = false;
  /// Keeps the integers in arrays, range by range.
  bool keepsContents = false;
  /// Keeps the place of the first 0 in an array of bytes.
  bool keepsTerminators = false;
  /// Gives each combination of flags and empty structures a relation of its own.
  bool partitions = false;
  /// Relates each node to the nodes below it.
  bool orders = false;
  /// Relates the elements of an array of integers to each other.
  bool pairs = false;
  /// Tries as invariants the facts that hold on a first arrival.
  bool harvests = false;
  /// Folds the first node of a structure although a variable points to it.
  bool foldsRoots = true;
  /// Of two fields that answer each other, takes the other one for the back link.
  bool flipsLinks = false;
  /// Takes a link to a list of nodes of the same kind, whose last node is known too, for a nested list and no branch.
  bool nestsPeers = false;
  /// A recursive call gets what back links lead to if it loads them, and its summary follows every pointer that a
  /// caller keeps.
  bool passesAll = false;
  /// Takes a pointer to a block that other nodes point to as well for a borrowed or a counted one.
  bool shares = false;
  /// Keeps the phases of a list apart: an integer is 0 in all nodes of one, and in none of the next.
  bool keepsPhases = false;
  /// Relates sums, quotients and remainders too, as offsets into buffers, bit sets and rings need.
  bool calculates = false;
  /// Looks in buffers for a header that lies before every pointer to them, and for zeros that were never overwritten.
  bool readsBuffers = false;
  /// Lists the first node of a structure by itself, since it may differ from all the others.
  bool exposesRoots = false;
  /// Of two links to one node, forgets the older. A node that has been taken out still points to where it was.
  bool forgetsStaleLinks = false;
  /// Notes that one integer is at least 2 less than another, as the index before the last one is, rounds quotients up
  /// too, and bounds the length of an array by the program's constants.
  bool keepsMargins = false;

  /// Keeps the integers in the arrays that nodes own, up to their spare room.
  bool keepsNestedContents() const { return keepsContents && readsBuffers; }
  bool operator==(const Tactics &) const = default;
};

/// Thrown when something has been learnt that the states so far do not reflect.
struct Restart {};

} // namespace unheap::shape
