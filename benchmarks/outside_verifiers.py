#!/usr/bin/env python3
"""Runs the real SeaHorn or TriCera on a set of tasks, after `unheap encode` or without it.

    benchmarks/outside_verifiers.py seahorn paper
    benchmarks/outside_verifiers.py seahorn paper --without-unheap
    benchmarks/outside_verifiers.py tricera paper --sample 40
    benchmarks/outside_verifiers.py tricera benchmarks/crafted
    benchmarks/outside_verifiers.py seahorn generated --sample 1000 --timeout 1

The limit is on the CPU time of all of a task's processes, unheap included. `generated` is a set of buggy programs, for
which scripts/test must have run once. Options that are not listed here go to `unheap encode`. The exit code is 1 if
unheap's output is called safe wrongly, or unsafe wrongly and without a warning.
"""

import argparse
import json
import math
import os
import re
import resource
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

import tasksets
from tasksets import Task

# Only a process that sleeps, or a very busy machine, comes near this.
WALL_SECONDS_PER_CPU_SECOND = 20


@dataclass(frozen=True)
class Verifier:
    program: str
    for_encoded: list[str]
    for_original: list[str]
    safe: str
    unsafe: str


VERIFIERS = {
    "seahorn": Verifier("sea", ["pf", "--inline"], ["pf", "--inline"], "unsat", "sat"),
    "tricera": Verifier("tri", ["-noPP", "-mathArrays", "-abstractPO", "-reachsafety", "-valid-deref"],
                        ["-abstractPO", "-reachsafety"], "SAFE", "UNSAFE"),
}

# Neither tool reads the system's headers as they are meant, so a task without unheap gets these in their place.
REPLACED_LINES = re.compile(r"(?m)^\s*(#\s*include\s*<(assert|stdlib|stdio)\.h>|extern void (abort|__assert_fail)\b).*")
HEADERS = {
    "seahorn": "#define NULL ((void *)0)\n"
               "extern void __VERIFIER_error(void);\n"
               "#define assert(c) do { if (!(c)) __VERIFIER_error(); } while (0)\n"
               "#define __assert_fail(...) __VERIFIER_error()\n"
               "#define __VERIFIER_assert verifier_assert\n"
               "extern void *malloc(__SIZE_TYPE__), *calloc(__SIZE_TYPE__, __SIZE_TYPE__), free(void *);\n"
               "extern void abort(void), exit(int);\n",
    "tricera": "#define NULL 0\n"
               "#define __assert_fail(...) assert(0)\n"
               "#define abort(...) exit(0)\n",
}


@dataclass(frozen=True)
class Run:
    output: str
    errors: str
    cpu_seconds: float
    exit_code: int  # Negative for a signal.

    @property
    def was_killed(self) -> bool:
        """`sea` passes on the negative code of its child."""
        return self.exit_code in (-signal.SIGKILL, 256 - signal.SIGKILL)


@dataclass(frozen=True)
class Result:
    name: str
    expected: str
    answer: str  # safe, unsafe, timeout, refused or error
    cpu_seconds: float
    warned: bool = False
    has_checks: bool = True

    @property
    def grade(self) -> str:
        if self.answer == self.expected:
            return "proved" if self.answer == "safe" else "bug found"
        if self.answer == "unsafe":
            return "spurious, with a warning" if self.warned else "WRONG unsafe"
        return "WRONG safe" if self.answer == "safe" else self.answer


def parse_options() -> tuple[argparse.Namespace, list[str]]:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter,
                                     allow_abbrev=False)
    parser.add_argument("verifier", choices=list(VERIFIERS))
    parser.add_argument("set", help="paper, reach-extra, generated, or a folder of NAME.safe.c, NAME.unsafe.c")
    parser.add_argument("--without-unheap", action="store_true", help="give the verifier each task's own source")
    parser.add_argument("--match", default="", metavar="REGEX", help="only the tasks whose FOLDER/NAME matches")
    parser.add_argument("--sample", type=int, metavar="N", help="only N tasks, evenly spread")
    parser.add_argument("--timeout", type=float, default=20, help="CPU seconds for each task (default: %(default)s)")
    parser.add_argument("--out", type=Path, help="keep the files and results in this folder, and resume from them")
    parser.add_argument("--unheap", default=str(tasksets.ROOT / "build/bin/unheap"), help="the program to measure")
    tasksets.add_checkout_option(parser)
    return parser.parse_known_args()


def select_tasks(options: argparse.Namespace, scratch: Path) -> list[Task]:
    """Only assertions are checked, which SeaHorn alone can do too, unless a generated program names its properties."""
    if options.set in ("paper", "reach-extra"):
        tasks = tasksets.public_tasks(options.set, options.sv_benchmarks)
    elif options.set == "generated":
        sources = scratch / "generated"
        sources.mkdir(exist_ok=True)
        subprocess.run([tasksets.ROOT / "benchmarks/differential", f"--write-buggy={sources}",
                        f"--count={options.sample or 1000}"], check=True)
        tasks = tasksets.labelled_tasks(sources, scratch / "tasks")
    else:
        tasks = tasksets.labelled_tasks(Path(options.set), scratch / "tasks", ["unreach-call"])
    return tasksets.spread_sample([task for task in tasks if re.search(options.match, task.name)], options.sample)


def run(command: Sequence[str | Path], cpu_seconds: float) -> Run:
    """Each process gets the whole limit, so the caller compares the sum with it."""
    def limit() -> None:
        resource.setrlimit(resource.RLIMIT_CPU, (math.ceil(cpu_seconds), math.ceil(cpu_seconds)))
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    with tempfile.TemporaryDirectory(prefix="unheap-verifier-") as folder:
        output, errors = Path(folder, "output"), Path(folder, "errors")
        with output.open("w") as out, errors.open("w") as err:
            process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=out, stderr=err, preexec_fn=limit,
                                       start_new_session=True, env=os.environ | {"TMPDIR": folder})
        backstop = threading.Timer(cpu_seconds * WALL_SECONDS_PER_CPU_SECOND, os.killpg, [process.pid, signal.SIGKILL])
        backstop.start()
        try:
            _, status, usage = os.wait4(process.pid, 0)
        except KeyboardInterrupt:
            os.killpg(process.pid, signal.SIGKILL)
            raise
        finally:
            backstop.cancel()
        return Run(output.read_text(errors="replace"), errors.read_text(errors="replace"),
                   usage.ru_utime + usage.ru_stime, os.waitstatus_to_exitcode(status))


def source_of(task: Task) -> Path:
    name: str = re.findall(r"input_files: *['\"]?([^'\"\n]+)", task.path.read_text())[0]
    return task.path.parent / name


def write_original(task: Task, verifier: str, path: Path) -> None:
    """Expands the task's macros, with `HEADERS` in place of the system's."""
    source = source_of(task)
    text = REPLACED_LINES.sub("", source.read_text())
    subprocess.run(["clang-19", "-E", "-P", "-w", "-m32", "-ffreestanding", "-DEXIT_SUCCESS=0", "-DEXIT_FAILURE=1",
                    "-I", source.parent, "-o", path, "-xc", "-"], input=HEADERS[verifier] + text, text=True, check=True)


def answer_of(verifier: Verifier, solving: Run, seconds_left: float) -> str:
    verdicts = {verifier.safe, verifier.unsafe} & set(solving.output.splitlines())
    if solving.was_killed or solving.cpu_seconds > seconds_left:
        return "timeout"
    if solving.exit_code != 0 or len(verdicts) != 1:
        return "error"
    return "safe" if verifier.safe in verdicts else "unsafe"


def measure(options: argparse.Namespace, passed_on: list[str], task: Task, path: Path) -> Result:
    verifier = VERIFIERS[options.verifier]
    expected = "safe" if task.safe else "unsafe"
    path.parent.mkdir(parents=True, exist_ok=True)
    if options.without_unheap:
        write_original(task, options.verifier, path)
        solving = run([verifier.program, *verifier.for_original, path], options.timeout)
        return Result(task.name, expected, answer_of(verifier, solving, options.timeout), solving.cpu_seconds)

    chosen = ["--property", "unreach-call"] if options.set in tasksets.SET_PROPERTIES else []
    encoding = run([options.unheap, "encode", task.path, "--target", options.verifier, "-o", path, *chosen, *passed_on],
                   options.timeout)
    if encoding.exit_code != 0:
        return Result(task.name, expected, "refused", encoding.cpu_seconds)
    solving = run([verifier.program, *verifier.for_encoded, path], options.timeout)
    return Result(task.name, expected, answer_of(verifier, solving, options.timeout - encoding.cpu_seconds),
                  encoding.cpu_seconds + solving.cpu_seconds, "may be spurious" in encoding.errors,
                  re.search(r"(?m)^ +(CHECK|assert)\((?!eq\(0, 0\))", path.read_text()) is not None)


def print_summary(results: list[Result]) -> None:
    counts = Counter(result.grade for result in results)
    decided = [result for result in results if result.answer == result.expected]
    rows: list[Sequence[object]] = [
        ("Tasks", len(results)),
        ("decided", len(decided)),
        *sorted(counts.items()),
        ("proved with no check left in the file", sum(not result.has_checks for result in decided)),
        ("bug found with a warning", sum(result.answer == "unsafe" and result.warned for result in decided)),
    ]
    print(f"\n{tasksets.markdown_table(rows)}")


def main() -> int:
    options, passed_on = parse_options()
    if shutil.which(VERIFIERS[options.verifier].program) is None:
        print(f"skipped: there is no '{VERIFIERS[options.verifier].program}' on the PATH")
        return 0
    with tasksets.work_folder(options.out) as folder:
        log = folder / "results.jsonl"
        log.touch()
        known = {entry["name"]: Result(**entry) for entry in tasksets.read_results(folder)}
        results = []
        for task in select_tasks(options, folder):
            if task.name not in known:
                known[task.name] = measure(options, passed_on, task, folder / "files" / f"{task.name}.c")
                with log.open("a") as lines:
                    print(json.dumps(asdict(known[task.name])), file=lines)
            results.append(known[task.name])
            print(f"{task.name}: {results[-1].grade}, {results[-1].cpu_seconds:.1f} s", flush=True)
    print_summary(results)
    return int(not options.without_unheap and any(result.grade.startswith("WRONG") for result in results))


if __name__ == "__main__":
    sys.exit(main())
