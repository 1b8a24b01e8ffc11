#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace unheap::test {

/// A fresh folder that is removed, with its contents, when the test ends.
class TemporaryFolder {
public:
  TemporaryFolder();
  ~TemporaryFolder();
  TemporaryFolder(const TemporaryFolder &) = delete;
  TemporaryFolder &operator=(const TemporaryFolder &) = delete;

  const std::filesystem::path &path() const { return path_; }
  std::string pathOf(std::string_view name) const { return path_ / name; }

  /// Returns the path of the file written.
  std::string write(std::string_view name, std::string_view contents) const;
  std::string read(std::string_view name) const;

private:
  std::filesystem::path path_;
};

} // namespace unheap::test
