#!/usr/bin/env python3
"""Measures how time and memory grow when a program of each of four kinds becomes ten times as large.

The exit code is 1 unless every run succeeds, and both grow at most 15 times.
"""

import argparse
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import tasksets
from measuring import least_costs_of

MOST_GROWTH = 15

HEADER = """\
#include <assert.h>
#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);
"""
RECURSIVE = """
int walk@(struct node *list, int depth) {
  if (list == NULL)
    return depth;
  int below = __VERIFIER_nondet_int() ? walk#(list->next, depth + 1) : walk@(list->next, depth);
  assert(list->key == 1);
  return below - list->key;
}
"""
LIST_TYPE = """
struct node@ { int key; struct node@ *next; };
struct node@ *list@;
static void build@(void) {
  while (__VERIFIER_nondet_int()) {
    struct node@ *fresh = malloc(sizeof *fresh);
    fresh->key = @;
    fresh->next = list@;
    list@ = fresh;
  }
}
static void destroy@(void) {
  while (list@ != NULL) {
    struct node@ *rest = list@->next;
    free(list@);
    list@ = rest;
  }
}
"""


def repeated(text: str, count: int) -> str:
    """`@` stands for each number in turn, and `#` for the next one."""
    return "".join(text.replace("@", str(number)).replace("#", str((number + 1) % count)) for number in range(count))


def main_of(body: str) -> str:
    return "int main(void) {\n" + body + "}\n"


def recursive_functions(count: int) -> str:
    return ("struct node { int key; struct node *next; };\n" + repeated("int walk@(struct node *, int);\n", count) +
            repeated(RECURSIVE, count) + main_of(
                "  struct node *list = NULL;\n  while (__VERIFIER_nondet_int()) {\n"
                "    struct node *fresh = malloc(sizeof *fresh);\n    *fresh = (struct node){1, list};\n"
                "    list = fresh;\n  }\n  return walk0(list, 0);\n"))


def list_types(count: int) -> str:
    return repeated(LIST_TYPE, count) + main_of(repeated("  build@();\n", count) + repeated("  destroy@();\n", count))


def additions(count: int) -> str:
    return main_of("  int *p = malloc(sizeof *p), x = __VERIFIER_nondet_int();\n  if (x < 0 || x > 100)\n    return 0;\n"
                   "  *p = 0;\n" + repeated("  *p += x;\n", count) + f"  assert(*p == {count} * x);\n  free(p);\n")


def allocations(count: int) -> str:
    return main_of(repeated("  int *p@ = malloc(sizeof(int));\n  *p@ = __VERIFIER_nondet_int();\n", count) +
                   repeated("  if (*p@ > 0)\n    assert(*p@ != 0);\n  free(p@);\n", count))


@dataclass(frozen=True)
class Kind:
    name: str
    program: Callable[[int], str]
    size: int
    arguments: tuple[str, ...]


KINDS = [
    Kind("mutually recursive functions", recursive_functions, 30, ("encode",)),
    Kind("list types", list_types, 30, ("encode", "--property", "valid-memtrack")),
    Kind("lines of `*p += x`", additions, 60, ("verify",)),
    Kind("allocations", allocations, 200, ("verify",)),
]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="take the best of this many (default: %(default)s)")
    parser.add_argument("--match", default="", metavar="TEXT", help="only the kinds with this in their name")
    parser.add_argument("--out", type=Path, help="keep the generated programs in this folder")
    parser.add_argument("--unheap", default=tasksets.ROOT / "build/bin/unheap", help="the program to measure")
    options = parser.parse_args()

    rows: list[list[object]] = [["Command", "Program", "CPU seconds", "Growth", "Peak MB", "Growth"]]
    holds = True
    with tasksets.work_folder(options.out) as folder:
        for kind in (kind for kind in KINDS if options.match in kind.name):
            sources = [folder / f"{kind.program.__name__}{size}.c" for size in (kind.size, 10 * kind.size)]
            for source, size in zip(sources, (kind.size, 10 * kind.size)):
                source.write_text(HEADER + kind.program(size))
            small, large = least_costs_of([[options.unheap, *kind.arguments, source] for source in sources],
                                          options.repeats)
            growths = large.cpu_seconds / small.cpu_seconds, large.peak_megabytes / small.peak_megabytes
            holds &= small.succeeded and large.succeeded and max(growths) <= MOST_GROWTH
            rows.append([" ".join(kind.arguments), f"{kind.size} and {10 * kind.size} {kind.name}",
                         f"{small.cpu_seconds:.2f} and {large.cpu_seconds:.2f}",
                         f"{growths[0]:.1f}" if small.succeeded and large.succeeded else "failed",
                         f"{small.peak_megabytes:.0f} and {large.peak_megabytes:.0f}", f"{growths[1]:.1f}"])
    print(tasksets.markdown_table(rows))
    return 0 if holds else 1


if __name__ == "__main__":
    sys.exit(main())
