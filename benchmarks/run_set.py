#!/usr/bin/env python3
"""Runs a set of tasks, and prints what is decided, wrong and undecided, and how quickly.

    benchmarks/run_set.py paper
    benchmarks/run_set.py paper --engine horn --encoding RWf --cache --tag --timeout 10 --sample 20
    benchmarks/run_set.py paper --only unsafe --engine learn --withhold-failing-runs
    benchmarks/run_set.py benchmarks/crafted

Options that are not listed here go to `unheap batch`. The exit code is 1 if a verdict is wrong.
"""

import argparse
import re
import statistics
import sys
from collections import defaultdict
from pathlib import Path

import tasksets
from tasksets import Result, Task, is_decided


def parse_options() -> tuple[argparse.Namespace, list[str]]:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter,
                                     allow_abbrev=False)
    parser.add_argument("set", help=", ".join(tasksets.SET_PROPERTIES) + ", or a folder of NAME.safe.c, NAME.unsafe.c")
    parser.add_argument("--property", help="names, with commas between them, in place of the set's own")
    parser.add_argument("--only", choices=["safe", "unsafe"], help="only the tasks with this expected verdict")
    parser.add_argument("--match", default="", metavar="REGEX", help="only the tasks whose FOLDER/NAME matches")
    parser.add_argument("--sample", type=int, metavar="N", help="only N tasks, evenly spread")
    tasksets.add_common_options(parser, timeout=60)
    return parser.parse_known_args()


def select_tasks(options: argparse.Namespace, scratch: Path) -> tuple[list[Task], list[str]]:
    """The tasks, and the arguments that choose their property."""
    set_name = Path(options.set).name.removesuffix(".set")
    if set_name in tasksets.SET_PROPERTIES and not Path(options.set).is_dir():
        tasks = tasksets.public_tasks(set_name, options.sv_benchmarks)
        arguments = ["--property", options.property or tasksets.SET_PROPERTIES[set_name]]
    else:
        folder = Path(options.set)
        if folder.resolve().is_relative_to(tasksets.SHARED.resolve()):
            tasksets.skip_without(tasksets.SHARED)
        properties = tasksets.spelt_out(options.property).split(",") if options.property else []
        if not folder.is_dir() or not set(properties) <= set(tasksets.FORMULAS):
            sys.exit(f"no such set, folder or property: {options.set} {options.property or ''}")
        tasks = tasksets.labelled_tasks(folder, scratch, properties)
        arguments = []
    tasks = [task for task in tasks if re.search(options.match, task.name)]
    tasks = [task for task in tasks if options.only in (None, "safe" if task.safe else "unsafe")]
    return tasksets.spread_sample(tasks, options.sample), arguments


def median(results: list[Result], key: str) -> str:
    return f"{statistics.median(result[key] for result in results):.2f}" if results else "-"


def summary_row(label: str, results: list[Result]) -> list[object]:
    decided = [result for result in results if is_decided(result)]
    wrong = sum(result["grade"] == "wrong" for result in results)
    within = [sum(result["wall_seconds"] <= limit for result in decided) for limit in (1, 2)]
    peak = max(result["peak_memory_bytes"] for result in results) >> 20
    return [label, len(results), len(decided), wrong, len(results) - len(decided) - wrong, *within,
            median(decided, "wall_seconds"), median(decided, "cpu_seconds"), peak]


def explanation(result: Result) -> str:
    if "violation" in result:
        violation = result["violation"]
        return f"unsafe ({violation['property']}, line {violation['line']})"
    lines = result.get("reason", result["verdict"]).split("\n")
    return str(next((line for line in lines if "error: " in line), lines[0]))[:200]


def print_summary(results: list[Result]) -> None:
    for result in results:
        if not is_decided(result):
            label = "WRONG" if result["grade"] == "wrong" else "undecided"
            print(f"{label}: {result['name']}, expected {result.get('expected_violation', result['expected'])}: "
                  f"{explanation(result)}")

    groups = defaultdict(list)
    for result in results:
        groups[0, str(Path(result["name"]).parent)].append(result)
        groups[1, f"expected {result['expected']}"].append(result)
        if is_decided(result):
            groups[2, f"by {result['engine']}"].append(result)
        groups[3, "all"].append(result)
    heading = ["", "Tasks", "Decided", "Wrong", "Undecided", "In 1 s", "In 2 s", "Median s", "Median CPU s", "Peak MiB"]
    rows = [summary_row(label, group) for (_, label), group in sorted(groups.items())]
    print(f"\n{results[0]['options']}\n\n{tasksets.markdown_table([heading, *rows])}\n")


def main() -> int:
    options, passed_on = parse_options()
    with tasksets.work_folder(options.out) as folder:
        tasks, arguments = select_tasks(options, folder / "tasks")
        results = tasksets.run_batch(options, tasks, folder, arguments + passed_on)
    for configuration in dict.fromkeys(result["configuration"] for result in results):
        print_summary([result for result in results if result["configuration"] == configuration])
    return int(any(result["grade"] == "wrong" for result in results))


if __name__ == "__main__":
    sys.exit(main())
