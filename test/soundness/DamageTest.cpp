// The checker rejects every proof of a program that has a failing run, however close the two are to a true pair.
#include "common/Paths.h"
#include "common/Source.h"
#include "common/TemporaryFolder.h"
#include "unheap/engines/search/Search.h"
#include "unheap/kernel/check/Checker.h"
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

  void damage(proof::HornProof &proof) {
    damageFormula(proof.definitions[below(proof.definitions.size())].formula);
    proof.lowering.assumeNoOverflow ^= below(4) == 0;
  }

  void damage(proof::InvariantProof &proof) {
    proof::InvariantProof::LoopInvariant &loop = proof.loops[below(proof.loops.size())];
    loop.clauses.push_back(pick(pick(proof.loops).clauses));
    damageFormula(loop.clauses[below(loop.clauses.size())]);
    if (below(4) == 0)
      loop.owners = pick(proof.loops).owners;
    proof.lowering.assumeNonNull ^= below(4) == 0;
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
  std::string stem = sourceDirectory() / "test/stored/v1" / GetParam();
  std::string source = readTextFile(stem + ".c");
  const proof::Proof saved = proof::parseProof(readTextFile(stem + ".proof"), stem);
  ASSERT_EQ(check::checkProof(*compiled(source, saved.properties), saved.properties, saved).rejection, std::nullopt);

  unsigned failing = 0;
  for (unsigned seed = 0; seed < 150 && failing < 8; ++seed) {
    Vandal vandal(seed);
    std::string text = vandal.damaged(source);
    std::optional<ir::Program> program = compiled(text, saved.properties);
    if (!program || !search::findCounterexample({*program, saved.properties}, {}, {20'000, 20'000}))
      continue;
    ++failing;
    proof::Proof proof = saved;
    for (int round = 0; round < 5; ++round) {
      ASSERT_NE(check::checkProof(*program, saved.properties, proof).rejection, std::nullopt)
          << text << serialise(proof);
      std::visit([&](auto &argument) { vandal.damage(argument); }, proof.argument);
    }
  }
  EXPECT_GE(failing, 3U);
}

INSTANTIATE_TEST_SUITE_P(Stored, Damage, testing::Values("bound", "horn", "invariants", "owners", "ghosts", "blocks"),
                         [](const testing::TestParamInfo<std::string> &test) { return test.param; });

/// On entry to the loop a clause is folded, and in the loop it goes to the solver. Were the two to disagree about an
/// operation, the invariant would hold at first and then be false, which proves anything.
TEST(FalseProof, CannotPlayTheFolderOffAgainstTheSolver) {
  ir::Program program = programOf("int main(void) { int x = -3; while (nondet()) { assert(x > 0); x = nondet(); } }");
  for (std::string term :
       {"floordiv(x, -2)", "mod(x, -2)", "x / -2", "x % -2", "floordiv(x, 0)", "mod(x, 0)", "x / 0", "7 % (x + 3)",
        "floordiv(-7, x)", "pow2(x)", "wrap_u2(x)", "and_i3(x, 6)", "xor_u1(x, x + 1)"}) {
    unsigned heldAtFirst = 0;
    for (int value = -5; value <= 5; ++value) {
      proof::InvariantProof proof{.loops = {{{"x == -3", term + " == " + std::to_string(value)}}}};
      std::optional<std::string> rejection =
          check::checkInvariants(program, {ir::Property::UnreachCall}, proof).rejection;
      ASSERT_TRUE(rejection) << term << " == " << value;
      heldAtFirst += rejection->find("from the invariant") != std::string::npos ? 1 : 0;
    }
    EXPECT_EQ(heldAtFirst, 1U) << term;
  }
}

} // namespace
} // namespace unheap::test
