// The encodings with a prophecy variable. Each auxiliary variable is a tuple, which is empty when the options drop it
// or do not ask for it, so that the rules read the same under every extension.
#include "Rules.h"

namespace unheap::encode {
using namespace ir;
namespace {

/// What R and RW share: `last_addr`, `in`, `cnt`, and the predicate R, which says what each read sees.
class ProphecyRules : public Rules {
public:
  void start(Code &code) override { code.havoc(lastAddr); }
  void countRead(Code &code) override { code.increment(cnt); }

protected:
  ProphecyRules(const Partition &heap, const RunIdentity &run, const EncodingOptions &options)
      : partition(heap), in(run.inputs), history(run.history), lastAddr(heap.declareKey("last")),
        cnt(heap.declareIf(!options.dropCounter, "cnt")), isTagged_(options.tag), hasScopes_(options.scopeVariables) {}

  Tuple tagOf(const Access &access) const { return isTagged_ ? Tuple{access.tag} : Tuple{}; }
  Partition::Parameters tagParameter(const std::string &name) const {
    return isTagged_ ? Partition::Parameters{{name, Type::unbounded()}} : Partition::Parameters{};
  }

  /// if (last_addr == p) { assert(R(in, cnt, last)); seen = last } else { havoc seen; assume(R(in, cnt, seen)) }
  void see(Code &code, const Access &access, const Tuple &last, const Tuple &seen) {
    PredicateId r = predicateFor(access);
    auto argumentsWith = [&](const Tuple &values) {
      return join(in, history, cnt, values, tagOf(access), access.scope);
    };
    code.when(
        isAt(lastAddr, access),
        [&] {
          code.add(AssertPredicate{r, argumentsWith(last)});
          code.assign(seen, last);
        },
        [&] {
          code.havoc(seen);
          code.add(AssumePredicate{r, argumentsWith(seen)});
        });
  }

  /// Describes the tuples given to `see`, without the tag of the write.
  virtual Partition::Parameters seenParameters() const = 0;

  const Partition &partition;
  Tuple in;
  Tuple history;
  Tuple lastAddr;
  Tuple cnt;

private:
  /// The variables in scope differ from read to read, so each read that passes them has its own predicate.
  PredicateId predicateFor(const Access &access) {
    if (!r_ || hasScopes_)
      r_ = partition.declarePredicate(hasScopes_ ? "R" + toString(access.tag.value()) : "R",
                                      {partition.parametersLike(join(in, history, cnt)), seenParameters(),
                                       tagParameter("write_tag"), tagParameter("read_tag"),
                                       partition.parametersLike(access.scope)});
    return *r_;
  }

  bool isTagged_;
  bool hasScopes_;
  std::optional<PredicateId> r_;
};

/// R(in, cnt, object): the object that each read returns.
class RRules final : public ProphecyRules {
public:
  RRules(const Partition &heap, const RunIdentity &run, const EncodingOptions &options)
      : ProphecyRules(heap, run, options), last_(heap.declareObject("last")),
        lastTag_(heap.declareIf(options.tag, "last_tag")), tag_(heap.declareIf(options.tag, "tag")) {}

  void start(Code &code) override {
    ProphecyRules::start(code);
    code.assign(last_, partition.defObj());
  }

  void alloc(Code &code, const Access &access, const std::optional<Tuple> &object) override {
    if (object)
      write(code, access, *object);
  }

  void write(Code &code, const Access &access, const Tuple &object) override {
    code.when(isAt(lastAddr, access) && access.isValid,
              [&] { code.assign(join(last_, lastTag_), join(object, tagOf(access))); });
  }

  void read(Code &code, const Access &access, const Tuple &result) override {
    see(code, access, join(last_, lastTag_), join(result, tag_));
  }

private:
  Partition::Parameters seenParameters() const override { return partition.objectParameters(); }

  Tuple last_;
  Tuple lastTag_;
  Tuple tag_;
};

/// R(in, cnt, write_cnt) finds the write that a read sees, and W(in, write_cnt, object) its value.
class RWRules final : public ProphecyRules {
public:
  RWRules(const Partition &heap, const RunIdentity &run, const EncodingOptions &options)
      : ProphecyRules(heap, run, options), writesDefObj_(options.encoding == Encoding::RW),
        cntLast_(join(heap.declareIf(!history.empty(), "history_last"), heap.declareIf(!cnt.empty(), "cnt_last"),
                      heap.declareIf(options.tag, "last_tag"))),
        t_(join(heap.declareIf(!history.empty(), "write_history"), heap.declareIf(!cnt.empty(), "write_cnt"),
                heap.declareIf(options.tag, "write_tag"))),
        w_(heap.declarePredicate("W", {heap.parametersLike(join(in, t_)), heap.objectParameters()})) {}

  void start(Code &code) override {
    ProphecyRules::start(code);
    Tuple beforeAllWrites(cntLast_.size(), constant(0));
    code.assign(cntLast_, beforeAllWrites);
    if (writesDefObj_)
      code.add(AssertPredicate{w_, join(in, beforeAllWrites, partition.defObj())});
  }

  void alloc(Code &code, const Access &access, const std::optional<Tuple> &object) override {
    if (object || writesDefObj_)
      write(code, access, object.value_or(partition.defObj()));
  }

  void write(Code &code, const Access &access, const Tuple &object) override {
    code.increment(cnt);
    Tuple thisWrite = join(history, cnt, tagOf(access));
    code.when(access.isValid, [&] {
      code.add(AssertPredicate{w_, join(in, thisWrite, object)});
      code.when(isAt(lastAddr, access), [&] { code.assign(cntLast_, thisWrite); });
    });
  }

  void read(Code &code, const Access &access, const Tuple &result) override {
    if (!t_.empty())
      see(code, access, cntLast_, t_);
    code.havoc(result);
    code.add(AssumePredicate{w_, join(in, t_, result)});
  }

private:
  Partition::Parameters seenParameters() const override {
    return partition.parametersLike(Tuple(t_.begin(), t_.begin() + join(history, cnt).size()));
  }

  bool writesDefObj_; ///< RWf and RWm do not, so that a read that no write precedes ends the run.
  Tuple cntLast_;     ///< The history, the count and the tag of the last write to `last_addr`.
  Tuple t_;           ///< The same for the write that a read sees.
  PredicateId w_;
};

} // namespace

std::unique_ptr<Rules> makeR(const Partition &partition, const RunIdentity &run, const EncodingOptions &options) {
  return std::make_unique<RRules>(partition, run, options);
}

std::unique_ptr<Rules> makeRW(const Partition &partition, const RunIdentity &run, const EncodingOptions &options) {
  return std::make_unique<RWRules>(partition, run, options);
}

} // namespace unheap::encode
