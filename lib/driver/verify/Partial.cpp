#include "Partial.h"

#include "Reach.h"
#include "Words.h"
#include "unheap/ir/Walk.h"

#include <llvm/ADT/STLExtras.h>

namespace unheap::verify {
namespace {

constexpr ir::PropertySet accessProperties{ir::Property::ValidDeref, ir::Property::ValidFree};
constexpr std::size_t mostParts = 8;

/// The statements that a run might come to if it went on past a `GiveUp`. What is proved of the runs that end there
/// says nothing about these.
class Aftermath {
public:
  explicit Aftermath(const ir::Program &program) {
    for (std::size_t known = SIZE_MAX; std::exchange(known, size()) != size();)
      for (const ir::FunctionId id : program.functions.ids()) {
        const ir::Block &body = program.functions[id].body;
        if (hasGap(body))
          leaving_.insert(id);
        bool hasLabel = false;
        forEachStatement(body, [&](const ir::Stmt &statement) { hasLabel |= statement.is<ir::Label>(); });
        mark(body, entered_.contains(id) || (hasLabel && leaving_.contains(id)));
      }
  }

  bool contains(const ir::Stmt *statement) const { return statements_.contains(statement); }

private:
  std::size_t size() const { return leaving_.size() + entered_.size(); }

  bool isGap(const ir::Stmt &statement) const {
    return statement.is<ir::GiveUp>() ||
           (statement.is<ir::Call>() && leaving_.contains(statement.as<ir::Call>()->callee));
  }
  bool hasGap(const ir::Block &block) const {
    bool found = false;
    forEachStatement(block, [&](const ir::Stmt &statement) { found |= isGap(statement); });
    return found;
  }

  bool mark(const ir::Block &block, bool isAfter) {
    for (const ir::Stmt &statement : block) {
      if (const auto *call = statement.as<ir::Call>(); call != nullptr && isAfter)
        entered_.insert(call->callee);
      isAfter |= isGap(statement);
      if (isAfter)
        statements_.insert(&statement);
      if (const auto *branch = statement.as<ir::If>()) {
        const bool afterFirst = mark(branch->whenTrue, isAfter);
        isAfter = mark(branch->whenFalse, isAfter) || afterFirst;
      } else if (const auto *loop = statement.as<ir::Loop>()) {
        isAfter = mark(loop->body, isAfter || hasGap(loop->body));
      }
    }
    return isAfter;
  }

  std::set<ir::FunctionId> leaving_, entered_;
  std::set<const ir::Stmt *> statements_;
};

struct Part {
  std::vector<Site *> sites;
  bool followsGap = false;
};

/// The other assertions end a run harmlessly, and so do the gaps that come before none of the part's checks.
ir::Program variantFor(const ir::Program &program, const std::vector<Site> &sites, const Part &part) {
  std::set<const ir::Stmt *> others;
  for (const Site &site : sites)
    if (site.check.property == ir::Property::UnreachCall && !llvm::is_contained(part.sites, &site))
      others.insert(site.statements.begin(), site.statements.end());
  return variantOf(program, [&](const ir::Stmt &original, ir::Stmt copy, ir::Block &out) {
    if (original.is<ir::GiveUp>() && !part.followsGap)
      copy = {ir::Assume{ir::boolean(false)}, original.location};
    else if (others.contains(&original) && original.is<ir::Assert>())
      copy = {ir::Assume{original.as<ir::Assert>()->condition}, original.location};
    else if (others.contains(&original) && original.is<ir::Call>())
      out.emplace_back(ir::Assume{toCondition(original.as<ir::Call>()->arguments.front())}, original.location);
    out.push_back(std::move(copy));
  });
}

/// The accesses go together, because the engines cannot tell those of one function from the others.
std::vector<Part> partsOf(const ir::Program &program, std::vector<Site> &sites) {
  const Aftermath aftermath(program);
  const std::size_t assertions =
      std::ranges::count(sites, ir::Property::UnreachCall, [](const Site &site) { return site.check.property; });
  const std::size_t assertionsInPart = (assertions + mostParts - 1) / mostParts;
  std::map<std::pair<bool, std::size_t>, Part> parts;
  std::size_t seen = 0;
  for (Site &site : sites) {
    // A gap may stand for any code, and so for a call of what was never translated.
    const bool follows =
        site.statements.empty() || llvm::any_of(site.statements, [&](auto *each) { return aftermath.contains(each); });
    Part &part = parts[{follows, site.check.property == ir::Property::UnreachCall ? 1 + seen++ / assertionsInPart : 0}];
    part.sites.push_back(&site);
    part.followsGap = follows;
  }
  const auto all = llvm::make_second_range(parts);
  return {all.begin(), all.end()};
}

} // namespace

bool hasParts(const engine::Problem &problem, const std::vector<Site> &sites) {
  const auto assertions =
      llvm::count_if(sites, [](const Site &site) { return site.check.property == ir::Property::UnreachCall; });
  const auto isOther = [](ir::Property property) {
    return property != ir::Property::UnreachCall && !accessProperties.contains(property);
  };
  return assertions + (sites.size() > static_cast<std::size_t>(assertions) ? 1 : 0) +
             (llvm::any_of(problem.properties.members(), isOther) ? 1 : 0) >
         1;
}

std::vector<Check> proveParts(const engine::Problem &problem, std::vector<Site> sites, const Prober &prober) {
  const ir::Program &program = problem.program;
  const std::vector<Part> parts = partsOf(program, sites);
  for (auto [index, part] : llvm::enumerate(parts)) {
    if (parts.size() == 1 && part.followsGap && !hasParts(problem, sites))
      break;
    const ir::Program variant = variantFor(program, sites, part);
    const bool isOfAccesses = part.sites.front()->check.property != ir::Property::UnreachCall;
    const Verdict verdict =
        prober.decide({variant, isOfAccesses ? accessProperties : ir::PropertySet{ir::Property::UnreachCall}},
                      prober.secondsLeft() / static_cast<double>(parts.size() - index));
    for (Site *site : part.sites)
      site->check.isProved = verdict.outcome == Outcome::Safe;
  }

  Runs runs(problem);
  const auto isReached = [&](const Site &site) {
    return !site.check.isErrorCall && llvm::any_of(site.statements, [&](auto *each) { return runs.hasReached(*each); });
  };
  runs.sample([&] { return llvm::all_of(sites, isReached); });
  std::vector<Check> checks;
  for (const Site &site : sites)
    checks.emplace_back(site.check).isReached = isReached(site) ? std::optional(true) : std::nullopt;
  for (const ir::Property property : problem.properties.members())
    if (property != ir::Property::UnreachCall && !accessProperties.contains(property))
      checks.push_back({property, {.message = std::string(nameOf(property)) + ", of the whole program"}});
  return checks;
}

} // namespace unheap::verify
