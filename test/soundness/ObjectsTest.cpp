// The bytes and the lifetimes of variables and literals.
#include "Twins.h"
#include "common/TemporaryFolder.h"
#include "unheap/support/Error.h"

#include <gtest/gtest.h>

namespace unheap::test {
namespace {

TEST(StructCopy, MovesThePadding) {
  for (const char *copy : {"to = from;", "to = same(from);", "to = nondet() ? from : from;"})
    expectToTellApart({std::string(R"(
      struct entry { short tag; long key; _Bool used; };
      struct entry same(struct entry e) { return e; }
      int main(void) {
        struct entry from, to = {};
        memset(&from, 6, sizeof from);)") +
                           copy + R"(
        unsigned char *bytes = (void *)&to;
        assert(bytes[3] + bytes[16] + bytes[23] == @);
      })",
                       "18", "0"});
}

TEST(StructCopy, ThroughRegistersLosesThePadding) {
  for (const char *lossy : {"byteOf(s)", "((char *)&(struct s[]){zero()})[1]"})
    expectToTellApart({R"(
      struct s { char a; long b; } s;
      char byteOf(struct s v) { return ((char *)&v)[1]; }
      struct s zero(void) { return s; }
      int main(void) { assert(@ == 0); })",
                       "((char *)&s)[1]", lossy});
}

TEST(StructCopy, ThroughRegistersLosesThePaddingAtAnyDepth) {
  for (std::string type : {"struct s { struct i a[1]; }", "union s { struct i a; }", "struct s { char c; int : 24; }"})
    expectToTellApart({"struct i { char c; long n; }; typedef " + type + R"( S;
      char byteOf(S v) { return ((char *)&v)[@]; }
      int main(void) { static S s; assert(byteOf(s) == 0); })",
                       "0", "1"});
}

TEST(StructCopy, TouchesTheLastByte) {
  expectToTellApart({"struct pair { int a; char b; } v, *p = calloc(1, @); v = *p;", "8", "7"});
}

TEST(StructCopy, KeepsBitFieldsBesideEmptyMembers) {
  expectToTellApart(
      {"struct { char none[0]; int low : 3; } a = {.low = 2}, b = {}; b = a; assert(b.low == @);", "2", "0"});
}

TEST(StructArgument, IsReadAtOnceUnlessItNamesAnObject) {
  for (const char *computed : {"(0, shared)", "shared = shared", "(struct box)shared", "nondet() ? shared : shared"})
    expectToTellApart({R"(
      struct box { int value; } shared;
      int first(struct box b, int ignored) { return b.value; }
      int main(void) { assert(first(@, shared.value = 9) == 9); })",
                       "shared", computed});
}

TEST(Initialiser, LeavesPaddingAndTheRestOfAUnionOpen) {
  expectToTellApart({"union { char small; long large; } u = @; assert(u.large == 0);", "{}", "{0}"});
  expectToTellApart({"@ union { char c; char all[200]; } u = {1}; assert(u.all[150] == 0);", "static", ""});
  expectToTellApart({"struct { char c; int i; } s[3] = {{1, 2}}; assert(((char *)(s + @))[1] == 0);", "1", "0"});
  expectToTellApart({"struct s { int i; char c; }; assert(((char *)&(struct s){.i = 1})[@] == 0);", "4", "5"});
}

TEST(Initialiser, LeavesTheBitsBesideABitFieldOpen) {
  expectToTellApart({"struct { char a : 2, b : @; } s = {1}; assert(*(char *)&s == 1);", "6", "5"});
}

TEST(Initialiser, MayReadWhatTheObjectHeldBefore) {
  expectToTellApart(
      {"int *p = 0, n = 0; top: p = (int[3]){p ? p[0] + p[2] + 1 : 1}; if (++n < 3) goto top; assert(p[0] == @);", "3",
       "1"});
}

TEST(Initialiser, TakesEmbeddedBytes) {
  TemporaryFolder folder;
  std::string directive = "\n#embed \"" + folder.write("data", "ab\xff") + "\"\n";
  expectToTellApart(
      {"unsigned char a[] = {1," + directive + ", 2}; assert(a[2] + a[3] + a[4] == @);", "'b' + 257", "0"});
}

TEST(Initialiser, OfARangeIsUnknownWithASideEffect) {
  expectNoProofOfTwin({"int n = 0, a[4] = {[0 ... 3] = @};", "n + 1", "n++"});
}

TEST(CompoundLiteral, IsOneObjectWhileItsBlockRuns) {
  expectToTellApart(
      {"int n = 0, *seen[2]; back: seen[n] = (int[]){n}; if (++n < 2) goto back; assert(*seen[0] == @);", "1", "0"});
  expectToTellApart({"int n = 0, *a = 0, *b; while (b = &(int){n}, n++ < 1) a = b; assert(a @ b);", "==", "!="});
  expectToTellApart({"int n = 0, *p; { back: p = &(int){n}; if (++n < 2) goto back; } @;", "n", "*p"});
}

TEST(CompoundLiteral, InAConditionDiesWithItsStatement) {
  expectToTellApart({"int *p; if ((p = &(int){1})) @ return *p;", "", ";"});
}

TEST(Volatile, StructIsReadThoughItsValueIsNotUsed) {
  expectToTellApart({"volatile struct { int a; } s, *p = @; *p;", "&s", "NULL"});
}

TEST(Constant, CannotBeWrittenTo) {
  expectToTellApart({"void set(@ int x) { *(int *)&x = 1; } int main(void) { set(0); }", "", "const"});
  expectToTellApart({"int *p = (int *)&(@ int){4}; int main(void) { ++*p; }", "", "const"});
  expectToTellApart({"@ int limit = 1; *(int *)&limit = 2; assert(limit == 2);", "", "const"});
}

TEST(Jump, KeepsAVariableWhoseBlockGoesOn) {
  expectToTellApart({"int n = 0; top: if (n++) goto end; long kept = 3; goto top; end: assert(kept == @);", "3", "4"});
  expectToTellApart(
      {"for (int n = 0; n < 2; n++) { top: if (n == @) goto end; int v = 3; if (0) goto top; end: assert(v == 3); }",
       "2", "1"});
}

TEST(VariableType, RunsItsOperandsWhereverItIsWritten) {
  for (const char *code :
       {"static char (*row)[++n];", "char (*(*make)(void))[++n];", "__typeof__(grid[n++]) row;", "(char (*)[++n]){0};"})
    expectToTellApart({"int n = 1, grid[2][n]; @ assert(n == 1);", "", code});
}

TEST(VariableArray, DiesWhenAJumpLeavesItsScope) {
  expectToTellApart({"int n = 1, *p = 0; top: if (p) return *p; int a[@]; a[0] = 0; p = a; goto top;", "1", "n"});
}

TEST(VariableArray, CannotExceedTheAddressSpace) {
  expectToTellApart({"int n = @; char *p = __builtin_alloca(n); p[1] = 0;", "16", "-16"});
  expectToTellApart({"size_t n = @; int a[n]; a[1] = 0;",
                     "2",
                     "0x40000001",
                     ir::defaultProperties,
                     {.dataModel = ir::DataModel::ILP32}});
  expectToTellApart({"size_t n = @; long cells[n]; cells[1] = 0;", "2", "SIZE_MAX / 8 + 2"});
}

TEST(Shift, OfANegativeNumberOverflows) {
  expectToTellApart({"int x = nondet() % 4; x = (@) << 2;", "x + 3", "x + 2", {ir::Property::NoOverflow}});
}

TEST(Nondet, HasTheTypeOfItsNameWhenUndeclared) {
  expectToTellApart({"assert(__VERIFIER_nondet_uint() / 2 <= @);", "2147483647", "2147483646"});
  expectToTellApart({"assert(nondet_@() != 1L << 40);", "u32", "int64_t"});
  expectToTellApart({"assert(__VERIFIER_nondet_@() >= 0);", "ushort", "short"});
}

} // namespace
} // namespace unheap::test
