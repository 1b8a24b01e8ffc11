// What the refinements of a state must allow of the nodes that were folded into it.
#include "Matcher.h"

namespace unheap::separation {
namespace {

/// One node of a member: its own, or any of one case that it has folded.
struct Sample {
  CaseId form;
  Expr premise;
  std::vector<Expr> terms;
  std::optional<Expr> index;
};

class Collector {
public:
  Collector(Match &match, std::size_t part, bool isOrdered) : match_(match), part_(part), isOrdered_(isOrdered) {}

  void collect(const std::vector<Member> &members, std::optional<Slot> slot, const Sample &holder) {
    std::vector<std::vector<Sample>> samples;
    for (const Member &member : members) {
      for (Sample &sample : samples.emplace_back(samplesOf(member))) {
        sample.premise = holder.premise && sample.premise;
        add(slot, holder, sample);
      }
      for (auto [number, nested] : llvm::enumerate(member.nested))
        collect(nested, Slot{member.form, static_cast<std::uint32_t>(number)}, samples.back().front());
      if (member.folded)
        collectInner(*member.folded, holder.premise && member.premise);
    }
    for (std::size_t number = 0; number < members.size() && isOrdered_; ++number)
      for (const Member *below = &members[number]; below->parent; below = &members[*below->parent])
        relate(members[*below->parent], samples[*below->parent], below->slot, samples[number]);
  }

  void collectPairs(const Member &first, Member second) {
    // The two may be different elements of one run.
    if (second.rank) {
      Expr rank = match_.rest.facts.fresh({.low = 0}), old = *second.rank;
      auto rename = [&](Expr &expr) {
        expr =
            substitute(expr, [&](ir::VarId id) { return id == old.variable() ? std::optional(rank) : std::nullopt; });
      };
      rename(second.premise);
      rename(*second.index);
      if (second.foldedIndex)
        rename(*second.foldedIndex);
      for (Expr &term : second.terms)
        term = term.isConstant() ? term : match_.rest.facts.fresh();
    }
    bool areOfOneArray =
        first.folded && second.folded && first.folded->family != 0 && first.folded->family == second.folded->family;
    for (const Sample &earlier : samplesOf(first)) {
      for (Sample later : samplesOf(second)) {
        if (earlier.form != later.form)
          continue;
        later.premise = earlier.premise && later.premise && less(*earlier.index, *later.index);
        if (areOfOneArray)
          later.premise =
              later.premise &&
              first.folded->relate(later.form, earlier.terms, *first.foldedIndex, later.terms, *second.foldedIndex) &&
              first.folded->relate(later.form, later.terms, *second.foldedIndex, earlier.terms, *first.foldedIndex);
        Sample holder = earlier;
        holder.terms.push_back(*earlier.index);
        add(Slot{earlier.form, pairSlot}, holder, later);
      }
    }
  }

private:
  const Case &formOf(CaseId id) const { return match_.rest.world->definitions.cases[id]; }
  std::vector<Expr> freshTerms(CaseId id) {
    const Case &form = formOf(id);
    std::vector<Expr> terms;
    terms.reserve(form.symbols);
    for (std::uint32_t number = 0; number < form.symbols; ++number)
      terms.push_back(match_.rest.facts.fresh(number < form.children.size() ? ir::Interval{.low = 0} : ir::Interval{}));
    return terms;
  }

  void add(std::optional<Slot> slot, const Sample &holder, const Sample &node) {
    match_.obligations.push_back({part_, slot, node.form, node.premise, node.terms, holder.terms, node.index});
  }

  std::vector<Sample> samplesOf(const Member &member) {
    if (!member.folded)
      return {{member.form, member.premise, member.terms, member.index}};
    std::vector<Sample> samples;
    for (const auto &[id, formula] : member.folded->own) {
      std::vector<Expr> terms = freshTerms(id);
      samples.push_back(
          {id, member.premise && instantiate(formula, terms, {}, member.foldedIndex), terms, member.index});
    }
    return samples;
  }

  /// Passes on what is known of every slot that the folded nodes may have, at any depth.
  void collectInner(const Refinement &folded, const Expr &premise) {
    std::vector<CaseId> reached;
    llvm::append_range(reached, llvm::make_first_range(folded.own));
    for (std::size_t next = 0; next < reached.size(); ++next) {
      const Case &form = formOf(reached[next]);
      if (isOrdered_ && !folded.isOrdered)
        match_.rest.alarm("the nodes of a structure are in order");
      for (std::uint32_t number = 0; number < form.children.size() + form.arrays().size(); ++number) {
        Slot slot{reached[next], number};
        auto nodes = folded.inner.find(slot);
        if (nodes == folded.inner.end() || (form.continuesIn(number) && !isOrdered_))
          continue;
        Sample holder{slot.holder, premise, freshTerms(slot.holder)};
        for (const auto &[id, formula] : nodes->second) {
          Sample node{id, premise, freshTerms(id), match_.rest.facts.fresh()};
          node.premise = premise && instantiate(formula, node.terms, holder.terms, node.index);
          add(slot, holder, node);
          if (!llvm::is_contained(reached, id))
            reached.push_back(id);
        }
      }
    }
  }

  /// Any node of a segment may lead to its hole, by any slot.
  void relate(const Member &above, const std::vector<Sample> &ancestors, std::uint32_t taken,
              const std::vector<Sample> &descendants) {
    for (const Sample &ancestor : ancestors) {
      const Case &form = formOf(ancestor.form);
      for (std::uint32_t slot = 0; slot < form.children.size(); ++slot) {
        if (!form.continuesIn(slot) || (!above.folded && slot != taken))
          continue;
        for (Sample descendant : descendants) {
          descendant.premise = ancestor.premise && descendant.premise;
          add(Slot{ancestor.form, slot}, ancestor, descendant);
        }
      }
    }
  }

  Match &match_;
  std::size_t part_;
  bool isOrdered_;
};

} // namespace

void addObligations(Match &match, std::size_t part, const Refinement &declared, const std::vector<Member> &members) {
  Collector collector(match, part, declared.isOrdered);
  collector.collect(members, std::nullopt, {.premise = ir::boolean(true)});
  if (declared.family != 0)
    for (const Member &first : members)
      for (const Member &second : members)
        collector.collectPairs(first, second);
}

} // namespace unheap::separation
