#include "unheap/task/Task.h"

#include "Yaml.h"
#include "unheap/support/Error.h"
#include "unheap/support/TextFile.h"
#include "unheap/task/Glob.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringRef.h>
#include <llvm/Support/YAMLParser.h>

namespace unheap::task {
namespace {

constexpr std::size_t maxTaskFileBytes = std::size_t{1} << 20;

[[noreturn]] void rejectNode(const YamlNode &node, const std::string &message) {
  throw Error(ErrorKind::Usage, message, node.place);
}

llvm::StringRef scalarOf(const YamlNode &node, const std::string &what) {
  if (node.kind != YamlNode::Kind::Scalar)
    rejectNode(node, what + " must be a single value");
  return node.scalar;
}

/// A list's items, or the node itself where the format allows one item in place of a list.
llvm::ArrayRef<YamlNode> itemsOf(const YamlNode &node) {
  return node.kind == YamlNode::Kind::List ? llvm::ArrayRef(node.children) : llvm::ArrayRef(node);
}

/// A misspelt key would silently change what is checked, or how it is scored.
void requireKnownKeys(const YamlNode &map, std::initializer_list<std::string_view> known) {
  for (const YamlNode &entry : map.children) {
    if (llvm::is_contained(known, entry.key))
      continue;
    std::string names;
    for (std::string_view name : known)
      names += (names.empty() ? "" : ", ") + std::string(name);
    rejectNode(entry, "unknown key '" + entry.key + "'; the keys here are " + names);
  }
}

void checkFormatVersion(const YamlNode &root) {
  const YamlNode *version = root.find("format_version");
  if (version == nullptr)
    rejectNode(root, "not a task file: it has no 'format_version'");
  llvm::StringRef text = scalarOf(*version, "'format_version'").trim();
  if (!llvm::is_contained({"0.1", "1.0", "2", "2.0", "2.1"}, text))
    rejectNode(*version, "task format '" + text.str() + "' is not supported; 1.0, 2.0 and 2.1 are");
}

std::vector<std::string> inputFilesOf(const YamlNode &root, const std::filesystem::path &folder) {
  const YamlNode *patterns = root.find("input_files");
  if (patterns == nullptr || itemsOf(*patterns).empty())
    rejectNode(root, "the task has no 'input_files'");
  std::vector<std::string> files;
  for (const YamlNode &pattern : itemsOf(*patterns)) {
    std::vector<std::string> matches = expandGlob(folder, scalarOf(pattern, "an input file").str());
    if (matches.empty())
      rejectNode(pattern, "no input file matches '" + pattern.scalar + "'");
    for (std::string &match : matches)
      if (!llvm::is_contained(files, match))
        files.push_back(std::move(match));
  }
  return files;
}

Goal goalOf(const YamlNode &entry, const std::filesystem::path &folder) {
  const YamlNode *file = entry.find("property_file");
  if (file == nullptr)
    rejectNode(entry, "each entry of 'properties' needs a 'property_file'");
  std::string pattern = scalarOf(*file, "'property_file'").str();
  std::vector<std::string> matches = expandGlob(folder, pattern);
  // A missing file is reported when it is read: a task may list properties that this run does not need.
  Goal goal{.propertyFile = matches.size() == 1 ? matches.front() : (folder / pattern).string()};

  if (const YamlNode *verdict = entry.find("expected_verdict")) {
    goal.expectedVerdict = llvm::yaml::parseBool(scalarOf(*verdict, "'expected_verdict'").trim());
    if (!goal.expectedVerdict)
      rejectNode(*verdict, "'expected_verdict' is true or false, not '" + verdict->scalar + "'");
  }
  // The subproperties of properties that unheap does not check have no name here, and need none.
  if (const YamlNode *part = entry.find("subproperty"))
    goal.subproperty = ir::propertyNamed(scalarOf(*part, "'subproperty'").trim().lower());
  return goal;
}

std::optional<ir::DataModel> dataModelOf(const YamlNode &options) {
  if (options.kind != YamlNode::Kind::Map)
    rejectNode(options, "'options' must hold keys, such as 'data_model'");
  if (const YamlNode *language = options.find("language"))
    if (!scalarOf(*language, "'language'").trim().equals_insensitive("C"))
      throw Error(ErrorKind::Unsupported, "the task is in " + language->scalar + ", not C", language->place);

  const YamlNode *model = options.find("data_model");
  if (model == nullptr) {
    requireKnownKeys(options, {"language", "data_model"});
    if (llvm::any_of(options.children, [](const YamlNode &entry) { return entry.key == "data_model"; }))
      rejectNode(options, "'data_model' has no value; it is ILP32 or LP64");
    return std::nullopt;
  }
  llvm::StringRef name = scalarOf(*model, "'data_model'").trim();
  if (name.equals_insensitive("ILP32"))
    return ir::DataModel::ILP32;
  if (name.equals_insensitive("LP64"))
    return ir::DataModel::LP64;
  rejectNode(*model, "'data_model' is ILP32 or LP64, not '" + name.str() + "'");
}

} // namespace

bool isTaskFile(std::string_view path) {
  llvm::StringRef name(path);
  return name.ends_with_insensitive(".yml") || name.ends_with_insensitive(".yaml");
}

Task readTask(const std::string &path) { return parseTask(readTextFile(path), path); }

Task parseTask(std::string_view text, const std::string &path) {
  if (text.size() > maxTaskFileBytes)
    throw Error(ErrorKind::Usage, "a task file is limited to 1 MB", path);
  YamlNode root = parseYaml(text, path);
  if (root.kind != YamlNode::Kind::Map)
    rejectNode(root, "not a task file: it should hold keys such as 'format_version' and 'input_files'");
  checkFormatVersion(root);
  requireKnownKeys(
      root, {"format_version", "input_files", "required_files", "properties", "options", "additional_information"});

  std::filesystem::path folder = std::filesystem::path(path).parent_path();
  Task task{.path = path, .inputFiles = inputFilesOf(root, folder)};
  if (const YamlNode *properties = root.find("properties"))
    for (const YamlNode &entry : itemsOf(*properties))
      task.goals.push_back(goalOf(entry, folder));
  if (const YamlNode *options = root.find("options"))
    task.dataModel = dataModelOf(*options);
  return task;
}

Selection selectGoal(const Task &task, const Specification &requested) {
  if (requested.properties.empty()) {
    if (task.goals.empty())
      return {{ir::defaultProperties, requested.entry}};
    return {readPropertyFile(task.goals.front().propertyFile), task.goals.front()};
  }
  std::optional<Error> unreadable;
  for (const Goal &goal : task.goals) {
    try {
      Specification listed = readPropertyFile(goal.propertyFile);
      if (listed.properties == requested.properties && (!requested.entry || listed.entry == requested.entry) &&
          (requested.errorCalls.empty() || listed.errorCalls == requested.errorCalls))
        return {listed, goal};
    } catch (const Error &error) {
      // A file that cannot be read may be the one that is asked for, if it is named like it.
      bool isNamesake = std::filesystem::path(goal.propertyFile).stem() == nameOf(requested.properties);
      if (error.kind() == ErrorKind::Usage && isNamesake)
        unreadable = error;
    }
  }
  if (unreadable)
    throw Error(*unreadable);
  return {requested};
}

} // namespace unheap::task
