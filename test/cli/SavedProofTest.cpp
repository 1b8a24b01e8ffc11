// A saved proof in daily use: after edits, and with the kernel's own program.
#include "Session.h"

namespace unheap::test {
namespace {

class SavedProof : public Session {
protected:
  void SetUp() override {
    write({});
    ASSERT_TRUE(
        ends(shell("$0 verify list.c --engine learn --proof list.proof --show-invariants"), 0, "head <= count(node)"));
  }

  struct Edit {
    std::string top, start, middle, end;
  };

  void write(const Edit &edit) const {
    folder_.write("list.c", "#include <assert.h>\n#include <stdlib.h>\n#include <unheap.h>\n" + edit.top + R"(
      struct node { int data; struct node *next; };
      static struct node *push(struct node *rest, int data) {
        struct node *p = malloc(sizeof *p);
        p->data = data;
        p->next = rest;
        return p;
      }
      int main(void) {
        int n = __VERIFIER_nondet_int();)" +
                                edit.start + R"(
        struct node *head = NULL;
        for (int i = 0; i < n; i++) head = push(head, i);)" +
                                edit.middle + R"(
        for (struct node *p = head; p && p->next; p = p->next) assert(p->data > p->next->data);)" +
                                edit.end + "}\n");
  }

  static void expectBoth(int code, const std::string &text) {
    EXPECT_TRUE(ends(shell("$0 check list.c --proof list.proof"), code, text));
    EXPECT_TRUE(ends(shell("$0-check list.c --proof list.proof"), code, text));
  }
};

TEST_F(SavedProof, SurvivesEditsThatItDoesNotDependOn) {
  const std::string counting = "for (int i = 0; i < n; i++) assert(i != n);";
  const std::string helper = "int g, p; int spin(int head) { int i = 0; while (i < head) i++; return i; }";
  const std::string otherList = "struct cell { int data; struct cell *next; } *c = 0; while (__VERIFIER_nondet_int()) {"
                                "struct cell *d = malloc(sizeof *d); d->next = c; c = d; }";
  for (const Edit &edit : std::vector<Edit>{{.top = helper},
                                            {.top = helper, .start = "g = spin(n);", .end = "p = spin(g);"},
                                            {.start = counting},
                                            {.middle = counting},
                                            {.end = counting},
                                            {.start = otherList},
                                            {.middle = otherList}}) {
    write(edit);
    expectBoth(0, "SAFE");
  }
}

TEST_F(SavedProof, FailsAfterAnEditThatBreaksIt) {
  write({.middle = "for (int i = 0; i < n; i++) if (i == 123456) head->data = 0;"});
  expectBoth(1, "does not follow from the invariant at loop 1 of main");
}

TEST_F(Session, TheKernelsProgramHasTheExitCodesOfCheck) {
  ASSERT_TRUE(ends(shell("$0 verify safe.c --engine search --proof bound.proof"), 0));
  EXPECT_TRUE(ends(shell("$0-check safe.c --proof bound.proof --data-model ILP32 -- -DX"), 0, "malloc succeeds"));
  EXPECT_TRUE(ends(shell("$0-check bug.c --proof bound.proof"), 1, "unreach-call may fail"));
  EXPECT_TRUE(
      ends(shell("$0-check safe.c --proof bound.proof --property valid-memcleanup"), 1, "valid-memcleanup may fail"));
  EXPECT_TRUE(ends(shell("$0-check safe.c"), 2, "--proof"));
  EXPECT_TRUE(ends(shell("$0-check safe.c --proof safe.c"), 2, "not a proof"));
  EXPECT_TRUE(ends(shell("echo '}' > bad.c; $0-check bad.c --proof bound.proof"), 3, "does not compile"));
}

} // namespace
} // namespace unheap::test
