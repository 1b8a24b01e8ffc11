#pragma once

#include "Blocks.h"

#include <variant>

namespace unheap::bounded {

/// The lowest `size` bytes of a number, or of a pointer's address.
struct Cell {
  Value value;
  unsigned size;
  bool operator==(const Cell &) const = default;
};

struct Layer;

/// The bytes of a block: cells at known offsets, over the history of all other changes.
struct Contents {
  std::map<Integer, Cell> cells;
  std::shared_ptr<Layer> below;

  static Contents uninitialised();
  static Contents filled(Term byte);
};

struct Layer {
  /// Each read is arbitrary.
  struct Fresh {};
  /// Arbitrary, but in keeping with the earlier reads, on whichever path they were.
  struct Uninitialised {
    Contents seen;
    std::map<std::pair<Term, unsigned>, Value> answers;
  };
  struct Filled {
    Term byte;
  };
  struct Stored {
    Term offset;
    Cell cell;
    Contents under;
  };
  struct Copied {
    Term offset;
    Term size;
    Term sourceOffset;
    Contents source;
    Contents under;
  };
  struct Chosen {
    Term condition;
    Contents whenTrue;
    Contents whenFalse;
  };

  std::variant<Fresh, Uninitialised, Filled, Stored, Copied, Chosen> kind;
};

/// One access to contents, on the runs that the knowledge is about. Callers check the bounds.
class Access {
public:
  Access(Terms &terms, Blocks &blocks, const Knowledge &knowledge)
      : terms_(terms), blocks_(blocks), knowledge_(knowledge) {}

  /// For a known size of the block, `last` is the last offset at which the access is valid.
  Value read(const Contents &contents, Term offset, unsigned size, Integer last = Interval::infinity);
  void write(Contents &contents, Term offset, const Cell &cell, Integer last = Interval::infinity);
  /// Leaves in `first` what it has where the condition holds, and elsewhere what `second` has.
  void merge(Term condition, Contents &first, const Contents &second);

  Value choose(Term condition, const Value &whenTrue, const Value &whenFalse);
  /// The offsets at which a pointer may start.
  std::vector<Term> pointerOffsets(const Contents &contents, unsigned pointerBytes);

private:
  /// The values of a term within a window, if they are at most `most`.
  std::optional<std::vector<Integer>> valuesOf(Term term, Interval window, std::size_t most) const;
  Term bytesOf(const Value &value, unsigned first, unsigned count);
  Value readKnown(const Contents &contents, Integer offset, unsigned size);
  Value readLayer(Layer &layer, Term offset, unsigned size);
  Value readFrom(Layer::Fresh &layer, Term offset, unsigned size);
  Value readFrom(Layer::Uninitialised &layer, Term offset, unsigned size);
  Value readFrom(Layer::Filled &layer, Term offset, unsigned size);
  Value readFrom(Layer::Stored &layer, Term offset, unsigned size);
  Value readFrom(Layer::Copied &layer, Term offset, unsigned size);
  Value readFrom(Layer::Chosen &layer, Term offset, unsigned size);
  void put(Contents &contents, Integer offset, const Cell &cell);

  Terms &terms_;
  Blocks &blocks_;
  const Knowledge &knowledge_;
  std::map<std::tuple<const Layer *, Term, unsigned>, Value> readsOfLayers_;
};

} // namespace unheap::bounded
