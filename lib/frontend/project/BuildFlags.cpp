#include "BuildFlags.h"

#include "HarmlessFlags.h"
#include "Toolchain.h"
#include "unheap/support/Error.h"

#include <clang/Driver/Options.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Option/ArgList.h>
#include <llvm/Support/CommandLine.h>

#include <fnmatch.h>

namespace unheap::frontend {
namespace {

namespace flag = clang::driver::options;

bool namesTarget(llvm::StringRef word) { return word == "-target" || word.starts_with("--target="); }

/// Clang accepts these, but ignores them, or acts on them only after its parser.
bool isLostOnClang(const llvm::opt::Arg &argument) {
  if (argument.getOption().matches(flag::OPT_Wl_COMMA) || argument.getOption().matches(flag::OPT_Xlinker))
    return llvm::any_of(argument.getValues(), [](llvm::StringRef word) {
      return word.ltrim('-').starts_with("wrap") || word.ltrim('-').starts_with("defsym");
    });
  return isOneOf(argument, {flag::OPT_funsigned_bitfields, flag::OPT_fsingle_precision_constant});
}

/// Whether all that a flag changes shows in the preprocessed text.
bool isForPreprocessor(const llvm::opt::Arg &argument) {
  if (argument.getOption().matches(flag::OPT_Xclang)) {
    const llvm::StringRef word = argument.getValue();
    return word.starts_with("-include") || word.starts_with("/");
  }
  return isOneOf(argument, {flag::OPT_D, flag::OPT_U, flag::OPT_IncludePath_Group, flag::OPT_O_Group, flag::OPT_pthread,
                            flag::OPT_fPIC, flag::OPT_fpic, flag::OPT_fPIE, flag::OPT_fpie, flag::OPT_fvisibility_EQ,
                            flag::OPT_fstack_protector, flag::OPT_fstack_protector_strong,
                            flag::OPT_fstack_protector_all, flag::OPT_fno_stack_protector});
}

/// Clang's driver reads `-Wp,-MD,FILE`, and drops whatever else that list holds.
llvm::ArrayRef<const char *> meaningfulValuesOf(const llvm::opt::Arg &argument) {
  const llvm::ArrayRef<const char *> values = argument.getValues();
  const bool startsWithOutput = argument.getOption().matches(flag::OPT_Wp_COMMA) && values.size() > 2 &&
                                llvm::is_contained({"-MD", "-MMD"}, llvm::StringRef(values[0]));
  return startsWithOutput ? values.drop_front(2) : values;
}

class FlagReader {
public:
  FlagReader(const Entry &entry, const std::optional<Relocation> &relocation, const FrontendOptions &options)
      : entry_(entry), relocation_(relocation), options_(options) {}

  BuildFlags read() {
    const auto compiler = llvm::find_if_not(entry_.words, isLauncher);
    if (compiler == entry_.words.end())
      throw Error(ErrorKind::Usage, "the compilation database has no command for this file", entry_.file);
    const llvm::opt::InputArgList arguments =
        parse(expanded(llvm::ArrayRef(entry_.words).drop_front(compiler + 1 - entry_.words.begin())));
    const Toolchain toolchain = toolchainNamed(*compiler);
    checkLanguage(arguments, toolchain);

    flags_.arguments = flags_.dialect = toolchain.arguments;
    flags_.foreignCompiler = toolchain.isClang ? "" : *compiler;
    for (const llvm::opt::Arg *argument : arguments)
      add(*argument, arguments);
    if (toolchain.headerFolder && !arguments.hasArg(flag::OPT_nostdinc, flag::OPT__sysroot_EQ))
      flags_.arguments.push_back("-idirafter" + *toolchain.headerFolder);
    dropPrecompiledHeader();
    return std::move(flags_);
  }

private:
  using Words = llvm::SmallVector<const char *>;

  [[noreturn]] void refuse(const std::string &message) const {
    throw Error(ErrorKind::Unsupported, message, entry_.file);
  }

  /// The words, with the contents of each `@file` in its place.
  Words expanded(llvm::ArrayRef<std::string> given) {
    Words words;
    for (const std::string &word : given)
      words.push_back(word.starts_with('@') ? strings_.save("@" + relocated(word.substr(1))).data() : word.c_str());
    llvm::cl::ExpansionContext expansion(memory_, llvm::cl::TokenizeGNUCommandLine);
    if (llvm::Error fault = expansion.setCurrentDir(entry_.directory).expandResponseFiles(words))
      throw Error(ErrorKind::Usage, "cannot read the flags of this file: " + toString(std::move(fault)), entry_.file);
    for (llvm::StringRef word : words)
      if (word.consume_front("@"))
        throw Error(ErrorKind::Usage, "the flags of this file are in '" + word.str() + "', which is missing",
                    entry_.file);
    return words;
  }

  llvm::opt::InputArgList parse(const Words &words) const {
    unsigned index = 0, missing = 0;
    llvm::opt::InputArgList arguments =
        clang::driver::getDriverOptTable().ParseArgs(words, index, missing, llvm::opt::Visibility(flag::ClangOption));
    if (missing != 0)
      throw Error(ErrorKind::Usage, std::string("the build's flag ") + words[index] + " has no value", entry_.file);
    return arguments;
  }

  Toolchain toolchainNamed(const std::string &compiler) const {
    if (std::optional<Toolchain> toolchain = toolchainOf(compiler))
      return *toolchain;
    if (llvm::none_of(options_.clangArguments, namesTarget))
      refuse("this file is built with '" + compiler +
             "', whose target is not known; if it takes GCC's flags, name its target with -- --target=TRIPLE");
    return {};
  }

  void checkLanguage(const llvm::opt::ArgList &arguments, const Toolchain &toolchain) const {
    const llvm::StringRef named = arguments.getLastArgValue(flag::OPT_x, "none");
    const llvm::StringRef file = entry_.file;
    const bool compilesCxx = toolchain.compilesCxx || arguments.getLastArgValue(flag::OPT_driver_mode) == "g++";
    if (named == "none" ? compilesCxx || !(file.ends_with(".c") || file.ends_with(".i"))
                        : named != "c" && named != "cpp-output")
      refuse("the build does not compile this file as C");
  }

  void add(const llvm::opt::Arg &argument, const llvm::opt::ArgList &arguments) {
    const std::string spelling = argument.getAsString(arguments);
    auto matches = [&](const std::string &pattern) { return fnmatch(pattern.c_str(), spelling.c_str(), 0) == 0; };
    if (llvm::any_of(options_.droppedFlags, matches)) {
      flags_.dropped.push_back(spelling);
      return;
    }
    if (!isLostOnClang(argument) && isHarmless(argument, spelling))
      return;
    if (isLostOnClang(argument) ||
        isOneOf(argument, {flag::OPT_UNKNOWN, flag::OPT_specs_EQ, flag::OPT_specs, flag::OPT_config}))
      refuse("the build's flag " + spelling + " may change the meaning of this file, and is not modelled; " +
             "--drop-flag='" + spelling + "' verifies the file without it");

    llvm::opt::Arg moved(argument.getOption(), argument.getSpelling(), argument.getIndex());
    for (const char *value : meaningfulValuesOf(argument))
      moved.getValues().push_back(arguments.MakeArgString(relocated(value)));
    llvm::opt::ArgStringList words;
    moved.render(arguments, words);
    llvm::append_range(flags_.arguments, words);
    if (!isForPreprocessor(argument))
      llvm::append_range(flags_.dialect, words);
    if (!flags_.foreignCompiler.empty() && isOneOf(argument, {flag::OPT_fsanitize_EQ, flag::OPT_fno_sanitize_EQ}))
      addSanitizerMacros(argument);
  }

  /// Clang has a feature test in place of these macros.
  void addSanitizerMacros(const llvm::opt::Arg &argument) {
    const std::string action = argument.getOption().matches(flag::OPT_fsanitize_EQ) ? "-D" : "-U";
    for (llvm::StringRef sanitizer : {"address", "thread"})
      if (argument.containsValue(sanitizer) || argument.containsValue("all"))
        flags_.arguments.push_back(action + "__SANITIZE_" + sanitizer.upper() + "__");
  }

  /// Moves a path that is the whole value, or that follows an option's letter or a macro's opening quote.
  std::string relocated(llvm::StringRef value) const {
    const std::size_t start = value.find('/');
    if (!relocation_ || start == llvm::StringRef::npos)
      return value.str();
    const llvm::StringRef before = value.take_front(start);
    if (!before.empty() && before != "-I" && !before.starts_with("-i") && !before.ends_with("\"") &&
        !before.ends_with("<"))
      return value.str();
    const llvm::StringRef path = value.drop_front(start).rtrim("\">");
    return before.str() + relocation_->present(path.str()).string() + value.drop_front(start + path.size()).str();
  }

  /// CMake names a precompiled header, which only the build's own Clang can read, and then its source.
  void dropPrecompiledHeader() {
    std::vector<std::string> &words = flags_.arguments;
    const std::array<std::string, 2> precompiled{"-Xclang", "-include-pch"}, source{"-Xclang", "-include"};
    constexpr std::ptrdiff_t length = 4;
    if (auto found = std::ranges::search(words, precompiled).begin();
        words.end() - found > length && !std::ranges::search(words, source).empty())
      words.erase(found, found + length);
  }

  const Entry &entry_;
  const std::optional<Relocation> &relocation_;
  const FrontendOptions &options_;
  llvm::BumpPtrAllocator memory_;
  llvm::StringSaver strings_{memory_};
  BuildFlags flags_;
};

} // namespace

BuildFlags buildFlagsOf(const Entry &entry, const std::optional<Relocation> &relocation,
                        const FrontendOptions &options) {
  return FlagReader(entry, relocation, options).read();
}

} // namespace unheap::frontend
