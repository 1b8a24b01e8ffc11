#include "Twins.h"

#include "common/Source.h"
#include "common/TemporaryFolder.h"
#include "unheap/engines/search/Search.h"
#include "unheap/kernel/check/Checker.h"

#include <gtest/gtest.h>

namespace unheap::test {
namespace {

constexpr const char *usualHeaders = R"(
#include <ctype.h>
#include <errno.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
)";

struct Answers {
  std::string rejection; ///< Empty for a proof.
  bool hasBug;
  std::string rejectionOfUnrolling;
};

Answers answersFor(const Twins &twins, const std::string &filling) {
  ir::Program program = twins.with(filling);
  return {check::checkBound(program, twins.properties, {100}).rejection.value_or(""),
          search::findCounterexample({program, twins.properties}, {}, {100'000, 1'000'000}).has_value(),
          check::checkUnrolling(program, twins.properties, 100).rejection.value_or("")};
}

void expectAnswers(const Twins &twins, bool isBugShown) {
  SCOPED_TRACE(twins.source);
  Answers safe = answersFor(twins, twins.right), buggy = answersFor(twins, twins.wrong);
  EXPECT_EQ(safe.rejection, "");
  EXPECT_FALSE(safe.hasBug);
  EXPECT_NE(buggy.rejection, "") << twins.wrong;
  EXPECT_NE(buggy.rejectionOfUnrolling, "") << twins.wrong;
  EXPECT_EQ(buggy.hasBug, isBugShown) << twins.wrong;
}

} // namespace

ir::Program Twins::with(const std::string &filling) const {
  auto filled = [&](std::string text) {
    std::size_t hole = text.find('@');
    return hole == std::string::npos ? text : text.replace(hole, 1, filling);
  };
  frontend::FrontendOptions all = options;
  all.clearDeadPointers = properties.contains(ir::Property::ValidMemtrack);
  all.wrapSignedShifts = !properties.contains(ir::Property::NoOverflow);
  TemporaryFolder folder;
  if (!otherFile.empty())
    all.files.push_back(folder.write("other.c", filled(otherFile)));
  bool isWhole = source.find("main(") != std::string::npos;
  return programOf(usualHeaders + filled(isWhole ? source : "int main(void) { " + source + " }"), all);
}

void expectToTellApart(const Twins &twins) { expectAnswers(twins, true); }
void expectUnrollingToTellApart(const Twins &twins) {
  SCOPED_TRACE(twins.source);
  const ir::Program safe = twins.with(twins.right), buggy = twins.with(twins.wrong);
  EXPECT_EQ(check::checkUnrolling(safe, twins.properties, 100).rejection.value_or(""), "");
  EXPECT_FALSE(search::findCounterexample({safe, twins.properties}, {}, {50'000, 100'000}));
  EXPECT_TRUE(check::checkUnrolling(buggy, twins.properties, 100).rejection);
  EXPECT_TRUE(check::checkBound(buggy, twins.properties, {100}).rejection);
  const engine::Answer answer = search::unrollUntilDecided({buggy, twins.properties}, {});
  const auto *undecided = std::get_if<engine::Undecided>(&answer);
  EXPECT_TRUE(std::holds_alternative<interp::Inputs>(answer)) << (undecided != nullptr ? undecided->reason : "a proof");
}

void expectNoProofOfTwin(const Twins &twins) { expectAnswers(twins, false); }

} // namespace unheap::test
