#include "Unit.h"

#include "Library.h"
#include "Limits.h"
#include "NondetDeclarations.h"
#include "ParseGuard.h"
#include "unheap/support/Error.h"
#include "unheap/support/TextFile.h"

#include <clang/Basic/TargetInfo.h>
#include <clang/Frontend/CompilerInstance.h>
#include <clang/Frontend/FrontendActions.h>
#include <clang/Frontend/TextDiagnosticPrinter.h>
#include <clang/Lex/PreprocessorOptions.h>
#include <llvm/Support/Path.h>
#include <llvm/TargetParser/Host.h>

namespace unheap::frontend {
namespace {

/// A folder of headers that exist only in memory.
constexpr llvm::StringLiteral builtInFolder = "/unheap-built-in";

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

std::unique_ptr<llvm::MemoryBuffer> readSource(const std::string &file) {
  constexpr std::size_t largest = limits::fileMebibytes << 20U;
  if (std::uint64_t size = 0; !llvm::sys::fs::file_size(file, size) && size > largest)
    throw Error(ErrorKind::Unsupported, "the file is larger than " + std::to_string(limits::fileMebibytes) + " MiB",
                file);
  // Clang finds a column in constant time only on a line that ends.
  std::string text = readTextFile(file, largest);
  return llvm::MemoryBuffer::getMemBufferCopy(text.ends_with('\n') ? text : text + '\n', file);
}

/// A preprocessed file may come from GCC, whose system headers use a few things that Clang lacks.
void addPreprocessedArguments(llvm::StringRef text, std::vector<std::string> &arguments) {
  arguments.insert(arguments.end(), {"-Ulinux", "-Uunix", "-Ui386", "-D__malloc__(...)=__malloc__"});
  if (!text.contains("typedef float _Float32"))
    arguments.insert(arguments.end(), {"-D_Float32=float", "-D_Float64=double", "-D_Float32x=double",
                                       "-D_Float64x=long double", "-D_Float128=long double"});
}

std::vector<std::string> driverArguments(const Command &command, llvm::StringRef path, llvm::StringRef text,
                                         ir::DataModel dataModel) {
  std::vector<std::string> arguments = {"clang", "-resource-dir", UNHEAP_CLANG_RESOURCE_DIR, "-w",
                                        "-fbracket-depth=" + std::to_string(2 * limits::nesting),
                                        // Functions, in place of glibc's macros over tables.
                                        "-D__NO_CTYPE",
                                        // Older C, which GCC long accepted.
                                        "-Wno-implicit-function-declaration", "-Wno-implicit-int",
                                        "-Wno-int-conversion", "-Wno-incompatible-function-pointer-types",
                                        "-Wno-return-mismatch"};
  if (dataModel == ir::DataModel::ILP32) {
    // glibc's headers serve both word sizes. Only an empty list of stubs is missing without the 32-bit package.
    std::string host = llvm::Triple(llvm::sys::getProcessTriple()).getArchName().str();
    arguments.insert(arguments.end(), {"--target=i386-linux-gnu", "-idirafter", "/usr/include/" + host + "-linux-gnu",
                                       "-idirafter", builtInFolder.str()});
  }
  if (path.ends_with(".i"))
    addPreprocessedArguments(text, arguments);
  llvm::append_range(arguments, command.arguments);
  // With optimisation, glibc's headers replace calls by their own internals.
  arguments.insert(arguments.end(), {"-O0", "-x", "c", path.str()});
  return arguments;
}

llvm::IntrusiveRefCntPtr<llvm::vfs::FileSystem> fileSystemFor(const Command &command) {
  auto builtIn = llvm::makeIntrusiveRefCnt<llvm::vfs::InMemoryFileSystem>();
  for (const char *header : {"/gnu/stubs-32.h", "/gnu/stubs-ilp32.h"})
    builtIn->addFile(builtInFolder + header, 0, llvm::MemoryBuffer::getMemBuffer(""));
  auto files = llvm::makeIntrusiveRefCnt<llvm::vfs::OverlayFileSystem>(llvm::vfs::createPhysicalFileSystem());
  files->pushOverlay(builtIn);
  if (!command.directory.empty())
    if (std::error_code fault = files->setCurrentWorkingDirectory(command.directory))
      throw Error(ErrorKind::Usage, "cannot enter the folder that builds " + command.file + ": " + fault.message(),
                  command.directory);
  return files;
}

std::shared_ptr<clang::CompilerInvocation> invocationOf(const std::vector<std::string> &arguments,
                                                        const llvm::IntrusiveRefCntPtr<llvm::vfs::FileSystem> &files,
                                                        llvm::raw_ostream &diagnostics) {
  auto printing = llvm::makeIntrusiveRefCnt<clang::DiagnosticOptions>();
  printing->IgnoreWarnings = true;
  auto printer = std::make_unique<clang::TextDiagnosticPrinter>(diagnostics, printing.get());
  printer->setPrefix("unheap");
  clang::CreateInvocationOptions options;
  options.Diags = clang::CompilerInstance::createDiagnostics(printing.get(), printer.release());
  options.VFS = files;
  std::vector<const char *> words;
  words.reserve(arguments.size());
  for (const std::string &argument : arguments)
    words.push_back(argument.c_str());
  std::shared_ptr<clang::CompilerInvocation> invocation = clang::createInvocation(words, options);
  if (!invocation || options.Diags->hasErrorOccurred())
    throw Error(ErrorKind::Usage, "Clang does not accept these arguments");
  invocation->getFrontendOpts().DisableFree = false;
  invocation->getDependencyOutputOpts() = {};
  return invocation;
}

void checkTarget(const clang::TargetInfo &target, ir::DataModel dataModel) {
  unsigned width = dataModel == ir::DataModel::ILP32 ? 32 : 64;
  if (target.getPointerWidth(clang::LangAS::Default) != width || target.getLongWidth() != width)
    throw Error(ErrorKind::Usage, "the Clang arguments contradict the data model; choose it with --data-model");
  if (target.isBigEndian())
    throw Error(ErrorKind::Unsupported, "big-endian targets are not supported");
}

} // namespace

struct Unit::Compiler {
  PredicateComments comments;
  clang::CompilerInstance instance;
  clang::SyntaxOnlyAction action;
  bool isOpen = false;
};

Unit::Unit(Command command, bool isLibrary)
    : command_(std::move(command)), isLibrary_(isLibrary), compiler_(std::make_unique<Compiler>()) {}

Unit::~Unit() {
  if (compiler_->isOpen)
    compiler_->action.EndSourceFile();
}

std::unique_ptr<Unit> Unit::parse(const Command &command, ir::DataModel dataModel, llvm::raw_ostream &diagnostics) {
  std::unique_ptr<llvm::MemoryBuffer> text = readSource(command.file);
  llvm::SmallString<128> path(command.file);
  if (!command.directory.empty() || path.starts_with("-") || path.starts_with("@"))
    if (std::error_code fault = llvm::sys::fs::make_absolute(path))
      throw Error(ErrorKind::Usage, "cannot find the file: " + fault.message(), command.file);
  std::unique_ptr<Unit> unit(new Unit(command, false));
  unit->compile(path, std::move(text), dataModel, diagnostics);
  return unit;
}

std::unique_ptr<Unit> Unit::parseLibrary(ir::DataModel dataModel, llvm::raw_ostream &diagnostics) {
  std::string path = builtInFolder.str() + "/library.c";
  std::unique_ptr<Unit> unit(new Unit({path, {"-nostdinc", "-fno-builtin"}}, true));
  unit->compile(path, llvm::MemoryBuffer::getMemBufferCopy(librarySource(), path), dataModel, diagnostics);
  return unit;
}

void Unit::compile(llvm::StringRef path, std::unique_ptr<llvm::MemoryBuffer> text, ir::DataModel dataModel,
                   llvm::raw_ostream &diagnostics) {
  auto files = fileSystemFor(command_);
  clang::CompilerInstance &instance = compiler_->instance;
  instance.setInvocation(
      invocationOf(driverArguments(command_, path, text->getBuffer(), dataModel), files, diagnostics));
  instance.createDiagnostics(new clang::TextDiagnosticPrinter(diagnostics, &instance.getDiagnosticOpts()));
  instance.createFileManager(files);
  if (!instance.createTarget())
    throw Error(ErrorKind::Usage, "Clang does not know this target");
  checkTarget(instance.getTarget(), dataModel);
  instance.getPreprocessorOpts().addRemappedFile(path, text.release());

  compiler_->isOpen = compiler_->action.BeginSourceFile(instance, instance.getFrontendOpts().Inputs[0]);
  if (compiler_->isOpen) {
    instance.getPreprocessor().addCommentHandler(&compiler_->comments);
    instance.setExternalSemaSource(llvm::makeIntrusiveRefCnt<NondetDeclarations>());
    const ParseGuard &guard = ParseGuard::install(instance.getPreprocessor());
    if (llvm::Error fault = compiler_->action.Execute())
      internalError(llvm::toString(std::move(fault)));
    if (guard.excess() && !instance.getDiagnostics().hasErrorOccurred())
      throw Error(ErrorKind::Unsupported, guard.excess()->message, describe(guard.excess()->location));
  }
  if (!compiler_->isOpen || instance.getDiagnostics().hasErrorOccurred())
    throw Error(ErrorKind::Compilation, "the file does not compile", command_.file);
}

clang::ASTContext &Unit::context() const { return compiler_->instance.getASTContext(); }

const llvm::StringSet<> &Unit::commentedPredicates() const { return compiler_->comments.names; }

std::string Unit::fileName(clang::FileID file) const {
  const clang::SourceManager &sources = context().getSourceManager();
  clang::OptionalFileEntryRef entry = sources.getFileEntryRefForID(file);
  if (!entry || file == sources.getMainFileID())
    return command_.file;
  llvm::SmallString<128> path(entry->getName());
  if (!command_.directory.empty())
    llvm::sys::fs::make_absolute(command_.directory, path);
  llvm::sys::path::remove_dots(path);
  return path.str().str();
}

std::vector<clang::FileID> Unit::userFiles() const {
  const clang::SourceManager &sources = context().getSourceManager();
  std::vector<clang::FileID> files;
  for (unsigned index = 0; index < sources.local_sloc_entry_size(); ++index) {
    const clang::SrcMgr::SLocEntry &entry = sources.getLocalSLocEntry(index);
    if (entry.isFile() && entry.getFile().getContentCache().OrigEntry &&
        !isSystem(entry.getFile().getFileCharacteristic()))
      files.push_back(sources.getFileID(clang::SourceLocation::getFromRawEncoding(entry.getOffset())));
  }
  return files;
}

std::string Unit::describe(clang::SourceLocation location) const {
  if (location.isInvalid())
    return command_.file;
  const clang::SourceManager &sources = context().getSourceManager();
  auto [file, offset] = sources.getDecomposedLoc(sources.getFileLoc(location));
  return fileName(file) + ":" + std::to_string(sources.getLineNumber(file, offset)) + ":" +
         std::to_string(sources.getColumnNumber(file, offset));
}

} // namespace unheap::frontend
