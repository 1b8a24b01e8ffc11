#!/usr/bin/env python3
"""Measures `unheap encode` on 10,000 and 100,000 lines of generated heap code, beside `clang-19 -fsyntax-only`.

The code is a run of modules. Each has a list type of its own, functions that build, reverse, filter, check and free
such a list, and a test of them that `main` calls, so that every line is reachable. The exit code is 1 unless time and
memory grow at most 12 times, and the time stays within 3 times Clang's. Other options go to `unheap encode`.
"""

import argparse
import sys
from pathlib import Path

import tasksets
from measuring import least_costs_of

MOST_GROWTH = 12
MOST_TIME_RATIO = 3

HEADER = """\
#include <assert.h>
#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);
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


def program_of(lines: int) -> str:
    modules = range(lines // (MODULE.count("\n") + 1))
    calls = "".join(f"  test{number}();\n" for number in modules)
    return HEADER + "".join(MODULE.replace("@", str(number)) for number in modules) + f"int main(void) {{\n{calls}}}\n"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--lines", type=int, default=10_000, help="of the smaller program (default: %(default)s)")
    parser.add_argument("--repeats", type=int, default=7, help="take the best of this many (default: %(default)s)")
    parser.add_argument("--out", type=Path, help="keep the generated programs in this folder")
    parser.add_argument("--unheap", default=tasksets.ROOT / "build/bin/unheap", help="the program to measure")
    options, encode_options = parser.parse_known_args()

    rows: list[list[object]] = [["Lines", "Seconds", "CPU seconds", "Peak MB", "Clang's seconds", "Ratio"]]
    costs, ratios = [], []
    with tasksets.work_folder(options.out) as folder:
        for lines in (options.lines, 10 * options.lines):
            source = folder / f"{lines}.c"
            source.write_text(program_of(lines))
            clang, cost = least_costs_of([["clang-19", "-fsyntax-only", source],
                                          [options.unheap, "encode", source, *encode_options]], options.repeats)
            if not (clang.succeeded and cost.succeeded):
                sys.exit(f"the program of {lines} lines was not rewritten")
            costs.append(cost)
            ratios.append(cost.wall_seconds / clang.wall_seconds)
            rows.append([lines, f"{cost.wall_seconds:.2f}", f"{cost.cpu_seconds:.2f}", f"{cost.peak_megabytes:.0f}",
                         f"{clang.wall_seconds:.2f}", f"{ratios[-1]:.2f}"])
    growths = [costs[1].wall_seconds / costs[0].wall_seconds, costs[1].peak_megabytes / costs[0].peak_megabytes]
    print(tasksets.markdown_table(rows))
    print(f"\nTime grows {growths[0]:.1f} times, and memory {growths[1]:.1f} times.")
    return 0 if max(growths) <= MOST_GROWTH and max(ratios) <= MOST_TIME_RATIO else 1


if __name__ == "__main__":
    sys.exit(main())
