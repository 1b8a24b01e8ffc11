#!/usr/bin/env python3
"""Checks that the interpreter computes the same checksum as the compiled program, on programs from Csmith.

All of Csmith's default constructs are on. Even seeds use ILP32, where this machine can run it, and odd ones LP64. A
program that does not end natively within a moment is replaced by the next seed's. The exit code is 1 if any program
disagrees, or if more than 5% are refused.
"""

import argparse
import itertools
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import tasksets

HEADERS = Path("/usr/include/csmith")
COMPILER = ["clang-19", "-w", "-O0"]
NATIVE_SECONDS = 0.5
REFUSED = 4


def runs_ilp32(folder: Path) -> bool:
    probe = subprocess.run([*COMPILER, "-m32", "-x", "c", "-", "-o", folder / "probe"], input=b"int main(void) {}",
                           capture_output=True)
    return probe.returncode == 0


def native_output(source: Path, data_model: str) -> str | None:
    """None if the program does not end in time."""
    program = source.with_name("native")
    subprocess.run([*COMPILER, *(["-m32"] if data_model == "ILP32" else []), f"-I{HEADERS}", source, "-o", program],
                   check=True)
    try:
        return subprocess.run([program], capture_output=True, text=True, timeout=NATIVE_SECONDS).stdout
    except subprocess.TimeoutExpired:
        return None


def compare(seed: int, data_model: str, folder: Path, options: argparse.Namespace) -> str:
    source = folder / f"{seed}.c"
    subprocess.run(["csmith", "--seed", str(seed), "--max-funcs", str(options.functions), "-o", source.name],
                   cwd=folder, check=True)
    expected = native_output(source, data_model)
    outcome = "skipped"
    if expected is not None:
        run = subprocess.run([options.interpreter, source, data_model, f"-I{HEADERS}"], capture_output=True, text=True)
        if (run.returncode, run.stdout) != (0, expected):
            print(f"seed {seed}, {data_model}: native {expected!r}, interpreted {run.stdout!r} {run.stderr.strip()}")
            return "refused" if run.returncode == REFUSED else "disagree"
        outcome = "agree"
    source.unlink()
    return outcome


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=1000, help="programs to compare (default: %(default)s)")
    parser.add_argument("--seed", type=int, default=1, help="the first seed (default: %(default)s)")
    parser.add_argument("--functions", type=int, default=4, help="at most, in a program (default: %(default)s)")
    parser.add_argument("--out", type=Path, help="keep the programs that do not agree in this folder")
    parser.add_argument("--interpreter", default=tasksets.ROOT / "build/bin/csmith_interpreter",
                        help="built with the tests, from csmith_interpreter.cpp")
    options = parser.parse_args()
    tasksets.skip_without(Path(shutil.which("csmith") or "/usr/bin/csmith"))
    tasksets.skip_without(HEADERS)

    counts: Counter[str] = Counter()
    with tasksets.work_folder(options.out) as folder:
        data_models = ["ILP32" if runs_ilp32(folder) else "LP64", "LP64"]
        for seed in itertools.count(options.seed):
            if counts.total() - counts["skipped"] >= options.count:
                break
            counts[compare(seed, data_models[seed % 2], folder.resolve(), options)] += 1
    print(f"{options.count} programs: {counts['agree']} agree, {counts['disagree']} disagree, {counts['refused']} are "
          f"refused; {counts['skipped']} more did not end natively")
    return 1 if counts["disagree"] or 20 * counts["refused"] > options.count else 0


if __name__ == "__main__":
    sys.exit(main())
