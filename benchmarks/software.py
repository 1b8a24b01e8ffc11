#!/usr/bin/env python3
"""Verifies the larger SV-COMP tasks that a table lists, cut from AWS C Common, uthash, BusyBox and OpenBSD.

The table's columns, between tabs, are OWNER/NAME, commit, path, property, expected verdict and data model. A bug in a
task that is labelled safe is replayed under AddressSanitizer, and counts as right if the compiled program has it. The
exit code is 1 if a verdict is wrong or unheap fails.
"""

import argparse
import re
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import containers
import libraries
import tasksets
from containers import Outcome, Program


def programs_in(table: Path, checkouts: Path, match: str) -> list[Program]:
    tasksets.skip_without(table)
    programs = []
    for line in table.read_text().splitlines():
        if line.startswith("#") or not re.search(match, line):
            continue
        repository, commit, path, checked, expected, data_model = line.split("\t")
        if not (folder := libraries.checkout_of(repository, commit, checkouts)):
            print(f"skipped: {checkouts} lacks {repository} at {commit}")
            sys.exit(0)
        property_file = table.resolve().parent / "properties" / f"{checked}.prp"
        options = ("--property", str(property_file), "--data-model", data_model)
        programs.append(Program(f"{Path(path).stem} ({checked})", folder, (path,), variant=Path(path).parts[0],
                                expected=expected, options=options))
    return programs


def relabelled(outcome: Outcome, options: argparse.Namespace) -> Outcome:
    program = outcome.program
    if not outcome.is_wrong or outcome.verdict != "unsafe" or not outcome.reason.startswith("valid-"):
        return outcome
    with tempfile.TemporaryDirectory() as folder:
        steps = ([options.unheap, "verify", *program.sources, *program.options, "--harness", f"{folder}/harness.c"],
                 [options.compiler, "-w", "-fsanitize=address", *program.sources, f"{folder}/harness.c", "-o",
                  f"{folder}/program"])
        for step in steps:
            subprocess.run(step, cwd=program.folder, capture_output=True, check=False)
        ran = subprocess.run("./program", shell=True, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True,
                             timeout=60, check=False)
    if not re.search(rb"AddressSanitizer: [\w-]*(overflow|use-after|double-free)", ran.stderr):
        return outcome
    print(f"{program.name} is labelled safe, but fails under AddressSanitizer")
    return replace(outcome, program=replace(program, expected="unsafe", variant="mislabelled"))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", nargs="?", type=Path, default=tasksets.SV_BENCHMARKS / "software.tsv",
                        help="(default: ../shared/sv-benchmarks/software.tsv)")
    libraries.add_checkouts_option(parser)
    containers.add_options(parser)
    parser.add_argument("--compiler", default="clang-19", help="(default: %(default)s)")
    options = parser.parse_args()
    outcomes = containers.outcomes_of(programs_in(options.table, options.checkouts, options.match), options)
    return containers.summarise([relabelled(outcome, options) for outcome in outcomes], options)


if __name__ == "__main__":
    sys.exit(main())
