// The checker rejects every proof of a program that has a failing run, however close the two are to a true pair.
#include "common/Paths.h"
#include "common/Source.h"
#include "common/TemporaryFolder.h"
#include "unheap/driver/verify/Proofs.h"
#include "unheap/engines/search/Search.h"
#include "unheap/rewrite/solution/Solution.h"
#include "unheap/support/Error.h"
#include "unheap/support/TextFile.h"

#include <gtest/gtest.h>
#include <llvm/Support/raw_ostream.h>

#include <random>
#include <regex>

namespace unheap::test {
namespace {

/// Makes small changes to C text and to formulas, which share their operators.
class Vandal {
public:
  explicit Vandal(unsigned seed) : random_(seed) {}

  /// Replaces a number, an operator or a name by another of its kind.
  std::string damaged(const std::string &text) {
    std::regex kind(
        pick<const char *>({R"(\b\d+\b)", "[<>=!]=|[<>] ", " [-+*] ", R"(&&|\|\|)", R"(\b[a-z]\w*\b(?![ (]*[\w(*]))"}));
    std::vector<std::smatch> found(std::sregex_iterator(text.begin(), text.end(), kind), {});
    if (found.empty())
      return text;
    std::smatch victim = pick(found);
    return std::string(text).replace(victim.position(), victim.length(), replacementFor(victim.str(), found));
  }

  void damage(proof::BoundProof &proof) { proof.bound = pick<std::uint64_t>({0, 1, 2 * proof.bound}); }

  void damage(proof::ForeignProof &foreign) {
    if (foreign.kind == proof::ForeignProof::FirstInvariants)
      return damageLoop(*foreign.members.getArray("loops"));
    solution::HornProof proof = solution::hornProofIn({ir::defaultProperties, foreign}).value();
    damageFormula(proof.definitions[below(proof.definitions.size())].formula);
    proof.lowering.assumeNoOverflow ^= below(4) == 0;
    foreign = solution::toForeign(proof);
  }

  void damage(proof::InvariantProof &proof) {
    std::vector<proof::Lines *> places;
    for (proof::InvariantProof::Loop &loop : proof.loops)
      places.insert(places.end(), {&loop.clauses, &loop.clauses, &loop.owners, &loop.before});
    for (proof::InvariantProof::Summary &summary : proof.summaries)
      places.insert(places.end(), {&summary.precondition, &summary.postcondition});
    for (proof::InvariantProof::Hook &hook : proof.hooks)
      places.push_back(&hook.code);
    proof::Lines &lines = *pick(places);
    if (lines.empty() || below(2) == 0)
      lines.push_back(pick(*pick(places)));
    damageFormula(lines[below(lines.size())]);
    if (!proof.loops.empty() && below(6) == 0)
      proof.loops.pop_back();
    if (proof.loops.empty())
      proof.loops.emplace_back();
    proof.assumeNonNull ^= below(4) == 0;
  }

  void damage(proof::ShapeProof &proof) {
    proof::ShapeProof::State &state = proof.states[below(proof.states.size())];
    std::vector<std::string *> formulas{&state.formula};
    for (proof::ShapeProof::Structure &structure : state.structures)
      for (proof::ShapeProof::Nodes &nodes : structure.instance.nodes)
        formulas.push_back(&nodes.formula);
    damageFormula(*pick(formulas));
  }

  std::size_t below(std::size_t limit) { return random_() % limit; }
  template <typename T> T pick(const std::vector<T> &values) {
    return values.empty() ? T() : values[below(values.size())];
  }

private:
  std::string replacementFor(const std::string &token, const std::vector<std::smatch> &others) {
    if (std::isdigit(token[0]) != 0)
      return std::to_string(std::stoll(token) + pick<int>({-1, 1, 2}));
    if (std::isalpha(token[0]) != 0)
      return pick(others).str();
    if (token == "&&" || token == "||")
      return token == "&&" ? "||" : "&&";
    return token[0] == ' ' ? pick<std::string>({" + ", " - ", " * "}) : pick<std::string>({"<", "<=", "==", "!=", ">"});
  }

  void damageLoop(llvm::json::Array &loops) {
    llvm::json::Array &clauses = *loops[below(loops.size())].getAsObject()->getArray("clauses");
    if (clauses.empty())
      clauses.push_back("true");
    llvm::json::Value &clause = clauses[below(clauses.size())];
    std::string formula = clause.getAsString()->str();
    damageFormula(formula);
    clause = formula;
  }

  void damageFormula(std::string &formula) {
    formula = below(5) == 0 ? pick<std::string>({"true", "false"}) : damaged(formula);
  }

  std::mt19937 random_;
};

std::optional<ir::Program> compiled(const std::string &source, ir::PropertySet properties) {
  TemporaryFolder folder;
  try {
    return frontend::translate({.files = {folder.write("damaged.c", source)},
                                .clangArguments = {"-DBUG=0"},
                                .clearDeadPointers = properties.contains(ir::Property::ValidMemtrack)},
                               llvm::nulls());
  } catch (const Error &) {
    return std::nullopt;
  }
}

struct Damage : testing::TestWithParam<std::string> {};

TEST_P(Damage, NoProofOfAProgramThatFailsIsAccepted) {
  std::string stem = sourceDirectory() / "test/stored" / GetParam();
  std::string source = readTextFile(stem + ".c");
  proof::Proof saved = verify::readProof(readTextFile(stem + ".proof"), stem);
  ASSERT_EQ(verify::checkProof(*compiled(source, saved.properties), saved.properties, saved).rejection, std::nullopt);

  unsigned failing = 0;
  for (unsigned seed = 0; seed < 150 && failing < 8; ++seed) {
    Vandal vandal(seed);
    std::string text = vandal.damaged(source);
    std::optional<ir::Program> program = compiled(text, saved.properties);
    if (!program || !search::findCounterexample({*program, saved.properties}, {}, {20'000, 20'000}))
      continue;
    ++failing;
    for (int changes : {0, 1, 1, 2, 3}) {
      proof::Proof proof = saved;
      while (changes-- > 0)
        std::visit([&](auto &argument) { vandal.damage(argument); }, proof.argument);
      ASSERT_NE(verify::checkProof(*program, saved.properties, proof).rejection, std::nullopt)
          << text << serialise(proof);
    }
  }
  EXPECT_GE(failing, 3U);
}

INSTANTIATE_TEST_SUITE_P(Stored, Damage,
                         testing::Values("v1/bound", "v1/horn", "v1/invariants", "v1/owners", "v1/ghosts", "v1/blocks",
                                         "v2/owners", "v2/ghosts", "v2/summaries", "v2/shapes"),
                         [](const testing::TestParamInfo<std::string> &test) {
                           return std::string(test.param).replace(2, 1, "_");
                         });

/// On entry to the loop a clause is folded, and in the loop it goes to the solver. Were the two to disagree about an
/// operation, the invariant would hold at first and then be false, which proves anything.
TEST(FalseProof, CannotPlayTheFolderOffAgainstTheSolver) {
  ir::Program program = programOf("int main(void) { int x = -3; while (nondet()) { assert(x > 0); x = nondet(); } }");
  for (std::string term :
       {"floordiv(x, -2)", "mod(x, -2)", "x / -2", "x % -2", "floordiv(x, 0)", "mod(x, 0)", "x / 0", "7 % (x + 3)",
        "floordiv(-7, x)", "pow2(x)", "wrap_u2(x)", "and_i3(x, 6)", "xor_u1(x, x + 1)"}) {
    unsigned heldAtFirst = 0;
    for (int value = -5; value <= 5; ++value) {
      proof::InvariantProof proof{.loops = {{"main", 1, "", {"x == -3", term + " == " + std::to_string(value)}}}};
      std::optional<std::string> rejection =
          check::decide(check::conditionsOf(program, {ir::Property::UnreachCall}, proof)).rejection;
      ASSERT_TRUE(rejection) << term << " == " << value;
      heldAtFirst += rejection->find("from the invariant") != std::string::npos ? 1 : 0;
    }
    EXPECT_EQ(heldAtFirst, 1U) << term;
  }
}

} // namespace
} // namespace unheap::test
