#include "Path.h"

#include "unheap/system/Markup.h"

#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/raw_ostream.h>

#include <array>

namespace unheap::witness {
namespace {

struct GraphMlKey {
  std::string_view id;
  std::string_view domain;
  std::string_view type = "string";
};

constexpr std::array<GraphMlKey, 16> graphMlKeys{{{"witness-type", "graph"},
                                                  {"sourcecodelang", "graph"},
                                                  {"producer", "graph"},
                                                  {"specification", "graph"},
                                                  {"programfile", "graph"},
                                                  {"programhash", "graph"},
                                                  {"architecture", "graph"},
                                                  {"creationtime", "graph"},
                                                  {"entry", "node", "boolean"},
                                                  {"violation", "node", "boolean"},
                                                  {"originfile", "edge"},
                                                  {"startline", "edge", "int"},
                                                  {"endline", "edge", "int"},
                                                  {"assumption", "edge"},
                                                  {"assumption.scope", "edge"},
                                                  {"assumption.resultfunction", "edge"}}};

class GraphMlWriter {
public:
  explicit GraphMlWriter(const ViolationPath &path) : path_(path), out_(text_) {}

  std::string write() {
    out_ << "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
         << "<graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\""
         << " xmlns:xsi=\"http://www.w3.org/2001/XMLSchema-instance\">\n";
    for (const GraphMlKey &key : graphMlKeys)
      out_ << "  <key id=\"" << key.id << "\" attr.name=\"" << key.id << "\" attr.type=\"" << key.type << "\" for=\""
           << key.domain << (key.type == "boolean" ? "\"><default>false</default></key>\n" : "\"/>\n");
    out_ << "  <graph edgedefault=\"directed\">\n";
    writeGraphData();
    writeAutomaton();
    out_ << "  </graph>\n</graphml>\n";
    return text_;
  }

private:
  void writeData(unsigned depth, std::string_view key, std::string_view value) {
    out_.indent(2 * depth) << "<data key=\"" << key << "\">" << escapeMarkup(value) << "</data>\n";
  }

  void writeGraphData() {
    writeData(2, "witness-type", "violation_witness");
    writeData(2, "sourcecodelang", "C");
    writeData(2, "producer", "unheap " + path_.producerVersion);
    for (llvm::StringRef line : llvm::split(path_.specification, '\n'))
      writeData(2, "specification", line);
    // The format names one file. The edges say which file each step is in.
    writeData(2, "programfile", path_.files.front().path);
    writeData(2, "programhash", path_.files.front().digest);
    writeData(2, "architecture", path_.dataModel == ir::DataModel::ILP32 ? "32bit" : "64bit");
    writeData(2, "creationtime", path_.creationTime);
  }

  void openEdge(std::size_t from, const std::string &file, std::uint32_t startLine) {
    out_ << "    <edge source=\"N" << from << "\" target=\"N" << from + 1 << "\">\n";
    if (file != path_.files.front().path)
      writeData(3, "originfile", file);
    if (startLine != 0)
      writeData(3, "startline", std::to_string(startLine));
  }

  void writeAutomaton() {
    out_ << "    <node id=\"N0\"><data key=\"entry\">true</data></node>\n";
    std::size_t state = 0;
    for (const NondetResult &result : path_.results) {
      out_ << "    <node id=\"N" << state + 1 << "\"/>\n";
      openEdge(state++, result.end.file, result.startLine);
      writeData(3, "endline", std::to_string(result.end.line));
      writeData(3, "assumption", result.constraint + ";");
      if (!result.end.function.empty())
        writeData(3, "assumption.scope", result.end.function);
      writeData(3, "assumption.resultfunction", result.callee);
      out_ << "    </edge>\n";
    }
    out_ << "    <node id=\"N" << state + 1 << "\"><data key=\"violation\">true</data></node>\n";
    openEdge(state, path_.target.file, path_.target.line);
    out_ << "    </edge>\n";
  }

  const ViolationPath &path_;
  std::string text_;
  llvm::raw_string_ostream out_;
};

} // namespace

std::string toGraphMl(const ViolationPath &path) { return GraphMlWriter(path).write(); }

} // namespace unheap::witness
