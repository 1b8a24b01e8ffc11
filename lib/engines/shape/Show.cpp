// A proof by shapes as people read it.
#include "unheap/engines/shape/Shape.h"

#include <llvm/ADT/StringExtras.h>

#include <map>
#include <set>

namespace unheap::shape {
namespace {

using Proof = proof::ShapeProof;
/// Better names for addresses and symbols.
using Glossary = std::map<std::string, std::string>;

std::string reword(llvm::StringRef text, const Glossary &glossary) {
  std::string result;
  while (!text.empty()) {
    llvm::StringRef word =
        text.take_while([](char letter) { return llvm::isAlnum(letter) || letter == '_' || letter == '&'; });
    word = word.empty() ? text.take_front() : word;
    auto better = glossary.find(word.str());
    result += better != glossary.end() ? better->second : word == "@" ? "+" : word.str();
    text = text.drop_front(word.size());
  }
  return result;
}

/// Gives a plain address or symbol a name, unless it has one or the name is taken.
void suggest(Glossary &glossary, llvm::StringRef value, const std::string &name) {
  bool isPlain = value.size() > 1 && (value.front() == 'p' || value.front() == 'x') &&
                 llvm::all_of(value.drop_front(), llvm::isDigit);
  if (isPlain && !name.empty() && !llvm::is_contained(llvm::make_second_range(glossary), name))
    glossary.emplace(value, name);
}

class Printer {
public:
  explicit Printer(const Proof &proof) : proof_(proof) {}

  std::string print() {
    std::map<std::string, std::string> places;
    std::vector<std::string> order;
    for (auto [number, state] : llvm::enumerate(proof_.states)) {
      auto [place, isNew] = places.try_emplace(placeOf(state));
      if (isNew)
        order.push_back(place->first);
      place->second += printState(state, number + 1);
    }
    std::string text;
    for (unsigned number : used_)
      text += printCase(number);
    if (!text.empty())
      text = "The nodes of structures and the elements of arrays have these forms:\n" + text;
    for (const std::string &place : order)
      text += place + ", one of these holds:\n" + places[place];
    return text.empty() ? "No invariant is needed: every path comes to an end.\n" : text;
  }

private:
  std::string placeOf(const Proof::State &state) const {
    std::string summary = state.entry != 0 ? ", as entered in state " + std::to_string(state.entry) : "";
    if (state.frames.empty())
      return "At the exit of " + proof_.states[state.entry - 1].frames.front().function + summary;
    const Proof::Frame &top = state.frames.back();
    if (top.loop == 0 && top.call == 0)
      return "At the entry of " + top.function;
    std::string place =
        (top.loop != 0 ? "At loop " : "After call ") + std::to_string(top.loop + top.call) + " of " + top.function;
    for (const Proof::Frame &caller : llvm::drop_begin(llvm::reverse(state.frames)))
      if (&caller != &state.frames.front() || state.entry != 0)
        place += ", in call " + std::to_string(caller.call) + " of " + caller.function;
    return place + summary;
  }

  /// Names the symbols of a case after its members.
  Glossary glossaryOf(unsigned number, const std::string &prefix, char letter) const {
    const Proof::Case &form = proof_.cases[number - 1];
    Glossary glossary{{"p0", "this"}}, lettered;
    for (const Proof::Piece &piece : form.block.pieces)
      suggest(glossary, piece.value, piece.name.empty() ? "value" : piece.name);
    for (const Proof::Structure &child : form.children)
      suggest(glossary, child.size, "size(" + reword(child.root, glossary) + ')');
    for (unsigned symbol = 0; symbol < form.symbols; ++symbol)
      lettered[letter + std::to_string(symbol)] = prefix + reword('x' + std::to_string(symbol), glossary);
    return letter == 'x' ? glossary : lettered;
  }

  std::string nameOfCase(unsigned number) const {
    return proof_.cases[number - 1].predicate + '#' + std::to_string(number);
  }

  std::string printInstance(const Proof::Instance &instance, const std::string &root, const Glossary &glossary) const {
    std::vector<std::string> arguments(instance.arguments.begin() + 1, instance.arguments.end());
    if (!root.empty())
      arguments.insert(arguments.begin(), root);
    return instance.predicate + (arguments.empty() ? "" : '(' + reword(llvm::join(arguments, ", "), glossary) + ')');
  }

  std::string printNodes(const Proof::Instance &instance, const Glossary &outer, const std::string &index = "[index]") {
    std::string text;
    for (const Proof::Nodes &nodes : instance.nodes) {
      used_.insert(nodes.form);
      Glossary glossary = glossaryOf(nodes.form, ".", 'n');
      glossary.insert(outer.begin(), outer.end());
      glossary["i"] = index;
      text += "        ";
      if (nodes.isOfPairs) {
        glossary.merge(glossaryOf(nodes.form, "earlier.", 'h'));
        glossary['h' + std::to_string(proof_.cases[nodes.form - 1].symbols)] = "[earlier]";
        text += "with each earlier element, ";
      } else if (!nodes.slot.empty()) {
        const Proof::Case &holder = proof_.cases[nodes.slot.front() - 1];
        glossary.merge(glossaryOf(nodes.slot.front(), "holder.", 'h'));
        text += "in " +
                (nodes.slot.back() < holder.children.size()
                     ? reword(holder.children[nodes.slot.back()].root, glossaryOf(nodes.slot.front(), "", 'x'))
                     : "an array") +
                " of " + nameOfCase(nodes.slot.front()) + ", ";
      }
      text += (nodes.formula == "true" ? "any " + nameOfCase(nodes.form)
                                       : "each " + nameOfCase(nodes.form) + " has " + reword(nodes.formula, glossary)) +
              '\n';
    }
    return text;
  }

  std::string printStructure(const Proof::Structure &structure, const Glossary &glossary) const {
    std::string text = printInstance(structure.instance, structure.root, glossary);
    if (!structure.hole.empty())
      text +=
          " up to " + reword(structure.hole.front(), glossary) + ", ending in " + reword(structure.hole[1], glossary);
    return text;
  }

  std::string printBlock(const Proof::Block &block, const Glossary &glossary) const {
    if (block.isDead)
      return "a dead block";
    std::vector<std::string> pieces;
    for (const Proof::Piece &piece : block.pieces) {
      std::string place = piece.start.find('x') == std::string::npos && !piece.name.empty()
                              ? piece.name
                              : "byte " + reword(piece.start, glossary);
      if (!piece.elements.predicate.empty())
        pieces.push_back("from " + place + ": array of " + printInstance(piece.elements, "", glossary));
      else if (!piece.value.empty())
        pieces.push_back(piece.type.empty() ? "from " + place + ": zeros"
                                            : place + ": " + reword(piece.value, glossary));
    }
    bool isSized = block.size.find('x') != std::string::npos;
    if (!block.references.empty())
      pieces.push_back("\\count: " + reword(block.references, glossary));
    return block.name + " {" + llvm::join(pieces, ", ") + '}' +
           (isSized ? " of " + reword(block.size, glossary) + " bytes" : "");
  }

  std::string printCase(unsigned number) const {
    const Proof::Case &form = proof_.cases[number - 1];
    Glossary glossary = glossaryOf(number, "", 'x');
    Proof::Instance self{form.predicate};
    for (unsigned parameter = 1;
         parameter <= std::ranges::find(proof_.predicates, form.predicate, &Proof::Predicate::name)->parameters;
         ++parameter)
      self.arguments.push_back('p' + std::to_string(parameter));
    std::string text = "  " + nameOfCase(number) + ": " + printInstance(self, "p0", glossary) + " is " +
                       printBlock(form.block, glossary);
    for (const Proof::Structure &child : form.children)
      text += " * " + printStructure(child, glossary);
    for (const Proof::Loan &loan : form.loans)
      text += ", where " + reword(loan.address, glossary) + " borrows a " + loan.type;
    for (const std::string &counted : form.counted)
      text += ", where " + reword(counted, glossary) + " is counted";
    return text + '\n';
  }

  std::string printState(const Proof::State &state, std::size_t number) {
    Glossary glossary;
    auto isEmpty = [](const Proof::Structure &structure) { return structure.instance.nodes.empty(); };
    for (const Proof::Structure &structure : llvm::make_filter_range(state.structures, isEmpty))
      glossary.insert({{structure.root, "null"}, {structure.size, "0"}});
    std::vector<Proof::Variable> variables = state.globals;
    for (const Proof::Frame &frame : state.frames)
      llvm::append_range(variables, frame.variables);
    if (!state.result.empty())
      variables.push_back({"\\result", state.result});
    for (auto [ghost, value] : llvm::enumerate(state.ghosts))
      variables.push_back({"\\old" + std::to_string(ghost + 1), value});
    std::vector<std::string> facts;
    for (const auto &[variable, value] : variables) {
      llvm::StringRef plain = variable;
      std::string name = plain.consume_back("_addr") ? '&' + plain.str() : variable;
      suggest(glossary, value, name);
      if (reword(value, glossary) != name)
        facts.push_back(name + " == " + reword(value, glossary));
    }
    for (const Proof::Block &block : state.blocks) {
      if (llvm::StringRef name = block.address; name.consume_back("_addr"))
        glossary.emplace(block.address, name);
      std::string holder = reword(block.address, glossary);
      for (const Proof::Piece &piece : block.pieces)
        if (!piece.name.empty() && !piece.type.empty())
          suggest(glossary, piece.value,
                  (holder.starts_with('&') ? holder.substr(1) + '.' : holder + "->") + piece.name);
    }
    for (const Proof::Structure &structure : state.structures)
      suggest(glossary, structure.size, "size(" + reword(structure.root, glossary) + ')');
    std::string formula = reword(state.formula, glossary);
    llvm::append_range(facts, llvm::map_range(llvm::split(formula, " && "), std::mem_fn(&llvm::StringRef::str)));
    for (const Proof::Loan &loan : state.loans)
      facts.push_back(reword(loan.address, glossary) + " borrows a " + loan.type);
    std::erase_if(facts, [](const std::string &fact) { return fact == "true" || fact == "0 == 0"; });

    std::string text =
        "  " + std::to_string(number) + ". " + (facts.empty() ? "true" : llvm::join(facts, " && ")) + '\n';
    for (const Proof::Block &block : state.blocks) {
      text += "    * " + reword(block.address, glossary) + " -> " + printBlock(block, glossary) + '\n';
      for (const Proof::Piece &piece : block.pieces)
        text += printNodes(piece.elements, glossary);
    }
    for (const Proof::Structure &structure : state.structures)
      if (!isEmpty(structure))
        text += "    * " + printStructure(structure, glossary) + '\n' + printNodes(structure.instance, glossary);
    for (const Proof::Instance &pool : state.pool)
      text += "    * a pool of " + pool.predicate + '\n' + printNodes(pool, glossary, "\\count");
    return text;
  }

  const Proof &proof_;
  std::set<unsigned> used_;
};

} // namespace

std::string show(const proof::ShapeProof &proof) { return Printer(proof).print(); }

} // namespace unheap::shape
