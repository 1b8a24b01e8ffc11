#include "unheap/driver/batch/Record.h"

#include "unheap/support/Json.h"
#include "unheap/support/TextFile.h"
#include "unheap/task/Glob.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/Format.h>

#include <array>

namespace unheap::batch {
namespace {

namespace json = llvm::json;

constexpr std::array<std::pair<ErrorKind, llvm::StringLiteral>, 4> errorNames{{{ErrorKind::Usage, "input"},
                                                                               {ErrorKind::Compilation, "compilation"},
                                                                               {ErrorKind::Unsupported, "unsupported"},
                                                                               {ErrorKind::Internal, "internal"}}};

void writeSeconds(json::OStream &out, llvm::StringRef key, double seconds) {
  out.attributeBegin(key);
  out.rawValue([&](llvm::raw_ostream &stream) { stream << llvm::format("%.3f", seconds); });
  out.attributeEnd();
}

std::optional<json::Value> parseJsonLine(std::string_view line) {
  return llvm::expectedToOptional(parseJson(toValidUtf8(line)));
}

class RecordReader {
public:
  explicit RecordReader(const std::string &place) : place_(place) {}

  Record read(const json::Value &value) const {
    checkVersion(value);
    Record record;
    std::optional<std::string> expected, violation, error;
    json::Path::Root root("result");
    json::ObjectMapper map(value, root);
    if (!(map.map("task", record.task) && map.map("configuration", record.configuration) &&
          map.mapOptional("path", record.path) && map.mapOptional("named", record.named) &&
          map.mapOptional("options", record.options) && map.map("expected", expected) &&
          map.map("expected_violation", violation) && map.map("error", error) && map.map("encoded", record.encoded) &&
          map.mapOptional("wall_seconds", record.wallSeconds) && map.mapOptional("cpu_seconds", record.cpuSeconds) &&
          map.mapOptional("peak_memory_bytes", record.peakMemoryBytes) && map.mapOptional("headers", record.headers) &&
          map.mapOptional("fingerprint", record.fingerprint)))
      fail(llvm::toString(root.getError()));
    for (double seconds : {record.wallSeconds, record.cpuSeconds})
      if (!(seconds >= 0 && seconds < 1e12))
        fail("a time is out of range");

    if (expected)
      record.expected = outcomeNamed(*expected);
    record.expectedViolation = ir::propertyNamed(violation.value_or(""));
    if (violation && !record.expectedViolation)
      fail("unknown property '" + *violation + "'");
    if (error)
      record.error = errorNamed(*error);
    record.verdict = verify::verdictFromJson(value, place_);
    return record;
  }

  [[noreturn]] void fail(const std::string &message) const {
    throw Error(ErrorKind::Usage, "not a result of unheap batch: " + message, place_);
  }

private:
  void checkVersion(const json::Value &value) const {
    const json::Object *object = value.getAsObject();
    std::optional<std::int64_t> version = object ? object->getInteger("results_version") : std::nullopt;
    if (!version)
      fail("it has no 'results_version'");
    if (*version != resultsFormatVersion)
      throw Error(ErrorKind::Usage,
                  "these results are in format " + std::to_string(*version) + ", and this unheap reads format " +
                      std::to_string(resultsFormatVersion),
                  place_);
  }

  verify::Outcome outcomeNamed(const std::string &name) const {
    if (name != "safe" && name != "unsafe")
      fail("'expected' is safe, unsafe or null, not '" + name + "'");
    return name == "safe" ? verify::Outcome::Safe : verify::Outcome::Unsafe;
  }

  ErrorKind errorNamed(const std::string &name) const {
    for (auto [kind, spelling] : errorNames)
      if (spelling == name)
        return kind;
    fail("unknown error '" + name + "'");
  }

  const std::string &place_;
};

/// Whether a last line with no newline is the start of a record, and no more than that.
bool isTorn(llvm::StringRef line) {
  llvm::StringRef opening = "{\"results_version\":";
  return (line.starts_with(opening) || opening.starts_with(line)) && !parseJsonLine(line);
}

} // namespace

std::string toJson(const Record &record) {
  std::string text;
  llvm::raw_string_ostream stream(text);
  json::OStream out(stream);
  auto writeText = [&](llvm::StringRef key, std::string_view value) { out.attribute(key, toValidUtf8(value)); };
  out.object([&] {
    out.attribute("results_version", resultsFormatVersion);
    writeText("task", record.task);
    writeText("configuration", record.configuration);
    out.attribute("expected", record.expected ? json::Value(std::string(nameOf(*record.expected))) : nullptr);
    if (record.expectedViolation)
      writeText("expected_violation", ir::nameOf(*record.expectedViolation));
    writeText("grade", nameOf(gradeOf(record)));
    verify::writeMembers(out, record.verdict);
    for (auto [kind, name] : errorNames)
      if (record.error == kind)
        writeText("error", name);
    if (record.encoded)
      writeText("encoded", *record.encoded);
    writeSeconds(out, "wall_seconds", record.wallSeconds);
    writeSeconds(out, "cpu_seconds", record.cpuSeconds);
    out.attribute("peak_memory_bytes", record.peakMemoryBytes);
    writeText("options", record.options);
    out.attribute("named", record.named);
    writeText("path", record.path);
    out.attributeArray("headers", [&] {
      for (const std::string &header : record.headers)
        out.value(toValidUtf8(header));
    });
    writeText("fingerprint", record.fingerprint);
  });
  return text;
}

Record parseRecord(std::string_view line, const std::string &place) {
  RecordReader reader(place);
  std::optional<json::Value> value = parseJsonLine(line);
  if (!value)
    reader.fail("the line is not a JSON object; repair or delete it");
  return reader.read(*value);
}

std::vector<Record> parseResults(std::string_view text, const std::string &path) {
  std::vector<Record> records;
  // After a power cut, a file may end in zeros where its last line should be.
  llvm::StringRef rest = llvm::StringRef(text).rtrim('\0');
  for (std::size_t number = 1; !rest.empty(); ++number) {
    if (!rest.contains('\n') && isTorn(rest))
      break;
    auto [line, tail] = rest.split('\n');
    if (!line.trim().empty())
      records.push_back(parseRecord(line, path + ":" + std::to_string(number) + ":1"));
    rest = tail;
  }
  return records;
}

std::vector<std::string> resultFilesOf(const std::string &fileOrFolder) {
  std::error_code ignored;
  if (!std::filesystem::is_directory(fileOrFolder, ignored))
    return {fileOrFolder};
  std::vector<std::string> files = task::expandGlob(fileOrFolder, "results.jsonl");
  llvm::append_range(files, task::expandGlob(fileOrFolder, "shard-*/results.jsonl"));
  if (files.empty())
    throw Error(ErrorKind::Usage, "the folder holds no results.jsonl; unheap batch --out writes one", fileOrFolder);
  return files;
}

std::vector<Record> readResults(const std::string &fileOrFolder) {
  std::vector<Record> records;
  for (const std::string &file : resultFilesOf(fileOrFolder))
    llvm::append_range(records, parseResults(readTextFile(file, SIZE_MAX / 2), file));
  return records;
}

} // namespace unheap::batch
