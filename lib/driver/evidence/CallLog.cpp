#include "CallLog.h"

#include "Wording.h"
#include "unheap/frontend/Remarks.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>

namespace unheap::evidence {
namespace {

constexpr std::size_t longestText = 200;

std::string literalFor(const std::string &bytes) {
  std::string text = "\"";
  for (const unsigned char byte : bytes) {
    const std::size_t special = llvm::StringRef("\"\\\n\t\r").find(static_cast<char>(byte));
    if (special != llvm::StringRef::npos)
      text += {'\\', "\"\\ntr"[special]};
    else if (llvm::isPrint(byte))
      text += static_cast<char>(byte);
    else
      text += {'\\', static_cast<char>('0' + byte / 64), static_cast<char>('0' + byte / 8 % 8),
               static_cast<char>('0' + byte % 8)};
  }
  return text + '"';
}

/// The characters that a pointer leads to, as a literal of C. Nothing for any other block.
std::optional<std::string> textAt(const ir::Program &program, const interp::State &state,
                                  const interp::Value &pointer) {
  if (pointer.block <= 0 || !state.block(pointer.block).isLive)
    return std::nullopt;
  const interp::BlockInfo &block = state.block(pointer.block);
  const std::optional<ir::ShapeId> &shape = block.allocation->shape;
  const auto isByte = [](const ir::Shape::Member &member) { return member.type.bits == 8; };
  if (shape ? program.shapes[*shape].members.size() != 1 || !isByte(program.shapes[*shape].members.front())
            : !block.isReadOnly)
    return std::nullopt;
  std::string bytes;
  for (Integer offset = pointer.number; offset < block.size && bytes.size() < longestText; ++offset) {
    const std::optional<interp::Value> byte = state.peek(pointer.block, offset, ir::Type::machine(8, false));
    if (!byte)
      break;
    bytes += static_cast<char>(byte->number);
  }
  const Integer size = block.size - pointer.number;
  const std::size_t end = bytes.find('\0');
  if (end != std::string::npos &&
      (end + 1 == size || bytes.size() < size || block.allocation->storage != ir::Storage::Heap))
    return literalFor(bytes.substr(0, end));
  const std::string count = toString(size) + (size == 1 ? " byte" : " bytes");
  return bytes.empty() ? "a buffer of " + count
                       : literalFor(bytes) + (bytes.size() < size ? "... (" : " (") + count + ")";
}

} // namespace

bool isInDriver(const ir::Program &program, ir::Location location) {
  return location.line != 0 && program.files[location.file] == frontend::driverFileName;
}

CallLog::CallLog(const ir::Program &program) : program_(program) {
  std::optional<std::uint32_t> some;
  for (const ir::Function &function : program.functions)
    if (!function.isLibrary && function.location.line != 0)
      hasSeveralFiles_ |=
          std::exchange(some, function.location.file).value_or(function.location.file) != function.location.file;
}

bool CallLog::isHarness(ir::FunctionId id, const interp::State &state) const {
  const ir::Function &function = program_.functions[id];
  return hasSeveralFiles_ ? function.location.file == harnessFile_ : state.callDepth() == 2 && id == state.function();
}

std::string CallLog::argumentText(const interp::State &state, const ir::Expr &argument, ir::Type type) const {
  const interp::Value value = state.evaluate(argument);
  if (!type.isPointer() || value.block > 0)
    return (type.isPointer() ? textAt(program_, state, value) : std::nullopt).value_or(valueText(state, value, type));
  if (value.block < 0)
    return argument.op() == ir::Op::MakePointer ? "a function" : "a pointer to no object";
  return value.number == 0 ? "NULL" : "(void *)" + toString(value.number);
}

void CallLog::note(const ir::Stmt &statement, const interp::State &state) {
  const ir::Function &running = program_.functions[state.function()];
  if (state.callDepth() == 2 && !running.isLibrary && !harnessFile_)
    harnessFile_ = running.location.file;
  if (state.callDepth() < openDepth_)
    openDepth_ = 0;
  if (const auto *exit = statement.as<ir::Return>(); exit != nullptr && state.callDepth() == openDepth_) {
    if (exit->value && running.result)
      calls_.latest()->text += " returns " + argumentText(state, *exit->value, *running.result);
    openDepth_ = 0;
  }
  const auto *call = statement.as<ir::Call>();
  if (call == nullptr || openDepth_ != 0 || state.callDepth() < 2 || running.isLibrary ||
      !isHarness(state.function(), state))
    return;
  const ir::Function &callee = program_.functions[call->callee];
  if (callee.isLibrary || isHarness(call->callee, state))
    return;
  std::vector<std::string> arguments;
  for (auto [parameter, argument] : llvm::zip(callee.parameters, call->arguments))
    if (const ir::Variable &variable = program_.variables[parameter]; variable.role == ir::Role::User)
      arguments.push_back(argumentText(state, argument, variable.type));
    else if (variable.name.ends_with("_argument"))
      arguments.emplace_back("{...}");
  const ir::Location place = isInDriver(program_, state.location()) ? callee.location : state.location();
  TraceStep step{TraceStep::Kind::Call, place, callee.name + "(" + llvm::join(arguments, ", ") + ")"};
  openDepth_ = state.callDepth() + 1;
  calls_.add(std::move(step));
}

std::vector<TraceStep> CallLog::take() {
  if (calls_.omitted > 0)
    calls_.first.push_back({TraceStep::Kind::Omission, {}, std::to_string(calls_.omitted) + " more calls"});
  llvm::append_range(calls_.first, calls_.last);
  return std::move(calls_.first);
}

} // namespace unheap::evidence
