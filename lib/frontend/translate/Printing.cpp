// The printf family. A format is taken apart here, so that a call becomes only what it reads and writes.
#include "Format.h"
#include "FunctionTranslator.h"

#include <llvm/ADT/StringExtras.h>

namespace unheap::frontend {
namespace {

constexpr Type intType = Type::machine(32, true);

const clang::StringLiteral *asNarrowLiteral(const clang::Expr *expr) {
  expr = expr->IgnoreParenCasts();
  if (const auto *name = llvm::dyn_cast<clang::PredefinedExpr>(expr))
    expr = name->getFunctionName();
  const auto *literal = llvm::dyn_cast<clang::StringLiteral>(expr);
  return literal && literal->getCharByteWidth() == 1 ? literal : nullptr;
}

/// Whether each argument is where its conversion looks for it. A floating-point number travels in other registers than
/// the rest, and under ILP32 a `long long` takes two words, so one mistake would shift all later arguments.
bool areInPlace(llvm::ArrayRef<Conversion> conversions, llvm::ArrayRef<const clang::Expr *> arguments,
                const clang::ASTContext &context) {
  for (const Conversion &conversion : conversions) {
    for (unsigned left = conversion.argumentCount(); left > 0 && !arguments.empty(); --left) {
      clang::QualType type = arguments.front()->getType();
      bool takesTwoWords = left == 1 && context.getTypeSize(context.VoidPtrTy) == 32 &&
                           llvm::is_contained({"ll", "q", "j", "L"}, conversion.length);
      if (type->isRecordType() || type->isFloatingType() != (left == 1 && conversion.isFloating()) ||
          (!type->isFloatingType() &&
           (context.getTypeSize(type) > context.getTypeSize(context.VoidPtrTy)) != takesTwoWords))
        return false;
      arguments = arguments.drop_front();
    }
  }
  return true;
}

Operand intOperand(Integer value) { return {constant(value), intType}; }

} // namespace

struct FunctionTranslator::Output {
  /// Whether the text matters: it goes to a buffer, or its length is used. Otherwise only the reads are translated.
  bool isProduced = false;
  Operand buffer, room, length;
  /// The arguments that are left. A string literal that needs no check has no value.
  std::deque<std::optional<Operand>> values;
  /// The strings that have been read, each with its number of bytes.
  std::vector<std::pair<Operand, Expr>> texts;

  std::optional<Operand> take() {
    std::optional<Operand> first = values.front();
    values.pop_front();
    return first;
  }
};

std::optional<Operand> FunctionTranslator::print(Intrinsic intrinsic, const clang::CallExpr *expr) {
  unsigned formatIndex = arityOf(intrinsic) - 1;
  bool hasBuffer = intrinsic == Intrinsic::Sprintf || intrinsic == Intrinsic::Snprintf;
  Output output{hasBuffer || expr != discarded_, {nullPointer(), Type::pointer()}, intOperand(0), intOperand(0)};
  auto needsValue = [&](unsigned index) {
    return !asNarrowLiteral(expr->getArg(index)) || (output.isProduced && index != formatIndex);
  };
  std::vector<const clang::Expr *> evaluated;
  for (unsigned index = 0; index < expr->getNumArgs(); ++index)
    if (needsValue(index))
      evaluated.push_back(expr->getArg(index));
  std::vector<Operand> values = arguments(evaluated);
  readUnusedRecords(evaluated, values);
  for (unsigned index = 0, next = 0; index < expr->getNumArgs(); ++index)
    output.values.push_back(needsValue(index) ? std::optional(values[next++]) : std::nullopt);

  Operand stream{streamFor(1), Type::pointer()};
  if (hasBuffer) {
    output.buffer = *output.take();
    output.room = intrinsic == Intrinsic::Snprintf ? *output.take() : Operand{constant(sizeType().max()), sizeType()};
  } else if (intrinsic == Intrinsic::Fprintf) {
    stream = output.take().value_or(intOperand(0));
  }
  if (intrinsic == Intrinsic::Fprintf || (!hasBuffer && survey_.usesAnyOf("fclose")))
    invokeModel("__unheap_begin_output", {stream});
  if (std::optional<Operand> format = output.take()) {
    Operand length = *invokeModel("__unheap_plain_format", {*format});
    put(output, "bytes", {*format, length});
    output.texts.emplace_back(*format, length.value + constant(1));
  } else {
    const auto conversions = parseFormat(asNarrowLiteral(expr->getArg(formatIndex))->getBytes());
    if (!areInPlace(*conversions, llvm::ArrayRef(expr->getArgs(), expr->getNumArgs()).drop_front(formatIndex + 1),
                    context_))
      code_.emit(GiveUp{"an argument does not have the type that the format names"});
    for (const Conversion &conversion : *conversions)
      printConversion(conversion, output);
  }
  if (!hasBuffer)
    return output.isProduced || survey_.readsErrno() ? invokeModel("__unheap_printed", {stream, output.length})
                                                     : output.length;
  invokeModel("__unheap_put_end", {output.buffer, output.room, output.length});
  for (const auto &[text, size] : output.texts)
    invokeModel("__unheap_put_apart", {output.buffer, output.room, output.length, text, {size, sizeType()}});
  return output.length;
}

/// False for a call of the printf family that is left to models/printing.c.
bool FunctionTranslator::takesFormatApart(Intrinsic intrinsic, const clang::CallExpr *expr) const {
  const unsigned fixed = arityOf(intrinsic);
  if (intrinsic < Intrinsic::Printf || intrinsic > Intrinsic::Snprintf || expr->getNumArgs() < fixed)
    return true;
  const clang::StringLiteral *format = asNarrowLiteral(expr->getArg(fixed - 1));
  if (!format)
    return expr->getNumArgs() == fixed;
  const auto conversions = parseFormat(format->getBytes());
  const bool isProduced = intrinsic >= Intrinsic::Sprintf || expr != discarded_;
  auto isPlain = [](const Conversion &conversion) {
    return !conversion.isFloating() && conversion.letter != 'p' && !conversion.has('#');
  };
  return conversions && (!isProduced || llvm::all_of(*conversions, isPlain));
}

void FunctionTranslator::printConversion(const Conversion &conversion, Output &output) {
  for (char character : conversion.text)
    put(output, "char", {intOperand(character)});
  if (!conversion.letter)
    return;
  if (output.values.size() < conversion.argumentCount())
    return code_.emit(GiveUp{"a format has more conversions than the call has arguments"});
  auto amount = [&](int written) {
    std::optional<Operand> given = written == Conversion::fromArgument ? output.take() : intOperand(written);
    return arithmetic_.valueAs(given.value_or(intOperand(0)), intType);
  };
  Expr width = amount(conversion.width), precision = amount(conversion.precision);
  if (conversion.has('-'))
    width = ite(less(width, constant(0)), width, -width);

  if (conversion.letter == 's' || (conversion.letter == 'c' && output.isProduced))
    return printText(conversion, width, precision, output);
  if (output.isProduced && conversion.isInteger())
    return printNumber(conversion, width, precision, output);
  output.take();
}

void FunctionTranslator::printText(const Conversion &conversion, const Expr &width, const Expr &precision,
                                   Output &output) {
  std::optional<Operand> text = output.take();
  if (!text)
    return;
  Operand length = intOperand(1);
  if (conversion.letter == 's')
    length = conversion.precision == -1 ? *invokeModel("strlen", {*text})
                                        : *invokeModel("strnlen", {*text, {precision, intType}});
  if (conversion.letter == 's')
    output.texts.emplace_back(*text, length.value + constant(conversion.precision == -1 ? 1 : 0));
  if (!width.isConstant(0))
    put(output, "padding", {{width, intType}, length});
  if (conversion.letter == 's')
    put(output, "bytes", {*text, length});
  else
    put(output, "char", {*text});
  if (!width.isConstant(0))
    put(output, "padding", {{-width, intType}, length});
}

void FunctionTranslator::printNumber(const Conversion &conversion, const Expr &width, const Expr &precision,
                                     Output &output) {
  Operand given = *output.take();
  const std::string &size = conversion.length;
  bool isWord = size == "l" || size == "z" || size == "t";
  unsigned bits = size.empty() ? 32 : size == "hh" ? 8 : size == "h" ? 16 : isWord ? sizeType().bits : 64;
  if (given.type.isPointer() || given.type.bits != std::max(bits, 32U))
    return code_.emit(GiveUp{"an argument does not have the type that the format names"});
  Type type = Type::machine(bits, conversion.letter == 'd' || conversion.letter == 'i');
  Expr number = arithmetic_.valueAs(given, type);
  Expr isNegative = type.isSigned ? less(number, constant(0)) : boolean(false);
  Integer plus = !type.isSigned ? 0 : conversion.has('+') ? '+' : conversion.has(' ') ? ' ' : 0;
  Integer base = conversion.letter == 'o' ? 8 : llvm::toLower(conversion.letter) == 'x' ? 16 : 10;
  put(output, "number",
      {{ite(isNegative, -number, number), Type::machine(64, false)},
       intOperand(base),
       intOperand(conversion.letter == 'X' ? 'A' : 'a'),
       {ite(isNegative, constant('-'), constant(plus)), intType},
       {width, intType},
       {precision, intType},
       intOperand(conversion.has('0') ? 1 : 0)});
}

void FunctionTranslator::put(Output &output, llvm::StringRef helper, std::vector<Operand> values) {
  if (!output.isProduced)
    return;
  values.insert(values.begin(), {output.buffer, output.room, output.length});
  output.length = *invokeModel("__unheap_put_" + helper.str(), values);
}

} // namespace unheap::frontend
