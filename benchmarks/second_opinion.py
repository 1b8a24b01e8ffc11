#!/usr/bin/env python3
"""Proves the safe tasks of a set, and asks another tool to confirm each proof.

    benchmarks/second_opinion.py cvc5
    benchmarks/second_opinion.py seahorn --sample 20

The tool must be on PATH. The limit is on the CPU time of `unheap encode --proof` and the tool together. The exit code
is 1 if the tool refutes a proof and unheap did not warn that it might.
"""

import argparse
import re
import shutil
import statistics
import subprocess
import sys
from collections import Counter
from pathlib import Path

import tasksets
from outside_verifiers import VERIFIERS, Verifier, run
from tasksets import Task

TOOLS = {"cvc5": Verifier("cvc5", [], [], "unsat", "sat"), **VERIFIERS}


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("tool", choices=list(TOOLS))
    parser.add_argument("--set", default="paper", choices=list(tasksets.SET_PROPERTIES))
    parser.add_argument("--match", default="", metavar="REGEX", help="only the tasks whose FOLDER/NAME matches")
    parser.add_argument("--sample", type=int, metavar="N", help="only N tasks, evenly spread")
    parser.add_argument("--timeout", type=float, default=20, help="CPU seconds for each task (default: %(default)s)")
    parser.add_argument("--out", type=Path, help="keep the files in this folder, and reuse the proofs that it has")
    parser.add_argument("--unheap", default=str(tasksets.ROOT / "build/bin/unheap"), help="the program to measure")
    tasksets.add_checkout_option(parser)
    return parser.parse_args()


def opinion_on(task: Task, options: argparse.Namespace, folder: Path) -> tuple[str, float]:
    """What became of the task's proof, and in how many seconds."""
    stem = folder / task.name.replace("/", "-")
    proof, conditions = Path(f"{stem}.proof"), Path(f"{stem}.{'smt2' if options.tool == 'cvc5' else 'c'}")
    subject = [str(task.path), "--property", tasksets.SET_PROPERTIES[options.set], "--proof", str(proof)]
    if not proof.exists() and subprocess.run([options.unheap, "verify", *subject], capture_output=True).returncode:
        return "no proof", 0
    target = "smt" if options.tool == "cvc5" else options.tool
    written = run([options.unheap, "encode", *subject, "--target", target, "-o", conditions], options.timeout)
    if written.exit_code != 0:
        return "not written", written.cpu_seconds
    tool = TOOLS[options.tool]
    checked = run([tool.program, *tool.for_encoded, conditions], options.timeout)
    seconds = written.cpu_seconds + checked.cpu_seconds
    answers = Counter(checked.output.split("\n"))
    if answers[tool.unsafe]:
        return "refuted, with a warning" if "spurious" in written.errors else "REFUTED", seconds
    is_confirmed = answers[tool.safe] == max(conditions.read_text().count("(check-sat)"), 1)
    return "timeout" if seconds >= options.timeout - 0.1 else "confirmed" if is_confirmed else "error", seconds


def main() -> int:
    options = parse_options()
    if not shutil.which(TOOLS[options.tool].program):
        sys.exit(f"{TOOLS[options.tool].program} is not on PATH")
    tasks = [task for task in tasksets.public_tasks(options.set, options.sv_benchmarks)
             if task.safe and re.search(options.match, task.name)]
    opinions = []
    with tasksets.work_folder(options.out) as folder:
        for task in tasksets.spread_sample(tasks, options.sample):
            opinions.append(opinion_on(task, options, folder))
            if opinions[-1][0] != "confirmed":
                print(f"{opinions[-1][0]}: {task.name}", flush=True)
    rows = [[outcome, count, f"{statistics.median(seconds for each, seconds in opinions if each == outcome):.2f}"]
            for outcome, count in Counter(outcome for outcome, _ in opinions).most_common()]
    print(tasksets.markdown_table([["Outcome", "Proofs", "Median CPU s"], *rows]))
    return int(any(outcome == "REFUTED" for outcome, _ in opinions))


if __name__ == "__main__":
    sys.exit(main())
