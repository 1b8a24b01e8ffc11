// The driver: a loop that picks one call in each round, and then the calls that release what is left.
#include "CallWriter.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/Sequence.h>
#include <llvm/ADT/StringExtras.h>

#include <filesystem>
#include <functional>

namespace unheap::api {
namespace {

constexpr const char *stringMaker = R"(
/* A string of any length and contents. */
static char *unheap_string(void) {
  size_t unheap_length = __VERIFIER_nondet_ulong();
  __VERIFIER_assume(unheap_length < PTRDIFF_MAX);
  char *unheap_text = malloc(unheap_length + 1);
  __VERIFIER_assume(unheap_text != NULL);
  for (size_t unheap_at = 0; unheap_at < unheap_length; unheap_at++)
    unheap_text[unheap_at] = __VERIFIER_nondet_char();
  unheap_text[unheap_length] = 0;
  return unheap_text;
}
)";

constexpr const char *lastingStrings = R"(
/* The module keeps pointers to these without copying them, so they live until the end. */
static char *unheap_first_string, *unheap_second_string;
static char *unheap_lasting_string(void) { return __VERIFIER_nondet_int() ? unheap_first_string : unheap_second_string; }
)";

bool makes(const Operation &operation, std::size_t handle) {
  return (operation.result.makesHandle() && operation.result.slot.handle == handle) ||
         llvm::any_of(operation.arguments,
                      [&](const Argument &each) { return each.makesHandle() && each.slot.handle == handle; });
}

std::size_t usesOf(const Operation &operation, std::size_t handle) {
  return llvm::count_if(operation.arguments, [&](const Argument &each) {
    return each.kind == Argument::Kind::Handle && each.slot.handle == handle;
  });
}

/// Whether the call ends the one handle of this kind that it gets, and leaves no other behind.
bool releases(const Module &module, const Operation &operation, std::size_t handle) {
  return usesOf(operation, handle) == 1 && !operation.result.makesHandle() &&
         operation.result.fate != Result::Fate::Replaces &&
         llvm::none_of(operation.arguments, std::mem_fn(&Argument::makesHandle)) &&
         llvm::any_of(operation.arguments, [&](const Argument &each) {
           return each.slot.handle == handle &&
                  (each.endsHandle() || (each.kind == Argument::Kind::Handle && each.fate == Argument::Fate::Stored &&
                                         module.handles[handle].isLoan));
         });
}

class DriverWriter {
public:
  DriverWriter(const Module &module, const DriverOptions &options)
      : module_(module), options_(options), central_(centralHandle()) {}

  std::string write() {
    writeMain();
    std::string text =
        llvm::join(llvm::map_range(module_.callbacks, [](auto &each) { return "\n" + each + "\n"; }), "") + "\n" +
        (options_.isWeak ? "__attribute__((weak)) " : "") + "int main(void) {\n";
    if (llvm::StringRef(text + code_.text()).contains("unheap_lasting_string"))
      text = lastingStrings + text +
             "  unheap_first_string = unheap_string();\n  unheap_second_string = unheap_string();\n" + code_.text() +
             "  free(unheap_first_string);\n  free(unheap_second_string);\n";
    else
      text += code_.text();
    text += "  return 0;\n}\n";
    if (llvm::StringRef(text).contains("unheap_string"))
      text = stringMaker + text;
    return heading() + includeLines(module_.header, options_.path) + prototypesFor(text) + declarations() + text;
  }

private:
  using Step = std::function<void()>;

  /// The handle that every sequence of calls is about, if there is one. Nothing that happens before its creation or
  /// after its end can then matter, so those two stay out of the loop.
  std::optional<std::size_t> centralHandle() const {
    std::optional<std::size_t> central;
    for (auto [index, handle] : llvm::enumerate(module_.handles)) {
      if (handle.variables.empty() || handle.kind == Handle::Kind::Cursor || !handle.owners.empty())
        continue;
      if (central || handle.variables.size() > 1 || module_.hasState)
        return std::nullopt;
      central = index;
    }
    if (!central)
      return std::nullopt;
    for (const Operation &operation : module_.operations)
      for (const Argument &argument : operation.arguments)
        if (argument.kind == Argument::Kind::Handle &&
            (argument.slot.handle == central ? argument.endsHandle() && !releases(module_, operation, *central)
                                             : makes(operation, *central)))
          return std::nullopt;
    return central;
  }

  /// Whether null is an empty handle, which some call can fill.
  bool startsEmpty(std::size_t handle) const {
    return llvm::any_of(module_.operations, [&](const Operation &operation) {
      return llvm::any_of(operation.arguments,
                          [&](auto &each) { return each.mayBeNull && each.slot.handle == handle; });
    });
  }
  bool startsAsZeros(std::size_t handle) const {
    return module_.handles[handle].kind == Handle::Kind::Held &&
           llvm::none_of(module_.operations, [&](const Operation &each) { return makes(each, handle); });
  }

  Step callOf(const Operation &operation, CallSite site) {
    site.probes = options_.probed != nullptr && options_.probed->prototype.name == operation.prototype.name;
    return [this, &operation, site] { writeCall(module_, operation, site, code_); };
  }

  void writeChoice(const std::vector<Step> &steps) {
    if (steps.size() == 1)
      return steps.front()();
    code_.line("switch (__VERIFIER_nondet_int()) {");
    for (auto [index, step] : llvm::enumerate(steps)) {
      code_.open(index + 1 < steps.size() ? "case " + std::to_string(index) + ":" : "default:");
      step();
      code_.line("break;");
      code_.close();
    }
    code_.line("}");
  }

  void writeZeros(const std::string &variable) {
    code_.line(variable + " = calloc(1, sizeof *" + variable + ");");
    code_.line("__VERIFIER_assume(" + variable + " != NULL);");
  }

  /// With these, a call of the first variables stands for one of any.
  void writeExchange(std::size_t index, const std::string &other) {
    const Handle &handle = module_.handles[index];
    std::vector<std::string> absent, cursors;
    for (const Handle &each : module_.handles)
      for (const std::string &variable : each.variables)
        if (each.owners.contains(index))
          absent.push_back("!" + variable);
        else if (each.kind == Handle::Kind::Cursor && handle.kind != Handle::Kind::Cursor)
          cursors.push_back(variable);
    if (!absent.empty())
      code_.open("if (" + llvm::join(absent, " && ") + ")");
    code_.line(handle.declarator.filled("unheap_first") + " = " + handle.variables.front() + ";");
    code_.line(handle.variables.front() + " = " + other + ";");
    code_.line(other + " = unheap_first;");
    for (const std::string &cursor : cursors)
      code_.line(cursor + " = NULL;");
    if (!absent.empty())
      code_.close();
  }

  void addOwnSteps(std::size_t index, std::vector<Step> &steps) {
    const Handle &handle = module_.handles[index];
    for (const std::string &other : llvm::ArrayRef(handle.variables).drop_front())
      steps.emplace_back([=, this] { writeExchange(index, other); });
    if (handle.kind != Handle::Kind::Held || index == central_)
      return;
    const std::string &variable = handle.variables.front();
    if (startsAsZeros(index))
      steps.emplace_back([&, this] {
        code_.open("if (!" + variable + ")");
        writeZeros(variable);
        code_.close();
      });
    if (!handle.owners.empty() &&
        llvm::none_of(module_.operations, [&](auto &each) { return releases(module_, each, index); }))
      steps.emplace_back([&, this] {
        code_.line("free(" + variable + ");");
        code_.line(variable + " = NULL;");
      });
  }

  void writeRelease(Slot slot) {
    const Handle &handle = module_.handles[slot.handle];
    const std::string &variable = handle.variables[slot.number];
    std::vector<Step> steps;
    bool mayBeRefused = false;
    const Operation *drain = nullptr;
    for (const Operation &operation : module_.operations) {
      if (operation.drains && usesOf(operation, slot.handle) == 1 && !drain)
        drain = &operation;
      if (!releases(module_, operation, slot.handle))
        continue;
      steps.push_back(callOf(operation, {.certain = slot.handle, .ending = slot}));
      mayBeRefused |= !operation.conditions.empty() || llvm::any_of(operation.arguments, [&](const Argument &each) {
        return each.kind == Argument::Kind::Handle && each.slot.handle != slot.handle;
      });
    }
    if (steps.empty() && handle.kind != Handle::Kind::Held && !drain)
      return;
    const bool isOptional = !startsEmpty(slot.handle) || llvm::any_of(module_.operations, [&](const Operation &each) {
      return releases(module_, each, slot.handle) && llvm::none_of(each.arguments, std::mem_fn(&Argument::mayBeNull));
    });
    code_.open(isOptional ? "if (" + variable + ")" : "");
    if (drain) {
      code_.open("for (int unheap_more = 1; unheap_more;)");
      code_.line("unheap_more = 0;");
      callOf(*drain, {.certain = slot.handle, .ending = slot, .onBlock = "unheap_more = 1;"})();
      code_.close();
    }
    if (!steps.empty())
      writeChoice(steps);
    else if (handle.kind == Handle::Kind::Held)
      code_.line("free(" + variable + ");");
    if (mayBeRefused)
      code_.line("__VERIFIER_assume(!" + variable + ");");
    code_.close();
  }

  void writeReleases() {
    const auto turnOf = [](const Handle &handle) {
      return handle.kind == Handle::Kind::Statics ? 2 : handle.owners.empty() ? 1 : 0;
    };
    for (const int turn : {0, 1, 2})
      for (const std::size_t index : llvm::reverse(llvm::seq(module_.handles.size())))
        if (const Handle &handle = module_.handles[index];
            turnOf(handle) == turn && handle.kind != Handle::Kind::Cursor)
          for (const std::size_t number : llvm::seq(handle.variables.size()))
            writeRelease({index, number});
  }

  void writeMain() {
    std::vector<std::string> lent;
    for (const Handle &handle : module_.handles)
      for (const std::string &variable : handle.variables)
        code_.line(handle.declarator.filled(variable) + (handle.kind == Handle::Kind::Statics ? " = 0;" : " = NULL;"));
    std::vector<Step> openings, steps;
    const bool isAlwaysThere = central_ && !startsEmpty(*central_);
    for (const Operation &operation : module_.operations) {
      for (const Argument &argument : operation.arguments)
        if (argument.fate == Argument::Fate::Borrowed && !llvm::is_contained(lent, argument.name))
          code_.line(argument.declarator.filled(lent.emplace_back(argument.name)) + " = NULL;");
      const CallSite site{.certain = isAlwaysThere ? central_ : std::nullopt};
      if (!central_ || !releases(module_, operation, *central_))
        (isAlwaysThere && makes(operation, *central_) ? openings : steps).push_back(callOf(operation, site));
    }
    for (auto [index, handle] : llvm::enumerate(module_.handles))
      if (!handle.variables.empty())
        addOwnSteps(index, steps);

    if (isAlwaysThere && openings.empty())
      writeZeros(module_.handles[*central_].variables.front());
    else if (isAlwaysThere)
      writeChoice(openings);
    if (!steps.empty()) {
      code_.open("while (" + (isAlwaysThere ? module_.handles[*central_].variables.front() + " && " : "") +
                 "__VERIFIER_nondet_int())");
      writeChoice(steps);
      code_.close();
    }
    writeReleases();
    for (const std::string &variable : lent)
      code_.line("free(" + variable + ");");
  }

  std::string heading() const {
    std::string text = "/* Written by unheap. This calls the functions of " +
                       inComment(std::filesystem::path(module_.header).filename()) + " in every order.";
    for (const std::string &assumption : module_.assumptions)
      text += "\n * It assumes that " + inComment(assumption) + ".";
    for (const auto &[prototype, reason] : module_.omissions)
      text += "\n * " + inComment(prototype.name + " is left out: " + reason) + ".";
    return text + " */\n";
  }

  static std::string prototypesFor(llvm::StringRef code) {
    const std::pair<const char *, std::string> inputs[] = {{"_Bool", "bool"},
                                                           {"char", "char"},
                                                           {"unsigned char", "uchar"},
                                                           {"short", "short"},
                                                           {"unsigned short", "ushort"},
                                                           {"int", "int"},
                                                           {"unsigned", "uint"},
                                                           {"long", "long"},
                                                           {"unsigned long", "ulong"},
                                                           {"long long", "longlong"},
                                                           {"unsigned long long", "ulonglong"},
                                                           {"float", "float"},
                                                           {"double", "double"}};
    std::string text = "\n";
    for (const auto &[type, suffix] : inputs)
      if (code.contains("__VERIFIER_nondet_" + suffix + "("))
        text += type + (" __VERIFIER_nondet_" + suffix) + "(void);\n";
    return code.contains("__VERIFIER_assume") ? text + "void __VERIFIER_assume(int);\n" : text;
  }

  std::string declarations() const {
    std::vector<std::string> all = module_.declarations;
    if (options_.probed) {
      llvm::copy_if(module_.candidateDeclarations, std::back_inserter(all),
                    [&](const std::string &each) { return !llvm::is_contained(module_.declarations, each); });
      all.push_back("static void " + std::string(probeFunction) + "(int unheap_number, _Bool unheap_holds) {}");
    }
    return all.empty() ? "" : "\n/* Copies of the module's own declarations. */\n" + llvm::join(all, "\n") + "\n";
  }

  const Module &module_;
  const DriverOptions &options_;
  std::optional<std::size_t> central_;
  Code code_{1};
};

} // namespace

std::string writeDriver(const Module &module, const DriverOptions &options) {
  return DriverWriter(module, options).write();
}

std::string withDriver(const Module &module, const std::string &path, const std::string &text) {
  std::string renamings = "\n/* The system's headers may have other uses for the module's names. */\n";
  for (const std::string &name : module.ownNames)
    renamings += "#define " + name + " system_" + name + "\n";
  return writeDriver(module, {.path = path, .isWeak = true}) + renamings + "\n" + text;
}

} // namespace unheap::api
