#include "CubeSearch.h"

#include <algorithm>
#include <bit>
#include <numeric>

namespace unheap::learn {
namespace {

constexpr std::size_t longestCube = 5;

/// Counts among the cheapest literals only, since those are the ones that the search branches on.
std::size_t countBits(const Bits &bits) {
  constexpr std::ptrdiff_t wordsCounted = 16;
  return std::accumulate(bits.begin(), bits.begin() + std::min(wordsCounted, std::ssize(bits)), std::size_t{0},
                         [](std::size_t sum, std::uint64_t word) { return sum + std::popcount(word); });
}

} // namespace

CubeSearch::CubeSearch(const Language &language, Examples &examples, Bits atPoint, Cube premise)
    : literals_(language.literals()), examples_(examples), atPoint_(std::move(atPoint)), excluded_(atPoint_.size()),
      chosen_(std::move(premise)), premiseSize_(chosen_.size()) {}

std::optional<CubeSearch::Found> CubeSearch::cheapestUpTo(Cost limit, std::int64_t &effort) {
  if (!examples_.refute(chosen_))
    return Found{withoutSpareLiterals(chosen_), 0};
  bool isFirstSearch = differences_.empty();
  takeNewWitnesses();
  if (isFirstSearch)
    putClosestFirst();

  limit_ = limit;
  effort_ = effort;
  best_.reset();
  extend(0, 0);
  effort = effort_;
  return best_;
}

Cube CubeSearch::withoutSpareLiterals(Cube cube) {
  for (auto position = std::ssize(cube) - 1; position >= 0; --position) {
    Cube shorter = cube;
    shorter.erase(shorter.begin() + position);
    if (!examples_.refute(shorter))
      cube = std::move(shorter);
  }
  return cube;
}

void CubeSearch::takeNewWitnesses() {
  while (differences_.size() < examples_.witnesses().size()) {
    const Bits &witness = examples_.witnesses()[differences_.size()];
    Bits &difference = differences_.emplace_back(atPoint_);
    for (std::size_t word = 0; word < difference.size(); ++word)
      difference[word] &= ~witness[word];
  }
}

void CubeSearch::putClosestFirst() {
  std::vector<std::pair<std::size_t, Bits>> bySize;
  bySize.reserve(differences_.size());
  for (Bits &difference : differences_)
    bySize.emplace_back(countBits(difference), std::move(difference));
  std::ranges::stable_sort(bySize, {}, [](const auto &entry) { return entry.first; });
  std::ranges::transform(bySize, differences_.begin(), [](auto &entry) { return std::move(entry.second); });
}

std::size_t CubeSearch::nextUnseparated(std::size_t from) const {
  while (from < differences_.size() &&
         std::ranges::any_of(chosen_, [&](std::size_t literal) { return hasBit(differences_[from], literal); }))
    ++from;
  return from;
}

std::size_t CubeSearch::countAffordable(Cost spent) const {
  return std::ranges::partition_point(literals_,
                                      [&](const Literal &literal) { return spent + literal.cost <= limit_; }) -
         literals_.begin();
}

void CubeSearch::extend(std::size_t from, Cost spent) {
  --effort_;
  finish(from, spent);
  std::size_t witness = nextUnseparated(from);
  if (chosen_.size() + 2 > premiseSize_ + longestCube || witness == differences_.size())
    return;

  // Some literal must separate this witness. Each one tried is excluded from the cubes tried after it.
  std::vector<std::size_t> tried;
  for (std::size_t word = 0; word < atPoint_.size(); ++word) {
    std::uint64_t candidates = differences_[witness][word] & ~excluded_[word];
    for (; candidates != 0; candidates &= candidates - 1) {
      std::size_t literal = word * 64 + std::countr_zero(candidates);
      if (spent + literals_[literal].cost + literals_.front().cost > limit_ || effort_ <= 0)
        break;
      chosen_.push_back(literal);
      extend(witness + 1, spent + literals_[literal].cost);
      chosen_.pop_back();
      excluded_[word] |= std::uint64_t{1} << literal % 64;
      tried.push_back(literal);
    }
    if (candidates != 0)
      break;
  }
  for (std::size_t literal : tried)
    excluded_[literal / 64] &= ~(std::uint64_t{1} << literal % 64);
}

/// Looks for one more literal that separates all the remaining witnesses.
void CubeSearch::finish(std::size_t from, Cost spent) {
  std::size_t affordable = countAffordable(spent);
  common_.assign(atPoint_.begin(), atPoint_.begin() + static_cast<std::ptrdiff_t>((affordable + 63) / 64));
  if (affordable % 64 != 0)
    common_.back() &= (std::uint64_t{1} << affordable % 64) - 1;

  for (std::size_t witness = nextUnseparated(from); !common_.empty(); witness = nextUnseparated(witness)) {
    if (witness < differences_.size()) {
      for (std::size_t word = 0; word < common_.size(); ++word)
        common_[word] &= differences_[witness][word];
      ++witness;
    } else if (auto first = std::ranges::find_if(common_, std::identity()); first != common_.end()) {
      Cube cube = chosen_;
      cube.push_back((first - common_.begin()) * 64 + std::countr_zero(*first));
      if (!examples_.refute(cube)) {
        best_ = Found{withoutSpareLiterals(cube), spent + literals_[cube.back()].cost};
        limit_ = best_->cost - 1;
        return;
      }
      takeNewWitnesses();
    }
    while (!common_.empty() && common_.back() == 0)
      common_.pop_back();
  }
}

} // namespace unheap::learn
