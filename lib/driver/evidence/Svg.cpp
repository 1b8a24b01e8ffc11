#include "Palette.h"
#include "unheap/driver/evidence/Drawing.h"
#include "unheap/system/Markup.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/Support/FormatVariadic.h>

namespace unheap::evidence {
namespace {

constexpr int margin = 20;
constexpr int padding = 8;
constexpr int rowHeight = 22;
constexpr int noteHeight = 14;
constexpr int columnGap = 72;
constexpr int boxGap = 24;
constexpr int laneGap = 8;
constexpr int topOfBoxes = margin + 36;

/// Of monospaced text in the usual size, or in the smaller one of notes.
int widthOf(const std::string &text, bool isNote = false) {
  return static_cast<int>(text.size()) * (isNote ? 62 : 74) / 10;
}

struct Box {
  std::size_t column = 0;
  int x = 0;
  int y = 0;
  int width = 0;
  int heading = 0; ///< The height of the title and the note.
  int height = 0;

  int middleOfSlot(std::size_t slot) const {
    return y + heading + (static_cast<int>(slot) * rowHeight) + (rowHeight / 2);
  }
};

/// Columns by distance from the variables, so that no arrow skips a column on its way to the right.
class SvgDrawing {
public:
  explicit SvgDrawing(const HeapGraph &graph) : graph_(graph), boxes_(graph.nodes.size()) {
    assignColumns();
    place();
  }

  std::string draw() {
    std::string body;
    for (std::size_t index = 0; index < boxes_.size(); ++index)
      body += drawNode(graph_.nodes[index], boxes_[index]);
    for (auto [index, node] : llvm::enumerate(graph_.nodes))
      for (auto [position, slot] : llvm::enumerate(node.slots))
        if (slot.target)
          body += drawArrow(boxes_[index], position, *slot.target);
    std::string caption = captionOf(graph_);
    int width = std::max(right_, widthOf(caption) + (2 * margin));
    return llvm::formatv(R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" )"
                         R"(font-family="monospace" font-size="12" fill="#1b1f24">
<title>{2}</title>
<defs><marker id="head" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="6" markerHeight="6" orient="auto">)"
                         R"(<path d="M0 0L8 4L0 8z" fill="#3b4a5e"/></marker></defs>
<rect width="100%" height="100%" fill="#ffffff"/>
<text x="{3}" y="{4}" font-weight="bold">{2}</text>
{5}</svg>
)",
                         width, bottom_ + margin, escapeMarkup(caption), margin, margin + 12, body);
  }

private:
  void assignColumns() {
    std::vector<bool> isPlaced(boxes_.size());
    for (std::size_t root = 0; root < boxes_.size(); ++root) {
      if (isPlaced[root])
        continue;
      isPlaced[root] = true;
      boxes_[root].column = root == 0 ? 0 : 1;
      order_.push_back(root);
      for (std::size_t next = order_.size() - 1; next < order_.size(); ++next)
        for (const HeapGraph::Slot &slot : graph_.nodes[order_[next]].slots)
          if (slot.target && !isPlaced[*slot.target]) {
            isPlaced[*slot.target] = true;
            boxes_[*slot.target].column = boxes_[order_[next]].column + 1;
            order_.push_back(*slot.target);
          }
    }
  }

  void place() {
    std::vector<int> widths(boxes_.size() + 1);
    std::vector<int> bottoms(widths.size(), topOfBoxes);
    for (std::size_t index : order_) {
      const HeapGraph::Node &node = graph_.nodes[index];
      Box &box = boxes_[index];
      box.heading = rowHeight + (node.note.empty() ? 0 : noteHeight);
      box.height = box.heading + (static_cast<int>(node.slots.size()) * rowHeight);
      box.y = bottoms[box.column];
      bottoms[box.column] += box.height + boxGap;
      bottom_ = std::max(bottom_, box.y + box.height);
      int width = std::max(widthOf(node.title), widthOf(node.note, true));
      for (const HeapGraph::Slot &slot : node.slots)
        width = std::max(width, widthOf(slot.name + "    " + slot.value));
      widths[box.column] = std::max(widths[box.column], width + (2 * padding));
    }
    for (Box &box : boxes_) {
      box.width = widths[box.column];
      box.x = margin;
      for (std::size_t column = 0; column < box.column; ++column)
        box.x += widths[column] + columnGap;
      right_ = std::max(right_, box.x + box.width + columnGap);
    }
  }

  static std::string drawNode(const HeapGraph::Node &node, const Box &box) {
    Palette palette = paletteOf(node);
    std::string text = llvm::formatv(R"svg(<g transform="translate({0} {1})">)svg"
                                     R"(<rect width="{2}" height="{3}" fill="{4}"/>)"
                                     R"(<text x="{5}" y="15" font-weight="bold">{6}</text>)"
                                     R"(<text x="{5}" y="30" font-size="10">{7}</text>)",
                                     box.x, box.y, box.width, box.heading, palette.heading, padding,
                                     escapeMarkup(node.title), escapeMarkup(node.note));
    for (auto [index, slot] : llvm::enumerate(node.slots)) {
      int top = box.heading + (static_cast<int>(index) * rowHeight);
      text += llvm::formatv(R"(<path d="M0 {0}h{1}" stroke="#c9ced6"/><text x="{2}" y="{3}">{4}</text>)"
                            R"(<text x="{5}" y="{3}" text-anchor="end">{6}</text>)",
                            top, box.width, padding, top + 15, escapeMarkup(slot.name), box.width - padding,
                            escapeMarkup(slot.value));
    }
    text += llvm::formatv(R"(<rect width="{0}" height="{1}" fill="none" stroke="{2}"{3}/></g>)", box.width, box.height,
                          palette.border, node.isDead ? R"( stroke-dasharray="5 3")" : "");
    return text + "\n";
  }

  std::string drawArrow(const Box &from, std::size_t slot, std::size_t target) {
    const Box &to = boxes_[target];
    bool leavesLeft = to.column + 1 == from.column;
    int startX = leavesLeft ? from.x : from.x + from.width;
    int startY = from.middleOfSlot(slot);
    return llvm::formatv(R"(<circle cx="{0}" cy="{1}" r="3" fill="#3b4a5e"/>)"
                         R"svg(<path d="M{0} {1}{2}" fill="none" stroke="#3b4a5e" stroke-width="1.3"{3} )svg"
                         R"svg(marker-end="url(#head)"/>)svg"
                         "\n",
                         startX, startY, route(from, startX, startY, to),
                         graph_.nodes[target].isDead ? R"( stroke-dasharray="5 3")" : "");
  }

  /// Arrows between distant columns go round below the boxes, each in a lane of its own.
  std::string route(const Box &from, int startX, int startY, const Box &to) {
    constexpr int bend = columnGap / 2;
    int endY = to.y + (rowHeight / 2);
    int rightSide = to.x + to.width;
    auto curve = [&](int firstX, int secondX, int endX) {
      return llvm::formatv("C{0} {1} {2} {3} {4} {3}", firstX, startY, secondX, endY, endX).str();
    };
    if (to.column == from.column + 1)
      return curve(startX + bend, to.x - bend, to.x);
    if (to.column == from.column)
      return curve(startX + bend + padding, rightSide + bend + padding, rightSide);
    if (to.column + 1 == from.column)
      return curve(startX - bend, rightSide + bend, rightSide);
    int stagger = 12 + (4 * (lanes_++ % 5));
    bottom_ += lanes_ == 1 ? 2 * laneGap : laneGap;
    return llvm::formatv("H{0}V{1}H{2}V{3}H{4}", startX + stagger, bottom_, to.x - stagger, endY + rowHeight / 2, to.x);
  }

  const HeapGraph &graph_;
  std::vector<Box> boxes_;
  std::vector<std::size_t> order_;
  int right_ = 0;
  int bottom_ = topOfBoxes;
  int lanes_ = 0;
};

} // namespace

std::string toSvg(const HeapGraph &graph) { return SvgDrawing(graph).draw(); }

} // namespace unheap::evidence
