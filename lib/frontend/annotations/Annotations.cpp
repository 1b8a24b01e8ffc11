#include "Annotations.h"

#include "parse/Unit.h"

#include <clang/AST/Stmt.h>
#include <clang/Basic/SourceManager.h>
#include <llvm/ADT/StringExtras.h>

namespace unheap::frontend {
namespace {

class AnnotationReader {
public:
  explicit AnnotationReader(const Unit &unit) : unit_(unit), sources_(unit.context().getSourceManager()) {
    for (const clang::Decl *declaration : unit.context().getTranslationUnitDecl()->decls())
      if (const auto *tag = llvm::dyn_cast<clang::TagDecl>(declaration);
          !declaration->isImplicit() && (!tag || tag->isFreeStanding()))
        declarations_[sources_.getFileID(endOf(declaration))].push_back(declaration);
  }

  void read(clang::SourceRange comment, std::vector<Annotation> &annotations) const {
    const auto placeOf = [&](std::size_t offset) { return comment.getBegin().getLocWithOffset(offset); };
    const auto fail = [&](std::size_t offset, const std::string &message) {
      throw Error(ErrorKind::Compilation, "in this annotation: " + message, unit_.describe(placeOf(offset)));
    };
    const llvm::StringRef text(sources_.getCharacterData(comment.getBegin()),
                               comment.getEnd().getRawEncoding() - comment.getBegin().getRawEncoding());
    for (const Clause &clause : clausesOf(text, fail)) {
      Annotation annotation{clause, placeOf(clause.offset), functionFor(comment)};
      const bool isContract = clause.kind == Clause::Kind::Requires || clause.kind == Clause::Kind::Ensures;
      if (isContract && !annotation.function)
        fail(clause.offset, "'requires' and 'ensures' must stand before the declaration of a function");
      if (clause.kind == Clause::Kind::Unknown && annotation.function)
        fail(clause.offset, "expected 'requires' or 'ensures'");
      if (clause.kind == Clause::Kind::LoopInvariant)
        annotation.loop = loopAfter(comment);
      if (clause.kind == Clause::Kind::LoopInvariant && annotation.loop.isInvalid())
        fail(clause.offset, "'loop invariant' must stand before a loop");
      annotations.push_back(std::move(annotation));
    }
  }

private:
  clang::SourceLocation startOf(const clang::Decl *declaration) const {
    return sources_.getExpansionLoc(declaration->getBeginLoc());
  }
  clang::SourceLocation endOf(const clang::Decl *declaration) const {
    return sources_.getExpansionRange(declaration->getEndLoc()).getEnd();
  }
  bool shareLine(clang::SourceLocation first, clang::SourceLocation second) const {
    return sources_.getSpellingLineNumber(first) == sources_.getSpellingLineNumber(second);
  }

  /// The last declaration that ends before the comment, and the one after that. Either may be null.
  std::pair<const clang::Decl *, const clang::Decl *> neighboursOf(clang::SourceRange comment) const {
    const auto found = declarations_.find(sources_.getFileID(comment.getBegin()));
    if (found == declarations_.end())
      return {};
    const auto next =
        llvm::partition_point(found->second, [&](auto *each) { return endOf(each) < comment.getBegin(); });
    return {next == found->second.begin() ? nullptr : next[-1], next == found->second.end() ? nullptr : *next};
  }

  /// A comment that ends the line of a prototype is about that one.
  const clang::FunctionDecl *functionFor(clang::SourceRange comment) const {
    const auto [previous, next] = neighboursOf(comment);
    const bool trails = previous && shareLine(endOf(previous), comment.getBegin()) &&
                        !(next && shareLine(startOf(next), comment.getEnd()));
    const auto *function = llvm::dyn_cast_or_null<clang::FunctionDecl>(trails ? previous : next);
    const bool isInBody = function && function->doesThisDeclarationHaveABody() &&
                          sources_.getExpansionLoc(function->getBody()->getBeginLoc()) < comment.getBegin();
    return isInBody ? nullptr : function;
  }

  /// The start of the first statement after the comment, if that is a loop or a macro that makes one.
  clang::SourceLocation loopAfter(clang::SourceRange comment) const {
    const clang::Decl *holder = neighboursOf(comment).second;
    clang::SourceLocation first, loop;
    std::vector<const clang::Stmt *> waiting{holder ? holder->getBody() : nullptr};
    for (std::size_t next = 0; next < waiting.size(); ++next) {
      const clang::Stmt *statement = waiting[next];
      if (!statement)
        continue;
      llvm::append_range(waiting, statement->children());
      const clang::SourceLocation start = sources_.getExpansionLoc(statement->getBeginLoc());
      if (start < comment.getEnd() || (first.isValid() && first < start))
        continue;
      if (std::exchange(first, start) != start)
        loop = {};
      if (loop.isInvalid() && llvm::isa<clang::WhileStmt, clang::ForStmt, clang::DoStmt>(statement))
        loop = statement->getBeginLoc();
    }
    return loop;
  }

  const Unit &unit_;
  const clang::SourceManager &sources_;
  llvm::DenseMap<clang::FileID, std::vector<const clang::Decl *>> declarations_;
};

} // namespace

std::vector<Annotation> annotationsOf(const Unit &unit, llvm::ArrayRef<clang::SourceRange> comments) {
  std::vector<Annotation> annotations;
  if (comments.empty())
    return annotations;
  const AnnotationReader reader(unit);
  for (clang::SourceRange comment : comments)
    reader.read(comment, annotations);
  return annotations;
}

std::string parameterName(const clang::FunctionDecl &function, unsigned index) {
  const llvm::StringRef name = function.getParamDecl(index)->getName();
  return name.empty() ? "__unnamed" + std::to_string(index) : name.str();
}

std::string testDefinition(const std::string &name, const clang::FunctionDecl &function, const std::string &result) {
  std::vector<std::string> parameters;
  for (auto [index, parameter] : llvm::enumerate(function.parameters())) {
    llvm::raw_string_ostream out(parameters.emplace_back());
    parameter->getType().print(out, function.getASTContext().getPrintingPolicy(), parameterName(function, index));
  }
  return "static _Bool " + name + "(" + (parameters.empty() ? "void" : llvm::join(parameters, ", ")) + ") { return " +
         result + "; }\n";
}

} // namespace unheap::frontend
