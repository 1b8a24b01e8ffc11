#include "Singletons.h"

#include <map>

namespace unheap::optimise {
namespace {

/// Finds the `New`s of each region, and whether one may run twice. A statement on a cycle lies in a loop, or between a
/// label and a later jump to it.
class CreationFinder {
public:
  struct Creations {
    std::vector<const New *> all;
    bool mayRepeat = false;
  };

  explicit CreationFinder(const Program &program) : regions(program.regions.size()), labels_(program.labels.size()) {
    visit(program.body());
  }

  Table<RegionId, Creations> regions;
  bool hasCycles = false;

private:
  void visit(const Block &block) {
    for (const Stmt &statement : block) {
      if (const auto *branch = statement.as<If>()) {
        visit(branch->whenTrue);
        visit(branch->whenFalse);
      } else if (const auto *loop = statement.as<Loop>()) {
        std::size_t start = seen_;
        visit(loop->body);
        repeatFrom(start);
      } else if (const auto *creation = statement.as<New>()) {
        regions[creation->region].all.push_back(creation);
        once_.emplace_back(seen_++, creation->region);
      } else if (const auto *label = statement.as<Label>()) {
        labels_[label->label] = seen_;
      } else if (const auto *jump = statement.as<Goto>(); jump != nullptr && labels_[jump->label]) {
        repeatFrom(*labels_[jump->label]);
      }
    }
  }

  void repeatFrom(std::size_t start) {
    hasCycles = true;
    for (; !once_.empty() && once_.back().first >= start; once_.pop_back())
      regions[once_.back().second].mayRepeat = true;
  }

  Table<LabelId, std::optional<std::size_t>> labels_;
  std::vector<std::pair<std::size_t, RegionId>> once_;
  std::size_t seen_ = 0;
};

class SingletonRewriter {
public:
  SingletonRewriter(Program &program, Translation &translation)
      : program_(program), translation_(translation), objects_(program.regions.size()) {}

  void run(bool tracksBlocks) {
    CreationFinder finder(program_);
    bool found = false;
    for (RegionId id : program_.regions.ids()) {
      const auto &[creations, mayRepeat] = finder.regions[id];
      if (mayRepeat || creations.size() > mostObjects)
        continue;

      for (const New *creation : creations)
        found |= declare(*creation, creations.size() == 1, finder.hasCycles, tracksBlocks);
    }
    if (found)
      rewriteStatements(program_.body(), [&](Stmt statement, Block &out) { rewrite(std::move(statement), out); });
  }

private:
  struct Object {
    VarId address;
    std::map<FieldId, VarId> fields;
  };
  static constexpr std::size_t mostObjects = 4;

  bool declare(const New &creation, bool isAlone, bool hasCycles, bool tracksBlocks) {
    const Region &region = program_.regions[creation.region];
    std::string name = program_.variables[creation.target].name;
    if (name.ends_with("_addr"))
      name.resize(name.rfind('_'));
    Object object{program_.variables.add({name + "_object", {}, Role::Ghost, {}, creation.region})};
    for (FieldId id : region.fields.ids()) {
      const Field &field = region.fields[id];
      bool isTracked = tracksBlocks && (field.pointsTo || id == region.state);
      // Without a cycle no invariant is needed, and the user's fields may as well stay.
      if (!field.perElement && !isTracked && (field.isGhost ? isAlone || id != region.state : isAlone && hasCycles))
        object.fields[id] = program_.variables.add({name + "_" + field.name,
                                                    field.type,
                                                    field.isGhost ? Role::Ghost : Role::User,
                                                    {},
                                                    field.pointsTo,
                                                    region.name + "." + field.name});
    }
    if (!object.fields.empty())
      objects_[creation.region].push_back(object);
    return !object.fields.empty();
  }

  bool isVariable(RegionId region, FieldId field) const {
    return !objects_[region].empty() && objects_[region].front().fields.contains(field);
  }

  void rewrite(Stmt statement, Block &out) {
    if (auto *creation = statement.as<New>(); creation != nullptr && !objects_[creation->region].empty())
      return create(*creation, statement.location, out);
    if (const auto *read = statement.as<Read>(); read != nullptr && read->targets.size() == 1) {
      auto [field, target] = read->targets.front();
      if (isVariable(read->place.region, field))
        statement.kind = Assign{target, valueOf(read->place, field)};
    } else if (auto *write = statement.as<Write>()) {
      auto isMoved = [&](const FieldValue &value) { return isVariable(write->place.region, value.field); };
      for (const FieldValue &value : write->values)
        if (isMoved(value))
          assign(write->place, value, statement.location, out);
      std::erase_if(write->values, isMoved);
      if (write->values.empty())
        return;
    }
    out.push_back(std::move(statement));
  }

  void create(New &creation, Location location, Block &out) {
    const Object &object = objects_[creation.region][created_[creation.region]++];
    for (const auto &[field, holder] : object.fields) {
      auto given = std::ranges::find(creation.values, field, &FieldValue::field);
      if (given != creation.values.end()) {
        out.emplace_back(Assign{holder, given->value}, location);
        creation.values.erase(given);
      } else if (Havoc havoc{holder, Origin::Uninitialised, program_.variables[holder].name};
                 program_.variables[holder].pointsTo) {
        out.emplace_back(Assign{holder, arbitraryAddress(program_, translation_, havoc, out, location)}, location);
      } else {
        out.emplace_back(std::move(havoc), location);
      }
    }
    Expr address = program_.ref(creation.target);
    out.emplace_back(std::move(creation), location);
    out.emplace_back(Assign{object.address, address}, location);
  }

  Expr valueOf(const Place &place, FieldId field) const {
    std::optional<Expr> value;
    for (const Object &object : objects_[place.region]) {
      Expr own = program_.ref(object.fields.at(field));
      value = value ? ite(equal(place.address, program_.ref(object.address)), own, *value) : own;
    }
    return *value;
  }

  void assign(const Place &place, const FieldValue &value, Location location, Block &out) const {
    std::vector<Case> cases;
    for (const Object &object : objects_[place.region])
      cases.push_back({equal(place.address, program_.ref(object.address)),
                       blockWith({Assign{object.fields.at(value.field), value.value}, location})});
    appendCases(out, std::move(cases), location);
  }

  Program &program_;
  Translation &translation_;
  Table<RegionId, std::vector<Object>> objects_;
  std::map<RegionId, std::size_t> created_;
};

} // namespace

void keepSingletonsInVariables(Program &program, Translation &translation, bool tracksBlocks) {
  SingletonRewriter(program, translation).run(tracksBlocks);
}

} // namespace unheap::optimise
