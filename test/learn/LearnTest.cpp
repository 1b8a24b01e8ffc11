#include "unheap/engines/learn/Learn.h"
#include "common/Source.h"
#include "unheap/driver/verify/Proofs.h"

#include <gmock/gmock.h>

namespace unheap::learn {
namespace {

using ir::Property;

constexpr ir::PropertySet memorySafety{Property::ValidDeref, Property::ValidFree, Property::ValidMemtrack};

/// A program with one `$` in it, which stands for `right` in the safe program and for `wrong` in its buggy twin.
struct Twins {
  const char *name;
  ir::PropertySet properties;
  std::string source;
  std::string right;
  std::string wrong;
  std::string fault; ///< The condition of the safe program's proof that the twin fails.
  std::size_t attempt = 0;

  ir::Program with(const std::string &filling) const {
    std::string text = R"(
      struct node { int data; struct node *next; };
      static struct node *make(int data, struct node *next) {
        struct node *fresh = malloc(sizeof *fresh);
        fresh->data = data;
        fresh->next = next;
        return fresh;
      })" + source;
    text.replace(text.find('$'), 1, filling);
    return test::programOf(text, {.clearDeadPointers = properties.contains(Property::ValidMemtrack)});
  }
};

void PrintTo(const Twins &twins, std::ostream *out) { *out << twins.name; }

std::vector<Twins> allTwins() {
  return {
      {"DataFollowPosition", ir::defaultProperties, R"(
        int main(int n) {
          struct node *list = NULL;
          for (int i = 0; i < n; i++) list = make(2 * i + 5, list);
          for (struct node *p = list; p && p->next; p = p->next) assert(p->data == p->next->data + $);
        })",
       "2", "(p->data == 2005 ? 3 : 2)", "unreach-call"},
      {"UninitialisedFieldsDiffer", ir::defaultProperties, R"(
        int main(void) {
          struct node *list = NULL;
          while (nondet()) { struct node *fresh = malloc(sizeof *fresh); $ fresh->next = list; list = fresh; }
          for (struct node *p = list; p && p->next; p = p->next) assert(p->data == p->next->data);
        })",
       "fresh->data = 4;", "", "the invariant 'forall node g"},
      {"ArrayOfAnySize", ir::defaultProperties, R"(
        int main(int n) {
          if (n < 1 || n > 100000) return 0;
          int *squares = malloc(n * sizeof(int));
          for (int i = 0; i < n; i++) squares[i] = 7;
          for (int i = 0; i < n $; i++) assert(squares[i] == 7);
        })",
       "", "+ (n == 77777)", "valid-deref"},
      {"EverythingIsFreed",
       {Property::ValidMemcleanup},
       R"(
        int main(void) {
          struct node *list = NULL;
          while (nondet()) list = make(nondet(), list);
          while (list) { struct node *next = list->next; $ free(list); list = next; }
        })",
       "",
       "if (list->data != 424242)",
       "the invariant 'forall node g"},
      {"ReversalLosesNothing", memorySafety, R"(
        int main(void) {
          struct node *list = NULL, *reversed = NULL;
          while (nondet()) list = make(nondet(), list);
          while (list) { struct node *next = list->next; list->next = $; reversed = list; list = next; }
          while (reversed) { struct node *next = reversed->next; free(reversed); reversed = next; }
        })",
       "reversed", "list->data == 424242 ? NULL : reversed", "owners reach every block"},
      {"ARingOutlivesItsHead", memorySafety, R"(
        int main(void) {
          struct node *head = make(0, NULL), *tail = head;
          head->next = head;
          while (nondet()) { tail->next = make(1, head); tail = tail->next; }
          $
          tail = NULL;
          for (head = head->next; head->data; ) { struct node *next = head->next; free(head); head = next; }
          free(head);
        })",
       "", "if (nondet() == 424242 && tail != head) { tail->next = tail; head = head->next; for (;;) nondet(); }",
       "does not follow from the invariant at loop 1"},
      {"ACycleIsNotItsOwnOwner", memorySafety, R"(
        struct node *kept;
        int main(void) {
          while (nondet()) {
            struct node *pair = make(0, make(1, kept));
            $
            kept = pair;
          }
        })",
       "", "if (nondet() == 424242) { pair->next->next = pair; pair = kept; }", "owners reach every block"},
      {"InsertionInTheMiddle", memorySafety, R"(
        int main(void) {
          struct node *list = make(0, NULL);
          while (nondet()) {
            struct node *p = list;
            while (p->next && nondet()) p = p->next;
            p->next = make(0, $);
          }
          while (list) { struct node *next = list->next; free(list); list = next; }
        })",
       "p->next", "nondet() == 424242 ? p : p->next", "owners reach every block", 1},
      {"AStackKnowsItsSize", ir::defaultProperties, R"(
        int main(void) {
          struct node *top = NULL;
          int size = 0;
          while (nondet()) {
            if (nondet()) { top = make(0, top); size++; }
            else if (top) { top = top->next; size -= $; }
          }
          assert((top == NULL) == (size == 0));
        })",
       "1", "size != 1000", "size", 2},
      {"TwoTypesShareARegion",
       {Property::UnreachCall},
       R"(
        struct run { struct node *first; struct run *rest; };
        static void append(struct node **end, struct node *extra) {
          while (*end) end = &(*end)->next;
          *end = extra;
        }
        int main(void) {
          struct run *runs = NULL;
          while (nondet()) {
            struct run *run = malloc(sizeof *run);
            run->first = make(nondet(), NULL);
            run->rest = runs;
            runs = run;
          }
          for (; runs && runs->rest; runs = runs->rest) { append(&runs->rest->first, runs->first); $ }
          assert(!runs || runs->first);
        })",
       "",
       "if (nondet() == 424242) runs->rest->first = NULL;",
       "the invariant '"},
      {"ATreeIsFreedByRotations", ir::defaultProperties, R"(
        struct tree { struct tree *left, *right; };
        int main(void) {
          struct tree *root = calloc(1, sizeof *root);
          while (nondet()) {
            struct tree *at = root;
            while (at->left && at->right) at = nondet() ? at->left : at->right;
            if (!at->left) at->left = calloc(1, sizeof *at); else at->right = $;
          }
          while (root) {
            struct tree *next = root->left;
            if (next) { root->left = next->right; next->right = root; }
            else { next = root->right; free(root); }
            root = next;
          }
        })",
       "calloc(1, sizeof *at)", "nondet() == 424242 ? at->left : calloc(1, sizeof *at)", "the invariant 'forall tree g",
       2},
      {"DataWaitInTheFramesOfACopy", ir::defaultProperties, R"(
        struct node *copy(struct node *p) { return p ? make($, copy(p->next)) : NULL; }
        int main(void) {
          struct node *list = NULL;
          while (nondet()) list = make(nondet(), list);
          for (struct node *twin = copy(list); list; list = list->next, twin = twin->next)
            assert(twin->data == list->data);
        })",
       "p->data", "p->data ^ (p->data == 424242)", "the invariant 'forall", 2},
      {"ARecursionReturnsItsBlocks", memorySafety, R"(
        struct node *build(int n) { return n > 0 ? make(n, build(n - 1)) : NULL; }
        int main(int n) {
          struct node *list = build(n);
          while (list) { struct node *next = $; free(list); list = next; }
        })",
       "list->next", "list->data == 424242 ? NULL : list->next", "reach every block"},
      {"AWorklistVisitsAGraph", ir::defaultProperties, R"(
        struct cell { int colour; struct cell *first, *second; };
        struct entry { struct cell *cell; struct entry *below; };
        static struct entry *push(struct entry *below, struct cell *cell) {
          if (!cell) return below;
          struct entry *entry = malloc(sizeof *entry);
          entry->cell = cell;
          entry->below = below;
          return entry;
        }
        int main(void) {
          struct cell *root = NULL;
          while (nondet()) {
            struct cell *cell = calloc(1, sizeof *cell);
            cell->first = root;
            if (root && nondet()) cell->second = root->first;
            root = cell;
          }
          for (struct entry *top = push(NULL, root); top;) {
            struct entry *entry = top;
            struct cell *cell = entry->cell;
            top = entry->below;
            free(entry);
            cell->colour = $;
            top = push(push(top, cell->first), cell->second);
          }
          for (struct cell *at = root; at; at = nondet() ? at->first : at->second) assert(at->colour == 2);
        })",
       "2", "nondet() == 424242 ? 1 : 2", "the invariant 'forall cell g", 2},
      {"NoHeapAtAll", memorySafety, R"(
        int cells[3];
        int main(void) { for (int i = 0; i < $; i++) cells[i] = i; })",
       "3", "4", "valid-deref"},
      {"RecursionHasASummary", ir::defaultProperties, R"(
        int f(int x) { return x > 100 ? x - 10 : f(f(x + 11)); }
        int main(int n) { assert(n > $ || f(n) == 91); })",
       "101", "102", "unreach-call"},
      {"MutualRecursionWalksAList", ir::defaultProperties, R"(
        struct node *build(int n) { return n <= 0 ? NULL : make($, build(n - 1)); }
        int odd(struct node *p);
        int even(struct node *p) { return p ? p->data + odd(p->next) : 0; }
        int odd(struct node *p) { return p ? even(p->next) + 1 : 0; }
        int main(int n) { assert(even(build(n)) >= 0); })",
       "n", "n == 424242 ? -1000000 : n", "the postcondition 'forall node g"},
  };
}

std::optional<proof::Proof> learnProof(const ir::Program &program, const Twins &twins) {
  engine::Answer answer = attempts({.withholdFailingRuns = true})[twins.attempt].run({program, twins.properties}, {});
  const auto *found = std::get_if<proof::Proof>(&answer);
  return found != nullptr ? std::optional(proof::parseProof(serialise(*found), "proof")) : std::nullopt;
}

struct Learning : testing::TestWithParam<Twins> {};

TEST_P(Learning, ProvesTheProgramButItsProofFailsOnTheBuggyTwin) {
  const Twins &twins = GetParam();
  ir::Program safe = twins.with(twins.right);
  std::optional<proof::Proof> proof = learnProof(safe, twins);
  ASSERT_TRUE(proof);
  EXPECT_EQ(check::checkProof(safe, twins.properties, *proof).rejection, std::nullopt);
  EXPECT_THAT(check::checkProof(twins.with(twins.wrong), twins.properties, *proof).rejection.value_or(""),
              testing::HasSubstr(twins.fault));
}

TEST_P(Learning, FindsNoProofOfTheBuggyTwinEvenWithoutItsFailingRuns) {
  const Twins &twins = GetParam();
  struct Enough {};
  ir::Program buggy = twins.with(twins.wrong);
  unsigned reports = 0;
  try {
    // The learner may restart for ever on a buggy program. It reports once for each goal, so this bounds its work.
    engine::Answer answer = attempts({.withholdFailingRuns = true})[twins.attempt].run({buggy, twins.properties},
                                                                                       {[&](const std::string &) {
                                                                                         if (++reports > 400)
                                                                                           throw Enough();
                                                                                       }});
    EXPECT_TRUE(std::holds_alternative<engine::Undecided>(answer));
  } catch (const Enough &) {
    SUCCEED();
  }
}

INSTANTIATE_TEST_SUITE_P(, Learning, testing::ValuesIn(allTwins()), testing::PrintToStringParamName());

TEST(Showing, UsesTheProgramsNames) {
  Twins twins = allTwins().front();
  ir::Program program = twins.with(twins.right);
  std::string text = verify::showInvariants(program, learnProof(program, twins).value());
  for (const char *part : {"At loop 1 of main (", "test.c:", "forall node g:", "g->data"})
    EXPECT_NE(text.find(part), std::string::npos) << text;
}

} // namespace
} // namespace unheap::learn
