// Written proofs of loops: what they may name, and which condition fails when they are wrong.
#include "Judge.h"

namespace unheap::test {
namespace {

struct Invariants : testing::Test {
  std::string source = R"(
    struct node { int data; struct node *next; };
    static struct node *build(void) {
      struct node *list = NULL;
      while (nondet()) { struct node *n = malloc(sizeof *n); n->data = nondet() ? 1 : 2; n->next = list; list = n; }
      return list;
    }
    static void walk(struct node *first) {
      for (struct node *p = first; p; p = p->next) assert(p->data > 0);
      assert(!first || first->data > 0);
    }
    int main(void) { struct node *head = build(); @ walk(head); })";
  std::string positive = "forall node g: g->data > 0", ordered = "forall node g: g->next >= 0 && g->next < g";
  InvariantProof proof{
      .loops = {{"main/build", 1, "", {positive, ordered, "list == count(node)"}},
                {"main/walk", 1, "", {positive, ordered, "p >= 0 && p <= count(node)", "first == count(node)"}}}};

  std::string verdict(const std::string &edit = "") const { return judge(with(source, edit), proof); }
};

TEST_F(Invariants, EachClauseIsNeeded) {
  ASSERT_EQ(verdict(), accepted);
  for (const auto &[loop, clause, fault] : std::vector<std::tuple<int, int, std::string>>{
           {0, 0, "the invariant '" + positive + "' does not follow from the invariant at loop 1 of main/build"},
           {0, 1, "the invariant '" + ordered + "' does not follow from the invariant at loop 1 of main/build"},
           {0, 2, "does not follow from the invariant at loop 1 of main/build"},
           {1, 0, ":9:52: unreach-call"},
           {1, 1,
            "the invariant 'p >= 0 && p <= count(node)' does not follow from the invariant at loop 1 of main/walk"},
           {1, 2, ":9:52: unreach-call"},
           {1, 3, ":10:7: unreach-call"}}) {
    InvariantProof weaker = proof;
    weaker.loops[loop].clauses.erase(weaker.loops[loop].clauses.begin() + clause);
    EXPECT_THAT(judge(with(source, ""), weaker), HasSubstr(fault));
  }
}

TEST_F(Invariants, MustHoldAtFirst) {
  proof.loops[0].clauses = proof.loops[1].clauses = {"false"};
  EXPECT_THAT(verdict(), HasSubstr("the invariant 'false' does not follow from the start of the program"));
}

TEST_F(Invariants, SayNothingOfObjectsThatAreNotAllocatedYet) {
  proof.loops[0].clauses.emplace_back("(count(node) + 1)->data == 5");
  EXPECT_THAT(verdict(), HasSubstr("the invariant '(count(node) + 1)->data == 5' does not follow"));
}

TEST_F(Invariants, MustUseTheProgramsNames) {
  for (auto [clause, fault] : {std::pair("forall node g: g->colour == 1", "no field 'colour'"),
                               {"forall tree g: g->data == 1", "no region 'tree'"},
                               {"g->data > 0", "no variable 'g'"},
                               {"forall node a, node b, node c: a == b", "too many quantifiers"}}) {
    proof.loops[0].clauses = {clause};
    EXPECT_THAT(verdict(), HasSubstr(fault));
  }
}

TEST_F(Invariants, KnowNothingThatTheyDoNotSay) {
  std::string counter = "int main(void) { int limit = 50, i = 0; while (i < limit) i++; assert(i == @); }";
  InvariantProof counting{.loops = {{"main", 1, "", {"i <= limit"}}}};
  EXPECT_THAT(judge(with(counter, "50"), counting), HasSubstr("unreach-call"));
  counting.loops[0].clauses.emplace_back("limit == 50");
  EXPECT_EQ(judge(with(counter, "50"), counting), accepted);
  EXPECT_THAT(judge(with(counter, "51"), counting), HasSubstr("unreach-call"));
}

TEST_F(Invariants, NameAVariableInMemoryByItsAddress) {
  std::string source = R"(
    struct queue { int head, tail; };
    void work(struct queue *q) { while (nondet()) if (nondet()) q->tail++; else if (q->head @ q->tail) q->head++; }
    int main(void) { struct queue queue = {0, 0}; work(&queue); assert(queue.head <= queue.tail); })";
  InvariantProof queue{
      .loops = {{"main/work",
                 1,
                 "",
                 {"q == &main::queue && q == 1 && count(queue) == 1", "(&main::queue)->head <= q->tail"}}}};
  EXPECT_EQ(judge(with(source, "<"), queue), accepted);
  EXPECT_THAT(judge(with(source, "<="), queue), HasSubstr("the invariant '(&main::queue)->head <= q->tail' does not"));
}

TEST_F(Invariants, PassThroughALoopThatTheyDoNotMention) {
  EXPECT_EQ(verdict("int p = 0; while (nondet()) for (int g = 0; g < 9; g++) p++;"), accepted);
  EXPECT_EQ(verdict("int *other = 0; while (nondet()) { other = malloc(4); *other = -1; } assume(!other || *other);"),
            accepted);
}

TEST_F(Invariants, ForgetWhatSuchALoopChanges) {
  for (const char *loop :
       {"while (nondet()) if (head) head->data = 0;",
        "while (nondet()) { head = malloc(sizeof *head); head->next = 0; }",
        "int n = 0; while (nondet()) if (n++ == 1000 && head) head->data = 0;",
        "int n = 0; again: if (n == 1000 && head) head->data = 0; n++; if (nondet()) goto again;",
        "int n = 0; if (nondet()) goto in; while (nondet()) { if (n == 9 && head) head->data = 0; in: n++; }"})
    EXPECT_THAT(verdict(loop), HasSubstr("the invariant '" + positive + "' does not follow")) << loop;
  EXPECT_THAT(verdict("int n = 0; while (nondet()) n++; assert(n < 1000);"), HasSubstr(":12:84: unreach-call"));
}

TEST(Owners, MustReachEveryBlock) {
  const ir::PropertySet tracking{ir::Property::ValidMemtrack};
  std::string source = R"(
    struct node { struct node *next; } *list;
    int main(void) { while (nondet()) { struct node *n = malloc(sizeof *n); n->next = @; list = n; } })";
  InvariantProof proof{.loops = {{"main", 1, "", {"list == count(node)"}, {"list"}}}, .owningFields = {"node::next"}};
  EXPECT_EQ(judge(with(source, "list"), proof, tracking), accepted);
  EXPECT_THAT(judge(with(source, "nondet() ? list : 0"), proof, tracking), HasSubstr("owners reach every block"));
  EXPECT_THAT(judge(with(source, "list"), {}, tracking), HasSubstr("owners reach every block"));
  proof.owningFields.clear();
  EXPECT_THAT(judge(with(source, "list"), proof, tracking), HasSubstr("owners reach every block"));
}

} // namespace
} // namespace unheap::test
