#!/usr/bin/env python3
"""Measures how CPU time and peak memory grow when a generated program gets ten times as large.

The exit code is 1 if either grows more than 15 times, or if a run ends with another verdict than it should.
"""

import argparse
import re
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import tasksets
from measuring import least_costs_of

MOST_GROWTH = 15
UNSAFE_EXIT_CODE = 10

# A text with `@` is repeated, with its number for `@` and the next one in a ring for `$`. `#` stands for the size, and
# `BUG` for 1 in the buggy twin and otherwise 0.
HEADER = """\
#include <assert.h>
#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);
struct node { int key; struct node *next; };
"""
MODULE = """
struct node@ {
  int key;
  int weight;
  struct node@ *next;
};

static struct node@ *build@(void) {
  struct node@ *head = NULL;
  while (__VERIFIER_nondet_int()) {
    struct node@ *fresh = malloc(sizeof *fresh);
    fresh->key = @;
    fresh->weight = __VERIFIER_nondet_int();
    fresh->next = head;
    head = fresh;
  }
  return head;
}

static struct node@ *reverse@(struct node@ *list) {
  struct node@ *done = NULL;
  while (list != NULL) {
    struct node@ *rest = list->next;
    list->next = done;
    done = list;
    list = rest;
  }
  return done;
}

static void filter@(struct node@ *list) {
  while (list != NULL && list->next != NULL) {
    struct node@ *next = list->next;
    if (next->weight < 0) {
      list->next = next->next;
      free(next);
    } else {
      list = next;
    }
  }
}

static void destroy@(struct node@ *list) {
  while (list != NULL) {
    struct node@ *rest = list->next;
    free(list);
    list = rest;
  }
}

static void test@(void) {
  struct node@ *list = reverse@(build@());
  filter@(list);
  for (struct node@ *p = list; p != NULL; p = p->next)
    assert(p->key == @);
  destroy@(list);
}
"""
RECURSIVE = {
    "ints": "int f@(int n, struct node *p) { if (n <= 0) return @; int a = n % 7; return f$(n - 1, 0) + a; }",
    "walk": "int f@(int n, struct node *p) { if (!p) return 0; int r = f$(n, p->next); return r + p->key; }",
    "build": "int f@(int n, struct node *p) { if (n <= 0) return p->key; struct node *q = malloc(sizeof *q);"
             " q->key = @; q->next = p; int r = f$(n - 1, q); free(q); return r; }",
    "locals": "int f@(int n, struct node *p) { struct node q = {@, p}; return n > 0 ? f$(n - 1, &q) : p->key; }",
    "twice": "int f@(int n, struct node *p) { return n <= 0 ? p->key : f$(n - 1, p) + f0(n - 2, p); }",
}
LIST_TYPE = "struct node@ { int key; struct node@ *next; };"
LIST_USE = """struct node@ *list@ = NULL;
while (__VERIFIER_nondet_int()) { struct node@ *n = malloc(sizeof *n); n->key = @; n->next = list@; list@ = n; }
for (struct node@ *p = list@; p; p = p->next) assert(p->key == @);"""
LIST_FREE = "while (list@) { struct node@ *rest = list@->next; free(list@); list@ = rest; }"

ADD = ["*p = 0;", "*p += x; // @", "assert(*p == (# + BUG) * x);"]
SMALL = "int x = __VERIFIER_nondet_int(), *p = malloc(sizeof *p); if (x < 0 || x > 100) return 0;"
ADDITIONS = {
    "small": [SMALL, *ADD],
    "signed": ["int x = __VERIFIER_nondet_int(), *p = malloc(sizeof *p);", *ADD],
    "unsigned": ["unsigned x = __VERIFIER_nondet_int(), *p = malloc(sizeof *p);", *ADD],
    "local": ["int x = __VERIFIER_nondet_int(), sum, *p = &sum;", *ADD],
    "either": ["int x = __VERIFIER_nondet_int() % 100, a, b, *p = __VERIFIER_nondet_int() ? &a : &b;", *ADD],
    "asserted": [SMALL, "*p = 0;", "*p += x; assert(*p >= x); // @", ADD[-1]],
}
START = "struct node *list = 0, *all[#]; int x = __VERIFIER_nondet_int();"
PUSH = "{ struct node *n = malloc(sizeof *n); n->key = x; n->next = list; list = n; }"
DRAIN = "while (list) { struct node *n = list; assert(n->key == (x ^ BUG)); list = n->next; free(n); }"
ALLOCATIONS = {
    "apart": [START, "int *p@ = malloc(sizeof(int)); *p@ = x;", "assert(*p@ == (x ^ BUG)); free(p@);"],
    "linked": [START, PUSH + " // @", DRAIN],
    "loop": [START, "for (int i = 0; i < #; i++)" + PUSH, DRAIN],
    "array": [START, "all[@] = malloc(sizeof **all); all[@]->key = x;",
              "for (int i = 0; i < #; i++) { assert(all[i]->key == (x ^ BUG)); free(all[i]); }"],
    "inputs": [START, PUSH + " if ((list->key = __VERIFIER_nondet_int()) < 0) abort(); // @",
               DRAIN.replace("== (x ^ BUG)", ">= BUG")],
}


def repeated(text: str, count: int) -> str:
    return "".join(text.replace("@", str(n)).replace("$", str((n + 1) % count)) + "\n" for n in range(count))


def in_main(body: str) -> str:
    return f"int main(void) {{\n{body}\n}}\n"


def modules(lines: int) -> str:
    count = lines // (MODULE.count("\n") + 1)
    return repeated(MODULE, count) + in_main(repeated("test@();", count))


def recursion(function: str, count: int, entries: int = 1) -> str:
    calls = repeated("assert(f@(__VERIFIER_nondet_int(), &first) >= 0);", min(entries, count))
    return (repeated("int f@(int n, struct node *p);", count) + repeated(function, count)
            + in_main("struct node first = {0, 0};\n" + calls))


def lists(phases: list[str], count: int) -> str:
    return repeated(LIST_TYPE, count) + in_main("".join(repeated(phase, count) for phase in phases))


def straight_line(phases: list[str], bug: int, count: int) -> str:
    body = "".join(repeated(phase, count) if "@" in phase else phase + "\n" for phase in phases)
    return in_main(body.replace("#", str(count)).replace("BUG", str(bug)))


@dataclass(frozen=True)
class Case:
    name: str
    size: int
    program: Callable[[int], str]
    arguments: list[str]
    exit_code: int = 0


def cases() -> Iterator[Case]:
    yield Case("modules", 10_000, modules, ["encode"])
    for target in ("tricera", "seahorn", "chc", "normalized"):
        encode = ["encode", "--target", target]
        for name, function in RECURSIVE.items():
            yield Case(f"recursion-{name}-{target}", 30, partial(recursion, function), encode)
        yield Case(f"recursion-entries-{target}", 30, partial(recursion, RECURSIVE["ints"], entries=300), encode)
        # Each loop's predicate takes the variables of every list, so Horn clauses cannot be linear in these.
        for goal in ("memtrack", "memsafety") if target != "chc" else ():
            tracking = [*encode, "--property", f"valid-{goal}"]
            yield Case(f"lists-modules-{goal}-{target}", 30, lambda count: modules(60 * count), tracking)
            yield Case(f"lists-in-turn-{goal}-{target}", 30, partial(lists, [LIST_USE + LIST_FREE]), tracking)
            yield Case(f"lists-at-once-{goal}-{target}", 30, partial(lists, [LIST_USE, LIST_FREE]), tracking)
    for kind, size, variants in (("additions", 60, ADDITIONS), ("allocations", 200, ALLOCATIONS)):
        for name, phases in variants.items():
            safe, unsafe = partial(straight_line, phases, 0), partial(straight_line, phases, 1)
            yield Case(f"{kind}-{name}-safe", size, safe, ["verify"])
            yield Case(f"{kind}-{name}-unsafe", size, unsafe, ["verify"], UNSAFE_EXIT_CODE)
            # With inputs there is a path for each allocation, and each path's end looks at all of its blocks.
            if kind == "allocations" and name != "inputs":
                yield Case(f"{kind}-{name}-memsafety", size, safe, ["verify", "--property", "valid-memsafety"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("pattern", nargs="?", default="", help="measure only the cases whose name matches this")
    parser.add_argument("--repeats", type=int, default=3, help="take the best of this many (default: %(default)s)")
    parser.add_argument("--out", type=Path, help="keep the generated programs in this folder")
    parser.add_argument("--unheap", default=tasksets.ROOT / "build/bin/unheap", help="the program to measure")
    options = parser.parse_args()

    rows: list[list[object]] = [["Case", "Size", "CPU seconds", "Growth", "Peak MB", "Growth", "Holds"]]
    with tasksets.work_folder(options.out) as folder:
        for case in (case for case in cases() if re.search(options.pattern, case.name)):
            commands = []
            for size in (case.size, 10 * case.size):
                source = folder / f"{case.name}-{size}.c"
                source.write_text(HEADER + case.program(size))
                commands.append([options.unheap, *case.arguments, source])
            small, large = least_costs_of(commands, options.repeats)
            time, memory = large.cpu_seconds / small.cpu_seconds, large.peak_megabytes / small.peak_megabytes
            holds = small.exit_code == large.exit_code == case.exit_code and max(time, memory) <= MOST_GROWTH
            rows.append([case.name, case.size, f"{small.cpu_seconds:.2f}, {large.cpu_seconds:.2f}", f"{time:.1f}",
                         f"{small.peak_megabytes:.0f}, {large.peak_megabytes:.0f}", f"{memory:.1f}",
                         "yes" if holds else "no"])
    print(tasksets.markdown_table(rows))
    return int(any(row[-1] == "no" for row in rows))


if __name__ == "__main__":
    sys.exit(main())
