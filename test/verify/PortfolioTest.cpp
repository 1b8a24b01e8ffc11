#include "common/Processes.h"
#include "common/TemporaryFolder.h"
#include "unheap/driver/verify/Verify.h"
#include "unheap/system/Resources.h"

#include <gtest/gtest.h>

#include <sys/stat.h>
#include <unistd.h>

namespace unheap::verify {
namespace {

using engine::Answer;
using engine::Problem;
using engine::Progress;

constexpr const char *safeProgram = "int x = __VERIFIER_nondet_int(); if (x > 5 && x < 3) reach_error();";
constexpr const char *buggyProgram = "int x = __VERIFIER_nondet_int(); if (x > 5) reach_error();";
constexpr const char *nullAccessProgram = "int *p = 0; if (__VERIFIER_nondet_int() == 1) *p = 1;";

Entrant fake(const std::string &name, std::function<Answer(const Problem &, const Progress &)> run) {
  return {{name, "a fake", std::nullopt, std::move(run)}};
}

Entrant answering(const std::string &name, const Answer &answer) {
  return fake(name, [=](const Problem &, const Progress &) { return answer; });
}

/// It has a processor only once all others have ended or are paused for good.
Entrant last(Entrant entrant) {
  entrant.share.startsAfter = 1e9;
  return entrant;
}

Entrant hanger() {
  return fake("hanger", [](const Problem &, const Progress &progress) -> Answer {
    progress("depth 12");
    test::hang();
  });
}

Entrant hoarder() {
  return fake("hoarder", [](const Problem &, const Progress &progress) -> Answer {
    std::vector<std::string> hoard;
    while (hoard.size() < 100)
      progress(hoard.emplace_back(10'000'000, 'x').substr(0, 1));
    test::hang();
  });
}

const Answer &boundProof() {
  static const Answer answer = proof::Proof{{ir::Property::UnreachCall}, proof::BoundProof{4}};
  return answer;
}

class Portfolio : public testing::Test {
protected:
  Result resultOf(const std::string &body, const std::vector<Entrant> &entrants) {
    const std::string file = folder_.write(
        "test.c", "int __VERIFIER_nondet_int(void); void reach_error(void);\nint main(void) { " + body + " }\n");
    return verify(task::subjectOf({file}, {.properties = {"unreach-call"}}), entrants, options_, hooks_);
  }
  Verdict verdictOf(const std::string &body, const std::vector<Entrant> &entrants) {
    return resultOf(body, entrants).verdict;
  }

  test::TemporaryFolder folder_;
  VerifyOptions options_{.jobs = 1};
  Hooks hooks_;
};

TEST_F(Portfolio, AProofIsCheckedAndKept) {
  const Result result = resultOf(safeProgram, {answering("prover", boundProof())});
  EXPECT_EQ(result.verdict.outcome, Outcome::Safe) << toText(result.verdict);
  EXPECT_TRUE(result.verdict.checked);
  EXPECT_EQ(result.verdict.engine, "prover");
  EXPECT_EQ(result.verdict.assumptions.at(0), "no signed overflow");
  EXPECT_TRUE(result.proof);
}

TEST_F(Portfolio, AFalseProofCostsOnlyItsAttempt) {
  const Verdict verdict =
      verdictOf(buggyProgram, {answering("liar", boundProof()), last(answering("finder", interp::Inputs{{1000}}))});
  ASSERT_EQ(verdict.outcome, Outcome::Unsafe) << toText(verdict);
  EXPECT_TRUE(verdict.tried.at(0).result.starts_with("its answer was rejected"));
  EXPECT_EQ(verdict.violation->event.line, 2U);
  EXPECT_EQ(verdict.violation->inputs, std::vector<Integer>{6}) << "the inputs are shrunk";
}

TEST_F(Portfolio, AFalseBugCostsOnlyItsAttempt) {
  const Verdict verdict =
      verdictOf(safeProgram, {answering("liar", interp::Inputs{{6}}), last(answering("prover", boundProof()))});
  EXPECT_EQ(verdict.outcome, Outcome::Safe) << toText(verdict);
  EXPECT_TRUE(verdict.tried.at(0).result.starts_with("its answer was rejected"));
}

TEST_F(Portfolio, AnEngineCannotChangeTheProgramThatIsChecked) {
  const Entrant vandal = fake("vandal", [](const Problem &problem, const Progress &) {
    const_cast<ir::Program &>(problem.program).body().clear();
    return boundProof();
  });
  EXPECT_EQ(verdictOf(buggyProgram, {vandal}).outcome, Outcome::Unknown);
}

TEST_F(Portfolio, CrashesCostOnlyTheirAttempts) {
  const Verdict verdict =
      verdictOf(buggyProgram, {fake("a", [](const Problem &, const Progress &) -> Answer { std::abort(); }),
                               fake("b", [](const Problem &, const Progress &) -> Answer { _exit(0); }),
                               fake("c", [](const Problem &, const Progress &) -> Answer { internalError("lost"); }),
                               last(answering("finder", interp::Inputs{{6}}))});
  EXPECT_EQ(verdict.outcome, Outcome::Unsafe);
  ASSERT_EQ(verdict.tried.size(), 4U);
  EXPECT_EQ(verdict.tried[0].result, "crashed (Aborted)");
  EXPECT_EQ(verdict.tried[1].result, "ended with status 0");
  EXPECT_EQ(verdict.tried[2].result, "failed: lost");
}

TEST_F(Portfolio, AttemptsThatNeverEndShareOneProcessor) {
  const Verdict verdict = verdictOf(buggyProgram, {hanger(), hanger(), answering("finder", interp::Inputs{{6}})});
  EXPECT_EQ(verdict.engine, "finder");
  EXPECT_EQ(verdict.tried.size(), 3U);
}

TEST_F(Portfolio, TheLargestAttemptGoesWhenMemoryRunsShort) {
  options_.memoryLimitBytes = 400'000'000;
  const Verdict verdict = verdictOf(buggyProgram, {hoarder(), last(answering("finder", interp::Inputs{{6}}))});
  EXPECT_EQ(verdict.outcome, Outcome::Unsafe) << toText(verdict);
  EXPECT_TRUE(verdict.tried.at(0).result.starts_with("ran out of memory"));
  EXPECT_TRUE(verdictOf(buggyProgram, {hoarder()}).reason.starts_with("out of memory (limit 400 MB)"));
}

TEST_F(Portfolio, ATimeoutSaysHowFarEachAttemptGot) {
  options_.timeoutSeconds = 3;
  std::string progress;
  hooks_.progress = [&](const std::string &line) { progress += line + "\n"; };
  const Verdict verdict = verdictOf(safeProgram, {hanger(), answering("quitter", engine::Undecided{"too hard"})});
  EXPECT_EQ(verdict.outcome, Outcome::Unknown);
  EXPECT_EQ(verdict.reason, "timeout after 3 s; depth 12");
  EXPECT_EQ(verdict.tried.at(0).result, "ran out of time (depth 12)");
  EXPECT_EQ(verdict.tried.at(1).result, "gave up: too hard");
  EXPECT_NE(verdict.notes.at(0).find("--timeout"), std::string::npos);
  EXPECT_NE(progress.find("hanger: depth 12\n"), std::string::npos);
  EXPECT_EQ(process::ProcessTable().treeOf(getpid()).size(), 1U);
}

TEST_F(Portfolio, TheTimeoutCoversParsing) {
  ASSERT_EQ(mkfifo(folder_.pathOf("endless.h").c_str(), 0600), 0);
  options_.timeoutSeconds = 0.5;
  EXPECT_EQ(verdictOf("\n#include \"endless.h\"\n", {hanger()}).reason,
            "timeout after 0.50 s, while reading the program");
}

TEST_F(Portfolio, AnOutsideClaimIsMarkedUnchecked) {
  const Result result = resultOf(safeProgram, {answering("outsider", engine::UncheckedClaim{{{"luck"}}})});
  EXPECT_EQ(result.verdict.outcome, Outcome::Safe);
  EXPECT_FALSE(result.verdict.checked || result.proof);
  EXPECT_EQ(result.verdict.assumptions.back(), "luck");
  EXPECT_TRUE(toText(result.verdict).starts_with("SAFE: unchecked"));
}

TEST_F(Portfolio, AssumedMemorySafetyIsPutToTheTest) {
  const Entrant outsider = answering("outsider", engine::UncheckedClaim{{{"memory safety", true}}});
  EXPECT_EQ(verdictOf(safeProgram, {outsider}).outcome, Outcome::Safe);

  const Verdict verdict = verdictOf(nullAccessProgram, {outsider, last(hanger())});
  EXPECT_EQ(verdict.outcome, Outcome::Unknown);
  ASSERT_TRUE(verdict.invalidAccess);
  EXPECT_EQ(verdict.invalidAccess->line, 2U);
  EXPECT_TRUE(verdict.reason.starts_with("no violation was found, but an invalid access")) << verdict.reason;
}

TEST_F(Portfolio, EndsSoonAfterARunReachesAGap) {
  const Entrant search = fake("search", [](const Problem &, const Progress &progress) -> Answer {
    progress.onGap({0, 2, 18}, "a gap");
    test::hang();
  });
  options_.timeoutSeconds = 200;
  const Verdict verdict = verdictOf("__asm__(\"nop\");", {search, hanger()});
  EXPECT_TRUE(verdict.tried.front().result.starts_with("was stopped, because a run reaches")) << toText(verdict);
  EXPECT_NE(verdict.reason.find("test.c:2:18: a gap"), std::string::npos) << verdict.reason;
}

TEST_F(Portfolio, TheSearchGoesOnPastAnInvalidAccess) {
  const Verdict verdict = verdictOf(std::string(nullAccessProgram) + " else return 0; reach_error();",
                                    {answering("outsider", engine::UncheckedClaim{{{"memory safety", true}}}),
                                     last(answering("search", interp::Inputs{{1}}))});
  EXPECT_EQ(verdict.outcome, Outcome::Unsafe) << toText(verdict);
  EXPECT_TRUE(verdict.invalidAccess);
}

TEST_F(Portfolio, AnInvalidAccessThatAnyAttemptSawRulesOutSafe) {
  const Entrant observer = fake("search", [](const Problem &, const Progress &progress) {
    progress.onInvalidAccess({.line = 2, .column = 9}, "deep down");
    return engine::Undecided{"no bug"};
  });
  const Verdict verdict = verdictOf(safeProgram, {observer, last(answering("prover", boundProof()))});
  EXPECT_EQ(verdict.outcome, Outcome::Unknown);
  EXPECT_EQ(verdict.invalidAccess, (Event{folder_.pathOf("test.c"), 2, 9, "deep down"}));
}

TEST_F(Portfolio, ARefusalByEveryAttemptIsAnError) {
  const Entrant refuser = fake(
      "refuser", [](const Problem &, const Progress &) -> Answer { throw Error(ErrorKind::Unsupported, "too large"); });
  EXPECT_THROW(verdictOf(safeProgram, {refuser, refuser}), Error);
  EXPECT_EQ(verdictOf(safeProgram, {refuser, answering("quitter", engine::Undecided{"too hard"})}).reason, "too hard");
}

TEST_F(Portfolio, ASavedProofDecidesOnlyWhileItHolds) {
  options_.savedProof = resultOf(safeProgram, {answering("prover", boundProof())}).proof;
  const Verdict again = verdictOf(safeProgram, {hanger()});
  EXPECT_EQ(again.engine, "saved");
  EXPECT_EQ(again.tried.size(), 1U);

  const Result edited = resultOf(buggyProgram, {answering("finder", interp::Inputs{{6}})});
  EXPECT_EQ(edited.verdict.outcome, Outcome::Unsafe);
  EXPECT_TRUE(edited.savedProofRejection);

  options_.savedProof = "not a proof";
  EXPECT_EQ(verdictOf(safeProgram, {answering("prover", boundProof())}).engine, "prover");
}

TEST_F(Portfolio, AnExhibitThatFailsDoesNotCostTheVerdict) {
  hooks_.exhibitors = {[](const ir::Program &, const evidence::Counterexample &) -> Exhibit { internalError("no"); },
                       [](const ir::Program &, const evidence::Counterexample &) { return Exhibit{"out", "text"}; }};
  const Result result = resultOf(buggyProgram, {answering("finder", interp::Inputs{{6}})});
  EXPECT_EQ(result.verdict.outcome, Outcome::Unsafe);
  EXPECT_EQ(result.exhibits.at(0).warnings, std::vector<std::string>{"no"});
  EXPECT_EQ(result.exhibits.at(1).text, "text");
}

TEST_F(Portfolio, AProgramWithNothingToCheckIsToldSo) {
  EXPECT_TRUE(verdictOf("return 0;", {answering("prover", boundProof())}).notes.at(0).starts_with("there is nothing"));
  EXPECT_TRUE(verdictOf(safeProgram, {answering("prover", boundProof())}).notes.empty());
}

TEST(Subject, OptionsOverrideTheTask) {
  const test::TemporaryFolder folder;
  folder.write("a.c", "");
  folder.write("safety.prp", "CHECK( init(start()), LTL(G valid-memtrack) )\n");
  const std::string task = folder.write("a.yml", "format_version: '2.0'\ninput_files: a.c\n"
                                                 "properties:\n  - property_file: safety.prp\n"
                                                 "options:\n  language: C\n  data_model: ILP32\n");
  const task::Subject plain = task::subjectOf({task}, {});
  EXPECT_EQ(plain.properties, ir::PropertySet{ir::Property::ValidMemtrack});
  EXPECT_EQ(plain.frontend.entry, "start");
  EXPECT_EQ(plain.frontend.dataModel, ir::DataModel::ILP32);
  EXPECT_TRUE(plain.frontend.clearDeadPointers);
  EXPECT_EQ(plain.inputFiles.size(), 3U);
  EXPECT_EQ(task::subjectOf({task}, {}, ir::defaultProperties).properties, plain.properties)
      << "a proof of something else is no proof of the task";

  const task::Subject chosen = task::subjectOf({task}, {{"no-overflow"}, ir::DataModel::LP64, "other"});
  EXPECT_EQ(chosen.properties, ir::PropertySet{ir::Property::NoOverflow});
  EXPECT_EQ(chosen.frontend.entry, "other");
  EXPECT_EQ(chosen.frontend.dataModel, ir::DataModel::LP64);
  EXPECT_FALSE(chosen.frontend.clearDeadPointers);
  EXPECT_THROW(task::subjectOf({task, folder.pathOf("a.c")}, {}), Error);
}

} // namespace
} // namespace unheap::verify
