#include "HarmlessFlags.h"

#include <clang/Driver/Options.h>
#include <llvm/ADT/STLExtras.h>

namespace unheap::frontend {
namespace {

// clang-format off
/// How the names of GCC's and Clang's `-f` flags start, `no-` aside, that only steer the compiler or its code generator.
constexpr llvm::StringLiteral generatorFeatures[] = {
    // Messages, dumps and debugging information.
    "analyzer", "callgraph-info", "color-diagnostics", "compare-debug", "crash-diagnostics", "debug-", "diagnostics-",
    "dump-", "dwarf2-", "eliminate-unused-", "emit-struct-debug", "max-errors", "mem-report", "merge-debug-",
    "opt-info", "optimization-record", "record-gcc-switches", "save-optimization-record", "stack-usage", "time-",
    "track-macro-expansion", "var-tracking", "pch-", "proc-stat-report",
    // Profiles.
    "auto-profile", "branch-probabilities", "coverage-", "cs-profile-", "profile-", "test-coverage",
    // Optimisation.
    "aggressive-loop-", "align-", "allow-store-data-races", "caller-saves", "code-hoisting", "conserve-stack",
    "cprop-", "crossjumping", "cse-", "dce", "devirtualize", "dse", "early-inlining", "fat-lto-", "forward-propagate",
    "gcse", "graphite", "guess-branch-", "hoist-", "if-conversion", "indirect-inlining", "inline-functions",
    "inline-limit", "ipa-", "ira-", "isolate-erroneous-", "keep-", "lifetime-dse", "live-", "loop-", "lra-", "lto",
    "min-function-alignment", "move-loop-", "optimize-", "partial-inlining", "peephole", "predictive-", "ree",
    "printf-return-value",
    "reorder-", "rerun-", "sched", "section-anchors", "sel-sched", "shrink-wrap", "split-", "ssa-", "store-merging",
    "strict-volatile-bitfields", "thread-jumps", "toplevel-reorder", "tree-", "unroll-", "vect-cost-", "version-loops",
    // Registers, the stack and linking.
    "call-saved-", "call-used-", "fixed-r", "fixed-x", "gnu-unique", "harden-", "stack-check", "stack-limit", "stack-reuse",
    "use-ld", "zero-call-used-regs", "canonical-system-headers", "working-directory", "data-sections",
    "function-sections", "omit-frame-pointer", "stack-protector-explicit"};

/// The same for `-m`.
constexpr llvm::StringLiteral generatorMachineFlags[] = {
    "accumulate-outgoing-args", "apcs", "avx256-split-", "direct-extern-access", "fentry", "fix-", "fp-ret-in-387",
    "function-return", "harden-sls", "incoming-stack-boundary", "indirect-branch", "long-calls", "longcalls",
    "nop-mcount", "poke-function-name", "preferred-stack-boundary", "record-mcount", "sched-", "thumb-interwork",
    "stringop-strategy", "tls-dialect", "tune=", "word-relocations"};

/// GCC's spec files that choose a variant of the C library, or harden the generated code.
constexpr llvm::StringLiteral knownSpecs[] = {
    "nano.specs", "nosys.specs", "rdimon.specs", "redhat-hardened-cc1", "redhat-annobin-cc1", "pie-compile.specs"};
// clang-format on

bool isIn(llvm::StringRef spelling, llvm::StringRef letter, llvm::ArrayRef<llvm::StringLiteral> starts) {
  if (!spelling.consume_front(letter))
    return false;
  spelling.consume_front("no-");
  return llvm::any_of(starts, [&](llvm::StringRef start) { return spelling.starts_with(start); });
}

} // namespace

bool isOneOf(const llvm::opt::Arg &argument, std::initializer_list<unsigned> options) {
  return llvm::any_of(options, [&](unsigned option) { return argument.getOption().matches(option); });
}

bool isHarmless(const llvm::opt::Arg &argument, llvm::StringRef spelling) {
  using namespace clang::driver::options;
  if (isOneOf(argument, {OPT_specs_EQ, OPT_specs}))
    return llvm::any_of(knownSpecs, [&](llvm::StringRef name) { return spelling.ends_with(name); });
  // These are in harmless groups, but change the type of string literals and the predefined macros.
  if (isOneOf(argument, {OPT_Wwrite_strings, OPT_Wno_write_strings, OPT_undef}))
    return false;
  const bool namesFiles = isOneOf(argument, {OPT_INPUT, OPT__DASH_DASH, OPT_o, OPT_x, OPT_Action_Group, OPT_M_Group,
                                             OPT_save_temps_EQ, OPT_save_stats_EQ, OPT_dumpdir, OPT_pipe});
  const bool reports = isOneOf(argument, {OPT_Diag_Group, OPT_pedantic_Group, OPT_w, OPT_v, OPT_H, OPT_d_Group,
                                          OPT_DebugInfo_Group, OPT__serialize_diags, OPT_pg, OPT_p});
  const bool isForLaterStage = argument.getOption().hasFlag(LinkerInput) ||
                               isOneOf(argument, {OPT_Link_Group, OPT_Wa_COMMA, OPT_Xassembler, OPT_mllvm, OPT__param,
                                                  OPT_clang_ignored_gcc_optimization_f_Group});
  // Clang reads a flag of GCC's that starts with -g as unknown, and all of those are about debugging information.
  const bool isForDebugger = argument.getOption().matches(OPT_UNKNOWN) && spelling.starts_with("-g");
  return namesFiles || reports || isForLaterStage || isForDebugger || isIn(spelling, "-f", generatorFeatures) ||
         isIn(spelling, "-m", generatorMachineFlags);
}

} // namespace unheap::frontend
