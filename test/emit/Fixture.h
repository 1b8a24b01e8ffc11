#pragma once

#include "common/Source.h"
#include "unheap/rewrite/emit/Emit.h"

#include <gtest/gtest.h>

namespace unheap::emit {

inline Output emitted(std::string_view source, Target target, const encode::EncodingOptions &options = {},
                      ir::PropertySet properties = ir::defaultProperties) {
  return rewrite(test::programOf(source), properties, options, target);
}

/// Every operation that a target could get wrong, on two inputs. Input 3 selects one, and input 4 is its expected
/// value.
inline constexpr std::string_view arithmeticProgram = R"(
int main(void) {
  int a = nondet(), b = nondet(), which = nondet(), result = 0;
  unsigned u = a, v = b;
  struct { int low : 3; unsigned high : 5; } bits = {a, b};
  switch (which) {
  case 0: result = u + v; break;
  case 1: result = u - v; break;
  case 2: result = u * 7u; break;
  case 3: result = a / 3; break;
  case 4: result = a % 3; break;
  case 5: result = a / -3 + a % -5; break;
  case 6: result = b > 0 || b < -1 ? a / b : 0; break;
  case 7: result = b > 0 || b < -1 ? a % b : 0; break;
  case 8: result = (signed char)a + (unsigned short)b; break;
  case 9: result = u / 3u; break;
  case 10: result = a & b; break;
  case 11: result = a | b; break;
  case 12: result = u ^ v; break;
  case 13: result = (a & 0x5a) + (b & ~7) / 2; break;
  case 14: result = (u | 0x80000001u) ^ 12u; break;
  case 15: result = a >> 3; break;
  case 16: result = u << (v & 15); break;
  case 17: result = a >> (v % 32); break;
  case 18: result = (u < v) + 2 * (_Bool)a + 4 * ((a < 0) == (b < 0)); break;
  case 19: result = bits.low * 100 + bits.high; break;
  case 20: result = ~a; break;
  case 21: result = (long long)a * 5 / 4294967296LL; break;
  }
  assert(result == nondet());
})";
inline constexpr int arithmeticCases = 22;

/// Lists, arrays, inputs in loops, `goto`, `switch` and `free`, under names that mean something to a verifier.
inline constexpr std::string_view awkwardProgram = R"(
struct Stream { int thread; struct Stream *chan; };
int cnt, clock;
static int step(int cnt) { return cnt + ++clock; }
int main(int in) {
  struct Stream *last_addr = 0;
  int _ = 0, R = 0, CHECK = 0, $x = 0, integer = 0, *duration = calloc(in > 0 && in < 9 ? in : 1, sizeof(int));
  while (nondet()) {
    struct Stream *atomic = malloc(sizeof *atomic);
    atomic->thread = step(_++);
    atomic->chan = last_addr;
    last_addr = atomic;
    switch (nondet()) { case 1: R++; case 2: CHECK += R; break; case 3: goto within; }
    duration[R] += $x++ + integer++;
  }
within:
  do {
    struct Stream *next = last_addr->chan;
    assert(last_addr->thread + cnt++ != CHECK + duration[_]);
    free(last_addr);
    last_addr = next;
  } while (last_addr);
})";

} // namespace unheap::emit
