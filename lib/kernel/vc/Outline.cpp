#include "unheap/kernel/vc/Outline.h"

#include "unheap/ir/Printer.h"
#include "unheap/ir/Walk.h"

#include <llvm/ADT/DenseSet.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/Support/xxhash.h>

namespace unheap::vc {
namespace {

using namespace ir;

Stmt neverJump(LabelId label) { return If{boolean(false), {Goto{label}}}; }

/// Replaces the jumps between procedures by the form that `Outline` describes.
void unlinkProcedures(Outline &outline) {
  Program &program = outline.program;
  std::map<std::uint32_t, LabelId> resumptions;
  auto resumptionOf = [&](const Landmark &call) {
    return resumptions.try_emplace(call.number, program.labels.add("call")).first->second;
  };
  forEachStatement(program.body(), [&](const Stmt &statement) {
    if (const auto *entry = statement.as<Landmark>(); entry != nullptr && entry->kind == Landmark::Entry)
      outline.procedures[entry->procedure] = {
          outline.points.add({Landmark::Entry, statement.location, outline.pathOf(entry->procedure)}),
          outline.points.add({Landmark::Exit, statement.location, outline.pathOf(entry->procedure)})};
  });
  Block entries;
  rewriteStatements(program.body(), [&](Stmt statement, Block &out) {
    auto *landmark = statement.as<Landmark>();
    if (landmark == nullptr)
      return out.push_back(std::move(statement));
    if (landmark->kind == Landmark::Call) {
      out.emplace_back(Goto{resumptionOf(*landmark)});
    } else if (landmark->kind == Landmark::Resume) {
      out.emplace_back(Label{resumptionOf(*landmark)});
      out.emplace_back(Landmark{Landmark::Call, landmark->procedure}, statement.location);
    } else {
      auto [entry, exit] = outline.procedures.at(landmark->procedure);
      landmark->number = indexOf(landmark->kind == Landmark::Entry ? entry : exit);
      LabelId label = program.labels.add("procedure");
      out.emplace_back(Label{label});
      out.push_back(statement);
      if (landmark->kind == Landmark::Entry)
        entries.push_back(neverJump(label));
      else
        out.emplace_back(Stop{});
    }
  });
  program.body().insert(program.body().begin(), entries.begin(), entries.end());
}

/// Makes a point of each `Loop`, and of each other place at which a cycle starts.
class LoopMarker {
public:
  explicit LoopMarker(Outline &outline) : outline_(outline) {
    Cfg cfg(outline.program.body());
    for (NodeId head : cfg.loopHeads())
      beforeHeads_.insert(cfg[head].follows);
  }

  void mark(Block &block) {
    Block out;
    for (Stmt &statement : block) {
      Location location = statement.location;
      std::optional<std::uint32_t> number;
      if (auto *loop = statement.as<Loop>()) {
        number = addPoint(location);
        mark(loop->body);
        loop->body.emplace(loop->body.begin(), Landmark{Landmark::Loop, {}, *number}, location);
        out.emplace_back(Landmark{Landmark::BeforeLoop, {}, *number}, location);
      } else if (auto *branch = statement.as<If>()) {
        mark(branch->whenTrue);
        mark(branch->whenFalse);
      }
      bool precedesHead = beforeHeads_.contains(&statement);
      out.push_back(std::move(statement));
      if (precedesHead)
        out.emplace_back(Landmark{Landmark::Loop, {}, addPoint(location)}, location);
      if (number)
        out.emplace_back(Landmark{Landmark::AfterLoop, {}, *number}, location);
    }
    block = std::move(out);
  }

private:
  std::uint32_t addPoint(Location location) {
    std::string function = outline_.pathOf(location.call);
    return indexOf(outline_.points.add({Landmark::Loop, location, function, ++counts_[function]}));
  }

  Outline &outline_;
  llvm::DenseSet<const Stmt *> beforeHeads_;
  std::map<std::string, unsigned> counts_;
};

/// In reverse postorder, a cycle lies between its head and the last node that jumps back to that.
Table<RegionId, bool> loneRegions(const Program &program) {
  Cfg cfg(program.body());
  Table<RegionId, bool> isLone(program.regions.size()), isAllocated(program.regions.size());
  NodeId endOfCycles{};
  for (NodeId node : cfg.ids()) {
    for (NodeId predecessor : cfg[node].predecessors)
      endOfCycles = std::max(endOfCycles, static_cast<NodeId>(indexOf(predecessor) + 1));
    for (const Stmt *statement : cfg[node].statements) {
      if (const auto *creation = statement->as<New>()) {
        isLone[creation->region] = !isAllocated[creation->region] && node >= endOfCycles &&
                                   program.calls[statement->location.call].procedure == CallId{};
        isAllocated[creation->region] = true;
      }
    }
  }
  return isLone;
}

std::string digestOf(const Program &program, const Loop &loop) {
  std::string text;
  forEachStatement(loop.body, [&](const Stmt &statement) {
    forEachTarget(statement, [&](VarId id) { text += program.variables[id].name; });
    forEachExpr(statement, [&](const Expr &expr) { text += ' ' + toText(program, expr); });
    text += statement.is<Call>() ? program.functions[statement.as<Call>()->callee].name : ";";
  });
  return llvm::utohexstr(llvm::xxh3_64bits(text) >> 32U, /*LowerCase=*/true, 8);
}

void addDigests(Outline &outline, const Program &memoryLevel) {
  std::map<Location, const Loop *> loops;
  for (const Function &function : memoryLevel.functions)
    forEachStatement(function.body, [&](const Stmt &statement) {
      if (statement.is<Loop>() && statement.location.line != 0)
        loops.emplace(statement.location, statement.as<Loop>());
    });
  for (Point &point : outline.points)
    if (auto found = loops.find({point.location.file, point.location.line, point.location.column});
        found != loops.end())
      point.digest = digestOf(memoryLevel, *found->second);
}

} // namespace

Outline::Outline(const Program &memoryLevel, const lower::LoweringOptions &options, lower::Lowering lowering)
    : program(lowering(memoryLevel, options)), firstGhost(static_cast<VarId>(program.variables.size())) {
  for (const Region &region : program.regions)
    firstGhostField.add(static_cast<FieldId>(region.fields.size()));
  unlinkProcedures(*this);
  LoopMarker(*this).mark(program.body());
  addDigests(*this, memoryLevel);
  isLone = loneRegions(program);
  Table<PointId, std::vector<VarId>> live = liveIn(program.body());
  for (PointId id : points.ids())
    points[id].live = std::move(live[id]);
}

std::string Outline::pathOf(CallId call) const {
  if (call == CallId{})
    return "(start)";
  const InlinedCall &copy = program.calls[call];
  return (copy.caller == CallId{} ? "" : pathOf(copy.caller) + '/') + copy.function +
         (copy.number == 1 ? "" : '#' + std::to_string(copy.number));
}

std::string Outline::describe(PointId id) const {
  const Point &point = points[id];
  if (point.kind == Landmark::Loop)
    return "loop " + std::to_string(point.number) + " of " + point.function;
  return (point.kind == Landmark::Entry ? "the entry of " : "the exit of ") + point.function;
}

Table<PointId, std::vector<VarId>> Outline::liveIn(Block body) const {
  std::size_t labels = program.labels.size();
  auto entryLabel = [&](CallId procedure) { return static_cast<LabelId>(labels + 2 * indexOf(procedure)); };
  auto exitLabel = [&](CallId procedure) { return static_cast<LabelId>(labels + 2 * indexOf(procedure) + 1); };
  std::map<CallId, Block> resumptions;
  std::size_t nextLabel = labels + 2 * program.calls.size();
  rewriteStatements(body, [&](Stmt statement, Block &out) {
    Landmark landmark = statement.is<Landmark>() ? *statement.as<Landmark>() : Landmark{Landmark::Loop};
    if (landmark.kind == Landmark::Entry)
      out.emplace_back(Label{entryLabel(landmark.procedure)});
    out.push_back(std::move(statement));
    if (landmark.kind == Landmark::Exit) {
      out.emplace_back(Goto{exitLabel(landmark.procedure)});
    } else if (landmark.kind == Landmark::Call) {
      auto resumption = static_cast<LabelId>(nextLabel++);
      out.insert(out.end(), {neverJump(entryLabel(landmark.procedure)), Label{resumption}});
      resumptions[landmark.procedure].push_back(neverJump(resumption));
    }
  });
  for (const auto &[procedure, jumps] : resumptions) {
    body.insert(body.end(), {Stop{}, Label{exitLabel(procedure)}});
    llvm::append_range(body, jumps);
  }
  Cfg cfg(body);
  Table<NodeId, std::vector<VarId>> live = liveVariables(program, cfg);
  Table<PointId, std::vector<VarId>> result(points.size());
  for (NodeId node : cfg.ids())
    if (std::optional<PointId> point = pointAt(cfg[node]))
      result[*point] = std::move(live[node]);
  return result;
}

std::optional<PointId> pointOf(const Landmark &landmark) {
  if (!llvm::is_contained({Landmark::Loop, Landmark::Entry, Landmark::Exit}, landmark.kind))
    return std::nullopt;
  return static_cast<PointId>(landmark.number);
}

std::optional<PointId> pointAt(const CfgNode &node) {
  const Landmark *landmark = node.statements.empty() ? nullptr : node.statements.front()->as<Landmark>();
  return landmark != nullptr ? pointOf(*landmark) : std::nullopt;
}

} // namespace unheap::vc
