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
