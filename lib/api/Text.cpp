#include "Text.h"

#include "unheap/support/Error.h"
#include "unheap/support/TextFile.h"

#include <llvm/ADT/StringRef.h>

#include <filesystem>

namespace unheap::api {

std::string includeLines(const std::string &header, const std::string &path) {
  namespace fs = std::filesystem;
  std::string name = header;
  std::error_code error;
  if (!path.empty() && path != "-" && !path.starts_with("/dev/")) {
    const auto folderOf = [&](const std::string &file) { return fs::absolute(file, error).parent_path(); };
    if (const fs::path way = fs::relative(folderOf(header), folderOf(path), error); !way.empty())
      name = (way / fs::path(header).filename()).lexically_normal();
  }
  std::string quoted = '"' + name + '"';
  if (llvm::StringRef(name).contains('"'))
    quoted = '<' + fs::absolute(header, error).string() + '>';
  if (llvm::StringRef(quoted).drop_front().drop_back().find_first_of(std::string("\n\r") + quoted.back()) !=
      llvm::StringRef::npos)
    throw Error(ErrorKind::Usage, "no #include can name this header; rename it, or make a link to it", header);
  return "#include <stddef.h>\n#include <stdint.h>\n\n#include " + quoted + "\n\n#include <stdlib.h>\n";
}

std::string inComment(const std::string &text) {
  std::string safe;
  for (const char character : toPrintable(text)) {
    if (!safe.empty() && llvm::StringRef("*/ /* ??").contains(std::string{safe.back(), character}) &&
        character != ' ' && safe.back() != ' ')
      safe += ' ';
    safe += character == '\n' ? ' ' : character;
  }
  return safe;
}

} // namespace unheap::api
