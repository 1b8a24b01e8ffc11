#pragma once

#include "Effects.h"

namespace unheap::api {

/// Goes through one function in the order of its text. Each walk starts from what the last one left in the variables.
class EffectWalker {
public:
  EffectWalker(EffectAnalysis &analysis, const clang::FunctionDecl *function)
      : analysis_(analysis), function_(function), context_(function->getASTContext()) {}

  Effects walk(const Effects &soFar);
  bool isSettled() const { return !hasGrown_; }

private:
  using Cells = std::set<Cell>;

  void statement(const clang::Stmt *node);
  void noteReturn(const clang::ReturnStmt *exit);
  std::optional<std::int64_t> resultOnSuccess(const clang::Expr *result);
  void test(const clang::Expr *condition);

  Sources value(const clang::Expr *expr);
  Sources cast(const clang::CastExpr *expr);
  Sources unary(const clang::UnaryOperator *expr);
  Sources binary(const clang::BinaryOperator *expr);
  Cells place(const clang::Expr *expr);
  Cells variable(const clang::VarDecl *declaration);
  static Cells pointees(const Sources &pointers);
  static Sources addresses(const Cells &cells);

  void read(const Cell &cell, bool isEarly = true);
  Sources load(const Cells &cells);
  void store(const Cells &cells, const Sources &values);
  void hold(const Cell &cell, const Source &stored);
  void mark(const Sources &sources, bool Usage::*flag);
  void step(const Cells &cells, bool isUp);

  Sources call(const clang::CallExpr *expr);
  Sources apply(const Effects &callee, const clang::CallExpr *expr, const std::vector<Sources> &arguments);
  void applyUsage(const Usage &usage, const clang::CallExpr *expr, const Sources &argument);
  Sources libraryCall(llvm::StringRef name, const clang::CallExpr *expr, const std::vector<Sources> &arguments);
  Sources indirectCall(const clang::CallExpr *expr, const std::vector<Sources> &arguments);
  Source fresh(const clang::CallExpr *site, bool isResult = true);
  /// The expression in terms of the parameters, or else empty.
  std::string term(const clang::Expr *expr, unsigned depth = 0) const;

  EffectAnalysis &analysis_;
  const clang::FunctionDecl *function_;
  const clang::ASTContext &context_;
  Effects effects_;
  /// What has been stored, by the block and the name of the cell.
  std::map<Source, std::map<std::string, Sources>> held_;
  bool hasGrown_ = false;

  Cells written_;
  unsigned depth_ = 0;
  /// The nesting of the last write that the caller can see, until a return follows it.
  std::optional<unsigned> depthOfWrite_;
  bool isPastLabel_ = false;
};

} // namespace unheap::api
