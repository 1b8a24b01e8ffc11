#pragma once

#include "unheap/frontend/Frontend.h"

namespace unheap::test {

/// A program with an `@` in it, which stands for `right` in the safe program and for `wrong` in its buggy twin. All its
/// runs are short, so the checker of bounds decides whatever the lowering makes of it.
struct Twins {
  /// The body of `main`, or a whole program if it names `main`. The usual headers are included.
  std::string source;
  std::string right;
  std::string wrong;
  ir::PropertySet properties = ir::defaultProperties;
  frontend::FrontendOptions options;
  std::string otherFile;

  ir::Program with(const std::string &filling) const;
};

/// The safe program is proved, and the twin cannot be. The search shows the twin's bug, and none in the safe program.
void expectToTellApart(const Twins &twins);
/// The same, but for a twin whose verdict is unknown.
void expectNoProofOfTwin(const Twins &twins);
/// The same as the first, where the lowering is too rough to prove the safe program.
void expectUnrollingToTellApart(const Twins &twins);

} // namespace unheap::test
