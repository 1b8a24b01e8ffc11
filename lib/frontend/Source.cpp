#include "Source.h"

#include <clang/Basic/SourceManager.h>

namespace unheap::frontend {

Source::Source(const Unit &unit, ir::Program &program, Shared &shared)
    : unit_(unit), program_(program), shared_(shared), layouts_(unit.context(), program, shared.shapes) {}

ir::Location Source::locate(clang::SourceLocation location) {
  if (location.isInvalid() || unit_.isLibrary())
    return {};
  const clang::SourceManager &sources = unit_.context().getSourceManager();
  auto [file, offset] = sources.getDecomposedLoc(sources.getFileLoc(location));
  auto [index, isNew] = files_.try_emplace(file);
  if (isNew) {
    std::string name = unit_.fileName(file);
    index->second = shared_.files.try_emplace(name, program_.files.size()).first->second;
    if (index->second == program_.files.size())
      program_.files.push_back(std::move(name));
  }
  return {index->second, sources.getLineNumber(file, offset), sources.getColumnNumber(file, offset)};
}

} // namespace unheap::frontend
