#include "unheap/driver/report/Report.h"

#include "batch/Records.h"
#include "common/Paths.h"
#include "common/TemporaryFolder.h"
#include "unheap/system/Run.h"

#include <gmock/gmock.h>

namespace unheap::report {
namespace {

using enum verify::Outcome;
using test::recordOf;
using testing::HasSubstr;

constexpr const char *markupName = "x</script><img src=x onerror=alert(1)>\"'&amp;.c";

/// Only `one` solves a.c, only `two` solves the task with the odd name, and `two` is wrong about c.c.
std::vector<ResultSet> twoConfigurations() {
  ResultSet first{"first",
                  {recordOf("a.c", Safe, Safe, "one", 3), recordOf("b.c", Unsafe, Unsafe, "one", 0.1),
                   recordOf("c.c", Unknown, Unsafe, "one", 60), recordOf(markupName, Unknown, Safe, "one", 50)}};
  first.records[0].verdict.invariants = "g->next < g && <b>bold</b>";
  first.records[1].verdict.trace = "b.c:7: </pre><i>assert(x < 1)";
  return {first,
          {"second",
           {recordOf("a.c", Unknown, Safe, "<u>two</u>"), recordOf("b.c", Unsafe, Unsafe, "<u>two</u>"),
            recordOf("c.c", Safe, Unsafe, "<u>two</u>"), recordOf(markupName, Safe, Safe, "<u>two</u>")}}};
}

TEST(Comparison, ShardsShareAColumnAndRerunsDoNot) {
  const ResultSet left{"left", {recordOf("a.c", Safe)}}, right{"right", {recordOf("b.c", Safe)}};
  const Comparison shards = compare({left, right});
  ASSERT_EQ(shards.columns.size(), 1U);
  EXPECT_EQ(shards.columns[0].totals.safe, 2U);

  ResultSet before{"before", {recordOf("t/a.c", Safe), recordOf("b.c", Safe)}};
  ResultSet after{"after", {recordOf("/x/t/a.c", Unknown)}};
  before.records[0].path = after.records[0].path = "/x/t/a.c";
  const Comparison reruns = compare({before, after});
  ASSERT_EQ(reruns.rows.size(), 2U);
  EXPECT_EQ(reruns.columns.at(1).name, "auto (after)");
  EXPECT_EQ(reruns.advantage(0, 1), 1U) << "a task that only one of them ran is no advantage";
  EXPECT_EQ(reruns.advantage(1, 0), 0U);
}

TEST(Csv, TextStaysText) {
  ResultSet set{"s", {recordOf("a.c", Safe, Unsafe, "1-2")}};
  for (const char *name : {"=1+1.c", " @x.c", "-x.c", "q\"u,o\nte.c", "s;=2.c"})
    set.records.push_back(recordOf(name, Unknown));
  const std::string csv = toCsv(compare({set}));
  EXPECT_THAT(csv, testing::StartsWith("task,"));
  EXPECT_THAT(csv, HasSubstr("\na.c,unreach-call,'1-2,unsafe,safe,wrong,-32,0.500,0.500,0.0,,,,\r\n"));
  for (const char *cell : {"\n'=1+1.c,", "\n' @x.c,", "\n'-x.c,", "\n\"q\"\"u,o\nte.c\",", "\n\"s;=2.c\","})
    EXPECT_THAT(csv, HasSubstr(cell));
  EXPECT_THAT(toCsv(compare({{"s", {recordOf("é.c", Safe)}}})), testing::StartsWith("\xEF\xBB\xBFtask,"));
}

TEST(ReportCommand, WritesBothFormatsAndSparesItsInput) {
  test::TemporaryFolder folder;
  const std::string line = toJson(recordOf("a.c", Safe)) + "\n";
  const std::string results = folder.write("results.jsonl", line);
  auto report = [&](std::vector<std::string> arguments) {
    arguments.insert(arguments.begin(), {test::unheapProgram(), "report", folder.path()});
    return process::run({.arguments = arguments}).exit.code;
  };
  EXPECT_EQ(report({"-o", folder.pathOf("r.html"), "--csv", folder.pathOf("r.csv")}), 0);
  EXPECT_THAT(folder.read("r.html"), HasSubstr("1 task; 1 solved; no wrong verdict"));
  EXPECT_THAT(folder.read("r.csv"), HasSubstr("a.c,unreach-call,auto,,safe,unrated"));
  EXPECT_EQ(report({"-o", results}), 2);
  EXPECT_EQ(folder.read("results.jsonl"), line);
}

/// Uses the report in a frame as a reader would, and writes down what it sees.
constexpr const char *readerPage = R"html(<!DOCTYPE html>
<iframe src="report.html" width="1200" height="900"></iframe><pre></pre>
<script>
onload = () => {
  const page = frames[0].document;
  const all = (selector) => [...page.querySelectorAll(selector)];
  const seen = (selector) => all(selector).filter((element) => element.checkVisibility());
  const say = (what, value) => document.querySelector("pre").append(`${what}: ${value}\n`);
  const tasks = () => seen("#tasks summary").map((element) => element.textContent[0]).join("");
  const enter = (id, value) => {
    page.getElementById(id).value = value;
    page.getElementById(id).dispatchEvent(new Event("input", { bubbles: true }));
  };
  say("elements from text", all("img, b, i, u").length + all("script").length - 1);
  say("odd name", all("#tasks summary")[3].textContent === "x<" + "/script><img src=x onerror=alert(1)>\"'&amp;.c");
  say("scores", all("#totals strong").map((element) => element.textContent));
  say("matrix", all("#matrix tbody td").map((element) => element.textContent));
  say("points", all("polyline").map((line) => line.points.length));

  all("#tasks thead th")[2].click();
  say("sorted", tasks());
  all("#tasks thead th")[2].click();
  say("reversed", tasks());
  enter("search", "B.C");
  say("searched", tasks());
  enter("search", "");
  enter("show", "wrong");
  say("wrong", tasks());
  all("#matrix button")[1].click();
  say("only the second", tasks());
  page.getElementById("pair").click();
  say("cleared", tasks());

  say("closed", seen("#tasks pre").length);
  all("#tasks summary")[2].click();
  say("invariants", seen("#tasks pre").map((text) => text.textContent.includes("g->next < g && <b>bold</b>")));
  all("#tasks summary")[2].click();
  page.querySelector("#tasks td[data-seconds='0.100']").click();
  say("trace", seen("#tasks pre").map((text) => text.textContent.includes("</pre><i>assert(x < 1)")));
  all(".legend button")[0].click();
  say("curves", all(".curve").map((curve) => frames[0].getComputedStyle(curve).display));
};
</script>)html";

TEST(Page, WorksInChromium) {
  const std::optional<std::string> chromium = process::findProgram("chromium");
  if (!chromium)
    GTEST_SKIP() << "chromium is not installed";
  test::TemporaryFolder folder;
  folder.write("report.html", toHtml(compare(twoConfigurations()), "<i>title</i>", "1"));
  // Chromium's sandbox does not start as root, and the test gives it no network.
  const process::CommandResult browser =
      process::run({.arguments = {*chromium, "--headless", "--no-sandbox", "--disable-gpu",
                                  "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND",
                                  "--allow-file-access-from-files", "--user-data-dir=" + folder.pathOf("profile"),
                                  "--dump-dom", "file://" + folder.write("reader.html", readerPage)},
                    .environment = {{"HOME", folder.path()}}});
  EXPECT_THAT(browser.output, HasSubstr("<pre>elements from text: 0\n"
                                        "odd name: true\n"
                                        "scores: 3,-29\n"
                                        "matrix: –,1,1,–\n"
                                        "points: 2,2\n"
                                        "sorted: baxc\n"
                                        "reversed: cxab\n"
                                        "searched: b\n"
                                        "wrong: c\n"
                                        "only the second: x\n"
                                        "cleared: cxab\n"
                                        "closed: 0\n"
                                        "invariants: true,false\n"
                                        "trace: true\n"
                                        "curves: none,inline\n"))
      << browser.errors;
}

} // namespace
} // namespace unheap::report
