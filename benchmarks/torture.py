#!/usr/bin/env python3
"""Verifies that the self-checking programs of GCC's torture tests never abort.

Each program has no input, and calls abort() if the compiler gets it wrong. A few rest on what only GCC does, or on
undefined behaviour, so each "unsafe" is confirmed by a run under Clang. The exit code is 1 if one is not, or unheap
fails.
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

TESTS = "llvm/llvm-test-suite/SingleSource/Regression/C/gcc-c-torture/execute"
OLD_C = ("-std=gnu89", "-w", "-Wno-int-conversion", "-Wno-return-mismatch")
ABORT_FAILS = ("-Dabort=reach_error", "-D__builtin_abort=reach_error")


def flags_of(source: Path) -> tuple[str, ...]:
    """Those of the test's own options that change its meaning."""
    options = " ".join(re.findall(r"dg-(?:additional-)?options.*", source.read_text(errors="replace")))
    return tuple(flag for flag in ("-fwrapv", "-fgnu89-inline") if flag in options)


def fails_natively(program: Program, compiler: str) -> bool:
    """Under the sanitizers too, since unheap follows a run past an invalid access."""
    flags = [flag for flag in program.flags if flag not in ABORT_FAILS]
    with tempfile.TemporaryDirectory() as folder:
        for variant in (["-O0"], ["-O2"], ["-O0", "-fsanitize=address"]):
            built = subprocess.run([compiler, *OLD_C, *variant, *flags, *program.sources, "-lm",
                                    "-o", f"{folder}/test"], cwd=program.folder, check=False)
            if built.returncode == 0 and subprocess.run([f"{folder}/test"], cwd=folder, capture_output=True, timeout=60,
                                                        check=False).returncode != 0:
                return True
    return False


def confirmed(outcome: Outcome, compiler: str) -> Outcome:
    if outcome.verdict != "unsafe":
        return outcome
    fails = fails_natively(outcome.program, compiler)
    print(f"{outcome.program.name} {'also fails' if fails else 'does NOT fail'} when Clang compiles it")
    failing = replace(outcome.program, expected="unsafe", variant="fails natively")
    return replace(outcome, program=failing) if fails else outcome


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    libraries.add_checkouts_option(parser)
    containers.add_options(parser)
    parser.add_argument("--compiler", default="clang-19", help="(default: %(default)s)")
    options = parser.parse_args()

    folder = (options.checkouts / TESTS).resolve()
    tasksets.skip_without(folder)
    programs = [Program(source.stem, folder, (source.name,), (*ABORT_FAILS, *flags_of(source)),
                        options=("--property", "unreach-call"))
                for source in sorted(folder.glob("*.c")) if re.search(options.match, source.stem)]
    outcomes = containers.outcomes_of(programs, options)
    return containers.summarise([confirmed(outcome, options.compiler) for outcome in outcomes], options)


if __name__ == "__main__":
    sys.exit(main())
