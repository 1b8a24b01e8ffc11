#!/usr/bin/env python3
"""Verifies the harnesses for public C libraries that a table lists, for unreach-call and valid-memsafety.

The table's columns, between tabs, are kind, harness, expected verdict, OWNER/NAME, commit, files and compiler flags.
The harness is beside the table, or is `-` for none. Other paths are relative to the library's checkout, and `@` is the
table's folder. A row of the kind `any-calls` runs three times: with -DFUNC=0, which leaves out its assertions, as
written, and with -DBUG, which makes it unsafe. The exit code is 1 if a verdict is wrong or unheap fails.
"""

import argparse
import re
import shlex
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import containers
import tasksets
from containers import Program

TASKS = tasksets.SHARED / "libraries/tasks.tsv"
ANY_CALLS = "any-calls"


def add_checkouts_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--checkouts", type=Path, default=tasksets.ROOT.parent / "checkouts", metavar="FOLDER",
                        help="holds each library in OWNER/NAME, or in OWNER/NAME@COMMIT (default: ../checkouts)")


def checkout_of(repository: str, commit: str, checkouts: Path) -> Path | None:
    """A folder without Git's records is taken to be at the commit."""
    for folder in (checkouts / f"{repository}@{commit}", checkouts / repository):
        if (folder / ".git").exists():
            if subprocess.check_output(["git", "-C", folder, "rev-parse", "HEAD"], text=True).startswith(commit):
                return folder.resolve()
        elif folder.is_dir():
            return folder.resolve()
    return None


def programs_in(table: Path, checkouts: Path, kind: str, match: str) -> list[Program]:
    tasksets.skip_without(table)
    tasksets.skip_without(checkouts)
    home = table.resolve().parent
    programs = []
    for number, line in enumerate(table.read_text().splitlines(), 1):
        row = line.split("\t")
        if row[0] != kind:
            continue
        if not 5 <= len(row) <= 7:
            sys.exit(f"{table}:{number}: expected 7 columns, and found {len(row)}")
        _, harness, expected, repository, commit, files, flags = row + [""] * (7 - len(row))
        name = repository if harness == "-" else harness.removesuffix(".c")
        if not re.search(match, name):
            continue
        if not (folder := checkout_of(repository, commit, checkouts)):
            print(f"skipped: {name}, since {checkouts} lacks {repository} at {commit}")
            continue
        sources = files.split() if harness == "-" else [str(home / harness), *files.split()]
        programs.append(Program(name, folder, tuple(sources),
                                tuple(flag.replace("@", str(home)) for flag in shlex.split(flags)), expected=expected))
    return programs


def safe_variants_of(program: Program) -> list[Program]:
    """From the one that checks least to the one that checks most."""
    return [program.with_flag("-DFUNC=0", program.expected), replace(program, variant="assertions")]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", nargs="?", type=Path, default=TASKS, help="(default: ../shared/libraries/tasks.tsv)")
    add_checkouts_option(parser)
    parser.add_argument("--kind", default=ANY_CALLS, help="the rows to run (default: %(default)s)")
    containers.add_options(parser)
    containers.add_twin_option(parser)
    options = parser.parse_args()

    programs = programs_in(options.table, options.checkouts, options.kind, options.match)
    if options.kind == ANY_CALLS:
        twins = [] if options.no_twins else [program.with_flag("-DBUG", "unsafe") for program in programs]
        programs = [variant for program in programs for variant in safe_variants_of(program)] + twins
    return containers.measure(programs, options)


if __name__ == "__main__":
    sys.exit(main())
