#include "unheap/api/Api.h"

#include "Planner.h"
#include "Text.h"
#include "annotations/Preconditions.h"
#include "unheap/support/Stack.h"
#include "unheap/support/TextFile.h"

#include <llvm/Support/FileSystem.h>

namespace unheap::api {
namespace {

/// The driver includes the header, so that is no file of its own even if the user has named it as one.
frontend::FrontendOptions withDriverText(frontend::FrontendOptions options, std::string driver) {
  readBytes(*options.api);
  std::erase_if(options.files, [&](const std::string &file) { return llvm::sys::fs::equivalent(file, *options.api); });
  options.driver = std::move(driver);
  options.entry = "main";
  return options;
}

void refuseOwnMain(const frontend::Linker &linker) {
  for (const std::unique_ptr<frontend::Unit> &unit : linker.units())
    for (const clang::Decl *declaration : unit->context().getTranslationUnitDecl()->decls())
      if (const auto *function = llvm::dyn_cast<clang::FunctionDecl>(declaration);
          function && function->isMain() && function->doesThisDeclarationHaveABody())
        throw Error(ErrorKind::Usage, "--api makes its own main; name only the files of the module",
                    unit->describe(function->getLocation()));
}

std::vector<Entry> entriesOf(const frontend::Linker &linker, const Header &header, EffectAnalysis &analysis,
                             Module &module) {
  std::set<const clang::FunctionDecl *> called;
  for (const clang::FunctionDecl *function : header.functions())
    if (const clang::FunctionDecl *definition = linker.definitionOf(function))
      llvm::copy_if(analysis.of(definition).callees, std::inserter(called, called.end()),
                    [&](const clang::FunctionDecl *callee) { return callee != definition; });
  std::vector<Entry> entries;
  for (const clang::FunctionDecl *function : header.functions()) {
    const clang::FunctionDecl *definition = linker.definitionOf(function);
    const char *obstacle = !definition              ? "none of the files defines it"
                           : function->isVariadic() ? "it takes a variable number of arguments"
                           : function->getNumParams() != definition->getNumParams()
                               ? "its prototype does not list its parameters"
                           : function->isStatic() && !definition->isInlined() && called.contains(definition)
                               ? "it is a static helper of other functions"
                               : nullptr;
    if (obstacle)
      module.omissions.push_back({header.prototypeOf(function), obstacle});
    else
      entries.push_back({header.prototypeOf(function), function, definition, &analysis.of(definition)});
  }
  return entries;
}

[[noreturn]] void refuseEmpty(const Module &module) {
  if (module.omissions.empty())
    throw Error(ErrorKind::Usage, "the header declares no function", module.header);
  const auto &[first, reason] = module.omissions.front();
  throw Error(ErrorKind::Unsupported,
              "the driver can call no function of the header; " + first.name + " is left out because " + reason,
              first.file + ":" + std::to_string(first.line) + ":" + std::to_string(first.column));
}

} // namespace

Module readModule(const frontend::FrontendOptions &options, llvm::raw_ostream &diagnostics) {
  Module module{.header = *options.api};
  const frontend::FrontendOptions including = withDriverText(options, includeLines(module.header, ""));
  runOnBigStack([&] {
    const frontend::Linker linker(including, diagnostics);
    refuseOwnMain(linker);
    frontend::rejectFaultyPreconditions(linker, /*needsAll=*/true);
    const Header header(linker, module.header);
    EffectAnalysis analysis(linker);
    const std::vector<Entry> entries = entriesOf(linker, header, analysis, module);
    Planner(linker, header, entries, module).plan();
    module.ownNames = header.ownNames();
    for (const std::unique_ptr<frontend::Unit> &unit : linker.units())
      for (const clang::FileID file : unit->userFiles())
        module.files.push_back(unit->fileName(file));
  });
  std::ranges::sort(module.omissions, {}, [](const Omission &each) {
    return std::tie(each.prototype.file, each.prototype.line, each.prototype.column);
  });
  if (module.operations.empty())
    refuseEmpty(module);
  return module;
}

ir::Program translateWith(const frontend::FrontendOptions &options, const std::string &driver,
                          llvm::raw_ostream &diagnostics, frontend::Remarks *remarks) {
  return frontend::translate(withDriverText(options, driver), diagnostics, remarks);
}

Translated translate(const frontend::FrontendOptions &options, llvm::raw_ostream &diagnostics) {
  Translated translated;
  if (!options.api) {
    translated.program = frontend::translate(options, diagnostics, &translated.remarks);
    return translated;
  }
  const Module &module = translated.module.emplace(readModule(options, diagnostics));
  ir::Program &program = translated.program;
  program = translateWith(options, writeDriver(module), diagnostics, &translated.remarks);
  for (const std::string &assumption : module.assumptions)
    program.addAssumption(assumption);
  for (const std::string &warning : module.warnings)
    program.warnings.push_back({{}, warning});
  return translated;
}

std::string digestOfSources(const frontend::FrontendOptions &options) {
  return frontend::digestOfSources(options.api ? withDriverText(options, includeLines(*options.api, "")) : options);
}

} // namespace unheap::api
