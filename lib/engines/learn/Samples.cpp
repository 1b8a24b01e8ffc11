#include "Samples.h"

#include "unheap/ir/Walk.h"
#include "unheap/kernel/interp/Interpreter.h"

#include <llvm/ADT/STLExtras.h>

#include <algorithm>
#include <bit>
#include <numeric>
#include <random>
#include <unordered_set>

namespace unheap::learn {
namespace {

using namespace ir;

constexpr std::size_t mostSnapshotsPerCut = 1500;
constexpr std::size_t mostObjectsInSnapshot = 2000;
/// A run gives every state up to this many visits of a cut point, and ever fewer after it.
constexpr std::size_t denseVisits = 16;
constexpr Integer denseIndices = 10;
constexpr std::size_t rememberedIndices = 6;
constexpr std::uint64_t stepsForAllRuns = 3'000'000;

class Recorder final : public interp::Observer {
public:
  Recorder(const System &system, std::uint64_t seed)
      : system_(system), program_(system.program()), random_(seed), kept_(system.cutCount()), seen_(system.cutCount()) {
  }

  void startRun() {
    current_.assign(system_.cutCount(), {});
    visits_.assign(system_.cutCount(), 0);
    recentIndices_ = Table<RegionId, std::vector<Integer>>(program_.regions.size());
  }

  void keepRun() {
    for (std::size_t cut = 0; cut < current_.size(); ++cut)
      for (Snapshot &snapshot : current_[cut])
        if (seen_[cut].insert(hashOf(cut, snapshot)).second)
          keep(cut, std::move(snapshot));
  }

  std::vector<std::vector<Snapshot>> takeSnapshots() {
    for (std::vector<Snapshot> &snapshots : kept_)
      std::ranges::stable_sort(snapshots, {}, objectsIn);
    return std::move(kept_);
  }

  void statement(const Stmt &statement, const interp::State &state) override {
    if (const auto *landmark = statement.as<Landmark>())
      return pass(*landmark, state);
    const Place *place = statement.is<Read>()    ? &statement.as<Read>()->place
                         : statement.is<Write>() ? &statement.as<Write>()->place
                                                 : nullptr;
    if (place == nullptr || !place->index)
      return;
    std::vector<Integer> &recent = recentIndices_[place->region];
    if (recent.size() == rememberedIndices)
      recent.erase(recent.begin());
    recent.push_back(state.evaluate(*place->index).number);
  }

private:
  void pass(const Landmark &landmark, const interp::State &state) {
    std::optional<vc::PointId> point = vc::pointOf(landmark);
    if (!point || !system_.cutAt(*point))
      return;
    std::size_t cut = *system_.cutAt(*point);
    std::size_t visit = ++visits_[cut], objects = 0;
    for (RegionId region : program_.regions.ids())
      objects += state.objectCount(region);
    if (random_() % visit < denseVisits && objects <= mostObjectsInSnapshot)
      current_[cut].push_back(photograph(state));
  }

  Snapshot photograph(const interp::State &state) {
    Snapshot snapshot;
    snapshot.variables.resize(program_.variables.size());
    for (VarId id : program_.variables.ids())
      snapshot.variables[id] = state.value(id).number;
    for (RegionId region : program_.regions.ids()) {
      const auto &fields = program_.regions[region].fields;
      Snapshot::Objects objects{state.objectCount(region), indicesOf(region)};
      objects.values.reserve(objects.count * objects.indices.size() * fields.size());
      for (std::size_t address = 1; address <= objects.count; ++address)
        for (Integer index : objects.indices)
          for (FieldId field : fields.ids()) {
            Value value = state.field(region, address, field, index);
            objects.values.push_back(value ? *value : garbage(fields[field]));
          }
      snapshot.regions.add(std::move(objects));
    }
    return snapshot;
  }

  std::vector<Integer> indicesOf(RegionId region) const {
    if (std::ranges::none_of(program_.regions[region].fields, &Field::perElement))
      return {0};
    std::vector<Integer> indices;
    for (Integer index = -1; index <= denseIndices; ++index)
      indices.push_back(index);
    for (Integer index : recentIndices_[region])
      indices.insert(indices.end(), {index - 1, index, index + 1});
    std::ranges::sort(indices);
    indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
    return indices;
  }

  /// A value for what is uninitialised, so that nothing seems to be true of it.
  Integer garbage(const Field &field) {
    if (field.pointsTo)
      return -static_cast<Integer>(random_() % 2);
    Integer reach = random_() % 2 == 0 ? 3 : 1000;
    Integer value = random_() % (2 * reach + 1) - reach;
    return field.type.isMachine() ? field.type.wrap(value) : value;
  }

  /// Keeps a uniform choice among all the snapshots seen.
  void keep(std::size_t cut, Snapshot snapshot) {
    if (kept_[cut].size() < mostSnapshotsPerCut)
      kept_[cut].push_back(std::move(snapshot));
    else if (std::size_t slot = random_() % seen_[cut].size(); slot < mostSnapshotsPerCut)
      kept_[cut][slot] = std::move(snapshot);
  }

  static std::size_t objectsIn(const Snapshot &snapshot) {
    return std::accumulate(snapshot.regions.begin(), snapshot.regions.end(), std::size_t{0},
                           [](std::size_t sum, const Snapshot::Objects &objects) { return sum + objects.count; });
  }

  /// States that differ only in spent temporaries are one sample.
  std::uint64_t hashOf(std::size_t cut, const Snapshot &snapshot) const {
    std::uint64_t hash = 0;
    auto mix = [&](Integer value) {
      hash = std::rotl(hash ^ static_cast<std::uint64_t>(value), 23) * 0x9e3779b97f4a7c15U + 1;
    };
    for (VarId id : program_.variables.ids())
      if (program_.variables[id].role != Role::Temporary || std::ranges::binary_search(system_.liveAt(cut), id))
        mix(snapshot.variables[id]);
    for (const Snapshot::Objects &objects : snapshot.regions)
      std::ranges::for_each(objects.values, mix);
    return hash;
  }

  const System &system_;
  const Program &program_;
  std::mt19937_64 random_;
  std::vector<std::vector<Snapshot>> kept_;
  std::vector<std::unordered_set<std::uint64_t>> seen_;
  std::vector<std::vector<Snapshot>> current_;
  std::vector<std::size_t> visits_;
  Table<RegionId, std::vector<Integer>> recentIndices_;
};

} // namespace

Program runnable(const vc::Outline &outline) {
  Program program = outline.program;
  std::map<CallId, FunctionId> functions;
  std::map<CallId, LabelId> entries;
  for (CallId procedure : llvm::make_first_range(outline.procedures))
    functions[procedure] = program.functions.add({});
  rewriteStatements(program.body(), [&](Stmt statement, Block &out) {
    Landmark landmark = statement.is<Landmark>() ? *statement.as<Landmark>() : Landmark{Landmark::Loop};
    if (landmark.kind == Landmark::Entry)
      out.emplace_back(Label{entries[landmark.procedure] = program.labels.add("entry")});
    out.push_back(landmark.kind == Landmark::Call ? Call{functions[landmark.procedure]} : std::move(statement));
    if (landmark.kind == Landmark::Exit)
      out.emplace_back(Return{});
  });
  for (auto [procedure, id] : functions) {
    program.functions[id].body = {Goto{entries[procedure]}};
    llvm::append_range(program.functions[id].body, program.body());
  }
  for (VarId id : program.variables.ids())
    if (auto owner = functions.find(program.variables[id].frame); owner != functions.end())
      program.functions[owner->second].locals.push_back(id);
  return program;
}

Value Snapshot::field(vc::FieldRef field, Integer address, Integer index) const {
  const Objects &objects = regions[field.region];
  auto position = std::ranges::lower_bound(objects.indices, index);
  if (address > objects.count || position == objects.indices.end() || *position != index)
    return std::nullopt;
  std::size_t width = objects.values.size() / (objects.count * objects.indices.size());
  std::size_t element =
      static_cast<std::size_t>(address - 1) * objects.indices.size() + (position - objects.indices.begin());
  return objects.values[element * width + indexOf(field.field)];
}

Samples collectSamples(const System &system, unsigned runs, std::uint64_t seed) {
  const Program program = runnable(system.outline());
  interp::Interpreter interpreter(program);
  std::vector<Integer> constants = interp::constantsOf(program);
  Recorder recorder(system, seed);
  interp::RunOptions options{.observer = &recorder};
  for (Property property : {Property::ValidMemtrack, Property::ValidMemcleanup, Property::NoOverflow})
    options.properties.insert(property);

  Samples samples;
  std::uint64_t steps = 0;
  for (unsigned run = 0; run < runs && steps < stepsForAllRuns; ++run) {
    interp::RandomSource source(constants, seed * runs + run, {.scale = 3 + run % 6, .extremes = run % 8 == 7});
    options.maxSteps = run % 32 == 0 ? 60'000 : 3'000;
    recorder.startRun();
    interp::Outcome outcome = interpreter.run(source, options);
    steps += outcome.steps;
    if (outcome.ending == interp::Ending::Violated)
      samples.failure = std::string(nameOf(outcome.violation->property)) + " may fail at " +
                        program.describe(outcome.violation->location) + ", depending on a value that is not modelled";
    else if (outcome.ending == interp::Ending::GaveUp)
      samples.failure = program.describe(outcome.location) + ": " + outcome.reason;
    else
      recorder.keepRun();
  }
  samples.atCut = recorder.takeSnapshots();
  return samples;
}

std::vector<Integer> candidatesFor(const vc::Logic &logic, const vc::Prophecy &prophecy, const Snapshot &snapshot) {
  constexpr Integer mostTriedInFull = 14;
  const Snapshot::Objects &objects = snapshot.regions[prophecy.region];
  if (prophecy.isIndex)
    return objects.indices;

  // In a large heap, what differs from the rest is near the ends and near the variables.
  auto count = static_cast<Integer>(objects.count);
  std::vector<Integer> addresses;
  for (Integer address = 1; address <= count; address += count <= mostTriedInFull ? 1 : count / 3)
    addresses.push_back(address);
  if (count > mostTriedInFull) {
    for (VarId id : logic.program().variables.ids())
      if (logic.program().variables[id].pointsTo == prophecy.region || logic.counter(prophecy.region).variable() == id)
        addresses.insert(addresses.end(),
                         {snapshot.variables[id] - 1, snapshot.variables[id], snapshot.variables[id] + 1});
    std::erase_if(addresses, [&](Integer address) { return address < 1 || address > count; });
    std::ranges::sort(addresses);
    addresses.erase(std::unique(addresses.begin(), addresses.end()), addresses.end());
  }
  return addresses;
}

} // namespace unheap::learn
