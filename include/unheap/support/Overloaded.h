#pragma once

namespace unheap {

/// Joins lambdas into one visitor for a variant.
template <typename... Cases> struct Overloaded : Cases... {
  using Cases::operator()...;
};
template <typename... Cases> Overloaded(Cases...) -> Overloaded<Cases...>;

} // namespace unheap
