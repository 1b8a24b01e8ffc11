// The user's text, made harmless.
#pragma once

#include "unheap/rewrite/encode/NamePool.h"

namespace unheap::emit {

/// One line that cannot end its comment, continue it, or turn it into an annotation.
std::string inertText(std::string_view text);

/// Hands out plain ASCII identifiers that mean nothing to C, to a verifier, or to the helpers that the targets define.
class Identifiers {
public:
  Identifiers();
  void reserve(llvm::StringRef name) { pool_.reserve(name); }
  std::string claim(std::string_view wanted);

private:
  encode::NamePool pool_;
};

} // namespace unheap::emit
