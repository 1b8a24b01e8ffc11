// Programs of random statements on a few pointers, for the aliases, casts and copies that no template thinks of.
#include "Generator.h"
#include "Writer.h"

#include <vector>

namespace unheap::differential {
namespace {

constexpr const char *declarations = R"(struct hook@ { struct hook@ *peer; int mark; };
struct cell@ {
  int data;
  struct cell@ *next;
  union { unsigned word; unsigned char bytes[4]; } u;
  short pair[2];
  struct hook@ hook;
  unsigned low : 3;
  int high : 4;
};
static int total@;
static void set@(int *target, int value) { *target = value; total@++; }
static void swap@(struct cell@ **p, struct cell@ **q) { struct cell@ *t = *p; *p = *q; *q = t; }
static struct cell@ *skip@(struct cell@ *p, int count) { return p && count > 0 ? skip@(p->next, count - 1) : p; }
static struct hook@ marked@(struct hook@ h) { h.mark = h.mark % 9 + 1; return h; }
static int twice@(int x) { return x % 100 * 2; }
static int negated@(int x) { return -(x % 100); })";

using Options = std::vector<std::string>;

void addIf(bool isWanted, Options &options, Writer::Pieces more) {
  if (isWanted)
    options.insert(options.end(), more);
}

class StatementWriter {
public:
  explicit StatementWriter(Writer &writer) : w_(writer) {}

  void write() {
    w_.declare({declarations});
    w_.line({"struct cell@ *first = calloc(1, sizeof *first), *second = calloc(1, sizeof *second);"});
    if (hasLocal_)
      w_.line({"struct cell@ local = {", w_.number(0, 3), "};"});
    w_.line({"struct cell@ *a = first, *b = second, *c = ", object(), ";"});
    w_.line({"int x = nondet() % 4, y = ", w_.number(0, 3), ", (*fp)(int) = twice@;"});
    if (hasIndirection_)
      w_.line({"struct cell@ **link = &c; int *ip = &x;"});
    if (hasArrays_)
      w_.line({"struct cell@ *table[2] = {b, a}; int *row = calloc(3, sizeof *row);"});
    w_.line({"total@ = 0;"});
    for (unsigned count = 3 + w_.below(8); count > 0; --count)
      w_.line({statement(2)});
    writeChecksum();
    w_.line({"free(first); free(second);", hasArrays_ ? " free(row);" : ""});
  }

private:
  std::string pick(const Options &options) { return options[w_.below(options.size())]; }

  void writeChecksum() {
    w_.line({"long ", checksumName, " = (short)x + 3 * (short)y + 5 * total@ + 7 * (a == b) + 11 * (c == first);"});
    unsigned factor = 11;
    for (const std::string p : {"first", "second"}) {
      Options parts{"(short)" + p + "->data", "(" + p + "->next == first)", "(" + p + "->next == second)"};
      addIf(hasBytes_, parts, {p + "->u.bytes[1]"});
      addIf(hasArrays_, parts, {p + "->pair[1]", "(short)row[1]"});
      addIf(hasHooks_, parts, {"(short)" + p + "->hook.mark"});
      addIf(hasBitFields_, parts, {p + "->high", p + "->low"});
      for (const std::string &part : parts)
        w_.line({checksumName, " += ", std::to_string(factor += 2), " * ", part, ";"});
    }
    w_.line({"check(", checksumName, " != ", unreachableChecksum, ");"});
  }

  std::string object() { return hasLocal_ ? w_.pick({"first", "second", "&local"}) : w_.pick({"first", "second"}); }

  std::string pointer() {
    Options options{"a", "b", "c"};
    addIf(hasIndirection_, options, {"(*link)"});
    addIf(hasArrays_, options, {"table[x & 1]"});
    return pick(options);
  }

  std::string integerPlace(const std::string &p) {
    Options options{"x", "y", p + "->data", p + "->data"};
    addIf(hasLocal_, options, {"local.data"});
    addIf(hasIndirection_, options, {"(*ip)"});
    addIf(hasBytes_, options,
          {p + "->u.word", p + "->u.bytes[" + w_.number(0, 3) + "]", "((unsigned char *)" + p + ")[1]"});
    addIf(hasArrays_, options, {p + "->pair[y & 1]", "row[x & 1]", "(row + 2)[-(y & 1)]"});
    addIf(hasHooks_, options, {p + "->hook.mark"});
    addIf(hasBitFields_, options, {p + "->low", p + "->high"});
    return pick(options);
  }

  /// Small enough that adding to it cannot overflow.
  std::string value(const std::string &p) {
    std::string place = "(short)" + integerPlace(p);
    return w_.pick({w_.number(0, 3), "total@", place, place, place, "(" + place + " % 5)", "(" + place + " & 6)",
                    "(" + place + " > 1)", "fp(" + place + ")", "(a == " + p + ")",
                    "(unsigned char)(" + place + " - 2)", "(" + place + " >> 1)", "(" + place + " / 3)"});
  }

  std::string condition() {
    return w_.pick({"nondet()", "nondet()", "x == " + w_.number(0, 3), "x < y",
                    Writer::join({pointer(), " == ", pointer()}), pointer()});
  }

  /// A statement that needs `p` not to be null.
  std::string access(const std::string &p) {
    if (w_.oneIn(2))
      return Writer::join({integerPlace(p), " = ", value(p), w_.pick({" + ", " - "}), w_.number(0, 2), ";"});
    std::string other = "(" + object() + ")";
    std::string owner = " - __builtin_offsetof(struct cell@, hook));";
    Options options{p + "->next = " + pointer() + ";", p + "->next = " + other + ";", pointer() + " = " + p + "->next;",
                    "int v = " + value(p) + "; set@(&" + p + "->data, v);",
                    "struct cell@ *fresh = malloc(sizeof *fresh); fresh->data = y; fresh->next = " + p +
                        "; y = (short)fresh->next->data; x = fresh->data; free(fresh);"};
    addIf(hasIndirection_, options,
          {"ip = &" + p + "->data;", "link = &" + p + "->next;", "swap@(&" + p + "->next, &b);"});
    addIf(hasCopies_, options,
          {"*" + p + " = *" + other + ";", "memmove(" + other + ", " + p + ", sizeof *a);",
           "memset(" + p + ", 0, sizeof *a);", "memmove(&" + p + "->next, &b, sizeof b);"});
    addIf(hasBytes_, options,
          {"memset(&" + p + "->u, 1, " + w_.number(1, 4) + ");", "memmove(&" + p + "->data, &y, 2);"});
    addIf(hasHooks_, options,
          {p + "->hook.peer = &" + other + "->hook;", p + "->hook = marked@(" + other + "->hook);",
           "if (" + p + "->hook.peer) " + p + "->hook.peer->mark++;",
           "void *h = " + p + "->hook.peer; if (h) c = (struct cell@ *)((char *)h" + owner});
    return pick(options);
  }

  std::string move() {
    Options options{Writer::join({pointer(), " = ", pointer(), ";"}), Writer::join({pointer(), " = ", object(), ";"}),
                    "a = skip@(" + pointer() + ", 2);", "fp = negated@;", "y = nondet() % 3;"};
    addIf(hasIndirection_, options, {"ip = &y;", "link = &a;", "swap@(link, &b);"});
    addIf(hasArrays_, options, {"row = realloc(row, 4 * sizeof *row);", "memmove(row + 1, row, 2 * sizeof *row);"});
    addIf(isCareless_, options,
          {"free(" + pointer() + ");", "a = calloc(1, sizeof *a);", "y = x * 1073741824;",
           "free(second); b = second = calloc(1, sizeof *b);"});
    return pick(options);
  }

  std::string statement(unsigned depth) {
    auto inner = [&] { return statement(depth - 1); };
    switch (w_.below(depth > 0 ? 14 : 9)) {
    case 0:
    case 1:
    case 2:
      return move();
    case 9:
    case 10:
      return Writer::join({"if (", condition(), ") { ", inner(), " } else { ", inner(), " }"});
    case 11:
      return Writer::join({"switch (x) { case 0: ", inner(), " case 1: ", inner(), " break; default: ", inner(), " }"});
    case 12:
    case 13:
      return Writer::join({"for (int i = 0; i < ", w_.pick({"2", "2", "3 && nondet()", "100000 && nondet()"}),
                           "; i++) { ", inner(), w_.oneIn(3) ? " if (" + condition() + ") break; " : " ", statement(0),
                           " }"});
    default:
      std::string p = pointer();
      return Writer::join({isCareless_ && w_.oneIn(4) ? "" : "if (" + p + ") ", "{ ", access(p), " }"});
    }
  }

  Writer &w_;
  // Each program uses only some features, since one cast can switch off a more precise treatment of all the rest.
  bool isCareless_ = w_.oneIn(4);
  bool hasLocal_ = w_.oneIn(2);
  bool hasIndirection_ = w_.oneIn(2);
  bool hasBytes_ = w_.oneIn(4);
  bool hasArrays_ = w_.oneIn(3);
  bool hasCopies_ = w_.oneIn(3);
  bool hasHooks_ = w_.oneIn(3);
  bool hasBitFields_ = w_.oneIn(6);
};

} // namespace

void writeRandomStatements(Writer &writer) { StatementWriter(writer).write(); }

} // namespace unheap::differential
