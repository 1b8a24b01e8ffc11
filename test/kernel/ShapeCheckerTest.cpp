// Proofs by shapes that are damaged or forged, each with the condition that it fails.
#include "Judge.h"
#include "unheap/engines/shape/Shape.h"
#include "unheap/kernel/interp/Interpreter.h"

#include <random>
#include <regex>

namespace unheap::test::shapes {
namespace {

using ir::Property;
using proof::ShapeProof;

constexpr ir::PropertySet safety{Property::UnreachCall, Property::ValidDeref, Property::ValidFree,
                                 Property::ValidMemtrack};
constexpr const char *wrongShape = "the heap has a shape that the invariant lists";
constexpr const char *wrongIntegers = "the integers are as state";

ir::Program compile(const std::string &source, ir::PropertySet properties = safety) {
  return programOf("void *memcpy(void *, const void *, __SIZE_TYPE__); struct node { struct node *next; int data; };" +
                       source,
                   {.clearDeadPointers = properties.contains(Property::ValidMemtrack)});
}

std::string verdictOn(const ir::Program &program, const ShapeProof &proof, ir::PropertySet properties = safety) {
  return check::checkShapes(program, properties, proof).rejection.value_or(accepted);
}

bool hasFailingRun(const ir::Program &program, ir::PropertySet properties = safety) {
  interp::Interpreter interpreter(program);
  std::vector<Integer> constants = interp::constantsOf(program);
  for (unsigned seed = 0; seed < 100; ++seed) {
    interp::RandomSource source(constants, seed, {.reusesAddresses = seed % 2 == 0});
    if (interpreter.run(source, {.properties = properties, .maxSteps = 5000}).isCounterexample())
      return true;
  }
  return false;
}

/// The verdict on a proof of a program that fails in the interpreter.
std::string verdictOnBuggy(const std::string &source, const ShapeProof &proof, ir::PropertySet properties = safety) {
  ir::Program program = compile(source, properties);
  EXPECT_TRUE(hasFailingRun(program, properties)) << source;
  return verdictOn(program, proof, properties);
}

std::vector<ShapeProof::Frame> atLoop(unsigned number, std::vector<ShapeProof::Variable> variables) {
  return {{.function = "start", .call = 1}, {.function = "main", .loop = number, .variables = std::move(variables)}};
}

ShapeProof::Block heapBlock(std::string address, std::string size, std::vector<ShapeProof::Piece> pieces) {
  return {.address = std::move(address), .storage = "heap", .size = std::move(size), .pieces = std::move(pieces)};
}

// ---- Statements: a program without loops needs no states ----

struct Fault {
  const char *name;
  std::string body;
  std::string condition;
  ir::PropertySet properties = safety;
};

void PrintTo(const Fault &fault, std::ostream *out) { *out << fault.name; }

struct ShapeStatement : testing::TestWithParam<Fault> {};

TEST_P(ShapeStatement, IsNotTakenForHarmless) {
  const Fault &fault = GetParam();
  EXPECT_THAT(
      verdictOnBuggy("int *global; int main(void) { int *p = malloc(8);" + fault.body + '}', {}, fault.properties),
      HasSubstr(fault.condition));
}

INSTANTIATE_TEST_SUITE_P(
    , ShapeStatement,
    testing::ValuesIn(std::vector<Fault>{
        {"PastTheEnd", "p[2] = 0; free(p);", "the access stays within its block"},
        {"BeforeTheStart", "p[-1] = 0; free(p);", "the access stays within its block"},
        {"AfterFree", "free(p); *p = 0;", "the pointer points to a live block"},
        {"AfterItsScope", "free(p); { int local; p = &local; } *p = 0;", "the pointer points to a live block"},
        {"ReadOnly", "free(p); char *text = \"a\"; *text = 0;", "the block may be written"},
        {"FreedTwice", "free(p); free(p);", "the pointer is one that may be freed"},
        {"FreedInside", "free(p + 1);", "the pointer is one that may be freed"},
        {"Lost", "p = NULL;", "no block is lost"},
        {"LostBeforeAnAssumption", "p = NULL; assume(0);", "no block is lost"},
        {"HeldFromAfar", "global = p + 100;", "no block is lost"},
        {"NeverFreed", "global = p;", "every block is freed", {Property::ValidMemcleanup}},
        {"Overflow", "*p = nondet(); *p += 1;", "this cannot happen", {Property::NoOverflow}},
        {"AddressComesBack", "free(p); int *q = malloc(8); assert(p != q); free(q);", "this cannot happen"},
        {"OneByteOfACell", "*p = 0; ((char *)p)[1] = 1; assert(*p == 0); free(p);", "this cannot happen"},
        {"SignOfAByte", "*p = 255; assert(*(signed char *)p > 0); free(p);", "this cannot happen"},
        {"UnknownIndex", "p[0] = 0; p[nondet() & 1] = 1; assert(p[0] == 0); free(p);", "this cannot happen"},
        {"OneByteOfAPointer", "*(int **)p = p; ((char *)p)[2] = 1; free(*(int **)p);", "may be freed"},
    }),
    testing::PrintToStringParamName());

// ---- Lists ----

std::string listProgram(const std::string &data = "1", const std::string &between = "") {
  return R"(
    int main(void) {
      struct node *list = NULL;
      while (nondet()) { struct node *fresh = malloc(16); fresh->next = list; fresh->data = )" +
         data + "; list = fresh; }" + between + R"(
      while (list) { struct node *next = list->next; assert(list->data == 1); free(list); list = next; }
    })";
}

ShapeProof listProof() {
  ShapeProof::State building{.addresses = 1,
                             .symbols = 1,
                             .frames = atLoop(1, {{"list", "p0"}}),
                             .structures = {{"p0", "x0", {}, {.predicate = "list", .nodes = {{{}, 1, "n1 == 1"}}}}},
                             .formula = "true",
                             .ways = {{1, {"1 folded"}}, {2, {"folded"}}}};
  ShapeProof::State freeing = building;
  freeing.frames.back().loop = 2;
  return {.predicates = {{"list"}},
          .cases = {{"list",
                     2,
                     2,
                     heapBlock("p0", "16", {{"0", "pointer", "p1"}, {"8", "i32", "x1"}, {"12"}}),
                     {{"p1", "x0", {}, {"list"}}}}},
          .states = {building, freeing},
          .ways = {{1, {"null"}}}};
}

TEST(ShapeProof, OfAListIsAccepted) { EXPECT_EQ(verdictOn(compile(listProgram()), listProof()), accepted); }

TEST(ShapeProof, OfAListFailsForOtherPrograms) {
  EXPECT_THAT(verdictOnBuggy(listProgram("nondet()"), listProof()), HasSubstr(wrongIntegers));
  for (const char *between : {"if (list) list->next = list;", "if (list) list = list->next;", "free(list);"})
    EXPECT_THAT(verdictOnBuggy(listProgram("1", between), listProof()), HasSubstr(wrongShape)) << between;
  EXPECT_THAT(verdictOnBuggy(listProgram("1", "list->data = 1;"), listProof()), HasSubstr("the pointer is not null"));
}

struct Harm {
  const char *name;
  void (*apply)(ShapeProof &);
  std::string condition;
};

void PrintTo(const Harm &harm, std::ostream *out) { *out << harm.name; }

ShapeProof::Structure &listIn(ShapeProof &proof, unsigned state) { return proof.states[state - 1].structures[0]; }
ShapeProof::Block &nodeIn(ShapeProof &proof) { return proof.cases[0].block; }

struct DamagedShapes : testing::TestWithParam<Harm> {};

TEST_P(DamagedShapes, AreRejected) {
  ShapeProof proof = listProof();
  GetParam().apply(proof);
  EXPECT_THAT(verdictOn(compile(listProgram()), proof), HasSubstr(GetParam().condition));
}

INSTANTIATE_TEST_SUITE_P(
    , DamagedShapes,
    testing::ValuesIn(std::vector<Harm>{
        {"NoWayIn", [](ShapeProof &proof) { proof.ways.clear(); }, wrongShape},
        {"NoWayRound", [](ShapeProof &proof) { proof.states[1].ways.clear(); }, wrongShape},
        {"TooFewHints", [](ShapeProof &proof) { proof.states[0].ways[0].parts = {"1"}; }, wrongShape},
        {"TooFewParts", [](ShapeProof &proof) { proof.states[0].ways[0].parts = {}; }, wrongShape},
        {"NullForAList", [](ShapeProof &proof) { proof.states[0].ways[0].parts = {"1 null"}; }, wrongShape},
        {"HoleInAWholeList", [](ShapeProof &proof) { proof.states[0].ways[0].parts = {"1 end"}; }, wrongShape},
        {"EmptySegment", [](ShapeProof &proof) { listIn(proof, 1).hole = {"null"}; }, wrongShape},
        {"LargerNodes", [](ShapeProof &proof) { nodeIn(proof).size = "24"; }, wrongShape},
        {"CellWiderThanItsPiece", [](ShapeProof &proof) { nodeIn(proof).pieces[1].type = "i64"; }, wrongShape},
        {"PaddingCalledZero", [](ShapeProof &proof) { nodeIn(proof).pieces[2].value = "0"; }, wrongShape},
        {"DataCalledTheSize", [](ShapeProof &proof) { nodeIn(proof).pieces[1].value = "x0"; }, wrongShape},
        {"FalseFormula", [](ShapeProof &proof) { proof.states[1].formula = "false"; }, wrongIntegers},
        {"BoundOnTheSize", [](ShapeProof &proof) { proof.states[0].formula = "x0 < 1000"; }, wrongIntegers},
        {"NoCaseListed", [](ShapeProof &proof) { listIn(proof, 2).instance.nodes.clear(); }, wrongIntegers},
        {"StrongerNodes", [](ShapeProof &proof) { listIn(proof, 2).instance.nodes[0].formula = "n0 < 9"; },
         wrongIntegers},
        {"OrderFromNowhere", [](ShapeProof &proof) { listIn(proof, 2).instance.isOrdered = true; }, wrongShape},
        {"WeakerNodes", [](ShapeProof &proof) { listIn(proof, 2).instance.nodes[0].formula = "n1 > 0"; },
         "this cannot happen"},
        {"UnknownState", [](ShapeProof &proof) { proof.ways[0].target = 3; }, "there is no state 3"},
        {"UnknownCase", [](ShapeProof &proof) { proof.ways[0].parts = {"2"}; }, "there is no case 2"},
        {"UnknownLoop", [](ShapeProof &proof) { proof.states[0].frames[1].loop = 3; }, "there is no loop 3"},
        {"UnknownAddress", [](ShapeProof &proof) { listIn(proof, 1).root = "p1"; }, "there is no address 'p1'"},
        {"UnknownSymbol", [](ShapeProof &proof) { proof.states[0].formula = "x1 > 0"; }, "no variable 'x1'"},
        {"UnknownSlot", [](ShapeProof &proof) { listIn(proof, 1).instance.nodes[0].slot = {1, 1}; }, "no such slot"},
        {"IntegerForAPointer", [](ShapeProof &proof) { proof.states[0].frames[1].variables[0].value = "x0"; },
         "'list' has another type"},
        {"MissingArgument", [](ShapeProof &proof) { proof.predicates[0].parameters = 1; }, "one pointer for each"},
        {"StrideOfAList", [](ShapeProof &proof) { proof.predicates[0].stride = 16; }, "only arrays"},
        {"NodeOnTheStack", [](ShapeProof &proof) { nodeIn(proof).storage = "stack"; }, "a live heap block"},
        {"GapAtTheStart", [](ShapeProof &proof) { nodeIn(proof).pieces[0].start = "1"; }, "start at 0"},
        {"ChildThatNoCellHolds", [](ShapeProof &proof) { nodeIn(proof).pieces[0] = {"0"}; }, "a root of its own"},
        {"ChildOfAnotherSize", [](ShapeProof &proof) { proof.cases[0].children[0].size = "x1"; }, "size of its child"},
    }),
    testing::PrintToStringParamName());

TEST(ShapeProof, CannotSayHowMuchFillsTheHoleOfASegment) {
  ShapeProof proof = listProof();
  proof.states.resize(1);
  proof.states[0].ways = {{1, {"folded end"}}};
  proof.ways = {{1, {"1 end"}}};
  listIn(proof, 1).hole = {"null"};
  ir::Program program = compile(
      "int main(void) { struct node *list = calloc(1, 16); while (nondet()) {} return !list; }", ir::defaultProperties);
  for (auto [formula, verdict] : {std::pair{"n1 == 0", accepted}, {"n0 == 0", wrongIntegers}}) {
    listIn(proof, 1).instance.nodes[0].formula = formula;
    EXPECT_THAT(verdictOn(program, proof, ir::defaultProperties), HasSubstr(verdict));
  }
}

// ---- Terms ----

TEST(ShapeProof, CannotGiveASymbolASecondValue) {
  ShapeProof proof{.states = {{.symbols = 2,
                               .frames = atLoop(1, {{"a", "x0"}, {"b", "x0 + x1 - x1"}}),
                               .formula = "true",
                               .ways = {{1}}}},
                   .ways = {{1}}};
  EXPECT_THAT(verdictOnBuggy("int main(void) { int a = 0, b = 1; while (nondet()) {} assert(a == b); }", proof),
              HasSubstr(wrongShape));
}

// The range of an integer in a pointer may be assumed only where it was checked, or a state would be empty.
constexpr const char *impossiblePointer = "null @ 99999999999999999999999";

TEST(ShapeProof, CannotEmptyAStateByAnArgumentOutOfRange) {
  ShapeProof proof = listProof();
  proof.predicates[0].parameters = 1;
  proof.cases[0].addresses = 3;
  nodeIn(proof).pieces[0].value = proof.cases[0].children[0].root = "p2";
  proof.cases[0].children[0].instance.arguments = {"_"};
  listIn(proof, 1).instance.arguments = {"_"};
  listIn(proof, 2).instance.arguments = {impossiblePointer + std::string(" + x0")};
  listIn(proof, 1).instance.nodes[0].formula = listIn(proof, 2).instance.nodes[0].formula = "true";
  EXPECT_NE(verdictOnBuggy(listProgram("2"), proof), accepted);
}

// ---- Summaries ----

/// A summary of `visit(p)`, which takes the block that `p` points to and gives it back.
ShapeProof visitProof(const std::string &storage) {
  ShapeProof::State exit{.entry = 1,
                         .addresses = 1,
                         .ghosts = {"p0"},
                         .blocks = {{.address = "p0", .storage = storage, .size = "4", .pieces = {{"0"}}}},
                         .formula = "true"};
  ShapeProof::State entry = exit;
  entry.frames = {{.function = "visit", .variables = {{"p", "p0"}}}};
  entry.ways = {{1}, {2}};
  return {.states = {entry, exit}, .ways = {{1}}};
}

std::string visitProgram(const std::string &inVisit, const std::string &inMain) {
  return "int global; void visit(int *p) { if (nondet()) visit(p); *p = 1;" + inVisit + "} int main(void) {" + inMain +
         '}';
}

constexpr const char *visitHeap = "int *p = malloc(4); visit(p); free(p);";

TEST(ShapeSummary, IsAccepted) {
  EXPECT_EQ(verdictOn(compile(visitProgram("", visitHeap)), visitProof("heap")), accepted);
}

TEST(ShapeSummary, MustCoverEveryExit) {
  EXPECT_THAT(verdictOnBuggy(visitProgram("free(p);", visitHeap), visitProof("heap")), HasSubstr(wrongShape));
  ShapeProof proof = visitProof("heap");
  proof.states[1].entry = 2;
  EXPECT_THAT(verdictOnBuggy(visitProgram("", "int *p = malloc(4); visit(p); assert(0);"), proof),
              HasSubstr(wrongShape));
}

TEST(ShapeSummary, HidesNothingThatTheCalleeChanges) {
  for (const char *caller : {"int *p = calloc(1, 4); visit(p); assert(*p == 0); free(p);",
                             "int *p = malloc(4); count = 0; visit(p); assert(count == 0); free(p);"})
    EXPECT_THAT(verdictOnBuggy("int count;" + visitProgram("count = 1;", caller), visitProof("heap")),
                HasSubstr("this cannot happen"));
}

ShapeProof withoutExit(ShapeProof proof) {
  proof.states.pop_back();
  proof.states[0].ways.pop_back();
  return proof;
}

TEST(ShapeSummary, CannotHoldABlockByAGhostAlone) {
  ShapeProof proof = withoutExit(visitProof("heap"));
  proof.states[0].frames[0].variables = {};
  proof.states[0].globals = {{"held", "p0"}};
  auto source = [](const std::string &inMain) {
    return "int *held; void visit(void) { if (nondet()) visit(); held = NULL; exit(0); }"
           "int main(void) { held = malloc(4);" +
           inMain + '}';
  };
  EXPECT_EQ(verdictOn(compile(source("int *kept = held; visit(); free(kept);")), proof), accepted);
  EXPECT_THAT(verdictOnBuggy(source("visit();"), proof), HasSubstr(wrongShape));
}

TEST(ShapeSummary, CannotEndTheProgramWhileCallersOweBlocks) {
  EXPECT_THAT(verdictOnBuggy(visitProgram("free(p); exit(0);", "int *q = malloc(4); visit(malloc(4)); free(q);"),
                             withoutExit(visitProof("heap")), {Property::ValidMemcleanup}),
              HasSubstr("the callers have freed their blocks"));
}

TEST(ShapeSummary, CannotLoseItsExitByRenamingAStaticBlock) {
  EXPECT_NE(verdictOnBuggy(visitProgram("", "visit(&global); assert(0);"), visitProof("static")), accepted);
}

TEST(ShapeSummary, CannotEmptyItsEntryByAPointerOutOfRange) {
  ShapeProof::State entry{.entry = 1, .frames = {{.function = "visit"}}, .formula = "true", .ways = {{1}}};
  ShapeProof byGhost{.states = {entry}, .ways = {{1}}}, byResult = byGhost;
  byGhost.states[0].ghosts = {impossiblePointer};
  byResult.states[0].result = impossiblePointer;
  for (const ShapeProof &proof : {byGhost, byResult})
    EXPECT_NE(
        verdictOnBuggy("void visit(void) { if (nondet()) visit(); } int main(void) { visit(); assert(0); }", proof),
        accepted);
}

// ---- Arrays ----

/// `from` and `to` point to 16 bytes each, and those of `from` are two elements.
std::string arrayProgram(const std::string &filling, const std::string &rest) {
  return "int main(void) { long size = 16; void **from = malloc(16), **to = malloc(16);" + filling +
         "while (nondet()) {}" + rest + '}';
}

ShapeProof arrayProof(ShapeProof definitions, std::vector<ShapeProof::Nodes> nodes, std::string hints) {
  ShapeProof::Piece array{.start = "0", .value = "0", .elements = {.predicate = "element", .nodes = std::move(nodes)}};
  definitions.states = {{.addresses = 2,
                         .frames = atLoop(1, {{"size", "16"}, {"from", "p0"}, {"to", "p1"}}),
                         .blocks = {heapBlock("p0", "16", {array}), heapBlock("p1", "16", {{"0"}})},
                         .formula = "true",
                         .ways = {{1, {"folded end"}}}}};
  definitions.ways = {{1, {std::move(hints)}}};
  return definitions;
}

ShapeProof ownersProof() {
  return arrayProof(
      {.predicates = {{.name = "element", .stride = 8}, {"box"}},
       .cases = {{"element", 2, 1, heapBlock("p0", "8", {{"0", "pointer", "p1"}}), {{"p1", "x0", {}, {"box"}}}},
                 {"box", 1, 0, heapBlock("p0", "4", {{"0"}})}}},
      {{{}, 1, "i == 0 || n0 == 0"}, {{1, 0}, 2, "true"}}, "1 2 1 null end");
}

std::string ownersProgram(const std::string &rest) {
  return arrayProgram("from[0] = malloc(4); from[1] = NULL;",
                      "memcpy(to, from, size);" + rest + "free(from); free(to);");
}

TEST(ShapeArray, MovesItsOwners) {
  EXPECT_EQ(verdictOn(compile(ownersProgram("free(*to);")), ownersProof()), accepted);
}

TEST(ShapeArray, DoesNotDoubleItsOwners) {
  EXPECT_THAT(verdictOnBuggy(ownersProgram("free(*to); free(*from);"), ownersProof()), HasSubstr("may be freed"));
}

TEST(ShapeArray, DoesNotDropItsOwners) {
  for (const char *rest : {"", "to[0] = NULL;"})
    EXPECT_THAT(verdictOnBuggy(ownersProgram(rest), ownersProof()), HasSubstr("no block is lost with the elements"));
}

TEST(ShapeArray, DoesNotMovePointersToItself) {
  std::string source = arrayProgram("from[0] = from; from[1] = from + 1;",
                                    "memcpy(to, from, size); assert(*to == to); free(from); free(to);");
  ShapeProof::Block selfPointer = heapBlock("p0", "8", {{"0", "pointer", "p0"}});
  ShapeProof flat{.predicates = {{.name = "element", .stride = 8}}, .cases = {{"element", 1, 0, selfPointer}}};
  EXPECT_THAT(verdictOnBuggy(source, arrayProof(flat, {{{}, 1, "true"}}, "1 1 end")), HasSubstr("point to themselves"));

  ShapeProof nested{
      .predicates = {{.name = "element", .stride = 8}, {.name = "inner", .stride = 8}},
      .cases = {{"element", 1, 0, heapBlock("p0", "8", {{"0", "", "0", {"inner"}}})}, {"inner", 1, 0, selfPointer}}};
  EXPECT_THAT(verdictOnBuggy(source, arrayProof(nested, {{{}, 1, "true"}, {{1, 0}, 2, "true"}}, "1 2 end 1 2 end end")),
              HasSubstr("point to themselves"));
}

TEST(ShapeArray, NestedWithoutEndIsRejected) {
  ShapeProof endless{.predicates = {{.name = "element", .stride = 8}},
                     .cases = {{"element", 1, 0, heapBlock("p0", "8", {{"0", "", "0", {"element"}}})}}};
  std::string hints = "1";
  while (hints.size() < 400'000)
    hints += " 1";
  EXPECT_NE(verdictOnBuggy(arrayProgram("*from = NULL;", "assert(size + (from == to) == 0);"),
                           arrayProof(endless, {}, hints)),
            accepted);
}

TEST(ShapeArray, InAnImpossibleStateDoesNotStopTheChecker) {
  ShapeProof proof = ownersProof();
  ShapeProof::State impossible = proof.states[0];
  proof.states[0].frames = atLoop(2, impossible.frames.back().variables);
  impossible.blocks[0].pieces = {{"0", "i64", "99999999999999999999999"}};
  impossible.ways = {{1, {"1 null end"}}};
  proof.states.push_back(impossible);
  proof.ways.clear();
  ir::Program program =
      compile("int main(void) { long size = 0; void **from = NULL, **to = NULL; if (size == 0) return 0;"
              "while (nondet()) {} while (nondet()) {} return from == to; }",
              ir::defaultProperties);
  EXPECT_NO_THROW(verdictOn(program, proof, ir::defaultProperties));
}

// ---- Pairs of elements ----

constexpr const char *ascending = "a[0] = 1; a[1] = 2; a[2] = 3; a[3] = 4;";

std::string sortedProgram(const std::string &filling, const std::string &body, const std::string &rest) {
  return "int main(void) { int *a = malloc(16), *b = calloc(4, 4);" + filling + "while (nondet()) {" + body + '}' +
         rest + "free(a); free(b); }";
}

/// Both arrays are sorted. The hints are those for `a`, on the way in and on the way round.
ShapeProof sortedProof(const std::string &wayIn = "1 1 1 1 end", const std::string &wayRound = "folded end") {
  ShapeProof::Piece sorted{
      .start = "0",
      .value = "0",
      .elements = {.predicate = "number", .nodes = {{{}, 1, "true"}, {{}, 1, "h0 <= n0", true}}, .isPaired = true}};
  return {.predicates = {{.name = "number", .stride = 4}},
          .cases = {{"number", 1, 1, heapBlock("p0", "4", {{"0", "i32", "x0"}})}},
          .states = {{.addresses = 2,
                      .frames = atLoop(1, {{"a", "p0"}, {"b", "p1"}}),
                      .blocks = {heapBlock("p0", "16", {sorted}), heapBlock("p1", "16", {sorted})},
                      .formula = "true",
                      .ways = {{1, {wayRound, "folded end"}}}}},
          .ways = {{1, {wayIn, "1 end"}}}};
}

TEST(ShapePairs, RelateTheElementsOfOneArray) {
  EXPECT_EQ(verdictOn(compile(sortedProgram(ascending, "", "assert(a[0] <= a[3] && a[2] >= a[1]);")), sortedProof()),
            accepted);
}

TEST(ShapePairs, SayNoMoreThanThat) {
  for (const char *rest :
       {"assert(a[3] <= a[0]);", "assert(a[0] <= b[1]);", "assert(b[0] < b[1]);", "a[1] = 0; assert(a[0] <= a[1]);"})
    EXPECT_THAT(verdictOnBuggy(sortedProgram(ascending, "", rest), sortedProof()), HasSubstr("this cannot happen"))
        << rest;
}

constexpr const char *checkOfOrder = "assert(a[1] <= a[2]);";

TEST(ShapePairs, MustHoldOnTheWayIn) {
  EXPECT_THAT(verdictOnBuggy(sortedProgram(ascending + std::string("a[2] = 0;"), "", checkOfOrder), sortedProof()),
              HasSubstr(wrongIntegers));
  // One sample stands for a run of unknown bytes, but the two of a pair may differ.
  EXPECT_THAT(verdictOnBuggy(sortedProgram("", "", checkOfOrder), sortedProof("1 end")), HasSubstr(wrongIntegers));
}

TEST(ShapePairs, MustBeListedUnlessThereAreNone) {
  ShapeProof proof = sortedProof();
  proof.states[0].blocks[0].pieces[0].elements.nodes.pop_back();
  EXPECT_THAT(verdictOnBuggy(sortedProgram(ascending, "", "assert(a[0] == a[1]);"), proof), HasSubstr(wrongIntegers));
}

TEST(ShapePairs, DoNotSurviveAStoreOrAMove) {
  const char *store = "folded 1 folded end", *move = "folded folded end";
  EXPECT_EQ(
      verdictOn(compile(sortedProgram(ascending, "a[1] = a[1];", checkOfOrder)), sortedProof("1 1 1 1 end", store)),
      accepted);
  for (auto [body, way] :
       {std::pair{"a[1] = 9;", store}, {"memcpy(a, a + 2, 8);", move}, {"memcpy(a + 2, b + 2, 8);", move}}) {
    ShapeProof proof = sortedProof("1 1 1 1 end", way);
    proof.states[0].ways.push_back({1, {way, move}});
    EXPECT_THAT(verdictOnBuggy(sortedProgram(ascending, body, checkOfOrder), proof), HasSubstr(wrongIntegers)) << body;
  }
}

// ---- Back links and anchors ----

/// The run never ends by itself, so a back link may hold a block. The path's blocks are `owner`, `first` and `last`.
std::string linkedProgram(const std::string &linking) {
  return "struct link { struct link *next, *back; } *held; int main(void) {"
         "{ struct link *owner = calloc(1, 16), *first = calloc(1, 16), *last = calloc(1, 16); first->next = last;" +
         linking + "} for (;;) assume(nondet()); }";
}

/// A segment of two nodes at p0, whose argument is the block p1, and whose last node passes on p2. Only anchors lead to
/// the segment and the block.
ShapeProof linkedProof(const ShapeProof::Piece &back, const std::string &passed, const std::string &held) {
  return {
      .predicates = {{"link", 1}},
      .cases = {{"link",
                 3,
                 1,
                 heapBlock("p0", "16", {{"0", "pointer", "p2"}, back}),
                 {{"p2", "x0", {}, {"link", {passed}}}}}},
      .states = {{.addresses = 3,
                  .frames = atLoop(1, {}),
                  .globals = {{"held", held}},
                  .blocks = {heapBlock("p1", "16", {{"0"}})},
                  .structures =
                      {{"p0", "2", {"null", passed == "p0" ? "p2" : "p1"}, {"link", {"p1"}, false, {{{}, 1, "true"}}}}},
                  .formula = "true",
                  .ways = {{1, {"folded end"}, {{1, 0}, {0, 1}}}}}},
      .ways = {{1, {"1 1 end"}, {{1, 0}, {0, 1}}}}};
}

ShapeProof::Piece storedBackLink() { return {"8", "pointer", "p1"}; }
constexpr const char *linkBack = "first->back = owner; last->back = first; held = last;";

TEST(ShapeBackLinks, HoldWhatTheyLeadTo) {
  EXPECT_EQ(verdictOn(compile(linkedProgram(linkBack)), linkedProof(storedBackLink(), "p0", "p2")), accepted);
}

TEST(ShapeBackLinks, HoldNothingUnlessTheyAreStored) {
  std::string source = linkedProgram("held = last;");
  EXPECT_THAT(verdictOnBuggy(source, linkedProof({"8"}, "p0", "p2")), HasSubstr("no block is lost"));
  EXPECT_THAT(verdictOnBuggy(source, linkedProof(storedBackLink(), "p0", "p2")), HasSubstr(wrongShape));
}

TEST(ShapeBackLinks, ToAnOwnerDoNotLeadAwayFromIt) {
  EXPECT_THAT(verdictOnBuggy(linkedProgram("first->back = last->back = held = owner;"),
                             linkedProof(storedBackLink(), "p1", "p1")),
              HasSubstr("no block is lost"));
}

TEST(ShapeBackLinks, OfAnEmptyStructureHoldNothing) {
  ShapeProof proof = linkedProof(storedBackLink(), "p0", "p0");
  proof.states[0].symbols = 1;
  proof.states[0].structures[0].size = "x0";
  proof.states[0].structures[0].hole = {};
  proof.states[0].ways = {{1, {"folded"}, {{1, 0}}}};
  proof.ways = {{1, {"1 1 null"}, {{1, 0}}}, {1, {"null"}, {{1, 0}}}};
  std::string linking = "first->back = owner; last->back = first; held = first;";
  EXPECT_THAT(verdictOnBuggy(linkedProgram(linking + "if (nondet()) { free(first); free(last); held = NULL; }"), proof),
              HasSubstr("no block is lost"));
  proof.states[0].formula = "x0 > 0";
  EXPECT_EQ(verdictOn(compile(linkedProgram(linking)), proof), accepted);
}

TEST(ShapeAnchors, DoNotHoldWhatTheyFind) {
  EXPECT_THAT(verdictOnBuggy(linkedProgram(linkBack + std::string("held = NULL;")),
                             linkedProof(storedBackLink(), "p0", "null")),
              HasSubstr("no block is lost"));
}

TEST(ShapeAnchors, MustAgreeWithThePath) {
  for (std::vector<ShapeProof::Anchor> anchors : {std::vector<ShapeProof::Anchor>{{1, 0}, {0, 9}},
                                                  {{1, 0}, {9, 1}},
                                                  {{1, 1}, {0, 1}},
                                                  {{1, 0}, {0, 1}, {2, 0}}}) {
    ShapeProof proof = linkedProof(storedBackLink(), "p0", "p2");
    proof.ways[0].anchors = std::move(anchors);
    EXPECT_THAT(verdictOn(compile(linkedProgram(linkBack)), proof), HasSubstr(wrongShape));
  }
}

// ---- States after calls ----

std::string callingProgram(const std::string &value, const std::string &rest) {
  return "int set(int *p) { *p = " + value + "; return nondet(); }" +
         "int main(void) { int *p = malloc(4); int got = set(p);" + rest + '}';
}

ShapeProof callingProof() {
  return {.states = {{.addresses = 1,
                      .symbols = 1,
                      .frames = {{.function = "start", .call = 1},
                                 {.function = "main", .call = 1, .variables = {{"p", "p0"}}}},
                      .blocks = {heapBlock("p0", "4", {{"0", "i32", "x0"}})},
                      .formula = "x0 == 1"}},
          .ways = {{1}}};
}

constexpr const char *checkOfValue = "assert(*p == 1); free(p);";

TEST(ShapeJoin, IsAccepted) {
  EXPECT_EQ(verdictOn(compile(callingProgram("1", checkOfValue)), callingProof()), accepted);
}

TEST(ShapeJoin, MustCoverEveryReturn) {
  EXPECT_THAT(verdictOnBuggy(callingProgram("1 + !nondet()", checkOfValue), callingProof()), HasSubstr(wrongIntegers));
  ShapeProof proof = callingProof();
  proof.ways.clear();
  EXPECT_THAT(verdictOnBuggy(callingProgram("2", checkOfValue), proof), HasSubstr(wrongShape));
}

TEST(ShapeJoin, GoesOnAfterItsCall) {
  for (auto [rest, condition] : {std::pair{"assert(got == 0); free(p);", "this cannot happen"},
                                 {"*p = 2; assert(*p == 1); free(p);", "this cannot happen"},
                                 {"free(p); set(p);", "the pointer points to a live block"},
                                 {"*p = 2;", "no block is lost"}})
    EXPECT_THAT(verdictOnBuggy(callingProgram("1", rest), callingProof()), HasSubstr(condition)) << rest;
}

TEST(ShapeJoin, IsNoEntryAndNoExitOfASummary) {
  std::string source = visitProgram("", "int *p = malloc(4); visit(p); assert(0);");
  ShapeProof forExit = visitProof("heap"), forEntry = withoutExit(visitProof("heap"));
  forExit.states[1].frames = {{.function = "visit", .call = 1, .variables = {{"p", "p0"}}}};
  forEntry.states[0].frames[0].call = 1;
  EXPECT_NE(verdictOnBuggy(source, forExit), accepted);
  EXPECT_THAT(verdictOnBuggy(source, forEntry), HasSubstr("without a state comes to an end"));
}

// ---- Sharing ----

std::string lendingProgram(const std::string &rest) {
  return "int main(void) { struct node *owner = malloc(sizeof *owner), *borrower = owner; while (nondet()) {}" + rest +
         '}';
}

ShapeProof lendingProof() {
  ShapeProof::Block lent = heapBlock("p0", "16", {{"0"}});
  lent.lentAs = "node";
  return {.states = {{.addresses = 2,
                      .frames = atLoop(1, {{"owner", "p0"}, {"borrower", "p1"}}),
                      .blocks = {lent},
                      .formula = "true",
                      .ways = {{1}},
                      .loans = {{"p1", "node"}}}},
          .ways = {{1}},
          .lentTypes = {"node"}};
}

TEST(ShapeSharing, LetsABorrowerWriteAnInteger) {
  EXPECT_EQ(verdictOn(compile(lendingProgram("borrower->data = 1; free(owner);")), lendingProof()), accepted);
}

TEST(ShapeSharing, KeepsABorrowerInBounds) {
  for (auto [rest, condition] :
       {std::pair{"free(owner); return borrower->data;", "the pointer points to a live block"},
        {"int data = borrower[1].data; free(owner); return data;", "the access stays within its block"},
        {"free(borrower); free(owner);", "the pointer is one that may be freed"},
        {"owner->data = 0; borrower->data = 1; assert(owner->data == 0); free(owner);", "this cannot happen"},
        {"owner->next = NULL; borrower->next = owner; assert(!owner->next); free(owner);", "a live block"}})
    EXPECT_THAT(verdictOnBuggy(lendingProgram(rest), lendingProof()), HasSubstr(condition)) << rest;
}

std::string countingProgram(const std::string &rest) {
  return "int main(void) { struct node *owner = malloc(16); owner->next = malloc(16); owner->next->next = owner;"
         "while (nondet()) {}" +
         rest + '}';
}

/// The node that the owner points to is folded, and its pointer back is counted.
ShapeProof countingProof(const std::string &references = "1") {
  ShapeProof::Block node = heapBlock("p0", "16", {{"0", "pointer", "p1"}, {"8"}}), owner = node;
  owner.references = references;
  return {.predicates = {{"item"}},
          .cases = {{.predicate = "item", .addresses = 2, .block = node, .counted = {"p1"}}},
          .states = {{.addresses = 2,
                      .frames = atLoop(1, {{"owner", "p0"}}),
                      .blocks = {owner},
                      .structures = {{"p1", "1", {}, {.predicate = "item", .nodes = {{{}, 1, "true"}}}}},
                      .formula = "true",
                      .ways = {{1, {"folded"}}}}},
          .ways = {{1, {"1"}}}};
}

TEST(ShapeSharing, FindsTheBlockOfACountedPointer) {
  ir::Program program = compile(countingProgram("assert(owner->next->next == owner); free(owner->next); free(owner);"));
  EXPECT_EQ(verdictOn(program, countingProof()), accepted);
  EXPECT_THAT(verdictOn(program, countingProof("0")), HasSubstr(wrongShape));
}

TEST(ShapeSharing, KeepsACountedBlockAlive) {
  EXPECT_THAT(verdictOnBuggy(countingProgram("struct node *item = owner->next; free(owner); item->next->data = 0;"),
                             countingProof()),
              HasSubstr("no node points to the block"));
}

TEST(ShapeSharing, CannotHoldACycleByItsCount) {
  EXPECT_THAT(verdictOnBuggy(countingProgram("owner->data = 0;"), countingProof()), HasSubstr("no block is lost"));
}

// ---- The pool ----

/// Two users point to one block or to two, whose `data` counts them.
std::string poolProgram(const std::string &rest, const std::string &sharing = "b->next = a->next; a->next->data++;") {
  return "void visit(void) { if (nondet()) visit(); } int main(void) { struct node *a = malloc(16), *b = malloc(16);"
         "a->next = malloc(16); a->next->data = 1;"
         "if (nondet()) {" +
         sharing + "} else { b->next = malloc(16); b->next->data = 1; } while (nondet()) {}" + rest + '}';
}

ShapeProof poolProof(const std::string &formula = "n0 == i && i <= 2") {
  ShapeProof::Instance user{.predicate = "user", .nodes = {{{}, 1, "true"}}};
  return {.predicates = {{"user"}, {.name = "shared", .isPool = true}},
          .cases = {{.predicate = "user",
                     .addresses = 2,
                     .block = heapBlock("p0", "16", {{"0", "pointer", "p1"}, {"8"}}),
                     .counted = {"p1"}},
                    {"shared", 1, 1, heapBlock("p0", "16", {{"0"}, {"8", "i32", "x0"}, {"12"}})}},
          .states = {{.addresses = 2,
                      .frames = atLoop(1, {{"a", "p0"}, {"b", "p1"}}),
                      .structures = {{"p0", "1", {}, user}, {"p1", "1", {}, user}},
                      .formula = "true",
                      .ways = {{1, {"folded", "folded", "end"}}},
                      .pool = {{.predicate = "shared", .nodes = {{{}, 2, formula}}}}}},
          .ways = {{1, {"1", "1", "2 2"}}}};
}

constexpr const char *releaseBoth = "if (--a->next->data == 0) free(a->next); free(a);"
                                    "if (--b->next->data == 0) free(b->next); free(b);";

TEST(ShapePool, KeepsCountsRight) { EXPECT_EQ(verdictOn(compile(poolProgram(releaseBoth)), poolProof()), accepted); }

TEST(ShapePool, MustDescribeEachBlockThatGoesIn) {
  EXPECT_THAT(verdictOnBuggy(poolProgram(releaseBoth, "b->next = a->next;"), poolProof()), HasSubstr(wrongIntegers));
  std::string source = poolProgram("assert(a->next->data == 1);" + std::string(releaseBoth));
  EXPECT_THAT(verdictOnBuggy(source, poolProof("n0 == i && i == 1")), HasSubstr(wrongIntegers));
  ShapeProof proof = poolProof();
  proof.states[0].pool[0].nodes.clear();
  EXPECT_THAT(verdictOnBuggy(source, proof), HasSubstr(wrongIntegers));
}

TEST(ShapePool, MayGiveTwoPointersOneBlockOrTwo) {
  for (const char *claim : {"assert(a->next == b->next);", "assert(a->next != b->next);"})
    EXPECT_THAT(verdictOnBuggy(poolProgram(claim + std::string(releaseBoth)), poolProof()),
                HasSubstr("this cannot happen"));
}

TEST(ShapePool, KeepsItsBlocksAliveAndInSight) {
  EXPECT_THAT(verdictOnBuggy(poolProgram("free(a->next); free(a); free(b->next); free(b);"), poolProof()),
              HasSubstr("no node points to the block"));
  EXPECT_THAT(verdictOnBuggy(poolProgram("free(a); free(b);"), poolProof()), HasSubstr("no block is lost"));
}

TEST(ShapePool, CannotBeLeftBehindOrForgotten) {
  std::string source = poolProgram("while (nondet()) {} assert(a->next->data == 0); assert(b);");
  ShapeProof proof = poolProof();
  proof.states.push_back(proof.states[0]);
  proof.states[0].ways.push_back({2, {"folded", "folded", "end"}});
  proof.states[1].frames.back().loop = 2;
  proof.states[1].ways[0].target = 2;
  proof.states[1].pool[0].nodes.clear();
  EXPECT_THAT(verdictOnBuggy(source, proof), HasSubstr(wrongIntegers));
  proof.states[1].pool.clear();
  proof.states[0].ways.back().parts.pop_back();
  EXPECT_THAT(verdictOnBuggy(source, proof), HasSubstr(wrongShape));
}

TEST(ShapePool, HasNoCycles) {
  ShapeProof proof = poolProof();
  proof.cases[1].addresses = 2;
  proof.cases[1].block.pieces[0] = {"0", "pointer", "p1"};
  proof.cases[1].counted = {"p1"};
  EXPECT_THAT(verdictOn(compile(poolProgram(releaseBoth)), proof), HasSubstr("no node of a pool has counted pointers"));
}

TEST(ShapePool, DoesNotGoWithSummaries) {
  ShapeProof proof = poolProof();
  proof.states.push_back({.entry = 2, .frames = {{.function = "visit"}}, .formula = "true", .ways = {{2}, {3}}});
  proof.states.push_back({.entry = 2, .formula = "true"});
  proof.states[0].ways.push_back({2});
  EXPECT_THAT(verdictOn(compile(poolProgram("visit();" + std::string(releaseBoth))), proof), HasSubstr(wrongShape));
}

// ---- Random damage ----

/// Replaces one match of the pattern by another from the same text.
std::string withOneSwap(std::string text, const std::regex &pattern, std::mt19937 &random) {
  std::vector<std::smatch> found(std::sregex_iterator(text.begin(), text.end(), pattern), {});
  if (found.empty())
    return text;
  const std::smatch &victim = found[random() % found.size()];
  return text.replace(victim.position(), victim.length(), found[random() % found.size()].str());
}

struct Sample {
  const char *name;
  std::string source; ///< A `$` marks the names that may stand for each other.
};

ir::Program compileUnmarked(std::string source) {
  std::erase(source, '$');
  return compile(source);
}

void PrintTo(const Sample &sample, std::ostream *out) { *out << sample.name; }

struct RandomShapeDamage : testing::TestWithParam<Sample> {};

TEST_P(RandomShapeDamage, NeverProvesAProgramThatFails) {
  const Sample &sample = GetParam();
  ir::Program safe = compileUnmarked(sample.source);
  std::string saved = serialise(std::get<proof::Proof>(shape::attempts().front().run({safe, safety}, {})));
  const std::array inProgram{std::regex(R"(\$\w+)"), std::regex(R"(\b\d+\b)")};
  const std::array inProof{std::regex(R"(\bp\d+\b|\bnull\b)"), std::regex(R"(\b[xn]\d+\b)"),
                           std::regex(R"re("\d+")re"),         std::regex(R"re("formula": "[^"]*")re"),
                           std::regex(R"re("to": \d+)re"),     std::regex(R"(\b(folded|end|null)\b)"),
                           std::regex(" (==|<=|>=|<|>) ")};

  unsigned failing = 0;
  for (unsigned seed = 0; seed < 60 && failing < 12; ++seed) {
    std::mt19937 random(seed);
    std::string source = withOneSwap(sample.source, inProgram[seed % 4 == 0 ? 1 : 0], random);
    ir::Program program = compileUnmarked(source);
    if (!hasFailingRun(program))
      continue;
    ++failing;
    for (int changes : {0, 1, 1, 1, 2, 3}) {
      std::string text = saved;
      while (changes-- > 0)
        text = withOneSwap(text, inProof[random() % inProof.size()], random);
      ASSERT_NE(check::checkProof(program, safety, proof::parseProof(text, "proof")).rejection, std::nullopt)
          << source << text;
    }
  }
  EXPECT_GE(failing, 6U);
}

std::vector<Sample> allSamples() {
  return {{"Queue", R"(
        int main(void) {
          struct node *head = NULL, *tail = NULL, *p = NULL;
          while (nondet()) {
            if (nondet()) {
              p = calloc(1, 16);
              if ($tail) $tail->next = $p; else head = $p;
              tail = $p;
            } else if ($head) {
              p = $head;
              head = $head->next;
              if (!$head) tail = NULL;
              assert($p->data == 0);
              free($p);
            }
          }
          while ($head) { p = $head; head = $head->next; free($p); }
        })"},
          {"Tree", R"(
        struct tree { struct tree *left, *right; };
        struct tree *grow(void) {
          if (nondet()) return NULL;
          struct tree *t = malloc(16);
          t->$left = grow();
          t->$right = nondet() ? calloc(1, 16) : NULL;
          return t;
        }
        void fell(struct tree *t) {
          if (!t) return;
          fell(t->$left);
          if (t->$right) fell(t->$right);
          free(t);
        }
        int main(void) { fell(grow()); return 0; })"},
          {"Owners", R"(
        int main(void) {
          int size = nondet(), i = 0;
          if ($size < 1 || $size > 1000) return 0;
          int **items = malloc($size * 8);
          for (i = 0; $i < $size; i++) { items[$i] = malloc(4); *items[$i] = 2; }
          for (i = 0; $i < $size; i++) { *items[$i] = 3; free(items[$i]); }
          free(items);
        })"}};
}

INSTANTIATE_TEST_SUITE_P(, RandomShapeDamage, testing::ValuesIn(allSamples()), testing::PrintToStringParamName());

} // namespace
} // namespace unheap::test::shapes
