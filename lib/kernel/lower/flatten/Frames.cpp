#include "Frames.h"

namespace unheap::lower {
namespace {

constexpr std::uint64_t slotBytes = 16;

/// Memory holds a condition as a bit.
Type slotTypeOf(Type type) { return type.sort == Sort::Bool ? Type::machine(1, false) : type; }

} // namespace

FrameStack::FrameStack(Program &program, Function &function, const std::vector<VarId> &variables)
    : program_(program), top_(addLocal(program, function, function.name + "_stack", Type::pointer(), Role::Ghost)),
      frame_(addLocal(program, function, "frame", Type::pointer(), Role::Temporary)),
      bit_(addLocal(program, function, "bit", slotTypeOf(Type::boolean()), Role::Temporary)) {
  Shape shape{
      .name = function.name + "_frame", .size = slotBytes, .members = {{"below", 0, Type::pointer()}}, .isFrame = true};
  offsets_[top_] = 0;
  for (VarId id : variables) {
    offsets_[id] = shape.size;
    shape.members.push_back({program.variables[id].name, shape.size, slotTypeOf(program.variables[id].type)});
    shape.size += slotBytes;
  }
  shape_ = program.shapes.add(std::move(shape));
}

Expr FrameStack::isEmpty() const { return equal(program_.ref(top_), nullPointer()); }

Expr FrameStack::slotOf(VarId frame, VarId variable) const {
  return advance(program_.ref(frame), constant(offsets_.at(variable)));
}

void FrameStack::push(const std::vector<VarId> &variables, Block &out, Location location) const {
  auto save = [&](VarId id) {
    Expr value = program_.ref(id);
    out.emplace_back(
        Store{slotOf(frame_, id), value.sort() == Sort::Bool ? toInteger(value) : value, slotTypeOf(value.type())},
        location);
  };
  out.emplace_back(Allocate{frame_, constant(program_.shapes[shape_].size), Storage::Stack, false, shape_, "frame"},
                   location);
  save(top_);
  std::ranges::for_each(variables, save);
  out.emplace_back(Assign{top_, program_.ref(frame_)}, location);
}

void FrameStack::peek(VarId variable, Block &out, Location location) const {
  bool isCondition = program_.variables[variable].type.sort == Sort::Bool;
  out.emplace_back(Load{isCondition ? bit_ : variable, slotOf(top_, variable)}, location);
  if (isCondition)
    out.emplace_back(Assign{variable, toCondition(program_.ref(bit_))}, location);
}

void FrameStack::pop(const std::vector<VarId> &variables, Block &out, Location location) const {
  for (VarId id : variables)
    peek(id, out, location);
  out.emplace_back(Assign{frame_, program_.ref(top_)}, location);
  peek(top_, out, location);
  out.emplace_back(Release{program_.ref(frame_)}, location);
}

} // namespace unheap::lower
