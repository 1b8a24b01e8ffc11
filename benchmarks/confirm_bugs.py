#!/usr/bin/env python3
"""For each unsafe task of a set: times `unheap verify`, then compiles the program with its harness and runs it."""

import argparse
import json
import re
import resource
import statistics
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import tasksets

# What the compiled program prints when it violates each property.
SYMPTOMS = {
    "unreach-call": r"Assertion .* failed|(reach_error|__VERIFIER_error) is called|the assertion fails",
    "valid-deref": r"AddressSanitizer: (SEGV|[a-z-]*(overflow|underflow|use-after)[a-z-]*|negative-size-param|unknown)",
    "valid-free": r"AddressSanitizer: (attempting|SEGV)",
    "valid-memtrack": r"LeakSanitizer: detected memory leaks",
    "valid-memcleanup": r"LeakSanitizer: detected memory leaks",
    "no-overflow": r"runtime error: ",
}
CONFIRMED = "fails the same way"
CRASHES = "stops at the invalid access"


@dataclass(frozen=True)
class Measurement:
    task: tasksets.Task
    seconds: float
    cpu_seconds: float
    found: bool
    native: str


def children_cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run_natively(task: tasksets.Task, harness: Path, violated: str, compiler: str) -> str:
    """Compiles as the harness's first comment says."""
    text = harness.read_text()
    flags = re.findall(r"cc (-g .*) PROGRAM\.c", text)[0].split()
    program = harness.with_suffix("")
    compiled = subprocess.run([compiler, "-w", *flags, str(tasksets.source_of(task)), str(harness), "-o", str(program)],
                              capture_output=True, text=True, errors="replace", check=False)
    if compiled.returncode != 0:
        return "does not compile: " + compiled.stderr.strip().partition("\n")[0]
    try:
        ran = subprocess.run([str(program)], stdin=subprocess.DEVNULL, capture_output=True, text=True,
                             errors="replace", timeout=60, check=False)
    except subprocess.TimeoutExpired:
        return "does not end"
    if ran.returncode != 0 and re.search(SYMPTOMS[violated], ran.stderr):
        return CONFIRMED
    if "invalid access" in text and re.search(f"{SYMPTOMS['valid-deref']}|{SYMPTOMS['valid-free']}", ran.stderr):
        return CRASHES
    reason = " (the bug rests on uninitialised memory)" if "uninitialised memory" in text else ""
    return ("does not fail" if ran.returncode == 0 else "fails in another way") + reason


def measure(task: tasksets.Task, options: argparse.Namespace, arguments: list[str], folder: Path) -> Measurement:
    harness = folder / (task.name.replace("/", "-") + ".harness.c")
    command = [options.unheap, "verify", str(task.path), "--property", tasksets.SET_PROPERTIES[options.set], "--json",
               "--timeout", str(options.timeout), "--memory-limit", options.memory_limit, "--harness", str(harness)]
    start, cpu_start = time.monotonic(), children_cpu_seconds()
    verified = subprocess.run(command + arguments, capture_output=True, text=True, check=False)
    seconds, cpu_seconds = time.monotonic() - start, children_cpu_seconds() - cpu_start
    verdict = json.loads(verified.stdout or "{}")
    if verdict.get("verdict") != "unsafe":
        return Measurement(task, seconds, cpu_seconds, False, f"not found: {verdict.get('verdict', 'error')}")
    native = run_natively(task, harness, verdict["violation"]["property"], options.cc)
    return Measurement(task, seconds, cpu_seconds, True, native)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, epilog="Other options go to `unheap verify`.")
    parser.add_argument("set", choices=tasksets.SET_PROPERTIES)
    parser.add_argument("--timeout", type=float, default=60, help="seconds for each task (default: %(default)s)")
    parser.add_argument("--memory-limit", default="2G", help="for each task (default: %(default)s)")
    parser.add_argument("--cc", default="cc", help="the C compiler (default: %(default)s)")
    parser.add_argument("--out", type=Path, help="keep the harnesses and programs in this folder")
    parser.add_argument("--unheap", default=str(tasksets.ROOT / "build/bin/unheap"), help="the program to measure")
    tasksets.add_checkout_option(parser)
    options, arguments = parser.parse_known_args()

    tasks = [task for task in tasksets.public_tasks(options.set, options.sv_benchmarks) if not task.safe]
    with tasksets.work_folder(options.out) as folder:
        results = [measure(task, options, arguments, folder.resolve()) for task in tasks]
    rows = [(each.task.name, f"{each.seconds:.2f}", f"{each.cpu_seconds:.2f}", each.native) for each in results]
    print(tasksets.markdown_table([("Task", "Seconds", "CPU seconds", "Compiled with its harness"), *rows]))
    natives = [each.native for each in results]
    print(f"\nfound {sum(each.found for each in results)} of {len(results)}; "
          f"median {statistics.median(each.seconds for each in results):.2f} s "
          f"({statistics.median(each.cpu_seconds for each in results):.2f} s of CPU); "
          f"{natives.count(CONFIRMED)} fail the same way natively, {natives.count(CRASHES)} at an invalid access")
    return 0 if all(native in (CONFIRMED, CRASHES) for native in natives) else 1


if __name__ == "__main__":
    sys.exit(main())
