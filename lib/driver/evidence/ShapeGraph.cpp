// A picture of the invariant that a proof by shapes has for the program's outermost loop.
#include "unheap/driver/evidence/Drawing.h"

#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringRef.h>

#include <map>

namespace unheap::evidence {
namespace {

using Proof = proof::ShapeProof;

class Painter {
public:
  Painter(const Proof &proof, const Proof::State &state) : proof_(proof), state_(state) {}

  HeapGraph paint() {
    for (const Proof::Block &block : state_.blocks)
      places_.emplace(block.address, places_.size() + 1);
    for (const Proof::Structure &structure : state_.structures)
      if (!structure.instance.nodes.empty())
        places_.emplace(structure.root, places_.size() + 1);
    graph_.nodes.resize(places_.size() + 1);
    for (const Proof::Structure &structure : state_.structures)
      if (structure.instance.nodes.empty())
        nulls_.push_back(structure.root);
      else if (!structure.hole.empty())
        places_.emplace(llvm::StringRef(structure.hole[1]).split(" @ ").first, places_.at(structure.root));

    graph_.nodes.front().title = "variables";
    std::vector<Proof::Variable> variables = state_.globals;
    for (const Proof::Frame &frame : state_.frames)
      llvm::append_range(variables, frame.variables);
    for (const auto &[name, value] : variables)
      graph_.nodes.front().slots.push_back(slotFor(name, value));
    for (const Proof::Block &block : state_.blocks)
      paintBlock(block);
    for (const Proof::Structure &structure : state_.structures)
      if (!structure.instance.nodes.empty())
        paintStructure(structure);
    return std::move(graph_);
  }

private:
  HeapGraph::Slot slotFor(const std::string &name, llvm::StringRef value) const {
    auto [base, offset] = value.split(" @ ");
    auto place = places_.find(base.str());
    if (place != places_.end())
      return {name, offset.empty() ? "" : '+' + offset.str(), place->second};
    return {name, llvm::is_contained(nulls_, base) ? "null" : value.str()};
  }

  /// One box for each form that the nodes may have, shared by all that have such nodes.
  std::size_t paintCase(unsigned number, const Proof::Instance &instance) {
    auto [place, isNew] = cases_.try_emplace(number, graph_.nodes.size());
    if (!isNew)
      return place->second;
    const Proof::Case &form = proof_.cases[number - 1];
    graph_.nodes.push_back({form.predicate + '#' + std::to_string(number), "a form of node"});
    std::vector<HeapGraph::Slot> slots;
    for (const Proof::Piece &piece : form.block.pieces) {
      auto child = std::ranges::find(form.children, piece.value, &Proof::Structure::root);
      std::string held = child != form.children.end() ? child->instance.predicate : piece.elements.predicate;
      if (!held.empty())
        llvm::append_range(slots, slotsForNodes(nameOf(piece), held, instance));
      else if (!piece.type.empty())
        slots.push_back({nameOf(piece), piece.value.starts_with('p')   ? "points up"
                                        : piece.value.starts_with('x') ? "any"
                                                                       : piece.value});
    }
    graph_.nodes[place->second].slots = std::move(slots);
    return place->second;
  }

  std::vector<HeapGraph::Slot> slotsForNodes(const std::string &name, const std::string &predicate,
                                             const Proof::Instance &instance) {
    std::vector<HeapGraph::Slot> slots;
    for (const Proof::Nodes &nodes : instance.nodes) {
      if (proof_.cases[nodes.form - 1].predicate != predicate)
        continue;
      std::size_t target = paintCase(nodes.form, instance);
      if (std::ranges::count(slots, target, &HeapGraph::Slot::target) == 0)
        slots.push_back({slots.empty() ? name : "or", "", target});
    }
    return slots;
  }

  static std::string nameOf(const Proof::Piece &piece) {
    return piece.name.empty() ? "byte " + piece.start : piece.name;
  }

  void paintBlock(const Proof::Block &block) {
    HeapGraph::Node node{block.name, block.storage + ", " + block.size + " bytes", {}, block.isDead};
    for (const Proof::Piece &piece : block.pieces)
      if (!piece.elements.predicate.empty())
        llvm::append_range(node.slots,
                           slotsForNodes("elements from " + nameOf(piece), piece.elements.predicate, piece.elements));
      else if (!piece.type.empty())
        node.slots.push_back(slotFor(nameOf(piece), piece.value));
    graph_.nodes[places_.at(block.address)] = std::move(node);
  }

  void paintStructure(const Proof::Structure &structure) {
    const Proof::Instance &instance = structure.instance;
    HeapGraph::Node node{(structure.hole.empty() ? "structure of " : "segment of ") + instance.predicate,
                         structure.size + " nodes", slotsForNodes("each node", instance.predicate, instance)};
    if (!structure.hole.empty())
      node.slots.push_back(slotFor("up to", structure.hole.front()));
    graph_.nodes[places_.at(structure.root)] = std::move(node);
  }

  const Proof &proof_;
  const Proof::State &state_;
  HeapGraph graph_;
  std::map<std::string, std::size_t> places_;
  std::map<unsigned, std::size_t> cases_;
  std::vector<std::string> nulls_;
};

} // namespace

std::optional<HeapGraph> graphOf(const proof::ShapeProof &proof) {
  auto rankOf = [](const Proof::State &state) {
    bool isAtLoop = !state.frames.empty() && state.frames.back().loop != 0 && state.entry == 0;
    auto hasNodes = [](const Proof::Structure &structure) { return !structure.instance.nodes.empty(); };
    return std::tuple(!isAtLoop, state.frames.size(), isAtLoop ? state.frames.back().loop : 0,
                      -llvm::count_if(state.structures, hasNodes), -std::ssize(state.blocks));
  };
  if (proof.states.empty())
    return std::nullopt;
  auto state = std::ranges::min_element(proof.states, {}, rankOf);
  HeapGraph graph = Painter(proof, *state).paint();
  graph.caption = "State " + std::to_string(state - proof.states.begin() + 1) + " of the proof";
  if (!state->frames.empty() && state->frames.back().loop != 0)
    graph.caption += ", at loop " + std::to_string(state->frames.back().loop) + " of " + state->frames.back().function;
  return graph;
}

} // namespace unheap::evidence
