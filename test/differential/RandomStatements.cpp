// Programs of random statements on a few pointers, for the aliases, casts and copies that no template thinks of.
#include "Writer.h"

namespace unheap::differential {
namespace {

class StatementWriter {
public:
  explicit StatementWriter(Writer &writer) : w_(writer), isCareful_(!writer.oneIn(4)) {}

  void write() {
    w_.declare({"struct cell@ { int data; struct cell@ *next; union { unsigned word; unsigned char bytes[4]; } u; "
                "short pair[2]; };"});
    w_.declare({"static int total@;"});
    w_.declare({"static void set@(int *target, int value) { *target = value; total@++; }"});
    w_.declare(
        {"static struct cell@ *skip@(struct cell@ *p, int count) { return p && count > 0 ? skip@(p->next, count - "
         "1) : p; }"});
    w_.declare({"static int twice@(int x) { return x % 100 * 2; }\nstatic int negated@(int x) { return -(x % 100); }"});
    w_.line({"struct cell@ local = {", w_.number(0, 3), "}, *a = calloc(1, sizeof *a), *b = calloc(1, sizeof *b);"});
    w_.line({"struct cell@ *first = a, *second = b, *c = ", w_.pick({"a", "b", "&local"}), ", **link = &c;"});
    w_.line({"int x = nondet() % 4, y = ", w_.number(0, 3), ", *ip = &x, (*fp)(int) = twice@;"});
    w_.line({"total@ = 0;"});
    for (unsigned count = 3 + w_.below(8); count > 0; --count)
      w_.line({statement(2)});
    std::string pointer = this->pointer();
    w_.line({"if (", pointer, ") check(",
             Writer::join({value(pointer), " != ", value(pointer), " + ", w_.number(1, 4)}), ");"});
    w_.line({"free(first); free(second);"});
  }

private:
  std::string pointer() { return w_.pick({"a", "b", "c", "(*link)"}); }

  std::string integerPlace(const std::string &p) {
    return w_.pick({"x", "y", "(*ip)", "local.data", p + "->data", p + "->data", p + "->u.word",
                    p + "->u.bytes[" + w_.number(0, 3) + "]", p + "->pair[y & 1]", "((unsigned char *)" + p + ")[1]"});
  }

  /// Small enough that sums of two cannot overflow.
  std::string value(const std::string &p) {
    std::string place = integerPlace(p);
    return w_.pick({w_.number(0, 3), "total@", "(short)" + place, "(short)" + place, "(int)(" + place + " % 5)",
                    "(int)(" + place + " & 6)", "(" + place + " > 1)", "fp(" + place + ")", "(a == " + p + ")",
                    "(unsigned char)((short)" + place + " - 2)", "((short)" + place + " >> 1)",
                    "((short)" + place + " / 3)"});
  }

  std::string condition() {
    return w_.pick({"nondet()", "nondet()", "x == " + w_.number(0, 3), "x < y",
                    Writer::join({pointer(), " == ", pointer()}), pointer(), "*ip > 1"});
  }

  std::string access(const std::string &p) {
    std::string other = w_.pick({"first", "second", "&local"});
    switch (w_.below(12)) {
    case 0:
    case 1:
      return p + "->next = " + pointer() + ";";
    case 2:
      return pointer() + " = " + p + "->next;";
    case 3:
      return w_.pick({"ip = &" + p + "->data;", "link = &" + p + "->next;"});
    case 4:
      return w_.pick({"*" + p + " = *" + other + ";", "memmove(" + other + ", " + p + ", sizeof local);",
                      "memset(" + p + ", 0, sizeof local);", "memset(&" + p + "->u, 1, " + w_.number(1, 4) + ");"});
    case 5:
      return "{ int v = " + value(p) + "; set@(&" + p + "->data, v); }";
    case 6:
      return "{ void *inner = &" + p +
             "->next; c = (struct cell@ *)((char *)inner - __builtin_offsetof(struct cell@, next)); }";
    case 7:
      return Writer::join({"check(", value(p), " != ", w_.number(2, 9), ");"});
    default:
      return Writer::join({integerPlace(p), " = ", value(p), w_.pick({" + ", " - "}), w_.number(0, 2), ";"});
    }
  }

  std::string careless() {
    return w_.pick({"free(" + pointer() + ");", "a = calloc(1, sizeof *a);",
                    "{ struct cell@ inner = {1}; b = &inner; }", "first = 0;", "y = x * 1073741824;"});
  }

  std::string statement(unsigned depth) {
    switch (w_.below(depth > 0 ? 12 : 9)) {
    case 0:
      return Writer::join({pointer(), " = ", w_.pick({pointer(), "&local", "skip@(" + pointer() + ", 2)"}), ";"});
    case 1:
      return w_.pick({"ip = &y;", "link = &a;", "link = &b;", "fp = negated@;", "y = nondet() % 3;"});
    case 2:
      if (!isCareful_)
        return careless();
      [[fallthrough]];
    default: {
      std::string p = pointer();
      return Writer::join({"{ ", isCareful_ || !w_.oneIn(4) ? "if (" + p + ") " : "", access(p), " }"});
    }
    case 9:
    case 10:
      return Writer::join(
          {"if (", condition(), ") { ", statement(depth - 1), " } else { ", statement(depth - 1), " }"});
    case 11:
      return Writer::join({"for (int i = 0; i < ", w_.pick({"2", "3 && nondet()", "100000 && nondet()"}), "; i++) { ",
                           statement(depth - 1), " ", statement(0), " }"});
    }
  }

  Writer &w_;
  bool isCareful_; ///< Whether it frees nothing early, and tests every pointer.
};

} // namespace

void writeRandomStatements(Writer &writer) { StatementWriter(writer).write(); }

} // namespace unheap::differential
