// Ghosts that a proof declares can record a run, and cannot change it.
#include "Judge.h"

namespace unheap::test {
namespace {

struct Ghosts : testing::Test {
  std::string source = R"(
    struct node { struct node *next; };
    int main(void) {
      struct node *top = NULL;
      int size = 0;
      while (nondet()) {
        if (nondet()) { struct node *n = malloc(sizeof *n); n->next = top; top = n; size++; }
        else if (top) { struct node *old = top; top = top->next; size -= @; }
      }
      assert(top || size == 0);
    })";
  InvariantProof proof{.ghosts = {{"node::depth"}},
                       .hooks = {{"store node::next", "", 0, {"object->depth = value->depth + 1"}}},
                       .loops = {{"main",
                                  1,
                                  "",
                                  {"top >= 0 && top <= count(node)", "size == (top == 0 ? 0 : top->depth)",
                                   "forall node g: g->next >= 0 && g->next < g",
                                   "forall node g: g->depth == (g->next == 0 ? 1 : g->next->depth + 1)"}}}};

  std::string verdict(const std::string &step = "1") const { return judge(with(source, step), proof); }
};

TEST_F(Ghosts, OfANewKindNeedNothingFromTheKernel) {
  EXPECT_EQ(verdict(), accepted);
  EXPECT_THAT(verdict("size != 1000"),
              HasSubstr("the invariant 'size == (top == 0 ? 0 : top->depth)' does not follow"));
}

TEST_F(Ghosts, AreKeptUpOnlyWhereAHookSays) {
  proof.hooks[0].function = "main";
  proof.hooks[0].number = 1;
  EXPECT_EQ(verdict(), accepted);
  proof.hooks[0].number = 2;
  EXPECT_THAT(verdict(), HasSubstr("the invariant 'size == (top == 0 ? 0 : top->depth)' does not follow"));
}

TEST_F(Ghosts, CannotSetWhatTheProgramReads) {
  for (std::string line : {"size = 0", "top->next = 0", "count(node) = 0", "if (size > 9) top = 0", "(size + 1) = 0"}) {
    proof.loops[0].eachRound = {line};
    EXPECT_THAT(verdict(), HasSubstr("'" + line + "' sets something that is no ghost"));
  }
  proof.loops[0].eachRound.clear();
  for (std::string line : {"value = 0", "object = 0", "object->next = 0"}) {
    proof.hooks[0].code = {line};
    EXPECT_THAT(verdict(), HasSubstr("'" + line + "' sets something that is no ghost"));
  }
}

TEST_F(Ghosts, CannotTakeThePlaceOfAFieldOrAVariable) {
  proof.ghosts.push_back({"node::next"});
  proof.hooks[0].code = {"object->next = 0"};
  EXPECT_THAT(verdict(), HasSubstr("sets something that is no ghost"));

  InvariantProof hiding{.ghosts = {{"x"}}, .loops = {{"main", 1, "", {"x == 0"}, {}, {}, {"x = 0"}}}};
  EXPECT_THAT(judge("int main(void) { int x = 0; while (nondet()) assert(x++ < 1000); }", hiding),
              HasSubstr("unreach-call"));
}

TEST_F(Ghosts, CannotReviveAnObject) {
  InvariantProof reviving{.hooks = {{"load node::state", "", 0, {"object->state = 1"}}}};
  EXPECT_THAT(judge(R"(struct node { int n; };
                       int main(void) { struct node *p = 0;
                         while (nondet()) { if (p) p->n = 1; p = malloc(4); if (nondet()) free(p); } })",
                    reviving, {ir::Property::ValidDeref}),
              HasSubstr("sets something that is no ghost"));
}

TEST_F(Ghosts, RunBeforeInAndAfterALoop) {
  InvariantProof counting{.ghosts = {{"start"}, {"rounds"}, {"end"}},
                          .loops = {{"main",
                                     1,
                                     "",
                                     {"x == start + 2 * rounds && start % 2 == 0 && rounds >= 0 && start >= 0"},
                                     {},
                                     {"start = x", "rounds = 0"},
                                     {"rounds = rounds + 1"},
                                     {"end = x"}},
                                    {"main", 2, "", {"x == end", "x % 2 == 0"}}}};
  std::string even =
      "int main(int x) { assume(x == 0 || x == 4); while (nondet()) x += @; while (nondet()) assert(x % 2 == 0); }";
  EXPECT_EQ(judge(with(even, "2"), counting), accepted);
  EXPECT_THAT(judge(with(even, "3"), counting), HasSubstr("the invariant 'x == start + 2 * rounds"));
}

} // namespace
} // namespace unheap::test
