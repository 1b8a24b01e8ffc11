#include "unheap/kernel/proof/Formula.h"
#include "unheap/rewrite/solution/Solution.h"
#include "unheap/support/Error.h"

#include <gtest/gtest.h>

namespace unheap::proof {
namespace {

std::string faultOf(const std::string &text) {
  try {
    parseProof(text, "p.json");
  } catch (const Error &error) {
    EXPECT_EQ(error.kind(), ErrorKind::Usage);
    return error.diagnostic();
  }
  return "accepted";
}

TEST(ProofFile, EveryKindReadsBackAsWritten) {
  solution::HornProof horn{
      .lowering = {.assumeNonNull = true},
      .encoding = {.encoding = encode::Encoding::RWf, .cacheEntries = 2, .inputs = encode::InputMode::Seed},
      .unrolling = 4,
      .definitions = {{"R", {"a", "b"}, "a < b"}}};
  Proof solved{{ir::Property::NoOverflow}, solution::toForeign(horn)};
  InvariantProof loops{.regions = {{"list", "node", "main", 2}},
                       .ghosts = {{.name = "list::owner", .pointsTo = "list"}},
                       .hooks = {{"store list::next", "main", 3, {"value->owner = object"}}},
                       .summaries = {{"f", {"n > 0"}, {"result > 0"}}},
                       .loops = {{"main", 2, "0a", {"p > 0"}, {"head"}, {"a = 1"}, {"a = 2"}, {"a = 3"}}, {}},
                       .owningFields = {"list::next"}};
  for (const Proof &proof :
       {Proof{ir::defaultProperties, BoundProof{17}}, solved, Proof{{ir::Property::ValidMemtrack}, loops}}) {
    Proof read = parseProof(serialise(proof), "p.json");
    EXPECT_EQ(read.properties, proof.properties);
    EXPECT_EQ(serialise(read), serialise(proof));
  }
  EXPECT_EQ(solution::hornProofIn(parseProof(serialise(solved), ""))->encoding, horn.encoding);
}

TEST(ProofFile, SaysWhatIsWrongWithABadFile) {
  std::string head = R"({"format": "unheap-proof", "version": 2, "properties": ["valid-free"], )";
  EXPECT_EQ(faultOf(head + R"("kind": "bound", "bound": 3})"), "accepted");
  for (const auto &[text, cause] :
       std::vector<std::pair<std::string, std::string>>{{"", "bad JSON"},
                                                        {"{}", "not a proof"},
                                                        {std::string(100'000, '['), "nested too deeply"},
                                                        {R"({"format": "unheap-proof", "version": 3})", "newer unheap"},
                                                        {head + R"("kind": "magic"})", "unknown kind"},
                                                        {head + R"("kind": "bound", "bound": -1})", "'bound'"},
                                                        {head + R"("kind": "invariants"})", "'lowering'"}})
    EXPECT_NE(faultOf(text).find(cause), std::string::npos) << faultOf(text);
}

TEST(Formula, RefusesBadSyntaxSortsNamesAndDepth) {
  Vocabulary vocabulary{[](std::string_view name) {
    return name == "x" ? std::optional(ir::variable({}, ir::Type::unbounded())) : std::nullopt;
  }};
  EXPECT_NO_THROW(parseFormula("x == 1 || !(mod(x, 2) > 0)", vocabulary));
  std::string longSum = "x";
  for (int count = 0; count < 100'000; ++count)
    longSum += "+x";
  for (const std::string &text : std::vector<std::string>{
           "", "x", "x ==", "y == 1", "x && x", "(x < 1) + 1 == 2", "x->next == 0", "x == 1)", "wrap_u99(x) == 0",
           std::string(100'000, '('), std::string(100'000, '!'), longSum + "==0"})
    EXPECT_THROW(parseFormula(text, vocabulary), Error) << text.substr(0, 40);
}

} // namespace
} // namespace unheap::proof
