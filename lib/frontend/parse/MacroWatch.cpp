#include "MacroWatch.h"

#include "Invocation.h"
#include "project/Relocation.h"

#include <clang/Basic/TargetInfo.h>

namespace unheap::frontend {
namespace {

/// Macros that GCC has too, with other values.
constexpr llvm::StringRef compilerTraits[] = {"__GNUC__", "__has_attribute", "__has_c_attribute", "__has_builtin"};

/// Clang would pass over these attributes and pragmas of GCC's, which change how values are stored.
void forbidStorageAttributes(clang::Preprocessor &preprocessor) {
  const unsigned reason = preprocessor.getDiagnostics().getCustomDiagID(
      clang::DiagnosticsEngine::Error, "this extension of GCC's changes how values are stored, and is not supported");
  for (const char *name : {"scalar_storage_order", "__scalar_storage_order__", "hardbool", "__hardbool__"}) {
    preprocessor.SetPoisonReason(preprocessor.getIdentifierInfo(name), reason);
    preprocessor.getIdentifierInfo(name)->setIsPoisoned();
  }
}

class MacroWatch : public clang::PPCallbacks {
public:
  MacroWatch(clang::Preprocessor &preprocessor, const Command &command, std::vector<Unit::Warning> &warnings)
      : preprocessor_(preprocessor), sources_(preprocessor.getSourceManager()), command_(command), warnings_(warnings) {
  }

  void MacroDefined(const clang::Token &token, const clang::MacroDirective *) override {
    const llvm::StringRef name = token.getIdentifierInfo()->getName();
    if (name == "NDEBUG" && command_.undoesNdebug && comesFromFlags(token)) {
      undefine(token);
      hasUndoneNdebug_ = true;
    }
    // With optimisation, these make glibc's headers replace calls by their own internals.
    if (name == "__USE_EXTERN_INLINES" || name == "__USE_FORTIFY_LEVEL")
      undefine(token);
    if (name == "__WORDSIZE" && isForeign(preprocessor_.getTargetInfo().getTriple()) && isInHostHeader(token))
      adaptHostHeaders(token);
  }

  void MacroUndefined(const clang::Token &name, const clang::MacroDefinition &,
                      const clang::MacroDirective *) override {
    if (name.getIdentifierInfo()->isStr("NDEBUG"))
      hasUndoneNdebug_ = false;
  }

  void MacroExpands(const clang::Token &name, const clang::MacroDefinition &, clang::SourceRange,
                    const clang::MacroArgs *) override {
    if (llvm::is_contained(compilerTraits, name.getIdentifierInfo()->getName()))
      warnOfCompiler(name);
    noteTest(name);
  }
  void Defined(const clang::Token &name, const clang::MacroDefinition &, clang::SourceRange) override {
    noteTest(name);
  }
  void Ifdef(clang::SourceLocation, const clang::Token &name, const clang::MacroDefinition &) override {
    noteTest(name);
  }
  void Ifndef(clang::SourceLocation, const clang::Token &name, const clang::MacroDefinition &) override {
    noteTest(name);
  }
  using PPCallbacks::Elifdef, PPCallbacks::Elifndef;
  void Elifdef(clang::SourceLocation, const clang::Token &name, const clang::MacroDefinition &) override {
    noteTest(name);
  }
  void Elifndef(clang::SourceLocation, const clang::Token &name, const clang::MacroDefinition &) override {
    noteTest(name);
  }

private:
  void undefine(const clang::Token &name) {
    preprocessor_.appendMacroDirective(name.getIdentifierInfo(), new (preprocessor_.getPreprocessorAllocator())
                                                                     clang::UndefMacroDirective(name.getLocation()));
  }

  /// Whether a flag put this token here, itself or through a forced include.
  bool comesFromFlags(const clang::Token &token) const {
    clang::FileID file = sources_.getFileID(token.getLocation());
    while (sources_.getIncludeLoc(file).isValid())
      file = sources_.getFileID(sources_.getIncludeLoc(file));
    return file != sources_.getMainFileID();
  }

  void warn(clang::SourceLocation location, std::string text) {
    if (llvm::none_of(warnings_, [&](const Unit::Warning &given) { return given.text == text; }))
      warnings_.push_back({location, std::move(text)});
  }

  void warnOfNdebug(const clang::MacroInfo *definition) {
    if (definition) {
      const clang::SourceLocation place = definition->getDefinitionLoc();
      warn(sources_.getFileEntryRefForID(sources_.getFileID(place)) ? place : clang::SourceLocation(),
           "NDEBUG is defined, so the assertions that it removes are not checked");
    } else if (hasUndoneNdebug_) {
      warn({}, "the build defines NDEBUG, but the program is verified without it, so that its assertions are checked; "
               "add -- -DNDEBUG to verify it as it is built");
    }
  }

  bool isInHostHeader(const clang::Token &token) const {
    const std::string file = realPathOf(sources_.getFilename(token.getLocation()).str());
    return file.starts_with(hostHeaderFolder() + "/");
  }

  /// glibc sizes its integer types by this macro, which it derives from the machine's own processor.
  void adaptHostHeaders(const clang::Token &wordSize) {
    preprocessor_.appendDefMacroDirective(
        wordSize.getIdentifierInfo(), preprocessor_.getMacroInfo(preprocessor_.getIdentifierInfo("__POINTER_WIDTH__")));
    warn({}, "the C library's headers for " + preprocessor_.getTargetInfo().getTriple().str() +
                 " were not found, so this machine's stand in; name the target's with -- --sysroot=DIR");
  }

  void noteTest(const clang::Token &name) {
    if (llvm::StringRef text = name.getIdentifierInfo()->getName();
        text.starts_with("__clang_") || text == "__has_feature" || text == "__has_extension")
      warnOfCompiler(name);
    else if (name.getIdentifierInfo()->isStr("NDEBUG"))
      warnOfNdebug(preprocessor_.getMacroInfo(name.getIdentifierInfo()));
  }

  /// Clang cannot pass for another compiler, since the system's headers would then use what it lacks.
  void warnOfCompiler(const clang::Token &name) {
    const clang::SourceLocation place = sources_.getExpansionLoc(name.getLocation());
    if (!command_.foreignCompiler.empty() && !sources_.isInSystemHeader(place))
      warn(place, "the code asks which compiler reads it; it is verified as Clang does, but is built with " +
                      command_.foreignCompiler);
  }

  clang::Preprocessor &preprocessor_;
  const clang::SourceManager &sources_;
  const Command &command_;
  std::vector<Unit::Warning> &warnings_;
  bool hasUndoneNdebug_ = false;
};

} // namespace

void watchMacros(clang::Preprocessor &preprocessor, const Command &command, std::vector<Unit::Warning> &warnings) {
  forbidStorageAttributes(preprocessor);
  preprocessor.addPPCallbacks(std::make_unique<MacroWatch>(preprocessor, command, warnings));
}

} // namespace unheap::frontend
