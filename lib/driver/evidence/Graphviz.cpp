#include "Palette.h"
#include "unheap/driver/evidence/Drawing.h"
#include "unheap/system/Markup.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/Support/FormatVariadic.h>

namespace unheap::evidence {
namespace {

/// Graphviz expands `\N` and its like even in markup.
std::string labelText(const std::string &text) {
  std::string label;
  for (char character : escapeMarkup(text))
    label.append(character == '\\' ? 2 : 1, character);
  return label;
}

std::string tableOf(const HeapGraph::Node &node) {
  Palette palette = paletteOf(node);
  std::string table = llvm::formatv(R"(<table border="0" cellborder="1" cellspacing="0" cellpadding="4" color="{0}">)"
                                    R"(<tr><td port="top" colspan="2" bgcolor="{1}"><b>{2}</b>)",
                                    palette.border, palette.heading, labelText(node.title));
  if (!node.note.empty())
    table += R"(<br/><font point-size="9">)" + labelText(node.note) + "</font>";
  table += "</td></tr>";
  for (auto [index, slot] : llvm::enumerate(node.slots))
    table += llvm::formatv(R"(<tr><td align="left">{0}</td><td port="s{1}">{2}</td></tr>)", labelText(slot.name), index,
                           slot.target && slot.value.empty() ? "&bull;" : labelText(slot.value));
  return table + "</table>";
}

} // namespace

std::string toGraphviz(const HeapGraph &graph) {
  std::string text = "digraph heap {\n  rankdir=LR;\n  labelloc=t;\n  fontname=\"monospace\";\n"
                     "  node [shape=plain, fontname=\"monospace\", fontsize=11];\n";
  text += "  label=<" + labelText(captionOf(graph)) + ">;\n";
  for (auto [index, node] : llvm::enumerate(graph.nodes))
    text += llvm::formatv("  n{0} [label=<{1}>];\n", index, tableOf(node));
  for (auto [index, node] : llvm::enumerate(graph.nodes))
    for (auto [position, slot] : llvm::enumerate(node.slots))
      if (slot.target)
        text += llvm::formatv("  n{0}:s{1} -> n{2}:top{3};\n", index, position, *slot.target,
                              graph.nodes[*slot.target].isDead ? " [style=dashed]" : "");
  return text + "}\n";
}

} // namespace unheap::evidence
