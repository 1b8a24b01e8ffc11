#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace unheap::proof {

/// Inductive predicates, and symbolic heaps for each loop and each recursive function. It is the text of what
/// kernel/separation/State.h describes, and cases and states are numbered from 1.
struct ShapeProof {
  using Texts = std::vector<std::string>;

  struct Nodes {
    std::vector<unsigned> slot; ///< A case and one of its slots, or nothing for the structure's own nodes.
    unsigned form = 0;
    std::string formula;
    bool isOfPairs = false; ///< It speaks of two elements of an array.
  };
  struct Instance {
    std::string predicate;
    Texts arguments;
    bool isOrdered = false;
    std::vector<Nodes> nodes;
    bool isPaired = false;
  };
  /// A cell has a type, and an array a predicate. Other bytes are filled with the value, or unknown without one.
  struct Piece {
    std::string start, type, value;
    Instance elements;
    std::string name; ///< Of the member, for people.
  };
  struct Block {
    std::string address;
    std::string name; ///< Of its C type, for people.
    std::string storage;
    bool isDead = false, isReadOnly = false;
    std::string size;
    std::vector<Piece> pieces;
    std::string lentAs, references;
  };
  struct Loan {
    std::string address, type;
  };
  struct Structure {
    std::string root, size;
    Texts hole; ///< The root and then the arguments.
    Instance instance;
  };
  struct Predicate {
    std::string name;
    unsigned parameters = 0;
    std::uint64_t entry = 0, stride = 0;
    bool isPool = false;
  };
  struct Case {
    std::string predicate;
    unsigned addresses = 0, symbols = 0;
    Block block;
    std::vector<Structure> children;
    std::vector<Loan> loans;
    Texts counted;
  };
  struct Variable {
    std::string name, value;
  };
  /// At a loop of the function, in or just after one of its calls, or with neither at its entry.
  struct Frame {
    std::string function;
    unsigned loop = 0, call = 0;
    std::vector<Variable> variables;
    Texts stackBlocks;
  };
  struct Anchor {
    unsigned address = 0, found = 0;
  };
  struct Way {
    unsigned target = 0;
    Texts parts;
    std::vector<Anchor> anchors;
  };
  struct State {
    unsigned entry = 0;
    unsigned addresses = 0, symbols = 0;
    std::vector<Frame> frames;
    std::vector<Variable> globals;
    Texts ghosts;
    std::string result;
    std::vector<Block> blocks;
    std::vector<Structure> structures;
    std::string formula;
    std::vector<Way> ways;
    std::vector<Loan> loans;
    bool areLoansOver = false;
    std::vector<Instance> pool; ///< At most one.
  };

  std::vector<Predicate> predicates;
  std::vector<Case> cases;
  std::vector<State> states;
  std::vector<Way> ways;
  Texts lentTypes;
};

} // namespace unheap::proof
