#include "Format.h"

#include <llvm/ADT/StringExtras.h>

namespace unheap::frontend {
namespace {

llvm::StringRef consumeAnyOf(llvm::StringRef &text, llvm::StringRef characters) {
  llvm::StringRef taken = text.take_while([&](char c) { return characters.contains(c); });
  text = text.drop_front(taken.size());
  return taken;
}

bool consumeAmount(llvm::StringRef &text, int &amount) {
  amount = text.consume_front("*") ? Conversion::fromArgument : 0;
  return amount != 0 || text.empty() || !llvm::isDigit(text.front()) || !text.consumeInteger(10, amount);
}

bool consumeConversion(llvm::StringRef &text, Conversion &conversion) {
  conversion.flags = consumeAnyOf(text, "-+ #0'");
  if (!consumeAmount(text, conversion.width) || (text.consume_front(".") && !consumeAmount(text, conversion.precision)))
    return false;
  conversion.length = consumeAnyOf(text, "hlLqjzt");
  if (text.empty())
    return false;
  conversion.letter = text.front();
  text = text.drop_front();
  return conversion.isInteger() || conversion.isFloating() ||
         (llvm::StringRef("csp").contains(conversion.letter) && conversion.length.empty());
}

} // namespace

std::optional<std::vector<Conversion>> parseFormat(llvm::StringRef format) {
  std::vector<Conversion> conversions(1);
  format = format.substr(0, format.find('\0'));
  while (!format.empty()) {
    if (format.consume_front("%%")) {
      conversions.back().text += '%';
    } else if (!format.consume_front("%")) {
      conversions.back().text += format.front();
      format = format.drop_front();
    } else if (consumeConversion(format, conversions.back())) {
      conversions.emplace_back();
    } else {
      return std::nullopt;
    }
  }
  return conversions;
}

} // namespace unheap::frontend
