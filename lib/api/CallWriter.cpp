#include "CallWriter.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/Sequence.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FormatVariadic.h>

namespace unheap::api {
namespace {

class CallWriter {
public:
  CallWriter(const Module &module, const Operation &operation, const CallSite &site, Code &code)
      : module_(module), operation_(operation), site_(site), code_(code) {}

  void write() {
    openIf(guards());
    for (const Argument &argument : operation_.arguments)
      if (argument.kind == Kind::Variable)
        declare(argument);
    openIf(conditions(/*onBlocks=*/false));
    for (const Argument &argument : operation_.arguments)
      allocate(argument);
    const bool mayBeSkipped = !conditions(/*onBlocks=*/true).empty();
    openIf(conditions(/*onBlocks=*/true));
    if (site_.probes)
      for (auto [index, candidate] : llvm::enumerate(operation_.candidates))
        code_.line(llvm::formatv("{0}({1}, {2});", probeFunction, index, spell(candidate.condition)));
    call();
    for (const Argument &argument : operation_.arguments)
      settle(argument);
    keepResult();
    if (mayBeSkipped) {
      code_.reopen("else");
      for (const Argument &argument : operation_.arguments)
        if (isAllocated(argument))
          discard(variableOf(argument), "");
    }
    for (; opened_ > 0; --opened_)
      code_.close();
  }

private:
  using Kind = Argument::Kind;
  using Fate = Argument::Fate;
  using Passing = Argument::Passing;

  const Handle &handleOf(Slot slot) const { return module_.handles[slot.handle]; }
  std::string variableOf(Slot slot) const {
    return handleOf(slot)
        .variables[site_.ending && site_.ending->handle == slot.handle ? site_.ending->number : slot.number];
  }
  std::string variableOf(const Argument &argument) const {
    return argument.kind == Kind::Handle ? variableOf(argument.slot) : argument.name;
  }
  bool isAllocated(const Argument &argument) const {
    return argument.kind == Kind::String || argument.kind == Kind::Block ||
           (argument.fate == Fate::Initialised && argument.passing != Passing::Nothing);
  }

  std::string passed(const Argument &argument) const {
    return (argument.passing == Passing::Address    ? "&"
            : argument.passing == Passing::Contents ? "*"
                                                    : "") +
           variableOf(argument);
  }
  std::string spell(const Pattern &pattern) const {
    std::string text = pattern.filled([&](unsigned index) {
      const Argument &argument = operation_.arguments[index];
      return argument.passing == Passing::Itself ? passed(argument) : "(" + passed(argument) + ")";
    });
    constexpr std::string_view null = "((void *)0)";
    for (std::size_t at = text.find(null); at != std::string::npos; at = text.find(null))
      text.replace(at, null.size(), "NULL");
    return text;
  }

  void openIf(const std::vector<std::string> &conditions) {
    if (conditions.empty())
      return;
    code_.open("if (" + llvm::join(conditions, " && ") + ")");
    ++opened_;
  }

  bool involves(std::size_t handle) const {
    return (operation_.result.makesHandle() && operation_.result.slot.handle == handle) ||
           llvm::any_of(operation_.arguments,
                        [&](const Argument &each) { return each.kind == Kind::Handle && each.slot.handle == handle; });
  }

  /// Whether a live one of the other handle rules the call out.
  bool isInTheWay(std::size_t other, const Argument &argument) const {
    const Handle &handle = module_.handles[other];
    if (handleOf(argument.slot).kind == Handle::Kind::Statics)
      return argument.endsHandle() && other != argument.slot.handle && handle.kind != Handle::Kind::Cursor;
    return handle.owners.contains(argument.slot.handle) &&
           (handle.isLoan ? argument.endsHandle() : operation_.mutates) && !involves(other);
  }

  std::vector<std::string> guards() const {
    std::vector<std::string> tests;
    const auto require = [&](const std::string &test) {
      if (!llvm::is_contained(tests, test))
        tests.push_back(test);
    };
    for (const Argument &argument : operation_.arguments) {
      if (argument.kind != Kind::Handle) {
        if (argument.fate == Fate::Borrowed && !isOpening())
          require("!" + argument.name);
        continue;
      }
      if (site_.certain != argument.slot.handle && (argument.makesHandle() || !argument.mayBeNull))
        require((argument.makesHandle() ? "!" : "") + variableOf(argument));
      for (const std::size_t other : llvm::seq(module_.handles.size()))
        if (!site_.ending && isInTheWay(other, argument))
          for (const std::string &variable : module_.handles[other].variables)
            require("!" + variable);
    }
    if (operation_.result.makesHandle() && site_.certain != operation_.result.slot.handle)
      require("!" + variableOf(operation_.result.slot));
    return tests;
  }

  bool isOpening() const {
    return site_.certain &&
           (operation_.result.makesHandle() ? operation_.result.slot.handle == site_.certain
                                            : llvm::any_of(operation_.arguments, [&](const Argument &each) {
                                                return each.makesHandle() && each.slot.handle == site_.certain;
                                              }));
  }

  /// A condition on a string or a block can only be tested once that is there, and its size may need another first.
  std::vector<std::string> conditions(bool onBlocks) const {
    std::vector<std::string> tests;
    for (const Pattern &condition : operation_.conditions) {
      const auto needsBlock = [&](unsigned index) {
        return condition.mentions(index) && isAllocated(operation_.arguments[index]);
      };
      const bool isLoose =
          condition.text().find_first_of("|?,") != std::string::npos && operation_.conditions.size() > 1;
      if (llvm::any_of(llvm::seq<unsigned>(operation_.arguments.size()), needsBlock) == onBlocks)
        tests.push_back(isLoose ? "(" + spell(condition) + ")" : spell(condition));
    }
    return tests;
  }

  void declare(const Argument &argument) {
    const bool isScalar = argument.fills.size() == 1 && argument.fills.front().path.empty();
    code_.line(argument.declarator.filled(argument.name) + (isScalar ? " = " + argument.fills.front().value : "") +
               ";");
    for (const Fill &fill : llvm::ArrayRef(argument.fills).drop_front(isScalar ? 1 : 0))
      code_.line(argument.name + fill.path + " = " + fill.value + ";");
  }

  void allocate(const Argument &argument) {
    if (!isAllocated(argument))
      return;
    const std::string name = variableOf(argument);
    const bool isDeclared = argument.kind == Kind::Handle || argument.fate == Fate::Borrowed;
    const std::string target = isDeclared ? name : argument.declarator.filled(name);
    if (argument.kind == Kind::String) {
      const bool isPlain = argument.declarator.filled("") == "char *";
      return code_.line(target + (isPlain ? " = " : " = (void *)") + "unheap_string();");
    }
    const std::string count = argument.count.empty() ? "1" : spell(argument.count);
    code_.line(target + " = malloc(" +
               (count == "1" ? "" : (count.find(' ') == std::string::npos ? count : "(" + count + ")") + " * ") +
               "sizeof *" + name + ");");
    code_.line("__VERIFIER_assume(" + name + " != NULL);");
    const bool isMany = count != "1" && !argument.fills.empty();
    if (isMany)
      code_.open(llvm::formatv("for (size_t {0} = 0; {0} < (size_t)({1}); {0}++)", module_.indexName, count));
    for (const Fill &fill : argument.fills)
      code_.line(name + (isMany ? "[" + module_.indexName + "]" : "[0]") + fill.path + " = " + fill.value + ";");
    if (isMany)
      code_.close();
  }

  bool dependsOnSuccess() const {
    return !operation_.result.success.empty() && llvm::any_of(operation_.arguments, [](const Argument &each) {
      return each.fate == Fate::Stored || each.fate == Fate::Initialised;
    });
  }
  std::string success() const { return dependsOnSuccess() ? operation_.result.success.filled(module_.resultName) : ""; }

  void call() {
    std::vector<std::string> arguments;
    for (const Argument &argument : operation_.arguments)
      if (argument.passing != Passing::Nothing)
        arguments.push_back(passed(argument));
    const std::string text = operation_.prototype.name + "(" + llvm::join(arguments, ", ") + ");";
    const Result &result = operation_.result;
    isResultKept_ = !dependsOnSuccess() && result.fate == Result::Fate::Created;
    if (isResultKept_)
      code_.line(variableOf(result.slot) + " = " + text);
    else if (dependsOnSuccess() || (result.fate != Result::Fate::Ignored && result.fate != Result::Fate::Shared))
      code_.line(result.declarator.filled(module_.resultName) + " = " + text);
    else
      code_.line(text);
  }

  void discard(const std::string &variable, const std::string &condition) {
    if (!condition.empty())
      code_.open("if (" + condition + ")");
    code_.line("free(" + variable + ");");
    code_.line(variable + " = NULL;");
    if (!condition.empty())
      code_.close();
  }

  void settle(const Argument &argument) {
    const std::string name = variableOf(argument), failure = dependsOnSuccess() ? "!(" + success() + ")" : "";
    if (argument.passing == Passing::Nothing) {
      if (argument.fate != Fate::Used)
        code_.guarded(argument.makesHandle() ? success() : "", name + (argument.makesHandle() ? " = 1;" : " = 0;"));
    } else if (argument.kind != Kind::Handle) {
      if (argument.fate == Fate::Filled || (argument.fate == Fate::Used && isAllocated(argument)))
        code_.line("free((void *)" + name + ");");
      else if (argument.fate == Fate::Stored && !failure.empty())
        code_.guarded(failure, "free(" + name + ");");
    } else if (argument.fate == Fate::Finalised || (argument.fate == Fate::Initialised && !failure.empty())) {
      discard(name, argument.fate == Fate::Finalised ? "" : failure);
    } else if (argument.fate == Fate::Taken || argument.fate == Fate::Stored) {
      code_.guarded(argument.fate == Fate::Stored ? success() : "", name + " = NULL;");
    }
  }

  void forgetCursors() {
    for (auto [index, handle] : llvm::enumerate(module_.handles)) {
      const auto isSet = [&, own = index](const Argument &each) {
        return each.makesHandle() && each.slot.handle == own;
      };
      if (handle.kind == Handle::Kind::Cursor && llvm::none_of(operation_.arguments, isSet))
        for (const std::string &variable : handle.variables)
          code_.line(variable + " = NULL;");
    }
  }

  void keepResult() {
    const Result &result = operation_.result;
    if (operation_.mutates && !site_.ending && !isOpening())
      forgetCursors();
    if (result.fate == Result::Fate::Ignored || isResultKept_)
      return;
    if (result.fate == Result::Fate::Read)
      return code_.guarded(module_.resultName, "(void)*(volatile const char *)" + module_.resultName + ";");
    if (result.fate == Result::Fate::Freed) {
      if (!site_.onBlock.empty())
        code_.guarded(module_.resultName, site_.onBlock);
      return code_.line("free((void *)" + module_.resultName + ");");
    }
    const std::string variable = variableOf(result.slot);
    if (result.fate == Result::Fate::Shared) {
      code_.line(variable + " = " + variableOf(operation_.arguments.front()) + ";");
    } else if (result.fate == Result::Fate::Copied) {
      code_.line(variable + " = malloc(sizeof *" + variable + ");");
      code_.line("__VERIFIER_assume(" + variable + " != NULL);");
      code_.line("*" + variable + " = " + module_.resultName + ";");
    } else {
      const bool isConstant = result.declarator != handleOf(result.slot).declarator;
      code_.guarded(result.fate == Result::Fate::Replaces && !result.mayBeNull ? module_.resultName : "",
                    variable + (isConstant ? " = (void *)" : " = ") + module_.resultName + ";");
    }
  }

  const Module &module_;
  const Operation &operation_;
  const CallSite &site_;
  Code &code_;
  unsigned opened_ = 0;
  bool isResultKept_ = false;
};

} // namespace

void writeCall(const Module &module, const Operation &operation, const CallSite &site, Code &code) {
  CallWriter(module, operation, site, code).write();
}

} // namespace unheap::api
