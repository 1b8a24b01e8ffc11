#include "Path.h"

#include "unheap/support/TextFile.h"

#include <llvm/Support/YAMLParser.h>
#include <llvm/Support/raw_ostream.h>

#include <random>

namespace unheap::witness {
namespace {

std::string yamlString(std::string_view text) { return '"' + llvm::yaml::escape(toValidUtf8(text), false) + '"'; }

std::string randomUuid() {
  std::random_device random;
  std::string uuid = "xxxxxxxx-xxxx-4xxx-yxxx-xxxxxxxxxxxx";
  for (char &c : uuid) {
    if (c == 'x')
      c = "0123456789abcdef"[random() % 16];
    else if (c == 'y')
      c = "89ab"[random() % 4];
  }
  return uuid;
}

void writeMetadata(llvm::raw_ostream &out, const Metadata &path) {
  out << "  metadata:\n"
      << "    format_version: \"2.0\"\n"
      << "    uuid: " << yamlString(randomUuid()) << "\n"
      << "    creation_time: " << yamlString(path.creationTime) << "\n"
      << "    producer:\n"
      << "      name: \"unheap\"\n"
      << "      version: " << yamlString(path.producerVersion) << "\n"
      << "    task:\n"
      << "      input_files:\n";
  for (const Metadata::InputFile &file : path.files)
    out << "        - " << yamlString(file.path) << "\n";
  out << "      input_file_hashes:\n";
  for (const Metadata::InputFile &file : path.files)
    out << "        " << yamlString(file.path) << ": " << yamlString(file.digest) << "\n";
  out << "      specification: " << yamlString(path.specification) << "\n"
      << "      data_model: " << (path.dataModel == ir::DataModel::ILP32 ? "ILP32" : "LP64") << "\n"
      << "      language: C\n";
}

void writeLocation(llvm::raw_ostream &out, unsigned indent, const Place &place) {
  out.indent(indent) << "location:\n";
  out.indent(indent + 2) << "file_name: " << yamlString(place.file) << "\n";
  out.indent(indent + 2) << "line: " << place.line << "\n";
  if (place.column != 0)
    out.indent(indent + 2) << "column: " << place.column << "\n";
  if (!place.function.empty())
    out.indent(indent + 2) << "function: " << yamlString(place.function) << "\n";
}

/// Opens a segment with the one waypoint that it has.
void writeWaypoint(llvm::raw_ostream &out, std::string_view type, const Place &place) {
  out << "    - segment:\n"
      << "        - waypoint:\n"
      << "            type: " << type << "\n"
      << "            action: follow\n";
  writeLocation(out, 12, place);
}

} // namespace

std::string toYaml(const ViolationPath &path) {
  std::string text;
  llvm::raw_string_ostream out(text);
  out << "- entry_type: violation_sequence\n";
  writeMetadata(out, path);
  out << "  content:\n";
  for (const NondetResult &result : path.results) {
    writeWaypoint(out, "function_return", result.end);
    out << "            constraint:\n"
        << "              value: '" << result.constraint << "'\n"
        << "              format: acsl_expression\n";
  }
  writeWaypoint(out, "target", path.target);
  return text;
}

std::string toYaml(const InvariantSet &set) {
  std::string text;
  llvm::raw_string_ostream out(text);
  out << "- entry_type: invariant_set\n";
  writeMetadata(out, set);
  out << (set.invariants.empty() ? "  content: []\n" : "  content:\n");
  for (const auto &[place, value] : set.invariants) {
    out << "    - invariant:\n"
        << "        type: loop_invariant\n";
    writeLocation(out, 8, place);
    out << "        value: " << yamlString(value) << "\n"
        << "        format: c_expression\n";
  }
  return text;
}

} // namespace unheap::witness
