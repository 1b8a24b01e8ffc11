// What released versions wrote must stay readable. Never regenerate these files: add a folder for a new version.
#include "cli/Session.h"

#include <gmock/gmock.h>

namespace unheap::test {
namespace {

using testing::HasSubstr;

class Stored : public Session {
protected:
  Stored() {
    for (const char *version : {"v1", "v2"})
      std::filesystem::copy(sourceDirectory() / "test/stored" / version, version);
  }
};

struct ProofCase {
  std::string stem;
  std::string fault; ///< The condition that the buggy twin fails.
};

class StoredProof : public Stored, public testing::WithParamInterface<ProofCase> {
protected:
  static process::CommandResult checkWith(const std::string &options) {
    return shell("$0 check " + GetParam().stem + ".c --proof " + GetParam().stem + ".proof " + options);
  }
};

TEST_P(StoredProof, IsAcceptedForItsProgram) { EXPECT_TRUE(ends(checkWith("-- -DBUG=0"), 0, "SAFE")); }

TEST_P(StoredProof, IsRejectedForItsBuggyTwin) { EXPECT_TRUE(ends(checkWith("-- -DBUG=1"), 1, GetParam().fault)); }

TEST_P(StoredProof, IsAcceptedByTheKernelAloneOrSaysWhatElseItRestsOn) {
  const std::string stem = GetParam().stem;
  const process::CommandResult alone = shell("$0-check " + stem + ".c --proof " + stem + ".proof -- -DBUG=0");
  if (stem.ends_with("horn")) {
    EXPECT_TRUE(ends(alone, 1, "rests on the encoder"));
    EXPECT_TRUE(ends(checkWith("-- -DBUG=0"), 0, "rests on the encoder"));
  } else if (stem.starts_with("v1") && !stem.ends_with("bound")) {
    EXPECT_TRUE(ends(alone, 1, "rest on the optimiser"));
    EXPECT_TRUE(ends(checkWith("-- -DBUG=0"), 0, "rests on the optimiser"));
  } else {
    EXPECT_TRUE(ends(alone, 0, "SAFE"));
  }
}

INSTANTIATE_TEST_SUITE_P(, StoredProof,
                         testing::ValuesIn(std::vector<ProofCase>{
                             {"v1/bound", "bound.c:24:5: unreach-call may fail"},
                             {"v1/horn", "the clause 'loop1 => W'"},
                             {"v1/invariants", "the invariant 'forall node g: g->data == g - 1' does not follow"},
                             {"v1/owners", "owners.c:23:3: that the loop's owners reach every block"},
                             {"v1/ghosts", "the invariant 'size == 0 || list > 0' does not follow"},
                             {"v1/blocks", "blocks.c:25:15: valid-deref"},
                             {"v2/bound", "bound.c:24:5: unreach-call may fail"},
                             {"v2/merged", "merged.c:9:3: unreach-call may fail"},
                             {"v2/horn", "the clause 'loop1 => W'"},
                             {"v2/owners", "owners.c:23:3: that the loop's owners reach every block"},
                             {"v2/ghosts", "ghosts.c:22:3: the invariant '"},
                             {"v2/summaries", "the precondition '"},
                             {"v2/shapes", "the heap has a shape that the invariant lists"}}),
                         [](const auto &info) { return std::string(info.param.stem).replace(2, 1, "_"); });

TEST_F(Stored, OldInvariantsAreShownInThePresentTerms) {
  EXPECT_TRUE(ends(shell("$0 check v1/invariants.c --proof v1/invariants.proof --show-invariants -- -DBUG=0"), 0,
                   "forall node g: g->data == g - 1"));
}

TEST_F(Stored, OnlyAnOldBoundMayRestOnTheOptimiser) {
  // The optimiser sees that the body runs once, and leaves no loop to count.
  folder_.write("once.c", "int main(void) { int n = 1; do {} while (!n); }");
  folder_.write(
      "old.proof",
      R"({"format": "unheap-proof", "version": 1, "properties": ["unreach-call"], "kind": "bound", "bound": 0})");
  EXPECT_TRUE(ends(shell("$0 check once.c --proof old.proof"), 0, "rests on the optimiser"));
  EXPECT_TRUE(ends(shell("$0-check once.c --proof old.proof"), 1, "past the bound"));
  EXPECT_TRUE(ends(shell("sed 's/: 1,/: 2,/' old.proof > new.proof && $0 check once.c --proof new.proof"), 1,
                   "past the bound"));
}

TEST_F(Stored, ResultsOpenWholeInAReport) {
  ASSERT_TRUE(ends(shell("$0 report v1 -o report.html --csv report.csv"), 0));

  const std::string table = folder_.read("report.csv");
  for (const char *row : {"safe,unrated,0,0.184,0.155,43.1,learn", "unsafe,unrated,0,0.039,0.019,38.3,search",
                          "unknown,unknown,0,0.315,0.317,76.7", "unknown,error,0,0.044,0.011,35.0"})
    EXPECT_THAT(table, HasSubstr(row));

  const std::string page = folder_.read("report.html");
  for (const char *detail : {"data == g - 1", "block #3 is allocated", "has no body", "undeclared identifier"})
    EXPECT_THAT(page, HasSubstr(detail));
}

TEST_F(Stored, ResultsServeAsABaseline) {
  EXPECT_TRUE(ends(shell("$0 batch safe.c --out same --baseline v1"), 0));
  EXPECT_TRUE(
      ends(shell("cp bug.c safe.c && $0 batch safe.c --out worse --baseline v1"), 1, "was safe, is now unsafe"));
}

} // namespace
} // namespace unheap::test
