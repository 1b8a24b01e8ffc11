"""What the scripts that run sets of tasks share: finding the tasks, running `unheap batch`, and reading its results."""

import argparse
import json
import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
SV_BENCHMARKS = SHARED / "sv-benchmarks"
TASK_NAMES = ROOT / "benchmarks/sv-benchmarks.txt"

# A set does not say what it is run for, and most of its tasks list two properties.
SET_PROPERTIES = {
    "paper": "unreach-call",
    "reach-extra": "unreach-call",
    "memsafety": "valid-memsafety",
    "memcleanup": "valid-memcleanup",
    "arrays": "valid-memsafety",
}
FORMULAS = {
    "unreach-call": "G ! call(reach_error())",
    "valid-deref": "G valid-deref",
    "valid-free": "G valid-free",
    "valid-memtrack": "G valid-memtrack",
    "valid-memcleanup": "G valid-memcleanup",
    "no-overflow": "G ! overflow",
}
DEFAULT_PROPERTIES = ["unreach-call", "valid-deref", "valid-free"]

Result = dict[str, Any]


@dataclass(frozen=True)
class Task:
    name: str  # FOLDER/NAME
    path: Path
    safe: bool


def add_common_options(parser: argparse.ArgumentParser, timeout: float) -> None:
    parser.add_argument("--timeout", type=float, default=timeout, help="seconds for each task (default: %(default)s)")
    parser.add_argument("--memory-limit", default="2G", help="for each task (default: %(default)s)")
    parser.add_argument("--jobs", type=int, default=1, help="tasks at once (default: %(default)s)")
    parser.add_argument("--out", type=Path, help="keep the results in this folder, and resume from them")
    parser.add_argument("--unheap", default=str(ROOT / "build/bin/unheap"), help="the program to measure")
    add_checkout_option(parser)


def skip_without(path: Path) -> None:
    if not path.exists():
        print(f"skipped: {path} is absent")
        sys.exit(0)


@contextmanager
def work_folder(out: Path | None) -> Iterator[Path]:
    if out:
        out.mkdir(parents=True, exist_ok=True)
        yield out
    else:
        with tempfile.TemporaryDirectory(prefix="unheap-benchmark-") as folder:
            yield Path(folder)


def add_checkout_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--sv-benchmarks", type=Path, default=SV_BENCHMARKS, metavar="FOLDER",
                        help="a checkout of SV-Benchmarks (default: ../shared/sv-benchmarks)")


def public_tasks(set_name: str, checkout: Path = SV_BENCHMARKS) -> list[Task]:
    if checkout == SV_BENCHMARKS and not checkout.exists():
        print("skipped: name a checkout of SV-Benchmarks with --sv-benchmarks")
        sys.exit(0)
    folder = checkout / "c" if (checkout / "c").is_dir() else checkout
    rows = [line.split() for line in TASK_NAMES.read_text().splitlines() if not line.startswith("#")]
    names = [name for name, *sets in rows if set_name in sets]
    if missing := [name for name in names if not (folder / f"{name}.yml").exists()]:
        sys.exit(f"{folder} lacks {len(missing)} of the {len(names)} tasks: {', '.join(missing[:5])}")
    verdict = re.compile(SET_PROPERTIES[set_name] + r"\.prp'?\s+expected_verdict: (true|false)")
    paths = {name: unpreprocessed(folder / f"{name}.yml", name) for name in names}
    return [Task(name, path, verdict.findall(path.read_text()) == ["true"]) for name, path in paths.items()]


def unpreprocessed(path: Path, name: str) -> Path:
    """The task, or where it names NAME.i, a copy that names NAME.c, on which the published figures were measured."""
    text, source = path.read_text(), path.resolve().with_suffix(".c")
    if f"'{path.stem}.i'" not in text or not source.exists():
        return path
    text = text.replace(f"'{path.stem}.i'", f"'{source}'")
    text = re.sub(r"(?<=property_file: )\S+", lambda file: f"'{(source.parent / file[0]).resolve()}'", text)
    copy = ROOT / "build/sv-benchmarks" / f"{name}.yml"
    copy.parent.mkdir(parents=True, exist_ok=True)
    if not copy.exists() or copy.read_text() != text:
        copy.write_text(text)
    return copy


def source_of(task: Task) -> Path:
    name: str = re.findall(r"input_files: *['\"]?([^'\"\n]+)", task.path.read_text())[0]
    return task.path.parent / name


def write_task(path: Path, source: Path, properties: Sequence[str], safe: bool, data_model: str = "LP64") -> None:
    """Writes a task file for a C file, and its property file beside it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    property_file = path.parent / ("+".join(properties) + ".prp")
    formulas = [FORMULAS[name] for name in properties]
    if "unreach-call" in properties:  # The competition's formula leaves out the other ways to fail.
        formulas += ["G ! call(__VERIFIER_error())", "G assert"]
    property_file.write_text("".join(f"CHECK( init(main()), LTL({formula}) )\n" for formula in formulas))
    path.write_text(
        f"format_version: '2.0'\ninput_files: {json.dumps(str(source.resolve()), ensure_ascii=False)}\n"
        f"properties:\n  - property_file: {property_file.name}\n    expected_verdict: {str(safe).lower()}\n"
        f"options:\n  language: C\n  data_model: {data_model}\n")


def labelled_tasks(folder: Path, scratch: Path, properties: Sequence[str] = ()) -> list[Task]:
    """Makes task files for NAME.safe.c and NAME.unsafe.c. Unless `properties` are given, each file is checked for
    those that its first line names, or else for the default ones."""
    tasks = []
    for source in sorted([*folder.rglob("*.safe.c"), *folder.rglob("*.unsafe.c")]):
        first_line = source.read_text(errors="replace").partition("\n")[0]
        named = [name for name in FORMULAS if name in spelt_out(first_line)]
        name = str(folder.resolve().name / source.relative_to(folder)).removesuffix(".c")
        task = Task(name, scratch / f"{name}.yml", name.endswith(".safe"))
        write_task(task.path, source, properties or named or DEFAULT_PROPERTIES, task.safe)
        tasks.append(task)
    return tasks


def spelt_out(properties: str) -> str:
    return properties.replace("valid-memsafety", "valid-deref,valid-free,valid-memtrack")


def spread_sample(tasks: list[Task], size: int | None) -> list[Task]:
    """Evenly spaced, so that every folder has its share."""
    if not size or size >= len(tasks):
        return tasks
    return [tasks[index * len(tasks) // size] for index in range(size)]


def read_results(folder: Path) -> list[Result]:
    with open(folder / "results.jsonl", encoding="utf-8") as lines:
        return [json.loads(line) for line in lines]


def run_batch(options: argparse.Namespace, tasks: Sequence[Task], out: Path, arguments: Sequence[str]) -> list[Result]:
    """The results for `tasks`, each with its `name`. No proof from an earlier run is used."""
    if not tasks:
        sys.exit("no task is selected")
    with tempfile.TemporaryDirectory(prefix="unheap-proofs-") as proofs:
        command = [options.unheap, "batch", *(os.path.relpath(task.path) for task in tasks), "--out", str(out),
                   "--proofs", proofs, "--jobs", str(options.jobs), "--timeout", str(options.timeout),
                   "--memory-limit", options.memory_limit, "--json", *arguments]
        batch = subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8", check=False)
    if batch.returncode not in (0, 1):
        sys.exit(batch.returncode)
    names = {str(task.path.resolve()): task.name for task in tasks}
    results = [json.loads(line) for line in batch.stdout.split("\n") if line]
    return [result | {"name": names[result["path"]]} for result in results]


def is_decided(result: Result) -> bool:
    return result["grade"] in ("correct", "unrated")


def markdown_table(rows: Iterable[Sequence[object]]) -> str:
    """The first row is the heading."""
    cells = [[str(cell) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells)]
    cells.insert(1, ["-" * width for width in widths])
    return "\n".join("| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in cells)
