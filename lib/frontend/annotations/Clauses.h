#pragma once

#include "unheap/support/Error.h"

#include <llvm/ADT/StringRef.h>

#include <vector>

// The text of annotations, which have the form of ACSL's.
namespace unheap::frontend {

struct Clause {
  enum class Kind {
    Requires,
    Ensures,
    LoopInvariant,
    Unchecked, ///< Another clause of ACSL. Its text is its keyword.
    Unknown,   ///< What starts with no keyword. Its text is its first word.
  };
  Kind kind;
  std::string text;       ///< On one line, without its keyword, its name and its semicolon.
  std::size_t offset = 0; ///< Of its keyword, in the comment.
};

/// Whether the comment is meant as an annotation, and not for Doxygen or Splint.
bool isAnnotation(llvm::StringRef comment);

/// Takes one block comment, or a run of line comments. `fail` gets an offset and a message, and does not return.
std::vector<Clause> clausesOf(llvm::StringRef comment, llvm::function_ref<void(std::size_t, const std::string &)> fail);

/// What `\valid(p + (low .. high))` and `valid_string(s)` become calls of.
inline constexpr llvm::StringLiteral validRange = "__unheap_valid", validString = "__unheap_valid_string";

/// A predicate of ACSL in the syntax of C. Throws an `Error` without a place for one that has no such form.
std::string predicateInC(llvm::StringRef predicate);

/// Whether it brings in names that only annotations know.
bool declaresLogic(const Clause &clause);

} // namespace unheap::frontend
