#pragma once

#include "unheap/ir/Program.h"

namespace unheap::chc {

/// An integer-level program with an empty body.
inline ir::Program emptyProgram() {
  ir::Program program{.level = ir::Level::Integers, .files = {"test.c"}};
  program.start = program.functions.add({.name = "main"});
  return program;
}

inline ir::Expr declare(ir::Program &program, const std::string &name, ir::Type type = ir::Type::unbounded()) {
  return program.ref(program.addVariable(name, type, ir::Role::User));
}

/// Declares a variable, and appends the statement that makes it an input.
inline ir::Expr input(ir::Program &program, const std::string &name, ir::Type type) {
  ir::Expr declared = declare(program, name, type);
  program.body().emplace_back(ir::Havoc{declared.variable(), ir::Origin::Input, "nondet"});
  return declared;
}

inline ir::Stmt assign(const ir::Expr &target, const ir::Expr &value) { return ir::Assign{target.variable(), value}; }

} // namespace unheap::chc
