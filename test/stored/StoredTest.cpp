// What released versions wrote must stay readable. Never regenerate the files of v1/: add a folder for a new version.
#include "cli/Session.h"

#include <gmock/gmock.h>

namespace unheap::test {
namespace {

using testing::HasSubstr;

class Stored : public Session {
protected:
  Stored() { std::filesystem::copy(sourceDirectory() / "test/stored/v1", "v1"); }
};

class StoredProof : public Stored, public testing::WithParamInterface<std::string> {
protected:
  static process::CommandResult checkWith(const std::string &definition) {
    const std::string stem = "v1/" + GetParam();
    return shell("$0 check " + stem + ".c --proof " + stem + ".proof -- " + definition);
  }
};

TEST_P(StoredProof, IsAcceptedForItsProgram) { EXPECT_TRUE(ends(checkWith("-DBUG=0"), 0, "SAFE")); }

TEST_P(StoredProof, IsRejectedForItsBuggyTwin) { EXPECT_TRUE(ends(checkWith("-DBUG=1"), 1, "REJECTED")); }

INSTANTIATE_TEST_SUITE_P(Version1, StoredProof,
                         testing::Values("bound", "horn", "invariants", "owners", "ghosts", "blocks"),
                         [](const auto &info) { return info.param; });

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
