// C that compiles and runs, with the heap behind one read, write and alloc for each region.
#include "CPrinter.h"
#include "unheap/ir/Interval.h"
#include "unheap/ir/Walk.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FormatVariadic.h>

#include <map>

namespace unheap::emit {
using namespace ir;
namespace {

constexpr std::string_view libraryPrototypes = R"(
extern void *malloc(__SIZE_TYPE__ size);
extern void *realloc(void *block, __SIZE_TYPE__ size);
extern void free(void *block);
extern void exit(int status);
)";

constexpr std::string_view assumeDefinition = R"(
static void assume(int condition) {
  if (!condition)
    exit(0);
}
)";

constexpr std::string_view uninitialisedDefinition = R"(
static integer uninitialised(integer lowest, integer highest) {
  integer *cell = malloc(sizeof *cell);
  integer value = *cell;
  free(cell);
  return lowest <= value && value <= highest ? value : 0;
}
)";

// In the templates: {0} is the type, {1} its array, {2} the counter, {3} read, {4} write and {5} find.
constexpr const char *objectTemplate = R"(static struct {0} *{1};

static struct {0} {3}(integer p) {{
  static const struct {0} none;
  return 0 < p && p <= {2} ? {1}[p] : none;
}

static void {4}(integer p, struct {0} object) {{
  if (0 < p && p <= {2})
    {1}[p] = object;
}
)";

constexpr const char *elementTemplate =
    R"(// Each object has the value that all its elements start with, and a list of those written since.
static struct {1} {{
  integer index;
  struct {0} value;
  struct {1} *next;
} *{1};

static struct {1} *{5}(integer p, integer index) {{
  struct {1} *cell = {1}[p].next;
  while (cell && cell->index != index)
    cell = cell->next;
  return cell;
}

static struct {0} {3}(integer p, integer index) {{
  static const struct {0} none;
  if (p <= 0 || p > {2})
    return none;
  struct {1} *cell = {5}(p, index);
  return cell ? cell->value : {1}[p].value;
}

static void {4}(integer p, integer index, struct {0} element) {{
  if (p <= 0 || p > {2})
    return;
  struct {1} *cell = {5}(p, index);
  if (!cell) {{
    cell = malloc(sizeof *cell);
    cell->index = index;
    cell->next = {1}[p].next;
    {1}[p].next = cell;
  }
  cell->value = element;
}
)";

constexpr Integer largestLiteral = powerOfTwo(63) - 1;

bool fitsLongLong(Interval bounds) { return bounds.low >= -largestLiteral && bounds.high <= largestLiteral; }

class NormalizedPrinter final : public CPrinter {
public:
  using CPrinter::CPrinter;

private:
  /// The elements of a region's objects, or the rest of them.
  struct Record {
    std::vector<FieldId> fields;
    std::vector<std::string> members;
    std::string type, array, read, write, find, copy;
  };

  struct RegionNames {
    Record object;
    Record element;
    std::string alloc;
  };

  std::vector<std::string> heading() const override {
    return {"Addresses are integers, and every access is to a whole object."};
  }

  std::string integerType() const override { return "integer"; }

  void claimNames() override {
    forEachStatement(program.body(), [&](const Stmt &statement) {
      usesAssume_ |= statement.is<Assume>() || statement.is<AssumePredicate>();
      if (const auto *havoc = statement.as<Havoc>()) {
        if (auto function = inputFunctionFor(*havoc))
          inputFunctions_[function->name] = function->resultType;
        else
          usesUninitialised_ = true;
      }
      forEachTarget(statement, [&](VarId target) { noteWidth(program.ref(target)); });
      forEachExpr(statement, [&](const Expr &expr) { forEachNode(expr, [&](const Expr &node) { noteWidth(node); }); });
    });
    for (const auto &[name, type] : inputFunctions_)
      identifiers.reserve(name);
    for (const Region &region : program.regions)
      regions_.add({recordOf(region, false), recordOf(region, true), identifiers.claim("alloc_" + region.name)});
  }

  /// A product without known bounds may be anything that fits 128 bits.
  void noteWidth(const Expr &node) {
    std::optional<Interval> bounds = node.sort() == Sort::Int ? boundsOf(node) : std::nullopt;
    if (node.isVariable())
      isWide_ |= bounds && bounds->high > largestLiteral;
    else
      isWide_ |= bounds ? !fitsLongLong(*bounds) : node.op() == Op::Mul;
  }

  Record recordOf(const Region &region, bool perElement) {
    Record record;
    Identifiers members;
    for (FieldId field : region.fields.ids()) {
      if (region.fields[field].perElement == perElement) {
        record.fields.push_back(field);
        record.members.push_back(members.claim(region.fields[field].name));
      }
    }
    std::string name = region.name + (perElement ? "_element" : "");
    record.type = tags_.claim(name);
    record.array = identifiers.claim(name + "_heap");
    record.read = identifiers.claim("read_" + name);
    record.write = identifiers.claim("write_" + name);
    record.find = identifiers.claim("find_" + name);
    record.copy = identifiers.claim(name + "_copy");
    tags_.reserve(record.array);
    return record;
  }

  /// The source's own function where it returns an integer, so that a harness for the source fits.
  std::optional<InputFunction> inputFunctionFor(const Havoc &havoc) const {
    Type type = program.variables[havoc.target].type;
    if (havoc.origin != Origin::Input || !type.isMachine())
      return std::nullopt;
    for (const InputFunction &function : program.inputFunctions)
      if (function.name == havoc.source && !function.isFloating && function.resultType.find('*') == std::string::npos)
        return function;
    static const std::map<unsigned, InputFunction> bySize{
        {8, {"char", "char"}}, {16, {"short", "short"}}, {32, {"int", "int"}}, {64, {"longlong", "long long"}}};
    if (type.bits == 1 && !type.isSigned)
      return InputFunction{"__VERIFIER_nondet_bool", "_Bool"};
    auto found = bySize.find(type.bits);
    if (found == bySize.end())
      return std::nullopt;
    return InputFunction{(type.isSigned ? "__VERIFIER_nondet_" : "__VERIFIER_nondet_u") + found->second.name,
                         (type.isSigned ? "" : "unsigned ") + found->second.resultType};
  }

  void printDeclarations() override {
    lines("\n#include <assert.h>\n\n");
    line(isWide_ ? "typedef __int128 integer;" : "typedef long long integer;");
    lines(libraryPrototypes);
    for (const auto &[name, type] : inputFunctions_)
      line("extern " + type + ' ' + name + "(void);");
    for (PredicateId id : usedPredicates)
      line("extern int " + nameOf(id) + '(' + signatureOf(id).parameters + ");");
    if (usesAssume_)
      lines(assumeDefinition);
    if (usesUninitialised_)
      lines(uninitialisedDefinition);
    for (RegionId region : program.regions.ids())
      printRegion(regions_[region], nameOf(program.regions[region].counter));
  }

  void printRegion(const RegionNames &names, const std::string &counter) {
    lines("\nstatic integer " + counter + ";\n");
    std::vector<std::string> parameters;
    std::string growth, initialisation;
    for (const Record *record : {&names.object, &names.element}) {
      if (record->fields.empty())
        continue;
      bool isElement = record == &names.element;
      lines("\nstruct " + record->type + " {\n  integer " + llvm::join(record->members, ", ") + ";\n};\n");
      lines("static struct " + record->type + ' ' + record->copy + ";\n");
      lines(llvm::formatv(isElement ? elementTemplate : objectTemplate, record->type, record->array, counter,
                          record->read, record->write, record->find)
                .str());
      parameters.push_back("struct " + record->type + (isElement ? " element" : " object"));
      growth += llvm::formatv("    {0} = realloc({0}, 2 * p * sizeof *{0});\n", record->array).str();
      initialisation +=
          llvm::formatv(isElement ? "  {0}[p].value = element;\n  {0}[p].next = 0;\n" : "  {0}[p] = object;\n",
                        record->array)
              .str();
    }
    lines("\nstatic integer " + names.alloc + '(' + (parameters.empty() ? "void" : llvm::join(parameters, ", ")) +
          ") {\n");
    lines("  integer p = ++" + counter + ";\n");
    if (!growth.empty())
      lines("  if ((p & (p - 1)) == 0) {\n" + growth + "  }\n");
    lines(initialisation + "  return p;\n}\n");
  }

  void printHavoc(const Havoc &havoc) override {
    const Variable &target = program.variables[havoc.target];
    if (auto function = inputFunctionFor(havoc)) {
      line(nameOf(havoc.target) + " = " + function->name + "();");
      return;
    }
    Interval range{-largestLiteral, target.pointsTo ? 0 : largestLiteral};
    if (target.type.isMachine())
      range = {target.type.min(), target.type.max()};
    line(nameOf(havoc.target) + " = uninitialised(" + text(constant(range.low)) + ", " + text(constant(range.high)) +
         ");");
  }

  void printHeapOperation(const Stmt &statement) override {
    if (const auto *allocation = statement.as<New>()) {
      const RegionNames &names = regions_[allocation->region];
      std::vector<std::string> arguments;
      for (const Record *record : {&names.object, &names.element})
        if (!record->fields.empty())
          arguments.push_back(literalOf(*record, allocation->values));
      line(nameOf(allocation->target) + " = " + names.alloc + '(' + llvm::join(arguments, ", ") + ");");
    } else if (const auto *read = statement.as<Read>()) {
      const Record &record = recordAt(read->place);
      line(record.copy + " = " + record.read + '(' + placeText(read->place) + ");");
      for (auto [field, target] : read->targets)
        line(nameOf(target) + " = " + record.copy + '.' + memberOf(record, field) + ';');
    } else if (const auto *write = statement.as<Write>()) {
      const Record &record = recordAt(write->place);
      line(record.write + '(' + placeText(write->place) + ", " + literalOf(record, write->values) + ");");
    } else {
      CPrinter::printHeapOperation(statement);
    }
  }

  const Record &recordAt(const Place &place) const {
    return place.index ? regions_[place.region].element : regions_[place.region].object;
  }

  static const std::string &memberOf(const Record &record, FieldId field) {
    return record.members[llvm::find(record.fields, field) - record.fields.begin()];
  }

  std::string placeText(const Place &place) {
    return text(place.address) + (place.index ? ", " + text(*place.index) : "");
  }

  std::string literalOf(const Record &record, const std::vector<FieldValue> &values) {
    std::vector<std::string> initialisers;
    for (const FieldValue &value : values)
      if (llvm::is_contained(record.fields, value.field))
        initialisers.push_back('.' + memberOf(record, value.field) + " = " + text(value.value));
    return "(struct " + record.type + "){" + (initialisers.empty() ? "0" : llvm::join(initialisers, ", ")) + '}';
  }

  Expr adapt(const Expr &expr) override {
    if (expr.isConstant())
      return fitsLongLong({expr.value(), expr.value()}) ? expr : wideConstant(expr.value());
    // Such a product is about to wrap, and may need the sign bit.
    if (expr.op() == Op::Mul && !boundsOf(expr))
      return verbatim("(integer)((unsigned __int128)(" + text(expr.operand(0)) + ") * (" + text(expr.operand(1)) +
                      "))");
    return adaptOperands(expr, [](const std::string &literal) { return "(integer)" + literal; });
  }

  /// C has no literals of more than 64 bits.
  Expr wideConstant(Integer value) {
    Integer unit = powerOfTwo(32);
    if (!isWide_)
      return verbatim('(' + toString(value + 1) + " - 1)");
    return verbatim("((integer)" + text(constant(value / unit)) + " * " + toString(unit) + " + " +
                    toString(value % unit) + ')');
  }

  Table<RegionId, RegionNames> regions_;
  Identifiers tags_;
  std::map<std::string, std::string> inputFunctions_;
  bool usesAssume_ = false;
  bool usesUninitialised_ = false;
  bool isWide_ = false;
};

} // namespace

void printNormalized(const Program &program, std::string_view origin, Output &output) {
  NormalizedPrinter(program, output).printFile(origin);
}

} // namespace unheap::emit
