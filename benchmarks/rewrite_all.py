#!/usr/bin/env python3
"""Rewrites every task of a set under each encoding and for each target, and counts the successes.

    benchmarks/rewrite_all.py
    benchmarks/rewrite_all.py memsafety --encodings RWf --targets seahorn,normalized --compile --cache --tag

Options that are not listed here go to `unheap encode`. The exit code is 1 if a task is not rewritten.
"""

import argparse
import subprocess
import sys
from pathlib import Path

import tasksets
from tasksets import Task


def parse_options() -> tuple[argparse.Namespace, list[str]]:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter,
                                     allow_abbrev=False)
    parser.add_argument("set", nargs="?", default="paper", choices=list(tasksets.SET_PROPERTIES))
    parser.add_argument("--encodings", default="R,RW,RWf,RWm", help="default: %(default)s")
    parser.add_argument("--targets", default="tricera,seahorn,chc", help="default: %(default)s")
    parser.add_argument("--compile", action="store_true", help="also require that Clang accepts the C that is written")
    parser.add_argument("--sample", type=int, metavar="N", help="only N tasks, evenly spread")
    parser.add_argument("--out", type=Path, help="keep the output in this folder")
    parser.add_argument("--unheap", default=str(tasksets.ROOT / "build/bin/unheap"), help="the program to measure")
    tasksets.add_checkout_option(parser)
    return parser.parse_known_args()


def complaint_of(command: list[str]) -> str | None:
    """The first error that a failing command prints."""
    run = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace", check=False)
    if run.returncode == 0:
        return None
    return next((line for line in run.stderr.splitlines() if "error" in line), f"exit code {run.returncode}")


def rewrite(options: argparse.Namespace, task: Task, arguments: list[str], output: Path) -> bool:
    output.parent.mkdir(parents=True, exist_ok=True)
    complaint = complaint_of([options.unheap, "encode", str(task.path), "-o", str(output),
                              "--property", tasksets.SET_PROPERTIES[options.set], *arguments])
    if complaint is None and options.compile and output.suffix == ".c":
        complaint = complaint_of(["clang-19", "-fsyntax-only", str(output)])
    if complaint is not None:
        print(f"{task.name} {' '.join(arguments)}: {complaint}", flush=True)
    return complaint is None


def main() -> int:
    options, extra = parse_options()
    tasks = tasksets.spread_sample(tasksets.public_tasks(options.set, options.sv_benchmarks), options.sample)
    targets = options.targets.split(",")
    rows = [["Encoding", *targets]]
    complete = True
    with tasksets.work_folder(options.out) as folder:
        for encoding in options.encodings.split(","):
            rows.append([encoding])
            for target in targets:
                arguments = ["--encoding", encoding, "--target", target, *extra]
                suffix = ".smt2" if target == "chc" else ".c"
                count = sum(rewrite(options, task, arguments, folder / encoding / target / (task.name + suffix))
                            for task in tasks)
                rows[-1].append(f"{count} of {len(tasks)}")
                complete &= count == len(tasks)
    print(tasksets.markdown_table(rows))
    return 0 if complete else 1


if __name__ == "__main__":
    sys.exit(main())
