#pragma once

#include "unheap/driver/evidence/Counterexample.h"

namespace unheap::evidence {

// What both kinds of drawing have in common.

struct Palette {
  const char *border;
  const char *heading;
};

inline Palette paletteOf(const HeapGraph::Node &node) {
  if (node.isCulprit)
    return {"#b3261e", "#fbdcd9"};
  return node.isDead ? Palette{"#8a8f98", "#ececee"} : Palette{"#3b4a5e", "#dde8f6"};
}

inline std::string captionOf(const HeapGraph &graph) {
  return graph.omittedBlocks == 0 ? graph.caption
                                  : graph.caption + " (blocks not drawn: " + std::to_string(graph.omittedBlocks) + ")";
}

} // namespace unheap::evidence
