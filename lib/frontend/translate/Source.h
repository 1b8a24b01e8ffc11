#pragma once

#include "Layouts.h"
#include "parse/Unit.h"

namespace unheap::frontend {

/// A parsed file, with its types and places as the IR sees them.
class Source {
public:
  /// What several files may have in common.
  struct Shared {
    llvm::StringMap<std::uint32_t> files;
    llvm::StringMap<std::vector<ir::ShapeId>> shapes;
  };

  Source(const Unit &unit, ir::Program &program, Shared &shared);

  const Unit &unit() const { return unit_; }
  Layouts &layouts() { return layouts_; }

  /// Inside a macro, this is where the user wrote the macro or its argument. The library's code is nowhere.
  ir::Location locate(clang::SourceLocation location);

private:
  /// Lists the file in the program.
  std::uint32_t indexOf(clang::FileID file);

  const Unit &unit_;
  ir::Program &program_;
  Shared &shared_;
  Layouts layouts_;
  llvm::DenseMap<clang::FileID, std::uint32_t> files_;
};

} // namespace unheap::frontend
