#!/usr/bin/env python3
"""Verifies each program of a folder, which is safe as it stands, and its twin, which -DBUG makes unsafe.

Both are checked for unreach-call and valid-memsafety. The exit code is 1 if a verdict is wrong or unheap fails.
"""

import argparse
import json
import os
import re
import shutil
import statistics
import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

import measuring
import tasksets

CONTAINERS = tasksets.SHARED / "containers"
WRONG_USAGE, REFUSALS = 2, (3, 4)
VERDICTS = {0: "safe", 10: "unsafe", 20: "unknown"}
DECIDED = ("safe", "unsafe")


@dataclass(frozen=True)
class Program:
    name: str
    folder: Path  # Paths in `sources` and `flags` are relative to it.
    sources: tuple[str, ...]
    flags: tuple[str, ...] = ()
    variant: str = "as written"
    expected: str | None = "safe"  # None if either verdict counts as right.
    options: tuple[str, ...] = ("--property", "unreach-call,valid-memsafety")

    def with_flag(self, flag: str, expected: str | None) -> "Program":
        return replace(self, flags=(*self.flags, flag), variant=flag, expected=expected)


@dataclass(frozen=True)
class Outcome:
    program: Program
    verdict: str  # One of VERDICTS, "refused" or "error"
    engine: str
    seconds: float
    reason: str

    @property
    def is_right(self) -> bool:
        return self.verdict == self.program.expected or (not self.program.expected and self.verdict in DECIDED)

    @property
    def is_wrong(self) -> bool:
        return self.verdict in DECIDED and not self.is_right


def executable(name: str) -> str:
    """Its absolute path, since each program is verified in its own folder."""
    if not (path := shutil.which(name)):
        raise argparse.ArgumentTypeError(f"cannot run {name}")
    return os.path.abspath(path)


def add_options(parser: argparse.ArgumentParser, engine: str = "auto", timeout: float = 60) -> None:
    parser.add_argument("--match", default="", metavar="REGEX", help="only the programs whose name matches")
    parser.add_argument("--engine", default=engine, help="(default: %(default)s)")
    parser.add_argument("--timeout", type=float, default=timeout, help="seconds for each task (default: %(default)s)")
    parser.add_argument("--memory-limit", default="2G", help="for each task (default: %(default)s)")
    parser.add_argument("--jobs", type=int, default=1, help="tasks at once (default: %(default)s)")
    parser.add_argument("--unheap", type=executable, default=str(tasksets.ROOT / "build/bin/unheap"),
                        help="the program to measure")


def add_twin_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--no-twins", action="store_true", help="leave out the runs with -DBUG")


def programs_in(folder: Path, match: str) -> list[Program]:
    tasksets.skip_without(folder)
    names = {str(source.relative_to(folder).with_suffix("")): source for source in sorted(folder.rglob("*.c"))}
    return [Program(name, source.parent.resolve(), (source.name,))
            for name, source in names.items() if re.search(match, name)]


def verify(program: Program, options: argparse.Namespace) -> Outcome:
    command = [options.unheap, "verify", *program.sources, *program.options, "--json",
               "--engine", options.engine, "--timeout", str(options.timeout), "--memory-limit", options.memory_limit,
               "--", *program.flags]
    with (tempfile.TemporaryFile("w+", encoding="utf-8") as output,
          tempfile.TemporaryFile("w+", encoding="utf-8", errors="replace") as errors):
        cost = measuring.cost_of(command, program.folder, output, errors)
        output.seek(0)
        errors.seek(0)
        text, complaint = output.read(), errors.read().strip()
    if cost.exit_code == WRONG_USAGE and complaint.startswith("unheap: "):
        sys.exit(complaint)
    if cost.exit_code not in VERDICTS:
        return Outcome(program, "refused" if cost.exit_code in REFUSALS else "error", "", cost.wall_seconds,
                       complaint.rpartition("error: ")[2] or f"exit code {cost.exit_code}")
    answer = json.loads(text)
    reason = answer.get("reason", "")
    if answer["verdict"] == "unsafe" and program.expected != "unsafe":
        reason = "{property} at line {line}: {message}".format_map(answer["violation"])
    return Outcome(program, answer["verdict"], answer["engine"] or "", cost.wall_seconds, reason)


def totals_of(variant: str, outcomes: Sequence[Outcome]) -> list[object]:
    right = [outcome.seconds for outcome in outcomes if outcome.is_right]
    # What is not decided counts as slower than anything that is.
    median = statistics.median(outcome.seconds if outcome.is_right else float("inf") for outcome in outcomes)
    return [variant, len(outcomes), len(right), sum(seconds <= 1 for seconds in right),
            sum(outcome.is_wrong for outcome in outcomes), sum(outcome.verdict == "error" for outcome in outcomes),
            f"{statistics.median(right):.2f}" if right else "-", f"{median:.2f}" if median < float("inf") else "-"]


def outcomes_of(programs: Sequence[Program], options: argparse.Namespace) -> list[Outcome]:
    """Prints a row as each program is done."""
    if not programs:
        sys.exit("no task is selected")
    width = max(len(program.name) for program in programs)
    outcomes = []
    with ThreadPoolExecutor(options.jobs) as pool:
        for outcome in pool.map(lambda program: verify(program, options), programs):
            outcomes.append(outcome)
            reason = "WRONG " * outcome.is_wrong + " ".join(outcome.reason.split())
            print(f"{outcome.program.name:{width}}  {outcome.program.variant:10}  {outcome.verdict:7}  "
                  f"{outcome.engine:7} {outcome.seconds:6.2f} s  {reason}".rstrip(), flush=True)
    return outcomes


def summarise(outcomes: Sequence[Outcome], options: argparse.Namespace) -> int:
    """Prints the totals, and returns the exit code."""
    variants: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        variants.setdefault(outcome.program.variant, []).append(outcome)
    print(f"\nWith --engine {options.engine}, at {options.timeout:g} s and {options.memory_limit} a task:\n")
    heading = ["Variant", "Tasks", "Right", "Within 1 s", "Wrong", "Errors", "Median s of right", "Median s of all"]
    print(tasksets.markdown_table([heading, *(totals_of(*variant) for variant in variants.items())]))
    return int(any(outcome.is_wrong or outcome.verdict == "error" for outcome in outcomes))


def measure(programs: Sequence[Program], options: argparse.Namespace) -> int:
    return summarise(outcomes_of(programs, options), options)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=CONTAINERS, help="(default: ../shared/containers)")
    add_options(parser)
    add_twin_option(parser)
    options = parser.parse_args()

    programs = programs_in(options.folder, options.match)
    twins = [] if options.no_twins else [program.with_flag("-DBUG", "unsafe") for program in programs]
    return measure([*programs, *twins], options)


if __name__ == "__main__":
    sys.exit(main())
