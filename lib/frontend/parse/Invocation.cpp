#include "Invocation.h"

#include "CproverSyntax.h"
#include "Library.h"
#include "Limits.h"
#include "unheap/support/Error.h"

#include <clang/Basic/TargetInfo.h>
#include <clang/Frontend/TextDiagnosticPrinter.h>
#include <clang/Frontend/Utils.h>
#include <clang/Lex/HeaderSearchOptions.h>
#include <clang/Lex/PreprocessorOptions.h>
#include <llvm/Support/FormatVariadic.h>
#include <llvm/TargetParser/Host.h>

namespace unheap::frontend {
namespace {

/// A preprocessed file may come from GCC, whose system headers use a few things that Clang lacks.
void addPreprocessedArguments(llvm::StringRef text, std::vector<std::string> &arguments) {
  arguments.insert(arguments.end(), {"-Ulinux", "-Uunix", "-Ui386", "-D__malloc__(...)=__malloc__"});
  if (!text.contains("typedef float _Float32"))
    arguments.insert(arguments.end(), {"-D_Float32=float", "-D_Float64=double", "-D_Float32x=double",
                                       "-D_Float64x=long double", "-D_Float128=long double"});
}

std::vector<std::string> driverArguments(const Command &command, llvm::StringRef path, llvm::StringRef text) {
  std::vector<std::string> arguments = {"clang", "-resource-dir", UNHEAP_CLANG_RESOURCE_DIR, "-w",
                                        "-fbracket-depth=" + std::to_string(2 * limits::nesting),
                                        // Functions, in place of glibc's macros over tables.
                                        "-D__NO_CTYPE",
                                        // Older C, which GCC long accepted.
                                        "-Wno-implicit-function-declaration", "-Wno-implicit-int",
                                        "-Wno-int-conversion", "-Wno-incompatible-function-pointer-types",
                                        "-Wno-return-mismatch"};
  if (command.dataModel == ir::DataModel::ILP32)
    arguments.emplace_back("--target=i386-linux-gnu");
  if (path.ends_with(".i"))
    addPreprocessedArguments(text, arguments);
  llvm::append_range(arguments, cproverMacros());
  // A preprocessed file from CBMC's own tools defines these names itself.
  if (!path.ends_with(".i"))
    arguments.insert(arguments.end(), {"-D__CPROVER_size_t=__SIZE_TYPE__", "-D__CPROVER_ssize_t=__PTRDIFF_TYPE__",
                                       "-D__CPROVER_bool=_Bool"});
  llvm::append_range(arguments, command.arguments);
  arguments.insert(arguments.end(), {"-x", "c", path.str()});
  return arguments;
}

llvm::IntrusiveRefCntPtr<llvm::vfs::FileSystem> fileSystemFor(const Command &command) {
  auto builtIn = llvm::makeIntrusiveRefCnt<llvm::vfs::InMemoryFileSystem>();
  for (const char *header : {"/gnu/stubs-32.h", "/gnu/stubs-x32.h", "/gnu/stubs-ilp32.h"})
    builtIn->addFile(builtInFolder + header, 0, llvm::MemoryBuffer::getMemBuffer(""));
  for (const auto &[header, text] : builtInHeaders())
    builtIn->addFile(builtInFolder + "/verifiers/" + header, 0, llvm::MemoryBuffer::getMemBuffer(text));
  auto files = llvm::makeIntrusiveRefCnt<llvm::vfs::OverlayFileSystem>(
      withoutCproverSyntax(llvm::vfs::createPhysicalFileSystem()));
  files->pushOverlay(builtIn);
  if (!command.directory.empty())
    if (std::error_code fault = files->setCurrentWorkingDirectory(command.directory))
      throw Error(ErrorKind::Usage, "cannot enter the folder that builds " + command.file + ": " + fault.message(),
                  command.directory);
  return files;
}

std::shared_ptr<clang::CompilerInvocation> invocationOf(const Command &command,
                                                        const std::vector<std::string> &arguments,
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
    throw command.directory.empty()
        ? Error(ErrorKind::Usage, "Clang does not accept these arguments")
        : Error(ErrorKind::Usage,
                "Clang does not accept the flags of this file; --drop-flag leaves one of the build's out",
                command.file);
  invocation->getFrontendOpts().DisableFree = false;
  invocation->getDependencyOutputOpts() = {};
  return invocation;
}

/// The machine's headers serve another target that has none of its own. Only an empty list of stubs is missing.
void lendHostHeaders(clang::CompilerInvocation &invocation, llvm::ArrayRef<std::string> arguments) {
  const llvm::Triple target(invocation.getTargetOpts().Triple), host(llvm::sys::getProcessTriple());
  auto choosesHeaders = [](llvm::StringRef word) {
    return word == "-nostdinc" || word == "-nostdlibinc" || word.starts_with("--sysroot");
  };
  if ((target.getArch() == host.getArch() && target.isOSLinux() && !target.isX32()) ||
      llvm::any_of(arguments, choosesHeaders))
    return;
  for (const std::string &folder : {hostHeaderFolder(), std::string("/usr/include"), builtInFolder.str()})
    invocation.getHeaderSearchOpts().AddPath(folder, clang::frontend::After, false, true);
}

/// A flag that changes what the code does, in a way that leaves no trace in its syntax tree.
std::optional<llvm::StringRef> unmodelledFlagOf(const clang::CompilerInvocation &invocation) {
  const clang::LangOptions &language = invocation.getLangOpts();
  const clang::CodeGenOptions &generator = invocation.getCodeGenOpts();
  const std::pair<bool, llvm::StringRef> flags[] = {
      {language.WritableStrings, "-fwritable-strings"},
      {language.getTrivialAutoVarInit() != clang::LangOptions::TrivialAutoVarInitKind::Uninitialized,
       "-ftrivial-auto-var-init"},
      {language.Modules, "-fmodules"},
      {generator.MergeAllConstants, "-fmerge-all-constants"},
      {generator.InstrumentFunctions || generator.InstrumentFunctionsAfterInlining, "-finstrument-functions"},
      {!invocation.getFrontendOpts().Plugins.empty(), "-fplugin"},
      {!generator.PassPlugins.empty(), "-fpass-plugin"},
      {!invocation.getPreprocessorOpts().ImplicitPCHInclude.empty(), "-include-pch"},
      {!invocation.getHeaderSearchOpts().VFSOverlayFiles.empty(), "-ivfsoverlay"}};
  for (auto [isSet, name] : flags)
    if (isSet)
      return name;
  return std::nullopt;
}

ir::DataModel dataModelOf(const clang::TargetInfo &target, const Command &command) {
  const std::string name = target.getTriple().str();
  const unsigned pointer = target.getPointerWidth(clang::LangAS::Default);
  if (target.isBigEndian())
    throw Error(ErrorKind::Unsupported, "the target " + name + " is big-endian, which is not supported", command.file);
  if (target.getIntWidth() != 32 || target.getLongWidth() != pointer || (pointer != 32 && pointer != 64))
    throw Error(ErrorKind::Unsupported,
                llvm::formatv("on the target {0}, int, long and pointers have {1}, {2} and {3} bits; only ILP32 and "
                              "LP64 are supported",
                              name, target.getIntWidth(), target.getLongWidth(), pointer),
                command.file);
  const ir::DataModel model = pointer == 32 ? ir::DataModel::ILP32 : ir::DataModel::LP64;
  if (command.dataModel.value_or(model) != model)
    throw Error(ErrorKind::Usage,
                llvm::formatv("this file is compiled for {0}, with pointers of {1} bits, which contradicts the data "
                              "model of the task or of --data-model",
                              name, pointer),
                command.file);
  return model;
}

} // namespace

ir::DataModel prepareCompiler(clang::CompilerInstance &instance, const Command &command, llvm::StringRef path,
                              std::unique_ptr<llvm::MemoryBuffer> text, llvm::raw_ostream &diagnostics) {
  auto files = fileSystemFor(command);
  instance.setInvocation(invocationOf(command, driverArguments(command, path, text->getBuffer()), files, diagnostics));
  if (std::optional<llvm::StringRef> name = unmodelledFlagOf(instance.getInvocation()))
    refuseFlag(command, *name, command.file);
  lendHostHeaders(instance.getInvocation(), command.arguments);
  instance.getHeaderSearchOpts().AddPath((builtInFolder + "/verifiers").str(), clang::frontend::After, false, true);
  instance.createDiagnostics(new clang::TextDiagnosticPrinter(diagnostics, &instance.getDiagnosticOpts()));
  instance.createFileManager(files);
  if (!instance.createTarget())
    throw Error(ErrorKind::Unsupported, "Clang does not know the target " + instance.getTargetOpts().Triple,
                command.file);
  const ir::DataModel model = dataModelOf(instance.getTarget(), command);
  if (const std::optional<std::string> plain = withoutCproverSyntax(text->getBuffer()))
    text = llvm::MemoryBuffer::getMemBufferCopy(*plain, text->getBufferIdentifier());
  instance.getPreprocessorOpts().addRemappedFile(path, text.release());
  return model;
}

void refuseFlag(const Command &command, llvm::StringRef name, const std::string &place) {
  const std::string advice = "; --drop-flag='" + name.str() + "*' verifies the file without it";
  throw Error(ErrorKind::Unsupported,
              name.str() + " changes the meaning of the code, and is not modelled" +
                  (command.directory.empty() ? "" : advice),
              place);
}

bool isForeign(const llvm::Triple &target) {
  // 32-bit x86 is what ILP32 stands for, on any machine.
  const llvm::Triple host(llvm::sys::getProcessTriple());
  return !target.isOSLinux() || (target.getArch() != host.getArch() && target.getArch() != llvm::Triple::x86);
}

std::string hostHeaderFolder() {
  return "/usr/include/" + llvm::Triple(llvm::sys::getProcessTriple()).getArchName().str() + "-linux-gnu";
}

} // namespace unheap::frontend
