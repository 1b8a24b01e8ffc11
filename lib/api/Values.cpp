#include "Values.h"

#include <llvm/ADT/StringExtras.h>

namespace unheap::api {

void Values::assume(const std::string &text) {
  if (!llvm::is_contained(module_.assumptions, text))
    module_.assumptions.push_back(text);
}

std::string Values::lastingString() {
  assume("the strings that the module keeps without copying them are among two");
  return "unheap_lasting_string()";
}

std::string Values::number(clang::QualType type, const std::string &what) const {
  if (const auto *enumeration = type->getAs<clang::EnumType>()) {
    std::vector<std::string> names;
    for (const clang::EnumConstantDecl *constant : enumeration->getDecl()->enumerators())
      names.push_back(constant->getNameAsString());
    if (!names.empty())
      return llvm::join(
                 llvm::map_range(llvm::ArrayRef(names).drop_back(),
                                 [](const std::string &name) { return "__VERIFIER_nondet_int() ? " + name + " : "; }),
                 "") +
             names.back();
  }
  using clang::BuiltinType;
  const std::pair<BuiltinType::Kind, const char *> suffixes[] = {
      {BuiltinType::Bool, "bool"},           {BuiltinType::Char_S, "char"}, {BuiltinType::Char_U, "char"},
      {BuiltinType::SChar, "char"},          {BuiltinType::UChar, "uchar"}, {BuiltinType::Short, "short"},
      {BuiltinType::UShort, "ushort"},       {BuiltinType::Int, "int"},     {BuiltinType::UInt, "uint"},
      {BuiltinType::Long, "long"},           {BuiltinType::ULong, "ulong"}, {BuiltinType::LongLong, "longlong"},
      {BuiltinType::ULongLong, "ulonglong"}, {BuiltinType::Float, "float"}, {BuiltinType::Double, "double"}};
  for (auto [kind, suffix] : suffixes)
    if (type->isSpecificBuiltinType(kind))
      return std::string("__VERIFIER_nondet_") + suffix + "()";
  throw Uncallable{"the driver cannot make a value of the type '" + type.getAsString() + "' for " + what};
}

std::string Values::scalar(clang::QualType type, const std::string &what) {
  if (type->isFunctionPointerType())
    return callbackFor(type->getPointeeType(), "callback", what);
  if (type->isVoidPointerType())
    return "(void *)__VERIFIER_nondet_long()";
  if (type->isPointerType() && type->getPointeeType()->isCharType() && type->getPointeeType().isConstQualified())
    return lastingString();
  return number(type, what);
}

void Values::addFills(clang::QualType type, const std::string &path, bool skipsPointers, const std::string &what,
                      std::vector<Fill> &fills) {
  // The elements of a longer array stay uninitialised, which is arbitrary too, but cannot be replayed.
  constexpr std::uint64_t mostElements = 16;
  if (const clang::ConstantArrayType *array = header_.context().getAsConstantArrayType(type)) {
    for (std::uint64_t index = 0; index < array->getZExtSize() && array->getZExtSize() <= mostElements; ++index)
      addFills(array->getElementType(), path + "[" + std::to_string(index) + "]", skipsPointers, what, fills);
  } else if (const clang::RecordDecl *record = type->getAsRecordDecl()) {
    if (!record->getDefinition() || record->hasFlexibleArrayMember())
      throw Uncallable{"no function of the header makes the " + type.getUnqualifiedType().getAsString() + " for " +
                       what};
    for (const clang::FieldDecl *field : record->getDefinition()->fields())
      if (!field->isUnnamedBitField() && !field->getType().isConstQualified())
        addFills(field->getType(), path + (field->getName().empty() ? "" : "." + field->getNameAsString()),
                 skipsPointers, what, fills);
  } else if (!skipsPointers || !type->isPointerType() || type->isFunctionPointerType()) {
    fills.push_back({path, scalar(type, what)});
  }
}

std::vector<Fill> Values::fillsFor(clang::QualType type, const std::string &what) {
  std::vector<Fill> fills;
  addFills(type, "", /*skipsPointers=*/false, what, fills);
  return fills;
}

std::vector<Fill> Values::numbersFor(clang::QualType type, const std::string &what) {
  std::vector<Fill> fills;
  addFills(type, "", /*skipsPointers=*/true, what, fills);
  return fills;
}

std::string Values::callbackFor(clang::QualType function, const std::string &wantedName, const std::string &what) {
  const auto *type = function->getAs<clang::FunctionProtoType>();
  if (!type)
    throw Uncallable{"the callback " + what + " has no prototype"};
  const clang::QualType result = type->getReturnType();
  if (isAllocator(function))
    throw Uncallable{"the callback " + what + " looks like an allocator, which cannot return just anything"};
  const std::string value = result->isVoidType() ? "" : scalar(result, "the result of " + what);
  std::string &name = callbacks_[function.getCanonicalType().getTypePtr()];
  if (!name.empty())
    return name;
  name = *callbackNames_.insert(header_.freeName("any_" + wantedName, callbackNames_)).first;
  assume("callbacks do nothing but return a value");

  std::vector<std::string> parameters, silencers;
  for (auto [index, parameter] : llvm::enumerate(type->getParamTypes())) {
    const std::string argument = header_.freeName("argument" + std::to_string(index + 1), {});
    parameters.push_back(header_.declarator(parameter).filled(argument));
    silencers.push_back("(void)" + argument);
  }
  if (type->isVariadic())
    parameters.emplace_back("...");
  const std::string head = name + "(" + (parameters.empty() ? "void" : llvm::join(parameters, ", ")) + ")";
  module_.callbacks.push_back("static " + header_.declarator(result).filled(head) + " {\n" +
                              (silencers.empty() ? "" : "  " + llvm::join(silencers, ", ") + ";\n") +
                              (value.empty() ? "" : "  return " + value + ";\n") + "}");
  return name;
}

} // namespace unheap::api
