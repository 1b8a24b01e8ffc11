#include "Text.h"

#include <llvm/ADT/StringExtras.h>

namespace unheap::emit {
namespace {

constexpr llvm::StringLiteral reservedWords =
    // C, up to C23, and what GNU compilers add.
    "alignas alignof asm auto bool break case char const constexpr continue default do double else enum extern false "
    "float for goto i386 if inline int linux long main nullptr register restrict return short signed sizeof static "
    "static_assert struct switch thread_local true typedef typeof typeof_unqual union unix unsigned void volatile "
    "while "
    "NULL NDEBUG "
    // TriCera.
    "abort alloca assert assume atomic calloc chan chan_receive chan_send clock duration exit free malloc progress "
    "reach_error realloc thread within HEAP_TYPE_DEFAULT INPUT "
    // The helpers.
    "ASSERT_PRED ASSUME CHECK DEAD_END DIVIDE HIDDEN KEEP NUMBER PRED TRUTH Stream integer nondet_int nondet_llong "
    "uninitialised";

} // namespace

std::string inertText(std::string_view text) {
  std::string result;
  for (char character : text) {
    bool isPlain = llvm::isPrint(character) && !llvm::StringRef("\\@$#?").contains(character);
    char previous = result.empty() ? ' ' : result.back();
    if ((previous == '*' && character == '/') || (previous == '/' && character == '*'))
      result += ' ';
    result += isPlain ? character : '_';
    // TriCera reads `INPUT: name` in any comment.
    if (result.ends_with("INPUT"))
      result.replace(result.size() - 5, 5, "input");
  }
  return result;
}

Identifiers::Identifiers() {
  for (llvm::StringRef word : llvm::split(reservedWords, ' '))
    pool_.reserve(word);
}

std::string Identifiers::claim(std::string_view wanted) {
  std::string name;
  for (char character : wanted)
    name += llvm::isAlnum(character) ? character : '_';
  // Names that start with an underscore belong to the compiler and the verifier.
  if (name.empty() || !llvm::isAlpha(name.front()))
    name.insert(name.begin(), 'v');
  return pool_.claim(name);
}

} // namespace unheap::emit
