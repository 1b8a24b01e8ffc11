#include "Rules.h"

namespace unheap::encode {
using namespace ir;
namespace {

/// I(address, object): every object that an address ever holds.
class SpaceRules final : public Rules {
public:
  explicit SpaceRules(const Partition &partition)
      : anyKey_(partition.declareKey("any")), defObj_(partition.defObj()),
        invariant_(partition.declarePredicate("I", {partition.keyParameters(), partition.objectParameters()})) {}

  void alloc(Code &code, const Access &access, const std::optional<Tuple> &object) override {
    if (!object)
      return;
    Tuple anyIndex(anyKey_.begin() + access.key.size(), anyKey_.end());
    code.havoc(anyIndex);
    code.add(AssertPredicate{invariant_, join(access.key, anyIndex, *object)});
  }

  void write(Code &code, const Access &access, const Tuple &object) override {
    code.when(access.isValid, [&] { code.add(AssertPredicate{invariant_, join(access.key, object)}); });
  }

  /// An invalid address has no tuple, and assuming one would hide the rest of the run.
  void read(Code &code, const Access &access, const Tuple &result) override {
    code.when(
        access.isValid,
        [&] {
          code.havoc(result);
          code.add(AssumePredicate{invariant_, join(access.key, result)});
        },
        [&] { code.assign(result, defObj_); });
  }

private:
  Tuple anyKey_;
  Tuple defObj_;
  PredicateId invariant_;
};

} // namespace

std::unique_ptr<Rules> makeSpace(const Partition &partition) { return std::make_unique<SpaceRules>(partition); }

} // namespace unheap::encode
