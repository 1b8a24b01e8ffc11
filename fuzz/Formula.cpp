#include "Fuzz.h"

#include "unheap/ir/Printer.h"
#include "unheap/kernel/proof/Formula.h"

using namespace unheap;

namespace {

/// The names `a` to `h` are integers, `i` and `j` conditions, and `s` a stream.
std::optional<ir::Expr> variableNamed(std::string_view name) {
  if (name.size() != 1 || name[0] < 'a' || (name[0] > 'j' && name != "s"))
    return std::nullopt;
  const ir::Type type = name == "s" ? ir::Type::stream() : name[0] >= 'i' ? ir::Type::boolean() : ir::Type::unbounded();
  return ir::variable(static_cast<ir::VarId>(name[0]), type);
}

std::string spell(const ir::Expr &formula) {
  return ir::toText(formula, [](const ir::Expr &leaf, const std::vector<std::string> &) {
    return std::string(1, static_cast<char>(leaf.variable()));
  });
}

} // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t *data, std::size_t size) {
  const proof::Vocabulary vocabulary{
      variableNamed,
      [](const ir::Expr &, std::string_view field, const std::optional<ir::Expr> &) { return variableNamed(field); }};
  if (const auto formula =
          fuzz::unlessRefused([&] { return proof::parseFormula(fuzz::textOf(data, size), vocabulary); }))
    fuzz::require(fuzz::unlessRefused([&] { return proof::parseFormula(spell(*formula), vocabulary); }).has_value(),
                  "a printed formula can be read");
  return 0;
}
