#!/usr/bin/env python3
"""Verifies the larger SV-COMP tasks that a table lists, cut from AWS C Common, uthash, BusyBox and OpenBSD.

The table's columns, between tabs, are OWNER/NAME, commit, path, property, expected verdict and data model. The exit code
is 1 if a verdict is wrong or unheap fails.
"""

import argparse
import re
import sys
from pathlib import Path

import containers
import libraries
import tasksets
from containers import Program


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
        options = ("--property", str(table.resolve().parent / "properties" / f"{checked}.prp"), "--data-model", data_model)
        programs.append(Program(f"{Path(path).stem} ({checked})", folder, (path,), variant=Path(path).parts[0],
                                expected=expected, options=options))
    return programs


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", nargs="?", type=Path, default=tasksets.SV_BENCHMARKS / "software.tsv",
                        help="(default: ../shared/sv-benchmarks/software.tsv)")
    libraries.add_checkouts_option(parser)
    containers.add_options(parser)
    options = parser.parse_args()
    return containers.measure(programs_in(options.table, options.checkouts, options.match), options)


if __name__ == "__main__":
    sys.exit(main())
