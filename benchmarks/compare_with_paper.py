#!/usr/bin/env python3
"""Reruns the paper's comparison on its 132 tasks, with every engine, encoding and extension alone. Prints a table of
what each decides beside the paper's columns, and writes it, report.html and report.csv into the output folder.

It resumes when it is run again. At worst it takes 20 configurations times 132 tasks times --timeout, over --jobs.
"""

import argparse
import csv
import json
import os
import platform
import subprocess
import sys
from pathlib import Path

import tasksets
from tasksets import Result, Task, is_decided

PAPER_LIMITS = "900 s for each task on a Core i7-7800X, with TriCera as the encodings' solver"
PAPER_VERDICTS = {"T": "safe", "F": "unsafe", "U": "unknown"}


def paper_results(tasks: list[Task], path: Path) -> list[Result]:
    """The paper's table as results with no times. Without the table, the paper's column stays empty."""
    if not path.exists():
        return []
    with open(path, newline="") as table:
        rows = {row.pop("task"): row for row in csv.DictReader(table, delimiter="\t")}
    results = []
    for task in tasks:
        expected = rows[task.name].pop("expected")
        for column, letter in rows[task.name].items():
            verdict = PAPER_VERDICTS[letter]
            grade = "unknown" if verdict == "unknown" else "correct" if verdict == expected else "wrong"
            results.append({
                "results_version": 1, "version": 1, "task": os.path.relpath(task.path), "name": task.name,
                "path": str(task.path.resolve()), "configuration": f"{column} (paper)", "expected": expected,
                "verdict": verdict, "grade": grade, "engine": None, "encoding": None, "seconds": 0,
                "properties": ["unreach-call"], "assumptions": [], "options": "from the paper's table; 900 s"})
    return results


def tally(results: list[Result]) -> str:
    decided = {result["name"]: result["verdict"] for result in results if is_decided(result)}
    safe = sum(verdict == "safe" for verdict in decided.values())
    wrong = sum(result["grade"] == "wrong" for result in results)
    return f"{len(decided)} ({safe} + {len(decided) - safe})" + (f", {wrong} WRONG" if wrong else "") if results else ""


def comparison_table(ours: list[Result], theirs: list[Result]) -> str:
    def column(results: list[Result], name: str) -> list[Result]:
        return [result for result in results if result["configuration"].removesuffix(" (paper)") == name]

    names = dict.fromkeys(result["configuration"].removesuffix(" (paper)") for result in ours + theirs)
    rows = [[name, tally(column(ours, name)), tally(column(theirs, name))] for name in names]
    return tasksets.markdown_table([["Configuration", "unheap (safe + unsafe)", "Paper (safe + unsafe)"], *rows,
                                    ["Any", tally(ours), tally(theirs)]])


def processor_name() -> str:
    for line in Path("/proc/cpuinfo").read_text().split("\n"):
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.machine()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--presets", default="engines,paper,extensions", help="(default: %(default)s)")
    parser.add_argument("--sample", type=int, metavar="N", help="only N tasks, evenly spread")
    parser.add_argument("--paper-table", type=Path, default=tasksets.SV_BENCHMARKS / "paper-results.tsv",
                        help="the paper's results, with columns task, expected, and T, F or U for each tool")
    tasksets.add_common_options(parser, timeout=60)
    parser.set_defaults(out=tasksets.ROOT / "build/comparison")
    options = parser.parse_args()
    out: Path = options.out

    tasks = tasksets.spread_sample(tasksets.public_tasks("paper", options.sv_benchmarks), options.sample)
    presets = [argument for name in options.presets.split(",") for argument in ("--preset", name)]
    ours = tasksets.run_batch(options, tasks, out / "unheap", ["--property", "unreach-call", *presets])
    theirs = paper_results(tasks, options.paper_table)
    # The folder may hold more than this run asked for, and the report shows only this run.
    merged = out / "merged.jsonl"
    merged.write_text("".join(json.dumps(result) + "\n" for result in ours + theirs))
    subprocess.run([options.unheap, "report", merged, "-o", out / "report.html", "--csv", out / "report.csv",
                    "--title", "unheap and the paper"], check=True)

    text = (f"{comparison_table(ours, theirs)}\n\nDecided, of {len(tasks)} tasks. unheap: {options.timeout:g} s and "
            f"{options.memory_limit} for each task, {options.jobs} at once, on {len(os.sched_getaffinity(0))} cores "
            f"({processor_name()}), with Spacer as the encodings' solver. Paper: {PAPER_LIMITS}.\n")
    (out / "table.md").write_text(text)
    print(f"\n{text}\nThe report is {out / 'report.html'}")
    return int(any(result["grade"] == "wrong" for result in ours))


if __name__ == "__main__":
    sys.exit(main())
