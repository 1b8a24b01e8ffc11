#include "Workshop.h"

namespace unheap::test {
namespace {

class Preconditions : public Workshop {
protected:
  process::CommandResult call(const std::string &annotation, const std::string &arguments) {
    program(annotation +
            "\nvoid f(int i, unsigned u, size_t n, size_t m, int *p) {}\n"
            "int main(void) { int a[3] = {1, 2, 3}; f(" +
            arguments + "); }");
    return unheap("verify p.c");
  }
};

TEST_F(Preconditions, HaveTheMeaningOfAcsl) {
  struct Case {
    const char *clause, *holds, *fails;
  };
  for (const auto &[clause, holds, fails] : {
           Case{"0 <= i < 3", "2, 0, 0, 0, a", "3, 0, 0, 0, a"},
           Case{"i > 0 ==> p != \\null", "0, 0, 0, 0, 0", "1, 0, 0, 0, 0"},
           Case{"named: i > 0 <==> u > 0", "1, 1, 0, 0, a", "0, 1, 0, 0, a"},
           Case{"i < u", "-1, 0, 0, 0, a", "1, 1, 0, 0, a"},
           Case{"i < n", "-1, 0, 0, 0, a", "1, 0, 1, 0, a"},
           Case{"n <= i", "1, 0, 1, 0, a", "-1, 0, 0, 0, a"},
           Case{"u + 1 <= 5", "0, 4, 0, 0, a", "0, -1, 0, 0, a"},
           Case{"n + m <= 8", "0, 0, 3, 5, a", "0, 0, -1, 2, a"},
           Case{"n <= m - 1", "0, 0, 0, 1, a", "0, 0, 0, 0, a"},
           Case{"\\valid(p + (0 .. i - 1))", "3, 0, 0, 0, a", "4, 0, 0, 0, a"},
           Case{"\\valid(p) && *p == ';'", "0, 0, 0, 0, (int[]){59}", "0, 0, 0, 0, 0"},
       }) {
    const std::string annotation = std::string("/*@ requires ") + clause + "; */";
    EXPECT_TRUE(ends(call(annotation, holds), 0)) << clause;
    EXPECT_TRUE(ends(call(annotation, fails), 10, "violated at p.c:4:40")) << clause;
  }
}

TEST_F(Preconditions, MayTakeSeveralLines) {
  for (const char *annotation :
       {"//@ requires i > 0 &&\n//@          u > 0;", "/*@ requires i > 0; // one\n  @ requires u > 0;\n  @*/"}) {
    EXPECT_TRUE(ends(call(annotation, "1, 1, 0, 0, a"), 0));
    EXPECT_TRUE(ends(call(annotation, "1, 0, 0, 0, a"), 10, "the precondition of f fails"));
  }
}

TEST_F(Preconditions, ThatDoNotParseAreErrorsWithAPlace) {
  for (const char *clause :
       {"requires i <;", "requires i > 0", "requires (i > 0;", "requires nobody > 0;", "requires i = 1;",
        "requires g(i);", "requiers i > 0;", "requires;", "needs i > 0;", "loop invariant i > 0;"})
    EXPECT_TRUE(ends(call(std::string("/*@ ") + clause + " */", "1, 0, 0, 0, a"), 3, "p.c:2:5: error: in ")) << clause;
}

TEST_F(Preconditions, ThatAreNotSupportedStopOnlyADriver) {
  for (const std::string annotation : {"/*@ requires \\forall int k; p[k] > 0; */",
                                       "/*@ requires sorted(p); */ void f(int, unsigned, size_t, size_t, int *p); "
                                       "/*@ predicate sorted(int *p) = p[0] < p[1]; */"}) {
    EXPECT_TRUE(ends(call(annotation, "1, 0, 0, 0, a"), 0, "p.c:2:5: this precondition is not checked"));
    folder_.write("f.h", "#include <stddef.h>\n" + annotation + "\nvoid f(int, unsigned, size_t, size_t, int *p);");
    EXPECT_TRUE(ends(unheap("verify --api f.h"), 4, "f.h:2:5: error: "));
  }
  EXPECT_TRUE(
      ends(call("int g(int *p) { return ++*p; } /*@ requires g(p); */ void f(int, unsigned, size_t, size_t, int *p);",
                "1, 0, 0, 0, a"),
           4, "has a side effect"));
}

TEST_F(Preconditions, AreToldFromOtherComments) {
  EXPECT_TRUE(ends(call("/*@{*/ /*@null@*/ /* requires i < 0; */", "1, 0, 0, 0, a"), 0));
  EXPECT_TRUE(ends(call("/*@ assigns *p; */", "1, 0, 0, 0, a"), 0, "p.c:2:5: 'assigns' is neither checked nor used"));
}

TEST_F(Preconditions, DoNotHideOtherBugsWhenAssertionsAreNotChecked) {
  program("/*@ requires p != \\null; */ int f(int *p) { return *p; }\nint main(void) { return f(0); }");
  EXPECT_TRUE(ends(unheap("verify p.c --property valid-memsafety"), 10, "null dereference"));
}

TEST_F(Preconditions, MayLookIntoAnOpaqueStruct) {
  ASSERT_TRUE(ends(
      shell("sed -i 's|^enum status ring_put|/*@ requires ring->used < ring->capacity; */ &|' out-parameter.h"), 0));
  EXPECT_TRUE(ends(unheap("verify out-parameter.c --api out-parameter.h -- -DBUG"), 0));
  program("#include \"out-parameter.h\"\nint main(void) { struct ring *r; ring_open(1, &r);\n"
          "ring_put(r, 1);\nif (TWICE) ring_put(r, 2); }");
  EXPECT_TRUE(ends(unheap("verify p.c out-parameter.c -- -DTWICE=0"), 0));
  EXPECT_TRUE(ends(unheap("verify p.c out-parameter.c -- -DTWICE=1"), 10, "p.c:5:12: the precondition of ring_put"));
}

TEST_F(Preconditions, SayHowLongABufferIs) {
  folder_.write("m.h", "/*@ requires 0 < rows < 9 && \\valid(cells + (0 .. 2 * rows - 1)); */\n"
                       "static inline int last(int *cells, int rows) { return cells[2 * rows - BACK]; }\n");
  EXPECT_TRUE(ends(unheap("verify --api m.h -- -DBACK=1"), 0));
  EXPECT_TRUE(ends(unheap("verify --api m.h -- -DBACK=0"), 10));
}

} // namespace
} // namespace unheap::test
