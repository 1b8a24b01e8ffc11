#pragma once

#include "Header.h"

namespace unheap::api {

/// How a parameter or a result refers to a type that may be a handle's.
struct Reference {
  std::string key; ///< Empty for any other type.
  Argument::Passing passing = Argument::Passing::Itself;
  clang::QualType pointer; ///< The type of a variable for it.
};

/// What the functions together make of one such type.
struct Family {
  enum class Kind {
    Data,    ///< A struct of plain values, or one that nothing can make.
    Element, ///< The caller allocates it, and a handle links it in.
    Owned,
    Held,
    Cursor,
  };
  Kind kind = Kind::Data;
  clang::QualType pointer;
  std::string name;
  const clang::RecordDecl *record = nullptr; ///< Its definition in some file, or null.
  bool hasCreator = false;
  /// It leads to its like, and calls replace it, so that null is an empty one.
  bool isChain = false;
  std::set<const Entry *> initialisers, finalisers;
  /// Those of the finalisers that set most of what an initialiser does, and so are meant to leave an empty handle.
  std::set<const Entry *> clearers;
  /// The members that count its references.
  std::set<std::string> counters;
};

/// Finds what makes and ends each handle, from the types of the functions and from their effects.
class Roles {
public:
  Roles(const Header &header, llvm::ArrayRef<Entry> entries);

  Reference parameter(const Entry &entry, unsigned index) const;
  Reference result(const Entry &entry) const;
  /// Null if the reference is to no such type.
  const Family *familyOf(const Reference &reference) const;
  /// The module's own variables.
  const Family &statics() const { return statics_; }

  /// The parameter whose handle the result takes the place of.
  std::optional<unsigned> replacedBy(const Entry &entry) const;
  /// Whether the function writes a block that the caller then has alone to where the parameter points.
  bool createsThrough(const Entry &entry, unsigned index) const;
  bool destroys(const Entry &entry, unsigned index) const;
  /// Whether the caller has these pointers alone once the function has returned.
  bool handsOver(const Entry &entry, const Sources &pointers) const;
  /// Whether some function frees what is loaded from a cell of this name, or accesses memory through it.
  bool isFreed(const std::string &cell) const { return freedCells_.contains(cell); }
  bool isFollowed(const std::string &cell) const { return followedCells_.contains(cell); }

private:
  using Use = std::pair<const Entry *, unsigned>;

  Reference referenceTo(clang::QualType type, const clang::Type *castTo) const;
  void classify(const std::string &key, Family &family, const std::vector<Use> &uses);
  bool isLinkedIn(const Use &use) const;
  void findInitialisers(Family &family, const std::vector<Use> &uses) const;
  void findFinalisers(Family &family, const std::vector<Use> &uses) const;
  void classifyStatics();

  const Header &header_;
  llvm::ArrayRef<Entry> entries_;
  std::map<std::string, Family> families_;
  Family statics_;
  std::set<std::string> freedCells_, followedCells_;
  /// What the module's one handle of the type `void *` points to.
  const clang::Type *behindVoid_ = nullptr;
};

/// The names of the cells in which the function leaves its parameter, where they outlive the call.
std::set<std::string> keepersOf(const Entry &entry, unsigned index);
bool returnsFresh(const Effects &effects);

} // namespace unheap::api
