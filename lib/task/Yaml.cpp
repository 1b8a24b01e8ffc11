#include "Yaml.h"

#include "unheap/support/Error.h"

#include <llvm/ADT/SmallString.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringSet.h>
#include <llvm/Support/SourceMgr.h>
#include <llvm/Support/YAMLParser.h>

#include <optional>

namespace unheap::task {
namespace {

constexpr unsigned maxYamlDepth = 32;

/// Text pasted from a web page may have no-break spaces where YAML needs plain ones: in the indentation and after a
/// colon. A tab in the indentation is refused here, since the parser's own message would point elsewhere.
std::string withPlainSpaces(llvm::StringRef text, const std::string &path) {
  std::string result;
  unsigned number = 0;
  for (llvm::StringRef line : llvm::split(text, '\n')) {
    ++number;
    bool isIndentation = true;
    for (llvm::StringRef rest = line; !rest.empty();) {
      if (isIndentation && rest.front() == '\t' && !rest.trim().empty() && !rest.ltrim().starts_with("#"))
        throw Error(ErrorKind::Usage, "YAML is indented with spaces, not tabs",
                    path + ":" + std::to_string(number) + ":1");
      if ((isIndentation || result.back() == ':') && rest.consume_front("\u00A0")) {
        result += ' ';
        continue;
      }
      result += rest.front();
      isIndentation = isIndentation && (rest.front() == ' ' || rest.front() == '-');
      rest = rest.drop_front();
    }
    result += '\n';
  }
  return result;
}

class YamlReader {
public:
  explicit YamlReader(std::string path) : path_(std::move(path)) { sources_.setDiagHandler(keepFirstError, this); }

  YamlNode read(const std::string &text) {
    llvm::yaml::Stream stream(text, sources_, /*ShowColors=*/false);
    YamlNode root{.place = path_};
    for (llvm::yaml::Document &document : stream) {
      YamlNode node = convert(document.getRoot(), 0);
      if (node.kind == YamlNode::Kind::Null)
        continue;
      if (root.kind != YamlNode::Kind::Null)
        fail("a task file holds one YAML document, and this is a second", node.place);
      root = std::move(node);
    }
    throwSyntaxError();
    return root;
  }

private:
  /// LLVM is built without exceptions, so nothing may be thrown from its callback.
  static void keepFirstError(const llvm::SMDiagnostic &diagnostic, void *context) {
    auto &self = *static_cast<YamlReader *>(context);
    if (!self.syntaxError_)
      self.syntaxError_.emplace(ErrorKind::Usage, "malformed YAML: " + diagnostic.getMessage().str(),
                                self.placeOf(diagnostic.getLineNo(), diagnostic.getColumnNo() + 1));
  }

  void throwSyntaxError() const {
    if (syntaxError_)
      throw Error(*syntaxError_);
  }

  [[noreturn]] void fail(const std::string &message, const std::string &place) const {
    throwSyntaxError();
    throw Error(ErrorKind::Usage, message, place);
  }

  std::string placeOf(unsigned line, unsigned column) const {
    return path_ + ":" + std::to_string(line) + ":" + std::to_string(column);
  }

  std::string placeOf(const llvm::yaml::Node &node) const {
    llvm::SMLoc start = node.getSourceRange().Start;
    if (!start.isValid() || sources_.FindBufferContainingLoc(start) == 0)
      return path_;
    auto [line, column] = sources_.getLineAndColumn(start);
    return placeOf(line, column);
  }

  YamlNode convert(llvm::yaml::Node *node, unsigned depth) {
    throwSyntaxError();
    if (node == nullptr)
      fail("malformed YAML", path_);
    YamlNode result{.place = placeOf(*node)};
    if (depth > maxYamlDepth)
      fail("the YAML is nested more than " + std::to_string(maxYamlDepth) + " levels deep", result.place);

    if (auto *scalar = llvm::dyn_cast<llvm::yaml::ScalarNode>(node)) {
      llvm::SmallString<64> storage;
      result.scalar = scalar->getValue(storage);
      bool isNull = scalar->getRawValue().rtrim() == "~" || scalar->getRawValue().rtrim() == "null";
      result.kind = isNull ? YamlNode::Kind::Null : YamlNode::Kind::Scalar;
    } else if (auto *block = llvm::dyn_cast<llvm::yaml::BlockScalarNode>(node)) {
      result.kind = YamlNode::Kind::Scalar;
      result.scalar = block->getValue().rtrim();
    } else if (auto *list = llvm::dyn_cast<llvm::yaml::SequenceNode>(node)) {
      result.kind = YamlNode::Kind::List;
      for (llvm::yaml::Node &item : *list)
        result.children.push_back(convert(&item, depth + 1));
    } else if (auto *map = llvm::dyn_cast<llvm::yaml::MappingNode>(node)) {
      result.kind = YamlNode::Kind::Map;
      result.children = convertEntries(*map, depth + 1);
    } else if (llvm::isa<llvm::yaml::AliasNode>(node)) {
      fail("YAML aliases are not supported; put quotes around a pattern that starts with '*'", result.place);
    }
    return result;
  }

  std::vector<YamlNode> convertEntries(llvm::yaml::MappingNode &map, unsigned depth) {
    std::vector<YamlNode> entries;
    llvm::StringSet<> keys;
    for (llvm::yaml::KeyValueNode &entry : map) {
      YamlNode key = convert(entry.getKey(), depth);
      if (!keys.insert(key.scalar).second)
        fail("'" + key.scalar + "' is given twice", key.place);
      entries.push_back(convert(entry.getValue(), depth));
      entries.back().key = key.scalar;
    }
    return entries;
  }

  std::string path_;
  llvm::SourceMgr sources_;
  std::optional<Error> syntaxError_;
};

} // namespace

const YamlNode *YamlNode::find(std::string_view name) const {
  for (const YamlNode &child : children)
    if (child.key == name && child.kind != Kind::Null)
      return &child;
  return nullptr;
}

YamlNode parseYaml(std::string_view text, const std::string &path) {
  return YamlReader(path).read(withPlainSpaces(text, path));
}

} // namespace unheap::task
