#pragma once

#include "Header.h"

namespace unheap::api {

/// Spells arbitrary values of C types. Each function throws `Uncallable` for a type that has none, and blames `what`.
class Values {
public:
  Values(const Header &header, Module &module) : header_(header), module_(module) {}

  /// For a scalar, or for each member of a struct.
  std::vector<Fill> fillsFor(clang::QualType type, const std::string &what);
  /// The same, but pointers to data stay uninitialised.
  std::vector<Fill> numbersFor(clang::QualType type, const std::string &what);
  /// The name of a function of this type that returns anything, and does nothing else.
  std::string callbackFor(clang::QualType function, const std::string &wantedName, const std::string &what);

  /// A string that lives for as long as the driver.
  std::string lastingString();
  void assume(const std::string &text);

private:
  void addFills(clang::QualType type, const std::string &path, bool skipsPointers, const std::string &what,
                std::vector<Fill> &fills);
  std::string scalar(clang::QualType type, const std::string &what);
  std::string number(clang::QualType type, const std::string &what) const;

  const Header &header_;
  Module &module_;
  std::map<const clang::Type *, std::string> callbacks_;
  std::set<std::string> callbackNames_;
};

} // namespace unheap::api
