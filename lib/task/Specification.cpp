#include "unheap/task/Specification.h"

#include "unheap/support/Error.h"
#include "unheap/support/TextFile.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/SmallVector.h>
#include <llvm/ADT/StringExtras.h>

#include <array>
#include <filesystem>

namespace unheap::task {
namespace {

using ir::Property;

struct Formula {
  Property property;
  llvm::StringLiteral text;
  llvm::StringLiteral errorCall = "";
};

/// In the order in which the competition's files list them.
constexpr std::array<Formula, 8> formulas{{{Property::UnreachCall, "G ! call(reach_error())", "reach_error"},
                                           {Property::UnreachCall, "G ! call(__VERIFIER_error())", "__VERIFIER_error"},
                                           {Property::UnreachCall, "G assert", "assert"},
                                           {Property::ValidFree, "G valid-free"},
                                           {Property::ValidDeref, "G valid-deref"},
                                           {Property::ValidMemtrack, "G valid-memtrack"},
                                           {Property::ValidMemcleanup, "G valid-memcleanup"},
                                           {Property::NoOverflow, "G ! overflow"}}};

std::string withoutSpaces(llvm::StringRef text) {
  std::string result;
  llvm::copy_if(text, std::back_inserter(result), [](char c) { return !llvm::isSpace(c); });
  return result;
}

bool isIdentifier(llvm::StringRef name) {
  return !name.empty() && !llvm::isDigit(name.front()) &&
         llvm::all_of(name, [](char c) { return llvm::isAlnum(c) || c == '_'; });
}

/// The length of the statement that starts `text`: up to the parenthesis that closes its first one.
std::size_t statementLength(llvm::StringRef text) {
  std::size_t depth = 0;
  for (std::size_t index = 0; index < text.size(); ++index) {
    if (text[index] == ')' && depth <= 1)
      return index + 1;
    if (text[index] == '(')
      ++depth;
    else if (text[index] == ')')
      --depth;
  }
  return text.size();
}

void setEntry(Specification &specification, const std::string &entry, const std::string &place) {
  if (specification.entry && *specification.entry != entry)
    throw Error(ErrorKind::Usage, "the properties start from both '" + *specification.entry + "' and '" + entry + "'",
                place);
  specification.entry = entry;
}

void addStatement(Specification &specification, llvm::StringRef statement, const std::string &place) {
  std::string compact = withoutSpaces(statement);
  llvm::StringRef rest = compact;
  if (rest.starts_with("COVER("))
    throw Error(ErrorKind::Unsupported, "this is a coverage goal for test generators, not a property", place);
  bool framed = rest.consume_front("CHECK(init(") && rest.consume_back("))");
  auto [entry, formula] = rest.split("()),LTL(");
  if (!framed || !isIdentifier(entry) || formula.empty())
    throw Error(ErrorKind::Usage, "expected a property of the form CHECK( init(main()), LTL(G valid-deref) )", place);

  const auto *known = llvm::find_if(formulas, [&](const Formula &f) { return withoutSpaces(f.text) == formula; });
  if (known == formulas.end())
    throw Error(ErrorKind::Unsupported,
                "unheap does not check " + (formula == "Fend" ? "termination" : "LTL(" + formula.str() + ")") +
                    "; choose another property with --property",
                place);
  setEntry(specification, entry.str(), place);
  specification.properties.insert(known->property);
  if (!known->errorCall.empty())
    specification.errorCalls.insert(known->errorCall.str());
}

std::optional<ir::PropertySet> propertiesNamed(llvm::StringRef names) {
  ir::PropertySet properties;
  for (llvm::StringRef name : llvm::split(names, ',')) {
    if (name.trim() == "valid-memsafety")
      properties.insert(memorySafety);
    else if (name.trim() == "all")
      properties.insert(allProperties);
    else if (std::optional<Property> property = ir::propertyNamed(name.trim()))
      properties.insert(*property);
    else
      return std::nullopt;
  }
  return properties;
}

} // namespace

Specification parsePropertyFile(std::string_view text, const std::string &path) {
  Specification specification;
  llvm::StringRef whole(text);
  std::size_t line = 1;
  for (llvm::StringRef rest = whole; !rest.empty();) {
    std::size_t length = 1;
    if (rest.starts_with("#") || rest.starts_with("//")) {
      length = std::min(rest.find('\n'), rest.size());
    } else if (!llvm::isSpace(rest.front())) {
      length = statementLength(rest);
      addStatement(specification, rest.take_front(length), path + ":" + std::to_string(line) + ":1");
    }
    line += rest.take_front(length).count('\n');
    rest = rest.drop_front(length);
  }
  if (specification.properties.empty())
    throw Error(ErrorKind::Usage, "the property file states no property", path);
  return specification;
}

Specification readPropertyFile(const std::string &path) { return parsePropertyFile(readTextFile(path), path); }

Specification specificationOf(const std::vector<std::string> &namesOrFiles) {
  Specification specification;
  bool countsEveryError = false;
  for (const std::string &value : namesOrFiles) {
    if (std::optional<ir::PropertySet> named = propertiesNamed(value)) {
      specification.properties.insert(*named);
      countsEveryError |= named->contains(Property::UnreachCall);
      continue;
    }
    std::error_code ignored;
    if (!llvm::StringRef(value).ends_with_insensitive(".prp") && !std::filesystem::exists(value, ignored))
      throw Error(ErrorKind::Usage, "unknown property '" + value +
                                        "'; give a property file, or one of unreach-call, valid-deref, valid-free, "
                                        "valid-memtrack, valid-memsafety, valid-memcleanup, no-overflow and all");
    Specification stated = readPropertyFile(value);
    specification.properties.insert(stated.properties);
    specification.errorCalls.merge(stated.errorCalls);
    setEntry(specification, *stated.entry, value);
  }
  if (countsEveryError)
    specification.errorCalls.clear();
  return specification;
}

std::string propertyFileText(const Specification &specification) {
  std::string text;
  auto isStated = [&](const Formula &formula) {
    return specification.properties.contains(formula.property) &&
           (formula.errorCall.empty() || specification.errorCalls.empty() ||
            specification.errorCalls.contains(formula.errorCall.str()));
  };
  for (const Formula &formula : llvm::make_filter_range(formulas, isStated))
    text += "CHECK( init(" + specification.entry.value_or("main") + "()), LTL(" + formula.text.str() + ") )\n";
  return text + "\n";
}

std::string nameOf(ir::PropertySet properties) {
  bool hasMemorySafety = llvm::all_of(memorySafety.members(), [&](Property p) { return properties.contains(p); });
  llvm::SmallVector<llvm::StringRef> names;
  for (Property property : properties.members()) {
    if (!hasMemorySafety || !memorySafety.contains(property))
      names.push_back(ir::nameOf(property));
    else if (property == Property::ValidDeref)
      names.push_back("valid-memsafety");
  }
  return llvm::join(names, ",");
}

} // namespace unheap::task
