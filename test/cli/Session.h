#pragma once

#include "common/Paths.h"
#include "common/Processes.h"
#include "common/TemporaryFolder.h"

#include <gtest/gtest.h>

namespace unheap::test {

/// A list of up to LONGEST nodes, which must all hold 2. The node at position BAD does not.
inline constexpr std::string_view listProgram = R"(#include <assert.h>
#include <stdlib.h>
#include <unheap.h>
struct node { int data; struct node *next; };
int main(void) {
  struct node *head = NULL;
  for (int n = __VERIFIER_nondet_int(), i = 0; i < n && i < LONGEST; i++) {
    struct node *fresh = malloc(sizeof *fresh);
    fresh->data = i == BAD ? 3 : 2;
    fresh->next = head;
    head = fresh;
  }
  for (struct node *p = head; p; p = p->next)
    assert(p->data == 2);
}
)";

/// A user at work in a fresh folder, with a safe and a buggy program in it.
class Session : public testing::Test {
protected:
  Session() {
    std::filesystem::current_path(folder_.path());
    folder_.write("safe.c", "enum { LONGEST = 3, BAD = -1 };\n" + std::string(listProgram));
    folder_.write("bug.c", "enum { LONGEST = 3, BAD = 1 };\n" + std::string(listProgram));
  }
  ~Session() override { std::filesystem::current_path(before_); }

  /// Runs a line of shell, in which `$0` is the program.
  static process::CommandResult shell(const std::string &line) {
    return process::run({{"bash", "-o", "pipefail", "-c", line, unheapProgram()}});
  }

  std::filesystem::path before_ = std::filesystem::current_path();
  TemporaryFolder folder_;
};

/// Whether the run ended with this code, having printed `text` on either stream.
inline testing::AssertionResult ends(const process::CommandResult &result, int code, std::string_view text = "") {
  if (result.exit.kind == process::Exit::Kind::Exited && result.exit.code == code &&
      (result.output + result.errors).find(text) != std::string::npos)
    return testing::AssertionSuccess();
  return testing::AssertionFailure() << "expected status " << code << " and '" << text << "', but it "
                                     << result.exit.describe() << ":\n"
                                     << result.output << result.errors;
}

} // namespace unheap::test
