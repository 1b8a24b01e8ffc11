#include "NondetDeclarations.h"

#include "Library.h"

#include <clang/Sema/Lookup.h>
#include <llvm/ADT/StringSwitch.h>

namespace unheap::frontend {
namespace {

/// Null for a name that tells nothing.
clang::QualType typeNamedBy(llvm::StringRef name, const clang::ASTContext &context) {
  if (const std::optional<Intrinsic> intrinsic = intrinsicNamed(name); intrinsic != Intrinsic::Nondet)
    return intrinsic == Intrinsic::PointerOffset ? context.getPointerDiffType() : context.getSizeType();
  name = name.rsplit("nondet_").second;
  // As in `u8` and `int64_t`.
  llvm::StringRef width = name.take_until([](char c) { return c == '_'; }).ltrim("uints");
  if (unsigned bits = 0; !width.getAsInteger(10, bits))
    return context.getIntTypeForBitwidth(bits, name.starts_with("u") ? 0 : 1);
  return llvm::StringSwitch<clang::QualType>(name)
      .Cases("bool", "_Bool", context.BoolTy)
      .Case("char", context.CharTy)
      .Case("schar", context.SignedCharTy)
      .Cases("uchar", "unsigned_char", context.UnsignedCharTy)
      .Case("short", context.ShortTy)
      .Cases("ushort", "unsigned_short", context.UnsignedShortTy)
      .Cases("uint", "unsigned", "unsigned_int", context.UnsignedIntTy)
      .Case("long", context.LongTy)
      .Cases("ulong", "unsigned_long", context.UnsignedLongTy)
      .Cases("longlong", "llong", "long_long", "loff_t", context.LongLongTy)
      .Cases("ulonglong", "ullong", "unsigned_long_long", "sector_t", context.UnsignedLongLongTy)
      .Cases("size_t", "uintptr_t", context.getSizeType())
      .Cases("ssize_t", "intptr_t", "ptrdiff_t", context.getPointerDiffType())
      .Case("float", context.FloatTy)
      .Case("double", context.DoubleTy)
      .Cases("pointer", "ptr", "voidp", context.VoidPtrTy)
      .Cases("pchar", "charp", context.getPointerType(context.CharTy))
      .Default({});
}

} // namespace

bool NondetDeclarations::LookupUnqualified(clang::LookupResult &result, clang::Scope * /*scope*/) {
  const clang::IdentifierInfo *name = result.getLookupName().getAsIdentifierInfo();
  if (!name || result.isForRedeclaration() || result.getLookupKind() != clang::Sema::LookupOrdinaryName ||
      !llvm::is_contained(
          {Intrinsic::Nondet, Intrinsic::ObjectSize, Intrinsic::PointerOffset, Intrinsic::PointerObject},
          intrinsicNamed(name->getName())))
    return false;
  clang::ASTContext &context = result.getSema().getASTContext();
  clang::QualType type = typeNamedBy(name->getName(), context);
  if (type.isNull())
    return false;
  clang::FunctionDecl *&function = declared_[name->getName()];
  if (!function) {
    clang::TranslationUnitDecl *file = context.getTranslationUnitDecl();
    clang::SourceLocation location = result.getNameLoc();
    function = clang::FunctionDecl::Create(context, file, location, location, name,
                                           intrinsicNamed(name->getName()) == Intrinsic::Nondet
                                               ? context.getFunctionType(type, {}, {})
                                               : context.getFunctionNoProtoType(type),
                                           nullptr, clang::SC_Extern);
    function->setImplicit();
    // No lookup finds it, so the file may still declare the name in any way.
    file->addHiddenDecl(function);
  }
  result.addDecl(function);
  return true;
}

} // namespace unheap::frontend
