#include "Source.h"

#include <clang/Basic/SourceManager.h>

namespace unheap::frontend {

Source::Source(const Unit &unit, ir::Program &program, Shared &shared)
    : unit_(unit), program_(program), shared_(shared), layouts_(unit.context(), program, shared.shapes) {
  if (!unit.isLibrary())
    for (clang::FileID file : unit.userFiles())
      indexOf(file);
  for (const Unit::Warning &found : unit.warnings())
    if (ir::Warning warning{locate(found.location), found.text}; !llvm::is_contained(program.warnings, warning))
      program.warnings.push_back(std::move(warning));
}

ir::Location Source::locate(clang::SourceLocation location) {
  if (location.isInvalid() || unit_.isLibrary())
    return {};
  const clang::SourceManager &sources = unit_.context().getSourceManager();
  auto [file, offset] = sources.getDecomposedLoc(sources.getFileLoc(location));
  return {indexOf(file), sources.getLineNumber(file, offset), sources.getColumnNumber(file, offset)};
}

std::uint32_t Source::indexOf(clang::FileID file) {
  auto [index, isNew] = files_.try_emplace(file);
  if (isNew) {
    std::string name = unit_.fileName(file);
    index->second = shared_.files.try_emplace(name, program_.files.size()).first->second;
    if (index->second == program_.files.size())
      program_.files.push_back(std::move(name));
  }
  return index->second;
}

} // namespace unheap::frontend
