#!/usr/bin/env python3
"""Rewrites the paper's 132 tasks, and compares the time with that of `clang-19 -fsyntax-only` on the same files.

The two take turns on each file. The exit code is 1 unless every task is rewritten, within 1.5 times Clang's total time
and under 200 MB each.
"""

import argparse
import itertools
import sys

import tasksets
from measuring import Cost, least_costs_of

MOST_TIME_RATIO = 1.5
MOST_MEGABYTES = 200


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--encodings", default="R,RW,RWf,RWm", help="(default: %(default)s)")
    parser.add_argument("--targets", default="tricera,seahorn,chc", help="(default: %(default)s)")
    parser.add_argument("--repeats", type=int, default=1, help="take the best of this many (default: %(default)s)")
    parser.add_argument("--sample", type=int, metavar="N", help="only N tasks, evenly spread")
    parser.add_argument("--unheap", default=tasksets.ROOT / "build/bin/unheap", help="the program to measure")
    tasksets.add_checkout_option(parser)
    options = parser.parse_args()
    tasks = tasksets.spread_sample(tasksets.public_tasks("paper", options.sv_benchmarks), options.sample)

    rows: list[list[object]] = [["Encoding", "Target", "Rewritten", "Seconds", "Clang's", "Ratio", "CPU ratio",
                                 "Peak MB"]]
    all_met = True
    for encoding, target in itertools.product(options.encodings.split(","), options.targets.split(",")):
        ours: list[Cost] = []
        clangs: list[Cost] = []
        for task in tasks:
            source = tasksets.source_of(task)
            clang, cost = least_costs_of([["clang-19", "-fsyntax-only", "-w", "-m32", source],
                                          [options.unheap, "encode", source, "--data-model", "ILP32", "--property",
                                           "unreach-call", "--encoding", encoding, "--target", target]],
                                         options.repeats)
            clangs.append(clang)
            ours.append(cost)
            if not cost.succeeded:
                print(f"not rewritten: {task.name} under {encoding} for {target}")
        seconds, clang_seconds = (sum(cost.wall_seconds for cost in costs) for costs in (ours, clangs))
        cpu_ratio = sum(cost.cpu_seconds for cost in ours) / sum(cost.cpu_seconds for cost in clangs)
        rewritten = sum(cost.succeeded for cost in ours)
        peak = max(cost.peak_megabytes for cost in ours)
        rows.append([encoding, target, f"{rewritten} of {len(tasks)}", f"{seconds:.2f}", f"{clang_seconds:.2f}",
                     f"{seconds / clang_seconds:.2f}", f"{cpu_ratio:.2f}", f"{peak:.0f}"])
        all_met &= rewritten == len(tasks) and seconds <= MOST_TIME_RATIO * clang_seconds and peak < MOST_MEGABYTES
    print(tasksets.markdown_table(rows))
    return 0 if all_met else 1


if __name__ == "__main__":
    sys.exit(main())
