// Seeded programs that mix pointers of all kinds, which few hand-written programs do.
#include "Equivalence.h"
#include "common/Source.h"

#include <gtest/gtest.h>

#include <cstdlib>
#include <map>
#include <random>

namespace unheap::test {
namespace {

/// Expands a grammar in which `$` and a letter name a rule. Each program uses only some of the alternatives, so that
/// some have plain layouts and others do not.
class PointerProgramGenerator {
public:
  explicit PointerProgramGenerator(unsigned seed) : random_(seed) {
    for (auto &[name, alternatives] : rules_)
      for (std::size_t index = alternatives.size() - 1; index > 1; --index)
        if (random_() % 5 < 3)
          alternatives.erase(alternatives.begin() + static_cast<std::ptrdiff_t>(index));
  }

  std::string generate() {
    return expand(R"(
      void *memmove(void *, const void *, __SIZE_TYPE__), *memset(void *, int, __SIZE_TYPE__);
      struct link { struct link *next; };
      struct node { int key; struct node *next; struct link link; short pair[2]; };
      struct node fixed; struct link anchor; int total, table[4] = {1, 2, 3};
      int help(int n, struct node *p, int *i, struct node **pp) {
        int x = n, y = 1, *j = &y; struct node *q = p, own = {0}; struct link *l = &anchor;
        $S $S
        if (n > 0 && nondet()) { x += help(n - 1, $P, $I, $H); $S }
        return x + y;
      }
      int main(void) {
        int n = 2, x = 0, y = nondet() % 4, *i = &x, *j = NULL; struct link *l = NULL;
        struct node own = {1}, *p = calloc(1, sizeof *p), *q = NULL, **pp = &q;
        $S $S $S x = help(nondet() % 3, $P, $I, $H); $S $S $S
        assert($E != 3);
        while (p && p != &own && p != &fixed && ++n < 9) { q = p->next; free(p); p = q; }
      })",
                  0);
  }

private:
  std::string expand(std::string_view text, int depth) {
    std::string result;
    for (std::size_t index = 0; index < text.size(); ++index) {
      if (text[index] != '$') {
        result += text[index];
        continue;
      }
      const std::vector<std::string_view> &alternatives = rules_.at(text[++index]);
      result += expand(alternatives[random_() % (depth > 3 ? 2 : alternatives.size())], depth + 1);
    }
    return result;
  }

  std::mt19937 random_;
  // The first two alternatives of each rule always stay, and end the expansion.
  std::map<char, std::vector<std::string_view>> rules_ = {
      {'v', {"p", "q"}},
      {'i', {"i", "j"}},
      {'x', {"x", "y", "total"}},
      {'P',
       {"p", "q", "NULL", "&own", "&fixed", "*pp", "(p ? p->next : q)", "(q ? q->next : NULL)", "($C ? p : q)",
        "(l && l != &anchor ? (struct node *)((char *)l - 2 * sizeof l) : p)"}},
      {'H', {"pp", "&q", "&p", "&own.next", "(p ? &p->next : pp)"}},
      {'I',
       {"i", "j", "&x", "&total", "table + ($E & 3)", "&table[1]", "(p ? &p->key : i)", "(int *)own.pair",
        "calloc(1 + ($E & 1), 4)", "(i ? i + 1 : j)"}},
      {'E',
       {"$x", "2", "nondet() % 4", "($i ? *$i : 0)", "(p ? p->key : 1)", "(q ? q->pair[$x & 1] : 1)", "own.key",
        "($E + $E) % 50", "(unsigned char)($E - 3)", "table[$x & 3]", "($C)", "(j ? *(char *)j : 0)"}},
      {'C',
       {"nondet()", "p != q", "$E < $E", "$P == $P", "i == $I", "($C && $C)", "(p && p->next == q)", "pp == $H",
        "(p && l == &p->link)", "!($C || $C)"}},
      {'S',
       {"$x = $E;\n",
        "$v = $P;\n",
        "$i = $I;\n",
        "pp = $H;\n",
        "*pp = $P;\n",
        "if (p) p->next = $P;\n",
        "if (q) q->key = $E;\n",
        "if (i) *i = $E;\n",
        "if (j) ((char *)j)[$E & 3] = $E;\n",
        "if ($C) { $S $S }\n",
        "{ struct node *t = calloc(1, sizeof *t); t->next = p; p = t; }\n",
        "if ($C) { $S } else { $S }\n",
        "{ struct node *t = malloc(sizeof *t); *t = own; t->next = q; q = t; }\n",
        "if (p) p->pair[$E & 1] = $E;\n",
        "for (int k = 0; k < 3 && $C; ++k) { $S if ($C) continue; $S if ($C) break; }\n",
        "if (p && q) *p = *q;\n",
        "if (p && $C) { q = p->next; free(p); p = q; }\n",
        "if (q) { q->link.next = l; l = &q->link; }\n",
        "if (l) l = l->next;\n",
        "{ int local = $E, *old = j; j = &local; $S if ($C) j = old; }\n",
        "memmove(table + (x & 1), table + (y & 1), 4 * ($E & 3));\n",
        "if (q && $C) memset(q, 0, sizeof *q);\n",
        "if ($C) return $E;\n",
        "assume($E != 5);\n",
        "assert($E != 4);\n",
        "do { $S } while (nondet() > 2);\n"}}};
};

// UNHEAP_LOWER_PROGRAMS sets the number of programs for a longer run.
TEST(GeneratedPrograms, KeepTheirOutcomes) {
  const char *requested = std::getenv("UNHEAP_LOWER_PROGRAMS");
  for (unsigned seed = 0; seed < (requested != nullptr ? std::stoul(requested) : 60); ++seed) {
    std::string source = PointerProgramGenerator(seed).generate();
    ir::PropertySet properties = std::array{allButTracking, memorySafety, reachability}[seed % 3];
    ir::Program program = programOf(source, {.dataModel = seed % 2 == 0 ? ir::DataModel::ILP32 : ir::DataModel::LP64,
                                             .clearDeadPointers = properties == memorySafety});
    ASSERT_EQ(findDifferenceInLowering(program, properties), std::nullopt) << "program " << seed << ":\n" << source;
  }
}

} // namespace
} // namespace unheap::test
