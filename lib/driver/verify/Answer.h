#pragma once

#include "Portfolio.h"
#include "unheap/api/Api.h"

namespace unheap::verify {

/// A translated subject, and the terms on which it is to be verified.
struct Inquiry {
  const task::Subject &subject;
  const api::Translated &translated;
  const VerifyOptions &options;
  const Hooks &hooks;
  const Budget &budget;
};

/// Runs the portfolio, and then finds out what its verdict means: what is covered, what is open, and what may help.
Result answer(const Inquiry &inquiry, std::vector<Entrant> portfolio);

} // namespace unheap::verify
