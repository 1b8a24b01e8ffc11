#include "unheap/kernel/vc/Ghosts.h"

#include "Names.h"
#include "unheap/ir/Walk.h"

#include <set>

namespace unheap::vc {
namespace {

using namespace ir;

void addSiteFields(Program &program, Ghosts &ghosts) {
  ghosts.sites.resize(program.regions.size());
  Table<RegionId, std::vector<New *>> sites(program.regions.size());
  forEachMutableStatement(program.body(), [&](Stmt &statement) {
    if (auto *allocation = statement.as<New>())
      sites[allocation->region].push_back(allocation);
  });
  for (RegionId region : sites.ids()) {
    if (sites[region].size() < 2)
      continue;
    auto &fields = program.regions[region].fields;
    FieldId site = fields.add({.name = unusedName("site", fields), .isGhost = true});
    ghosts.sites[region] = site;
    Integer number = 0;
    for (New *allocation : sites[region])
      allocation->values.push_back({site, constant(++number)});
  }
}

class LoopGhosts {
public:
  LoopGhosts(Program &program, Ghosts &ghosts) : program_(program), ghosts_(ghosts) {}

  void surround(Stmt loop, Block &out) {
    std::string name = "loop" + std::to_string(++loops_);
    Block &body = loop.as<Loop>()->body;
    std::set<VarId> counters, changed;
    forEachStatement(body, [&](const Stmt &statement) {
      if (const auto *allocation = statement.as<New>())
        counters.insert(program_.regions[allocation->region].counter);
      forEachTarget(statement, [&](VarId id) {
        if (program_.variables[id].role == Role::User)
          changed.insert(id);
      });
    });

    VarId rounds = addGhostVariable(program_, "rounds_" + name);
    ghosts_.history.push_back(rounds);
    out.emplace_back(Assign{rounds, constant(0)});
    body.insert(body.begin(), Assign{rounds, program_.ref(rounds) + constant(1)});
    remember(counters, "_before_" + name, ghosts_.phases, out);
    remember(changed, "_before_" + name, ghosts_.history, out);
    out.push_back(std::move(loop));
    remember(counters, "_after_" + name, ghosts_.phases, out);
  }

private:
  void remember(const std::set<VarId> &variables, const std::string &suffix, std::vector<VarId> &group, Block &out) {
    for (VarId id : variables) {
      std::optional<RegionId> region = program_.variables[id].pointsTo;
      for (RegionId candidate : program_.regions.ids())
        if (program_.regions[candidate].counter == id)
          region = candidate;
      VarId ghost = addGhostVariable(program_, program_.variables[id].name + suffix, region);
      program_.variables[ghost].type = program_.variables[id].type;
      group.push_back(ghost);
      out.emplace_back(Assign{ghost, program_.ref(id)});
    }
  }

  Program &program_;
  Ghosts &ghosts_;
  unsigned loops_ = 0;
};

} // namespace

Ghosts addGhosts(Program &program) {
  Ghosts ghosts;
  addSiteFields(program, ghosts);
  LoopGhosts loops(program, ghosts);
  rewriteStatements(program.body(), [&](Stmt statement, Block &out) {
    if (statement.is<Loop>())
      loops.surround(std::move(statement), out);
    else
      out.push_back(std::move(statement));
  });
  return ghosts;
}

} // namespace unheap::vc
