#include "Header.h"

#include "Library.h"

#include <clang/AST/Attr.h>
#include <clang/Basic/SourceManager.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/FileSystem.h>

namespace unheap::api {
namespace {

std::string declarationOf(clang::QualType type, const std::string &name, const clang::ASTContext &context) {
  std::string text;
  llvm::raw_string_ostream out(text);
  type.print(out, context.getPrintingPolicy(), name);
  return text;
}

std::string membersOf(const clang::RecordDecl *record, const std::string &indent);

/// A declaration with the same layout that needs no other.
std::string standaloneDeclaration(clang::QualType type, const std::string &name, const clang::ASTContext &context,
                                  const std::string &indent) {
  type = type.getCanonicalType().getUnqualifiedType();
  if (const clang::ArrayType *array = context.getAsArrayType(type)) {
    const auto *sized = llvm::dyn_cast<clang::ConstantArrayType>(array);
    return standaloneDeclaration(array->getElementType(),
                                 name + "[" + (sized ? std::to_string(sized->getZExtSize()) : "") + "]", context,
                                 indent);
  }
  if (const clang::RecordDecl *record = type->getAsRecordDecl())
    return record->getKindName().str() + " " + membersOf(record, indent) + (name.empty() ? "" : " " + name);
  if (const auto *enumeration = type->getAs<clang::EnumType>())
    return declarationOf(enumeration->getDecl()->getIntegerType(), name, context);
  clang::QualType innermost = type;
  while (innermost->isPointerType())
    innermost = innermost->getPointeeType();
  const clang::RecordDecl *target = innermost->getAsRecordDecl();
  const bool isSpellable = innermost->isBuiltinType() || (target && (target->getIdentifier() != nullptr));
  return declarationOf(isSpellable || !type->isPointerType() ? type : context.VoidPtrTy, name, context);
}

std::string membersOf(const clang::RecordDecl *record, const std::string &indent) {
  if (record->hasAttrs() || llvm::any_of(record->fields(), std::mem_fn(&clang::Decl::hasAttrs)))
    throw Uncallable{"the driver would need a copy of " + keyOf(record) + ", whose layout has attributes"};
  std::string text = "{\n";
  for (const clang::FieldDecl *field : record->fields())
    text += indent + "  " +
            standaloneDeclaration(field->getType(), field->getNameAsString(), field->getASTContext(), indent + "  ") +
            (field->isBitField() ? " : " + std::to_string(field->getBitWidthValue(field->getASTContext())) : "") +
            ";\n";
  return text + indent + "}";
}

void addDeclaration(std::vector<std::string> &declarations, const std::string &text) {
  if (!llvm::is_contained(declarations, text))
    declarations.push_back(text);
}

} // namespace

std::string Entry::nameOf(unsigned parameter) const {
  for (const clang::FunctionDecl *each : {declaration, definition})
    if (const llvm::StringRef name = each->getParamDecl(parameter)->getName(); !name.empty())
      return name.str();
  return "argument" + std::to_string(parameter + 1);
}

std::string Entry::describe(unsigned parameter) const { return "'" + nameOf(parameter) + "'"; }

Header::Header(const frontend::Linker &linker, const std::string &path) : unit_(*linker.units().back()) {
  const clang::SourceManager &sources = context().getSourceManager();
  std::vector<const clang::FunctionDecl *> included;
  llvm::StringSet<> own, others;
  for (const clang::Decl *declaration : context().getTranslationUnitDecl()->decls()) {
    if (const auto *record = llvm::dyn_cast<clang::RecordDecl>(declaration); record && record->getDefinition())
      completeRecords_.insert(keyOf(record));
    if (const auto *enumeration = llvm::dyn_cast<clang::EnumDecl>(declaration))
      for (const clang::EnumConstantDecl *constant : enumeration->enumerators())
        names_.insert(constant->getName());
    if (llvm::isa<clang::ValueDecl, clang::TypedefNameDecl>(declaration))
      names_.insert(llvm::cast<clang::NamedDecl>(declaration)->getName());
    const auto *function = llvm::dyn_cast<clang::FunctionDecl>(declaration);
    const clang::SourceLocation place = sources.getExpansionLoc(declaration->getLocation());
    const clang::FileID file = sources.getFileID(place);
    if (!function || function->isImplicit() || file == sources.getMainFileID() || function->isMain() ||
        (frontend::intrinsicNamed(function->getName()) && !linker.definitionOf(function)))
      continue;
    if (llvm::sys::fs::equivalent(unit_.fileName(file), path) && own.insert(function->getName()).second)
      functions_.push_back(function);
    else if (!sources.isInSystemHeader(place) && others.insert(function->getName()).second)
      included.push_back(function);
  }
  if (functions_.empty())
    functions_ = std::move(included);
}

Prototype Header::prototypeOf(const clang::FunctionDecl *function) const {
  const clang::SourceManager &sources = context().getSourceManager();
  const auto [file, offset] = sources.getDecomposedLoc(sources.getFileLoc(function->getLocation()));
  return {function->getNameAsString(), unit_.fileName(file), sources.getLineNumber(file, offset),
          sources.getColumnNumber(file, offset)};
}

std::set<std::string> Header::ownNames() const {
  std::set<std::string> own, system;
  for (const clang::Decl *declaration : context().getTranslationUnitDecl()->decls())
    if (const auto *named = llvm::dyn_cast<clang::NamedDecl>(declaration); named && named->getIdentifier()) {
      const bool isOthers = named->isImplicit() || frontend::intrinsicNamed(named->getName()) ||
                            named->getIdentifier()->hadMacroDefinition() || named->getName().starts_with("__unheap") ||
                            context().getSourceManager().isInSystemHeader(named->getLocation());
      (isOthers ? system : own).insert(named->getNameAsString());
    }
  std::erase_if(own, [&](const std::string &name) { return system.contains(name); });
  return own;
}

std::string Header::freeName(std::string wanted, const std::set<std::string> &taken) const {
  for (;; wanted += '_') {
    const clang::IdentifierInfo &known = unit_.context().Idents.get(wanted);
    if (!names_.contains(wanted) && !taken.contains(wanted) && !known.hasMacroDefinition() &&
        !known.isKeyword(context().getLangOpts()) && wanted != "main")
      return wanted;
  }
}

Pattern Header::declarator(clang::QualType type) const {
  return Pattern(declarationOf(type.getUnqualifiedType(), Pattern::hole(0), context()));
}

bool Header::declares(const clang::NamedDecl *foreign) const { return names_.contains(foreign->getName()); }

void Header::reveal(const clang::RecordDecl *record, std::vector<std::string> &declarations) const {
  if (record->getIdentifier() && record->getDefinition() && !completeRecords_.contains(keyOf(record)))
    addDeclaration(declarations, keyOf(record) + " " + membersOf(record->getDefinition(), "") + ";");
}

void Header::reveal(const clang::Stmt *body, std::vector<std::string> &declarations) const {
  for (const clang::Stmt *child : body->children())
    if (child)
      reveal(child, declarations);
  if (const auto *access = llvm::dyn_cast<clang::MemberExpr>(body); access && access->isArrow()) {
    const clang::RecordDecl *record = access->getBase()->getType()->getPointeeType()->getAsRecordDecl();
    if (!record->getIdentifier() && !completeRecords_.contains(keyOf(record)))
      throw Uncallable{"its precondition looks into a struct without a tag, which the header does not define"};
    reveal(record, declarations);
  }
  const auto *name = llvm::dyn_cast<clang::DeclRefExpr>(body);
  const clang::ValueDecl *used = name ? name->getDecl() : nullptr;
  if (!used || llvm::isa<clang::ParmVarDecl>(used) || used->isImplicit() || declares(used))
    return;
  if (const auto *constant = llvm::dyn_cast<clang::EnumConstantDecl>(used))
    return addDeclaration(declarations, "enum { " + used->getNameAsString() + " = " +
                                            llvm::toString(constant->getInitVal(), 10) + " };");
  if (!used->hasExternalFormalLinkage())
    throw Uncallable{"its precondition uses '" + used->getNameAsString() + "', which is static"};
  addDeclaration(declarations,
                 "extern " + declarationOf(used->getType(), used->getNameAsString(), used->getASTContext()) + ";");
}

} // namespace unheap::api
