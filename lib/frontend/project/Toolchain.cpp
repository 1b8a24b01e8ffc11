#include "Toolchain.h"

#include "Relocation.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/Support/FileSystem.h>
#include <llvm/Support/Path.h>
#include <llvm/Support/Program.h>
#include <llvm/TargetParser/Host.h>
#include <llvm/TargetParser/Triple.h>

namespace unheap::frontend {
namespace {

/// The two parts of a name such as `arm-linux-gnueabihf-gcc-12`.
struct CompilerName {
  std::string prefix, driver;

  explicit CompilerName(llvm::StringRef program) {
    llvm::StringRef name = llvm::sys::path::filename(program, llvm::sys::path::Style::windows);
    name.consume_back_insensitive(".exe");
    if (!name.consume_back("-posix"))
      name.consume_back("-win32");
    if (name.starts_with("c89") || name.starts_with("c99"))
      name = name.take_front(3);
    else
      name = name.rtrim("0123456789.").rtrim('-');
    const std::size_t dash = name.rfind('-');
    prefix = dash == llvm::StringRef::npos ? "" : name.take_front(dash);
    driver = name.substr(dash + 1);
  }

  bool isClang() const { return driver.starts_with("clang") || driver == "icx"; }
  bool isCxx() const { return driver.ends_with("++"); }
  bool isKnown() const {
    return llvm::is_contained({"cc", "gcc", "clang", "c89", "c99", "icc", "icx", "mpicc", "c++", "g++", "clang++"},
                              driver);
  }
  /// These wrap a compiler for the machine itself.
  bool isNative() const { return prefix.empty() || prefix == "musl" || prefix == "afl"; }
};

/// The file behind a compiler's name, or an empty path.
std::filesystem::path installedCompiler(const std::string &program) {
  const llvm::ErrorOr<std::string> path = llvm::sys::findProgramByName(program);
  return path && llvm::sys::fs::exists(*path) ? realPathOf(*path) : "";
}

bool isHostTarget(const llvm::Triple &target) {
  const llvm::Triple host(llvm::sys::getProcessTriple());
  return target.getArch() == host.getArch() && target.getOS() == host.getOS() && !target.isX32();
}

void addTarget(Toolchain &toolchain, const llvm::Triple &target) {
  toolchain.arguments.push_back("--target=" + target.str());
  // On Arm with no operating system, GCC makes an enumeration as small as it can be, and Clang does not.
  if (!toolchain.isClang && (target.isARM() || target.isThumb()) && target.isOSUnknown())
    toolchain.arguments.emplace_back("-fshort-enums");
}

} // namespace

std::optional<Toolchain> toolchainOf(const std::string &program) {
  CompilerName name(program);
  const std::filesystem::path installed = program.empty() ? "" : installedCompiler(program);
  // A plain name may be a link to any compiler.
  if (CompilerName real(installed.native()); name.driver.ends_with("cc") && name.prefix.empty() && real.isKnown())
    name = real;
  if (!name.isKnown())
    return std::nullopt;

  Toolchain toolchain{.isClang = name.isClang(), .compilesCxx = name.isCxx()};
  if (name.driver == "c89" || name.driver == "c99")
    toolchain.arguments.push_back("-std=" + name.driver);
  if (name.isNative())
    return toolchain;
  const llvm::Triple target(llvm::Triple::normalize(name.prefix));
  if (target.getArch() == llvm::Triple::UnknownArch)
    return std::nullopt;
  if (isHostTarget(target))
    return toolchain;
  addTarget(toolchain, target);
  if (const auto headers = installed.parent_path().parent_path() / name.prefix / "include";
      !installed.empty() && llvm::sys::fs::is_directory(headers.native()))
    toolchain.headerFolder = headers;
  return toolchain;
}

bool isLauncher(const std::string &program) {
  const llvm::StringRef name = llvm::sys::path::stem(program);
  return name == "ccache" || name == "sccache" || name == "distcc" || name == "icecc" || name == "buildcache";
}

} // namespace unheap::frontend
