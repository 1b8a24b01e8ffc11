#pragma once

#include "unheap/ir/Program.h"

#include <clang/AST/ASTContext.h>

#include <unordered_map>

namespace unheap::frontend {

struct Range {
  std::uint64_t start;
  std::uint64_t end;
};

/// The IR's view of the types of one file.
class Layouts {
public:
  struct Scalar {
    std::string name;
    std::uint64_t offset;
    ir::Type type;
  };

  Layouts(const clang::ASTContext &context, ir::Program &program, llvm::StringMap<std::vector<ir::ShapeId>> &shapes)
      : context_(context), program_(program), shapesByName_(shapes) {}

  /// Nothing for an aggregate, for void, and for a type without a translation.
  std::optional<ir::Type> scalarOf(clang::QualType type) const;
  /// The type must have a constant size. As in GNU C, that of void and of a function is 1.
  std::uint64_t sizeOf(clang::QualType type) const;
  /// The shape of a type or, for an array, of its elements.
  std::optional<ir::ShapeId> shapeOf(clang::QualType type);
  /// The scalar members of a small type in which no pointer can hide.
  const std::optional<std::vector<Scalar>> &partsOf(clang::QualType type);
  /// The same with the padding, so that copying them one by one copies every bit.
  std::optional<std::vector<Scalar>> tilesOf(clang::QualType type);
  /// The bytes of a struct or union in which some bit belongs to none of these fields.
  std::vector<Range> bytesAround(llvm::ArrayRef<const clang::FieldDecl *> fields, clang::QualType record) const;
  /// The bytes in which no bit belongs to a scalar, at any depth.
  std::vector<Range> paddingOf(clang::QualType type) const;

private:
  struct Layout {
    ir::Shape shape;
    bool isPlain = true; ///< The members are all listed, and their bytes can hold nothing of another type.
    std::optional<ir::ShapeId> id;
    std::optional<std::vector<Scalar>> parts;
  };

  Range bitsOf(const clang::FieldDecl *field, std::uint64_t recordStart) const;
  void addValueBits(clang::QualType type, Range bits, std::vector<Range> &covered) const;
  Layout &layoutOf(clang::QualType type);
  void addFields(Layout &layout, const clang::RecordDecl *record);
  void addElements(Layout &layout, const clang::ArrayType *array);

  const clang::ASTContext &context_;
  ir::Program &program_;
  llvm::StringMap<std::vector<ir::ShapeId>> &shapesByName_; ///< Shared by all files.
  std::unordered_map<const clang::Type *, Layout> layouts_;
};

/// Integers that cover a range, each as wide as its alignment allows.
std::vector<Layouts::Scalar> fillersFor(Range range);

/// Whether it is `__int128` or `long double`, which are too wide for a variable of the IR.
bool isWide(clang::QualType type);
/// 0 for what fits an integer register. Arguments of different classes travel in other registers, or take other room,
/// so one that is taken for another shifts all that follow.
unsigned variadicClassOf(clang::QualType type, const clang::ASTContext &context);

/// The C type of an input function's result, spelt so that it needs no header.
std::string portableName(clang::QualType type);

} // namespace unheap::frontend
