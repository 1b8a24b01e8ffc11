#include "Ghosts.h"

#include "unheap/ir/Walk.h"

#include <llvm/ADT/IntEqClasses.h>
#include <llvm/ADT/STLExtras.h>
#include <llvm/ADT/StringExtras.h>
#include <llvm/ADT/StringSet.h>
#include <llvm/Support/FormatVariadic.h>

namespace unheap::learn {
namespace {

using namespace ir;
using proof::InvariantProof;

bool isWordLetter(char letter) { return llvm::isAlnum(letter) || letter == '_'; }

/// Puts a variable into one class with those that it is copied to or from.
llvm::IntEqClasses classesOfCopies(const Program &program) {
  llvm::IntEqClasses classes(program.variables.size());
  forEachStatement(program.body(), [&](const Stmt &statement) {
    if (const auto *assign = statement.as<Assign>(); assign != nullptr && assign->value.isVariable())
      classes.join(indexOf(assign->target), indexOf(assign->value.variable()));
  });
  return classes;
}

/// Writes the declarations, and knows which identifiers the kernel will give them.
class GhostPlanner {
public:
  GhostPlanner(const vc::Outline &outline, GhostOptions options)
      : outline_(outline), program_(outline.program), options_(options), proof_(ghosts_.declarations),
        regions_(program_.regions.size()),
        copies_(options.firstNames ? llvm::IntEqClasses(program_.variables.size()) : classesOfCopies(program_)),
        nextVariable_(indexOf(outline.firstGhost)) {
    for (const Variable &variable : program_.variables)
      variableNames_.insert(options.firstNames ? variable.name : variable.sourceName);
    for (RegionId region : regions_.ids())
      for (const Field &field : program_.regions[region].fields)
        regions_[region].fieldNames.push_back(field.name);
    ghosts_.sites.resize(regions_.size());
  }

  Ghosts plan() {
    for (const auto &[entry, exit] : llvm::make_second_range(outline_.procedures))
      proof_.summaries.push_back({outline_.points[entry].function});
    if (options_.links) {
      planLinks();
      planSources();
    }
    planRegions();
    Cfg cfg(program_.body());
    for (NodeId head : cfg.loopHeads()) {
      vc::PointId id = vc::pointAt(cfg[head]).value();
      loops_[id] = {outline_.points[id].function, outline_.points[id].number, outline_.points[id].digest};
    }
    planLoops(program_.body());
    llvm::append_range(proof_.loops, llvm::make_second_range(loops_));
    return std::move(ghosts_);
  }

private:
  struct RegionGhosts {
    std::vector<std::string> fieldNames;
    std::string length, owner, source;
    std::optional<RegionId> ownerRegion, sourceRegion;
  };

  std::string nameOf(std::optional<RegionId> region) const { return region ? program_.regions[*region].name : ""; }
  bool standsForVariable(RegionId region) const { return outline_.isLone[region] && !options_.firstNames; }
  std::string eventAt(const char *verb, RegionId region, FieldId field) const {
    return verb + nameOf(region) + "::" + program_.regions[region].fields[field].name;
  }

  std::string declareField(RegionId region, std::string name, std::optional<RegionId> pointsTo = std::nullopt) {
    while (llvm::is_contained(regions_[region].fieldNames, name))
      name += '_';
    proof_.ghosts.push_back({nameOf(region) + "::" + name, nameOf(pointsTo)});
    return regions_[region].fieldNames.emplace_back(name);
  }

  /// The name is that of `of`, if there is one, and the suffix.
  std::string declareVariable(std::optional<VarId> of, const std::string &suffix, std::optional<RegionId> pointsTo) {
    std::string name = !of                   ? ""
                       : options_.firstNames ? program_.variables[*of].name
                                             : program_.variables[*of].sourceName;
    std::ranges::replace_if(name, std::not_fn(isWordLetter), '_');
    for (name += suffix; !variableNames_.insert(name).second;)
      name += '_';
    ++nextVariable_;
    return proof_.ghosts.emplace_back(name, nameOf(pointsTo)).name;
  }

  void planLinks() {
    for (RegionId region : regions_.ids()) {
      for (FieldId id : program_.regions[region].fields.ids()) {
        const Field &field = program_.regions[region].fields[id];
        if (!field.pointsTo || field.isGhost || standsForVariable(region) || standsForVariable(*field.pointsTo))
          continue;
        if (field.pointsTo == region && !field.perElement && regions_[region].length.empty()) {
          regions_[region].length = declareField(region, "length");
          hook("allocation " + nameOf(region), "object->{0} = 1", regions_[region].length);
          hook(eventAt("store ", region, id), "object->{0} = value->{0} + 1", regions_[region].length);
        } else if (RegionGhosts &held = regions_[*field.pointsTo]; field.pointsTo != region && !held.ownerRegion) {
          held.ownerRegion = region;
          held.owner = declareField(*field.pointsTo, "owner", region);
        }
      }
    }
    for (RegionId region : regions_.ids()) {
      for (FieldId id : program_.regions[region].fields.ids()) {
        std::optional<RegionId> target = program_.regions[region].fields[id].pointsTo;
        if (target == region && regions_[region].ownerRegion)
          hook(eventAt("store ", region, id), "if (object->{0} > 0 && value > 0) value->{0} = object->{0}",
               regions_[region].owner);
        else if (target && regions_[*target].ownerRegion == region)
          hook(eventAt("store ", region, id), "if (object > 0 && value > 0) value->{0} = object",
               regions_[*target].owner);
      }
    }
  }

  /// The variables that carry a value from one object to another share a ghost that remembers where it was read.
  struct Carrier {
    VarId variable;
    RegionId readFrom;
    std::string origin;
  };

  Carrier *carrierOf(VarId id) {
    auto found = carriers_.find(copies_.findLeader(indexOf(id)));
    return found == carriers_.end() ? nullptr : &found->second;
  }

  void forEachCarrier(const Expr &value, llvm::function_ref<void(Carrier &)> visit) {
    forEachVariable(value, [&](VarId id) {
      if (Carrier *carrier = carrierOf(id))
        visit(*carrier);
    });
  }

  void planSources() {
    forEachLoad([&](const Stmt &, RegionId region, const FieldTarget &loaded) {
      if (!program_.variables[loaded.target].pointsTo && !standsForVariable(region))
        carriers_.emplace(copies_.findLeader(indexOf(loaded.target)), Carrier{loaded.target, region});
    });
    // A region has one source, and data that come from another say more than data that move within it.
    if (!options_.firstNames)
      declareSources(/*mayBeOwn=*/false);
    declareSources(/*mayBeOwn=*/true);

    vc::EventCounter events;
    forEachLoad([&](const Stmt &statement, RegionId region, const FieldTarget &loaded) {
      InvariantProof::Hook one = oneOf(events, eventAt("load ", region, loaded.field), statement);
      const Carrier *carrier = carrierOf(loaded.target);
      if (carrier == nullptr || carrier->origin.empty())
        return;
      if (carrier->readFrom == region)
        proof_.hooks.emplace_back(one).code = {carrier->origin + " = object"};
      else if (carrier->readFrom == regions_[region].sourceRegion && !options_.firstNames) // As from a call's frame.
        proof_.hooks.emplace_back(one).code = {carrier->origin + " = object->" + regions_[region].source};
    });
    forEachStore([&](const Stmt &statement, RegionId region, const FieldValue &stored) {
      InvariantProof::Hook one = oneOf(events, eventAt("store ", region, stored.field), statement);
      forEachCarrier(stored.value, [&](const Carrier &carrier) {
        if (!carrier.origin.empty() && carrier.readFrom == regions_[region].sourceRegion)
          proof_.hooks.emplace_back(one).code = {"object->" + regions_[region].source + " = " + carrier.origin};
      });
    });
  }

  void declareSources(bool mayBeOwn) {
    forEachStore([&](const Stmt &statement, RegionId region, const FieldValue &stored) {
      forEachCarrier(stored.value, [&](Carrier &carrier) {
        if (!statement.is<Write>() || standsForVariable(region) || (carrier.readFrom == region && !mayBeOwn))
          return;
        if (!regions_[region].sourceRegion) {
          regions_[region].sourceRegion = carrier.readFrom;
          regions_[region].source = declareField(region, "source", carrier.readFrom);
        }
        if (carrier.origin.empty())
          carrier.origin = declareVariable(carrier.variable, "_source", carrier.readFrom);
      });
    });
  }

  void planRegions() {
    Table<RegionId, std::vector<InvariantProof::Hook>> allocations(regions_.size());
    vc::EventCounter events, types;
    forEachStatement(program_.body(), [&](const Stmt &statement) {
      const auto *creation = statement.as<New>();
      if (creation == nullptr)
        return;
      const Region &region = program_.regions[creation->region];
      InvariantProof::Hook ofType = oneOf(types, region.sourceName, statement);
      if (allocations[creation->region].empty())
        proof_.regions.push_back({region.name, region.sourceName, ofType.function, ofType.number});
      allocations[creation->region].push_back(oneOf(events, "allocation " + region.name, statement));
    });
    for (RegionId region : regions_.ids()) {
      if (allocations[region].size() < 2)
        continue;
      ghosts_.sites[region] = static_cast<FieldId>(regions_[region].fieldNames.size());
      std::string site = declareField(region, "site");
      for (auto [index, one] : llvm::enumerate(allocations[region]))
        proof_.hooks.emplace_back(one).code = {"object->" + site + " = " + std::to_string(index + 1)};
    }
  }

  void planLoops(const Block &block) {
    for (const Stmt &statement : block) {
      if (const auto *branch = statement.as<If>()) {
        planLoops(branch->whenTrue);
        planLoops(branch->whenFalse);
      } else if (const auto *loop = statement.as<Loop>()) {
        planLoops(loop->body);
        planLoop(static_cast<vc::PointId>(loop->body.front().as<Landmark>()->number), loop->body);
      }
    }
  }

  void planLoop(vc::PointId point, const Block &body) {
    if (!loops_.contains(point)) { // Its body never repeats.
      ++loopsPlanned_;
      return;
    }
    InvariantProof::Loop &loop = loops_[point];
    const InlinedCall &call = program_.calls[outline_.points[point].location.call];
    std::string tag = options_.firstNames
                          ? "loop" + std::to_string(++loopsPlanned_)
                          : (call.caller == CallId{} && call.procedure == CallId{} ? "" : call.function + '_') +
                                "loop" + std::to_string(loop.number);
    std::ranges::replace_if(tag, std::not_fn(isWordLetter), '_');
    std::map<VarId, std::optional<RegionId>> counters, changed;
    forEachStatement(body, [&](const Stmt &statement) {
      if (const auto *allocation = statement.as<New>())
        counters[program_.regions[allocation->region].counter] = allocation->region;
      forEachTarget(statement, [&](VarId id) {
        if (const Variable &variable = program_.variables[id];
            variable.role == Role::User && variable.type.sort == Sort::Int)
          changed[id] = variable.pointsTo;
      });
    });

    ghosts_.history.push_back(static_cast<VarId>(nextVariable_));
    std::string rounds = declareVariable(std::nullopt, "rounds_" + tag, std::nullopt);
    loop.before.push_back(rounds + " = 0");
    loop.eachRound.push_back(rounds + " = " + rounds + " + 1");
    vc::Scope scope = outline_.scopeAt(point);
    auto remember = [&](const auto &variables, const char *when, std::vector<VarId> &group, proof::Lines &code) {
      for (const auto &[id, region] : variables) {
        group.push_back(static_cast<VarId>(nextVariable_));
        code.push_back(declareVariable(id, when + tag, region) + " = " + scope.nameOf(id));
      }
    };
    remember(counters, "_before_", ghosts_.phases, loop.before);
    remember(changed, "_before_", ghosts_.history, loop.before);
    remember(counters, "_after_", ghosts_.phases, loop.after);
  }

  void hook(std::string event, const char *code, const std::string &ghost) {
    proof_.hooks.push_back({.event = std::move(event), .code = {llvm::formatv(code, ghost)}});
  }

  InvariantProof::Hook oneOf(vc::EventCounter &events, const std::string &event, const Stmt &statement) const {
    return {event, outline_.pathOf(statement.location.call), events.next(event, statement.location)};
  }

  void forEachLoad(llvm::function_ref<void(const Stmt &, RegionId, const FieldTarget &)> visit) const {
    forEachStatement(program_.body(), [&](const Stmt &statement) {
      if (const auto *read = statement.as<Read>())
        for (const FieldTarget &loaded : read->targets)
          visit(statement, read->place.region, loaded);
    });
  }

  void forEachStore(llvm::function_ref<void(const Stmt &, RegionId, const FieldValue &)> visit) const {
    forEachStatement(program_.body(), [&](const Stmt &statement) {
      if (const auto *creation = statement.as<New>())
        for (const FieldValue &stored : creation->values)
          visit(statement, creation->region, stored);
      else if (const auto *write = statement.as<Write>())
        for (const FieldValue &stored : write->values)
          visit(statement, write->place.region, stored);
    });
  }

  const vc::Outline &outline_;
  const Program &program_;
  GhostOptions options_;
  Ghosts ghosts_;
  InvariantProof &proof_;
  Table<RegionId, RegionGhosts> regions_;
  llvm::IntEqClasses copies_;
  std::map<unsigned, Carrier> carriers_; ///< By the leader in `copies_`.
  std::map<vc::PointId, InvariantProof::Loop> loops_;
  llvm::StringSet<> variableNames_;
  std::size_t nextVariable_;
  unsigned loopsPlanned_ = 0;
};

void addWords(llvm::StringRef text, llvm::StringSet<> &words) {
  while (!(text = text.drop_until(isWordLetter)).empty()) {
    words.insert(text.take_while(isWordLetter));
    text = text.drop_while(isWordLetter);
  }
}

/// The ghosts of links give the checker terms to instantiate at, so they stay even if no clause mentions them.
void dropUnusedGhosts(InvariantProof &proof) {
  llvm::StringSet<> used;
  auto use = [&](const proof::Lines &lines) { llvm::for_each(lines, [&](auto &line) { addWords(line, used); }); };
  for (const InvariantProof::Loop &loop : proof.loops)
    use(loop.clauses);
  for (const InvariantProof::Summary &summary : proof.summaries) {
    use(summary.precondition);
    use(summary.postcondition);
  }
  auto isSite = [](const InvariantProof::Hook &hook) {
    return hook.number != 0 && hook.event.starts_with("allocation");
  };
  for (const InvariantProof::Hook &hook : proof.hooks)
    if (!isSite(hook))
      use(hook.code);
  auto isUnused = [&](llvm::StringRef name) { return !used.contains(name.substr(name.find_last_of(":>") + 1)); };
  auto setsUnused = [&](llvm::StringRef line) { return isUnused(line.split(' ').first); };
  std::erase_if(proof.ghosts, [&](const InvariantProof::Ghost &ghost) { return isUnused(ghost.name); });
  std::erase_if(proof.hooks,
                [&](const InvariantProof::Hook &hook) { return isSite(hook) && setsUnused(hook.code[0]); });
  for (InvariantProof::Loop &loop : proof.loops)
    for (proof::Lines *code : {&loop.before, &loop.eachRound, &loop.after})
      std::erase_if(*code, setsUnused);
}

} // namespace

Ghosts planGhosts(const vc::Outline &outline, GhostOptions options) { return GhostPlanner(outline, options).plan(); }

std::vector<VarId> System::addressesOfVariables() const {
  std::vector<VarId> addresses;
  for (VarId id : program().variables.ids())
    if (const Variable &each = program().variables[id];
        each.pointsTo && outline().isLone[*each.pointsTo] && each.sourceName.starts_with('&'))
      addresses.push_back(id);
  return addresses;
}

InvariantProof System::proofWith(const std::vector<std::vector<Expr>> &clauses, const vc::Ownership &ownership) const {
  InvariantProof proof = ghosts_.declarations;
  vc::LoopEntries loops = vc::matchLoops(outline(), proof);
  for (std::size_t cut = 0; cut < cutCount(); ++cut) {
    const vc::Point &point = pointOf(cut);
    vc::Scope scope = scopeAt(cut);
    auto summary = std::ranges::find(proof.summaries, point.function, &InvariantProof::Summary::function);
    const InvariantProof::Loop *entry = loops[cuts()[cut].point];
    InvariantProof::Loop *loop = entry != nullptr ? &proof.loops[entry - proof.loops.data()] : nullptr;
    proof::Lines &lines = loop != nullptr                 ? loop->clauses
                          : point.kind == Landmark::Entry ? summary->precondition
                                                          : summary->postcondition;
    for (const Expr &clause : clauses[cut])
      lines.push_back(logic().clauseText(clause, scope));
    for (const Root &owner : ownership.owners.empty() ? std::vector<Root>() : ownership.owners[cut])
      loop->owners.push_back(logic().toText(owner.address, scope));
  }
  for (vc::FieldRef field : ownership.fields)
    proof.owningFields.push_back(logic().nameOf(field));
  dropUnusedGhosts(proof);
  return proof;
}

} // namespace unheap::learn
