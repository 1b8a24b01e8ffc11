#include "Unit.h"

#include "Invocation.h"
#include "Library.h"
#include "Limits.h"
#include "MacroWatch.h"
#include "NondetDeclarations.h"
#include "ParseGuard.h"
#include "unheap/support/Digest.h"
#include "unheap/support/Error.h"
#include "unheap/support/TextFile.h"

#include <clang/AST/Expr.h>
#include <clang/Frontend/FrontendActions.h>
#include <clang/Frontend/Utils.h>
#include <clang/Lex/PreprocessorOptions.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/xxhash.h>

namespace unheap::frontend {
namespace {

/// Collects P and Q from a comment such as `/*$ P(int x), Q(int, int) $*/`.
class PredicateComments : public clang::CommentHandler {
public:
  bool HandleComment(clang::Preprocessor &preprocessor, clang::SourceRange range) override {
    const clang::SourceManager &sources = preprocessor.getSourceManager();
    llvm::StringRef text(sources.getCharacterData(range.getBegin()),
                         range.getEnd().getRawEncoding() - range.getBegin().getRawEncoding());
    if (!text.consume_front("/*$") || !text.consume_back("$*/"))
      return false;
    while (text.contains('(')) {
      names.insert(text.split('(').first.trim(", \t\r\n"));
      text = text.split(')').second;
    }
    return false;
  }

  llvm::StringSet<> names;
};

/// Collects the annotations outside the system's headers. A run of line comments is one.
class AnnotationComments : public clang::CommentHandler {
public:
  bool HandleComment(clang::Preprocessor &preprocessor, clang::SourceRange range) override {
    const clang::SourceManager &sources = preprocessor.getSourceManager();
    const auto between = [&](clang::SourceLocation from, clang::SourceLocation to) {
      return llvm::StringRef(sources.getCharacterData(from), to.getRawEncoding() - from.getRawEncoding());
    };
    const llvm::StringRef text = between(range.getBegin(), range.getEnd());
    if (!isAnnotation(text) || sources.isInSystemHeader(range.getBegin()))
      return false;
    if (text.starts_with("//") && !ranges.empty() && ranges.back().getEnd() < range.getBegin() &&
        sources.isWrittenInSameFile(ranges.back().getBegin(), range.getBegin()) &&
        between(ranges.back().getBegin(), ranges.back().getEnd()).starts_with("//") &&
        !between(ranges.back().getBegin(), ranges.back().getEnd()).rtrim().ends_with(";") &&
        between(ranges.back().getEnd(), range.getBegin()).trim().empty())
      ranges.back().setEnd(range.getEnd());
    else
      ranges.push_back(range);
    return false;
  }

  std::vector<clang::SourceRange> ranges;
};

/// Keeps the first error on each line, and prints nothing.
class ErrorsByLine : public clang::DiagnosticConsumer {
public:
  void HandleDiagnostic(clang::DiagnosticsEngine::Level level, const clang::Diagnostic &found) override {
    llvm::SmallString<128> message;
    found.FormatDiagnostic(message);
    if (level >= clang::DiagnosticsEngine::Error && found.getLocation().isValid())
      messages.try_emplace(found.getSourceManager().getExpansionLineNumber(found.getLocation()), message.str());
  }

  std::map<std::size_t, std::string> messages;
};

std::string testName(std::size_t annotation) { return "__unheap_requires_" + std::to_string(annotation); }

std::unique_ptr<llvm::MemoryBuffer> bufferOf(const std::string &text, const std::string &file) {
  return llvm::MemoryBuffer::getMemBufferCopy(text, file);
}

/// Clang refuses a header in UTF-16 or UTF-32.
void decodeHeader(clang::CompilerInstance &instance, const std::string &header) {
  llvm::SmallString<128> path(header);
  if (const std::string bytes = readBytes(header);
      bytes.find('\0') != std::string::npos && !llvm::sys::fs::make_absolute(path))
    instance.getPreprocessorOpts().addRemappedFile(path, bufferOf(decodeText(bytes, header), header).release());
}

std::string readSource(const Command &command) {
  if (command.text)
    return *command.text;
  const std::string &file = command.file;
  constexpr std::size_t largest = limits::fileMebibytes << 20U;
  if (std::uint64_t size = 0; !llvm::sys::fs::file_size(file, size) && size > largest)
    throw Error(ErrorKind::Unsupported, "the file is larger than " + std::to_string(limits::fileMebibytes) + " MiB",
                file);
  // Clang finds a column in constant time only on a line that ends.
  std::string text = readTextFile(file, largest);
  return text.ends_with('\n') ? text : text + '\n';
}

/// The name under which Clang reads the file.
std::string pathFor(const Command &command) {
  llvm::SmallString<128> path(command.builtPath.empty() ? command.file : command.builtPath);
  if (!command.directory.empty() || path.starts_with("-") || path.starts_with("@"))
    if (std::error_code fault = llvm::sys::fs::make_absolute(path))
      throw Error(ErrorKind::Usage, "cannot find the file: " + fault.message(), command.file);
  return path.str().str();
}

/// Prints the preprocessed text with its pragmas, and then a hash of each file that was read.
class PrintTextAction : public clang::PreprocessorFrontendAction {
public:
  explicit PrintTextAction(llvm::raw_ostream &out) : out_(out) {}

private:
  void ExecuteAction() override {
    clang::PreprocessorOutputOptions options;
    options.ShowCPP = true;
    options.ShowLineMarkers = false;
    options.MinimizeWhitespace = true;
    clang::DoPrintPreprocessedInput(getCompilerInstance().getPreprocessor(), &out_, options);
    const clang::SourceManager &sources = getCompilerInstance().getSourceManager();
    for (unsigned index = 0; index < sources.local_sloc_entry_size(); ++index)
      if (const auto &entry = sources.getLocalSLocEntry(index);
          entry.isFile() && entry.getFile().getContentCache().OrigEntry)
        out_ << ' ' << llvm::xxh3_64bits(entry.getFile().getContentCache().getBufferDataIfLoaded().value_or(""));
  }

  llvm::raw_ostream &out_;
};

/// Some expression of a floating type in the user's functions, or null.
const clang::Expr *findFloatingExpression(const clang::ASTContext &context) {
  std::vector<const clang::Stmt *> waiting;
  for (const clang::Decl *declaration : context.getTranslationUnitDecl()->decls())
    if (!context.getSourceManager().isInSystemHeader(declaration->getLocation()))
      waiting.push_back(declaration->getBody());
  for (std::size_t index = 0; index < waiting.size(); ++index) {
    if (const auto *expr = llvm::dyn_cast_or_null<clang::Expr>(waiting[index]);
        expr && expr->getType()->isFloatingType())
      return expr;
    if (const clang::Stmt *statement = waiting[index])
      llvm::append_range(waiting, statement->children());
  }
  return nullptr;
}

} // namespace

struct Unit::Compiler {
  PredicateComments comments;
  AnnotationComments annotations;
  std::optional<ErrorsByLine> errors; ///< With these, an error does not fail the file.
  clang::CompilerInstance instance;
  std::unique_ptr<clang::FrontendAction> action = std::make_unique<clang::SyntaxOnlyAction>();
  bool isOpen = false;
};

Unit::Unit(Command command, bool isLibrary)
    : command_(std::move(command)), isLibrary_(isLibrary), compiler_(std::make_unique<Compiler>()) {
  for (const std::string &text : command_.warnings)
    warnings_.push_back({{}, text});
}

Unit::~Unit() {
  if (compiler_->isOpen)
    compiler_->action->EndSourceFile();
}

std::unique_ptr<Unit> Unit::parse(const Command &command, llvm::raw_ostream &diagnostics) {
  const std::string text = readSource(command);
  std::unique_ptr<Unit> unit = parseText(command, text, diagnostics);
  if (llvm::any_of(unit->annotations_,
                   [](const Annotation &each) { return each.clause.kind == Clause::Kind::Requires; }))
    unit = unit->withTests(text, diagnostics);
  unit->refuseFastMath();
  unit->refuseSupersededHeaders();
  return unit;
}

std::unique_ptr<Unit> Unit::parseText(const Command &command, const std::string &text, llvm::raw_ostream &diagnostics) {
  std::unique_ptr<Unit> unit(new Unit(command, false));
  unit->compile(pathFor(command), bufferOf(text, command.file), diagnostics);
  unit->annotations_ = annotationsOf(*unit, unit->compiler_->annotations.ranges);
  llvm::StringSet<> seen;
  for (const Annotation &each : unit->annotations_)
    if ((each.clause.kind == Clause::Kind::Unchecked || each.clause.kind == Clause::Kind::Unknown) &&
        seen.insert(each.clause.text).second)
      unit->warnings_.push_back(
          {each.location, "'" + each.clause.text + "' is neither checked nor used, here or in any other annotation"});
  return unit;
}

/// Gives each `requires` clause its condition or its fault. The clauses are compiled at the end of the file, where the
/// structs that a header leaves opaque are complete.
void Unit::draftTests(const std::string &text) {
  // A clause that is not C may then be right all the same.
  const bool hasLogic = llvm::any_of(annotations_, [](const Annotation &each) { return declaresLogic(each.clause); });
  const auto blame = [&](Annotation &annotation, const Error &error) {
    if (!annotation.fault)
      annotation.fault.emplace(hasLogic ? ErrorKind::Unsupported : error.kind(),
                               "in 'requires " + annotation.clause.text + "': " + error.what(),
                               describe(annotation.location));
  };
  std::string drafts = text + "\n_Bool " + validRange.str() + "(const volatile void *, long long, long long), " +
                       validString.str() + "(const volatile void *);\n";
  const std::size_t firstLine = llvm::count(drafts, '\n') + 1;
  for (auto [index, each] : llvm::enumerate(annotations_)) {
    try {
      drafts += each.clause.kind == Clause::Kind::Requires
                    ? testDefinition(testName(index), *each.function, predicateInC(each.clause.text))
                    : "\n";
    } catch (const Error &error) {
      blame(each, error);
      if (each.fault->kind() != ErrorKind::Unsupported)
        throw Error(*each.fault);
      drafts += "\n";
    }
  }
  Unit draft(command_, false);
  const ErrorsByLine &errors = draft.compiler_->errors.emplace();
  draft.compile(pathFor(command_), bufferOf(drafts, command_.file), llvm::nulls());
  for (auto [index, each] : llvm::enumerate(annotations_)) {
    try {
      if (errors.messages.contains(firstLine + index))
        throw Error(ErrorKind::Compilation, errors.messages.at(firstLine + index));
      const clang::FunctionDecl *test = draft.testFor(index);
      if (each.clause.kind == Clause::Kind::Requires && !test)
        throw Error(ErrorKind::Compilation, "the clause does not compile");
      if (test)
        each.condition = conditionOf(*test);
    } catch (const Error &error) {
      blame(each, error);
    }
  }
}

/// The same file, followed by a function for each `requires` clause.
std::unique_ptr<Unit> Unit::withTests(const std::string &text, llvm::raw_ostream &diagnostics) {
  draftTests(text);
  std::string tests = "\n";
  for (const auto &entry : llvm::enumerate(annotations_))
    if (const Annotation &each = entry.value(); !each.condition.check.empty())
      tests += testDefinition(testName(entry.index()), *each.function, each.condition.check.filled([&](unsigned index) {
        return parameterName(*each.function, index);
      }));
  std::unique_ptr<Unit> unit = parseText(command_, text + tests, diagnostics);
  for (auto [index, each, drafted] : llvm::enumerate(unit->annotations_, annotations_)) {
    each.test = unit->testFor(index);
    each.condition = drafted.condition;
    each.fault = drafted.fault;
  }
  return unit;
}

const clang::FunctionDecl *Unit::testFor(std::size_t annotation) const {
  const auto *test = context()
                         .getTranslationUnitDecl()
                         ->lookup(&context().Idents.get(testName(annotation)))
                         .find_first<clang::FunctionDecl>();
  return test && test->hasBody() ? test : nullptr;
}

void Unit::refuseFastMath() const {
  const clang::LangOptions &language = context().getLangOpts();
  if (language.NoHonorNaNs || language.NoHonorInfs || language.NoSignedZero || language.AllowFPReassoc)
    if (const clang::Expr *floating = findFloatingExpression(context()))
      refuseFlag(command_, "-ffast-math", describe(floating->getExprLoc()));
}

/// A generated header of a copied checkout may still include the original's files by their absolute paths.
void Unit::refuseSupersededHeaders() const {
  if (!command_.relocation)
    return;
  for (clang::FileID file : files())
    if (file != context().getSourceManager().getMainFileID() && command_.relocation->isSuperseded(fileName(file)))
      throw Error(ErrorKind::Usage,
                  "this includes " + fileName(file) + ", from the checkout's old place; configure the build again",
                  describe(context().getSourceManager().getIncludeLoc(file)));
}

std::unique_ptr<Unit> Unit::parseLibrary(ir::DataModel dataModel, llvm::raw_ostream &diagnostics) {
  std::string path = builtInFolder.str() + "/library.c";
  std::unique_ptr<Unit> unit(new Unit({path, {"-nostdinc", "-fno-builtin"}, dataModel}, true));
  unit->compile(path, llvm::MemoryBuffer::getMemBufferCopy(librarySource(), path), diagnostics);
  return unit;
}

std::string Unit::digestOfText(const Command &command) {
  std::string text;
  llvm::raw_string_ostream out(text);
  Unit unit(command, false);
  unit.compiler_->action = std::make_unique<PrintTextAction>(out);
  try {
    unit.compile(pathFor(command), bufferOf(readSource(command), command.file), llvm::nulls());
  } catch (const Error &error) {
    out << error.what();
  }
  return digestOf(text);
}

void Unit::compile(llvm::StringRef path, std::unique_ptr<llvm::MemoryBuffer> text, llvm::raw_ostream &diagnostics) {
  clang::CompilerInstance &instance = compiler_->instance;
  dataModel_ = prepareCompiler(instance, command_, path, std::move(text), diagnostics);
  if (command_.apiHeader)
    decodeHeader(instance, *command_.apiHeader);
  if (compiler_->errors) {
    instance.getDiagnostics().setClient(&*compiler_->errors, /*ShouldOwnClient=*/false);
    instance.getDiagnostics().setErrorLimit(0);
  }
  compiler_->isOpen = compiler_->action->BeginSourceFile(instance, instance.getFrontendOpts().Inputs[0]);
  if (compiler_->isOpen) {
    instance.getPreprocessor().addCommentHandler(&compiler_->comments);
    instance.getPreprocessor().addCommentHandler(&compiler_->annotations);
    instance.setExternalSemaSource(llvm::makeIntrusiveRefCnt<NondetDeclarations>());
    watchMacros(instance.getPreprocessor(), command_, warnings_);
    const ParseGuard &guard = ParseGuard::install(instance.getPreprocessor());
    if (llvm::Error fault = compiler_->action->Execute())
      internalError(llvm::toString(std::move(fault)));
    if (guard.excess() && !instance.getDiagnostics().hasErrorOccurred())
      throw Error(ErrorKind::Unsupported, guard.excess()->message, describe(guard.excess()->location));
  }
  if (!compiler_->isOpen || (instance.getDiagnostics().hasErrorOccurred() && !compiler_->errors))
    throw Error(ErrorKind::Compilation, "the file does not compile", command_.file);
}

clang::ASTContext &Unit::context() const { return compiler_->instance.getASTContext(); }

const llvm::StringSet<> &Unit::commentedPredicates() const { return compiler_->comments.names; }

std::optional<std::string> Unit::constantNamed(llvm::StringRef name) const {
  clang::Preprocessor &preprocessor = compiler_->instance.getPreprocessor();
  const clang::IdentifierInfo *identifier = preprocessor.getIdentifierInfo(name);
  if (const clang::MacroInfo *macro = preprocessor.getMacroInfo(identifier); macro && macro->isObjectLike()) {
    std::string body;
    for (const clang::Token &token : macro->tokens())
      body += preprocessor.getSpelling(token) + " ";
    return body;
  }
  const auto *constant = context().getTranslationUnitDecl()->lookup(identifier).find_first<clang::EnumConstantDecl>();
  return constant ? std::optional(llvm::toString(constant->getInitVal(), 10)) : std::nullopt;
}

std::string Unit::fileName(clang::FileID file) const {
  const clang::SourceManager &sources = compiler_->instance.getSourceManager();
  clang::OptionalFileEntryRef entry = sources.getFileEntryRefForID(file);
  if (!entry || file == sources.getMainFileID())
    return command_.file;
  llvm::SmallString<128> path(entry->getName());
  if (!command_.directory.empty())
    llvm::sys::fs::make_absolute(command_.directory, path);
  llvm::sys::path::remove_dots(path);
  return path.str().str();
}

std::vector<clang::FileID> Unit::files() const {
  const clang::SourceManager &sources = compiler_->instance.getSourceManager();
  std::vector<clang::FileID> files;
  for (unsigned index = 0; index < sources.local_sloc_entry_size(); ++index)
    if (const auto &entry = sources.getLocalSLocEntry(index);
        entry.isFile() && entry.getFile().getContentCache().OrigEntry)
      files.push_back(sources.getFileID(clang::SourceLocation::getFromRawEncoding(entry.getOffset())));
  return files;
}

std::vector<clang::FileID> Unit::userFiles() const {
  const clang::SourceManager &sources = compiler_->instance.getSourceManager();
  std::vector<clang::FileID> own = files();
  std::erase_if(own, [&](clang::FileID file) { return sources.isInSystemHeader(sources.getLocForStartOfFile(file)); });
  return own;
}

std::string Unit::describe(clang::SourceLocation location) const {
  if (location.isInvalid())
    return command_.file;
  const clang::SourceManager &sources = compiler_->instance.getSourceManager();
  auto [file, offset] = sources.getDecomposedLoc(sources.getFileLoc(location));
  return fileName(file) + ":" + std::to_string(sources.getLineNumber(file, offset)) + ":" +
         std::to_string(sources.getColumnNumber(file, offset));
}

} // namespace unheap::frontend
