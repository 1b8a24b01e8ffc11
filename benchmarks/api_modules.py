#!/usr/bin/env python3
"""Verifies modules from their headers with --api, for unreach-call and valid-memsafety, and then with a bug in each.

`libraries` takes the modules of benchmarks/api/libraries.json from the checkouts. It works on a copy, into which it
inserts the table's `requires` comments and its bug. `held-out` takes those of benchmarks/api/held-out, whose bugs
-DBUG turns on. Each bug's harness is compiled and run. The exit code is 1 if a module with a bug is called safe.
"""

import argparse
import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import containers
import libraries
import tasksets

HOME = tasksets.ROOT / "benchmarks/api"


@dataclass(frozen=True)
class Module:
    name: str
    folder: Path  # The other paths are relative to it.
    header: str
    files: tuple[str, ...]
    flags: tuple[str, ...] = ()


def insert_precondition(header: Path, function: str, condition: str) -> None:
    prototype = re.compile(rf"^(?=\w[^\n(]*\b{function}\()", re.MULTILINE)
    text, count = prototype.subn(lambda _: f"/*@ requires {condition}; */\n", header.read_text(), count=1)
    if count == 0:
        sys.exit(f"{header.name} does not declare {function}")
    header.write_text(text)


def plant(path: Path, old: str, new: str) -> None:
    if old not in (text := path.read_text()):
        sys.exit(f"{path.name} does not contain '{old}'")
    path.write_text(text.replace(old, new, 1))


def library_twins(options: argparse.Namespace, scratch: Path) -> Iterator[tuple[Module, Module]]:
    tasksets.skip_without(options.checkouts)
    for row in json.loads((HOME / "libraries.json").read_text()):
        checkout = options.checkouts / row["repository"]
        if not re.search(options.match, row["name"]):
            continue
        if not checkout.is_dir():
            print(f"skipped: {row['name']}, since {options.checkouts} lacks {row['repository']}")
            continue
        flags = tuple(flag.replace("@", str(libraries.TASKS.resolve().parent)) for flag in row.get("flags", []))
        safe = Module(row["name"], scratch / row["name"], row["header"], tuple(row["files"]), flags)
        buggy = replace(safe, folder=scratch / f"{safe.name}-bug")
        shutil.copytree(checkout, safe.folder, ignore=shutil.ignore_patterns(".git", "test*"))
        for function, condition in row.get("requires", {}).items():
            insert_precondition(safe.folder / safe.header, function, condition)
        shutil.copytree(safe.folder, buggy.folder)
        file, old, new = row["bug"]
        plant(buggy.folder / file, old, new)
        yield safe, buggy


def held_out_twins(options: argparse.Namespace, _scratch: Path) -> Iterator[tuple[Module, Module]]:
    for header in sorted((HOME / "held-out").glob("*.h")):
        if re.search(options.match, header.stem):
            safe = Module(header.stem, header.parent, header.name, (f"{header.stem}.c",))
            yield safe, replace(safe, flags=("-DBUG",))


def verify(module: Module, options: argparse.Namespace, *more: str) -> dict[str, Any]:
    run = subprocess.run([options.unheap, "verify", *module.files, "--api", module.header, "--json", *more,
                          "--property", "unreach-call,valid-memsafety", "--engine", options.engine, "--jobs",
                          str(options.jobs), "--timeout", str(options.timeout), "--memory-limit", options.memory_limit,
                          "--", *module.flags], cwd=module.folder, capture_output=True, text=True, check=False)
    if run.returncode not in containers.VERDICTS:
        return {"verdict": "error", "seconds": 0, "reason": run.stderr.strip()}
    answer: dict[str, Any] = json.loads(run.stdout)
    return answer


def replays(module: Module, harness: Path) -> bool:
    program = harness.with_suffix("")
    subprocess.run(["cc", "-g", "-w", "-fsanitize=address", *module.flags, *module.files, harness, "-o", program],
                   cwd=module.folder, check=True)
    run = subprocess.run([program], capture_output=True, text=True, timeout=60, check=False)
    return run.returncode != 0 and ("Sanitizer" in run.stderr or "Assertion" in run.stderr)


def main() -> int:
    sets = {"libraries": library_twins, "held-out": held_out_twins}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("set", choices=sets)
    libraries.add_checkouts_option(parser)
    containers.add_options(parser)
    options = parser.parse_args()

    rows: list[list[object]] = [["Module", "Functions covered", "Verdict", "s", "With the bug", "s", "Replays"]]
    with tempfile.TemporaryDirectory() as scratch:
        for safe, buggy in sets[options.set](options, Path(scratch)):
            harness = Path(scratch) / f"{safe.name}-harness.c"
            proof, bug = verify(safe, options), verify(buggy, options, "--harness", str(harness))
            covered, left_out = (len(proof.get("api", {}).get(key, [])) for key in ("covered", "left_out"))
            rows.append([safe.name, f"{covered} of {covered + left_out}", proof["verdict"], f"{proof['seconds']:.1f}",
                         bug["verdict"], f"{bug['seconds']:.1f}",
                         "yes" if bug["verdict"] == "unsafe" and replays(buggy, harness) else "no"])
            print(*rows[-1], proof.get("reason") or proof.get("violation", {}).get("message", ""), sep="  ", flush=True)
    print(f"\nAt {options.timeout:g} s and {options.memory_limit} a run, with --jobs {options.jobs}:\n")
    print(tasksets.markdown_table(rows))
    return int(any(row[4] == "safe" for row in rows))


if __name__ == "__main__":
    sys.exit(main())
