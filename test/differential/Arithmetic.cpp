// Programs of the arithmetic that a compiler narrows, masks or turns into switches. Their inputs have few values, so a
// slip in the meaning of one operation is likely to hide the bug.
#include "Generator.h"
#include "Writer.h"

namespace unheap::differential {
namespace {

class ArithmeticWriter {
public:
  explicit ArithmeticWriter(Writer &writer) : w_(writer) {}

  void write() {
    for (const char *name : {"x", "y"}) {
      w_.line({"int ", name, "0 = nondet();"});
      w_.line({"if (", name, "0 < -3 || ", name, "0 > 3) return 0;"});
      w_.line({type(), " ", name, " = ", name, "0 + ", landmark(), ";"});
    }
    for (unsigned count = 1 + w_.below(2); count > 0; --count)
      w_.line({statement()});
    w_.line({"long long ", checksumName, " = ", value(2), ";"});
    w_.line({"check(", checksumName, " != ", unreachableChecksum, ");"});
  }

private:
  std::string type() {
    return w_.pick({"signed char", "unsigned char", "short", "unsigned short", "int", "unsigned", "long long"});
  }

  std::string landmark() {
    return w_.pick({"0", "5", "-9", "127", "130", "200", "256", "-128", "32767", "40000", "65536", "-32768",
                    "2147483647LL", "-2147483648LL", "4294967296LL", "8589934592LL"});
  }

  std::string variable() { return w_.pick({"x", "y"}); }
  std::string factor() { return w_.pick({"2", "3", "4", "7", "10", "100", "256", "-3", "-8"}); }

  std::string condition() {
    std::string v = variable();
    return w_.pick({Writer::join({v, w_.pick({" < ", " > ", " == ", " != "}), landmark()}), "x < y",
                    Writer::join({v, " == ", landmark(), " || ", v, " == ", landmark()}),
                    Writer::join({v, " >= ", landmark(), " && ", v, " <= ", landmark()}), "x == 0 && y == 0"});
  }

  std::string value(unsigned depth) {
    if (depth == 0)
      return variable();
    std::string inner = value(depth - 1);
    return '(' +
           w_.pick({Writer::join({inner, w_.pick({" / ", " % "}), factor()}),
                    Writer::join({inner, w_.pick({" / ", " % ", " * "}), factor()}),
                    Writer::join({inner, w_.pick({" + ", " - "}), variable()}), Writer::join({"(", type(), ")", inner}),
                    Writer::join({inner, " >> ", w_.number(1, 9)}),
                    Writer::join({inner, w_.pick({" & ", " | ", " ^ "}), w_.pick({"1", "6", "255", "~3"})}),
                    Writer::join({inner, " < 0 ? -", inner, " : ", inner}),
                    Writer::join({condition(), " ? ", inner, " : ", landmark()})}) +
           ')';
  }

  std::string assignment() { return Writer::join({variable(), " = ", value(1), ";"}); }

  std::string statement() {
    return w_.pick({assignment(), Writer::join({"if (", condition(), ") ", assignment()}),
                    Writer::join({"for (int i = 0; i < x0; i++) ", variable(), " += ", factor(), ";"}),
                    Writer::join({"switch ((unsigned char)", variable(), ") { case 200: ", assignment(),
                                  " break; case 130: ", assignment(), " case 3: ", assignment(),
                                  " break; case 255: return 0; }"})});
  }

  Writer &w_;
};

} // namespace

GeneratedProgram generateArithmetic(std::uint64_t seed) {
  Writer writer(seed, std::nullopt);
  ArithmeticWriter(writer).write();
  return {seed, Label::Unlabelled, writer.text()};
}

} // namespace unheap::differential
