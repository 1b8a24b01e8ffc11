#!/usr/bin/env python3
"""Runs unheap and, if it is on PATH, CBMC on the same harnesses, one after the other, and compares their total times.

aws:   the harnesses under verification/cbmc/proofs of awslabs/aws-c-common, unchanged, with the files, stubs and
       macros that their Makefiles name. CBMC gets each Makefile's unwinding limits, and unheap none. They have no
       labels, since a few switch CBMC's checks off around an invalid access.
calls: the `any-calls` harnesses for public libraries, limited to 4 calls, or to 4 bytes of input.

Both tools check assertions and memory accesses. A second total charges the whole timeout for each undecided task.
"""

import argparse
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path

import containers
import libraries
import tasksets
from containers import DECIDED, Outcome, Program

CALLS = 4
VARIABLES = ["HARNESS_ENTRY", "PROOF_SOURCES", "PROJECT_SOURCES", "DEFINES", "INCLUDES", "UNWINDSET",
             "REMOVE_FUNCTION_BODY"]
CBMC_VERDICTS = {0: "safe", 10: "unsafe"}


@dataclass(frozen=True)
class Task:
    program: Program
    cbmc_steps: tuple[tuple[str, ...], ...]  # They run in an empty folder, and the last gives the verdict.


def variables_of(proof: Path) -> dict[str, list[str]]:
    rule = "unheap-variables:\n" + "".join(f"\t$(info {name}=$({name}))\n" for name in VARIABLES)
    text = subprocess.check_output(["make", "-s", "-f", "Makefile", "-f", "-", "unheap-variables"], cwd=proof,
                                   input=rule, text=True)
    values = dict(line.split("=", 1) for line in text.splitlines() if line.partition("=")[0] in VARIABLES)
    return {name: list(dict.fromkeys(shlex.split(value))) for name, value in values.items()}


def aws_task(proof: Path) -> Task:
    named = variables_of(proof)
    entry, flags = named["HARNESS_ENTRY"][0], (*named["DEFINES"], *named["INCLUDES"])
    sources = list(dict.fromkeys(named["PROOF_SOURCES"] + named["PROJECT_SOURCES"]))
    stubs = [source for source in sources if Path(source).parent.name == "stubs"]
    options = ("--entry", entry, "--malloc-may-fail", *(word for stub in stubs for word in ("--stub", stub)))

    compile_to = ("goto-cc", "--export-file-local-symbols", *flags, "-o")
    removals = [word for name in named["REMOVE_FUNCTION_BODY"] for word in ("--remove-function-body", name)]
    limits = ["--unwindset", ",".join(named["UNWINDSET"])] if named["UNWINDSET"] else []
    steps = ((*compile_to, "project.goto", *named["PROJECT_SOURCES"]),
             (*compile_to, "proof.goto", *named["PROOF_SOURCES"]),
             ("goto-instrument", *removals, "project.goto", "kept.goto"),
             ("goto-cc", "--function", entry, "proof.goto", "kept.goto", "-o", "all.goto"),
             ("goto-instrument", "--slice-global-inits", "all.goto", "sliced.goto"),
             ("cbmc", "sliced.goto", "--drop-unused-functions", "--object-bits", "8", "--unwind", "1", *limits))
    return Task(Program(proof.name, proof, tuple(source for source in sources if source not in stubs), flags,
                        expected=None, options=options), steps)


def aws_tasks(options: argparse.Namespace) -> list[Task]:
    proofs = (options.checkouts / "awslabs/aws-c-common/verification/cbmc/proofs").resolve()
    tasksets.skip_without(proofs)
    return [aws_task(makefile.parent) for makefile in sorted(proofs.glob("*/Makefile"))
            if re.search(options.match, makefile.parent.name)]


def call_tasks(options: argparse.Namespace, scratch: Path) -> list[Task]:
    tasks = []
    for program in libraries.programs_in(libraries.TASKS, options.checkouts, libraries.ANY_CALLS, options.match):
        harness = scratch / Path(program.sources[0]).name
        loop = f"for (int calls = 0; calls < {CALLS} && ND(); calls++)"
        harness.write_text(Path(program.sources[0]).read_text().replace("while (ND())", loop))
        sources = (str(harness), *(str(program.folder / source) for source in program.sources[1:]))
        flags = (*(re.sub(r"^-I(?!/)", f"-I{program.folder}/", flag) for flag in program.flags), f"-DLEN={CALLS}")
        # CBMC does not find the limits of loops itself, so it gets the first of these that is enough.
        step = ("cbmc", *sources, *flags, "-D__VERIFIER_assume=__CPROVER_assume", "--no-malloc-may-fail",
                "--memory-leak-check", "--no-signed-overflow-check", "--object-bits", "12", "--unwind")
        tasks.append(Task(replace(program, sources=sources, flags=flags), (step,)))
    return tasks


def run_cbmc(steps: tuple[tuple[str, ...], ...], timeout: float) -> tuple[str, float]:
    """Only the run that decides is timed, not those with too small a limit."""
    with tempfile.TemporaryDirectory() as folder:
        limits = [[str(limit)] for limit in (CALLS + 2, 12, 20, 40, 70)] if steps[-1][-1] == "--unwind" else [[]]
        for limit in limits:
            start = time.perf_counter()
            try:
                for step in (*steps[:-1], (*steps[-1], *limit)):
                    done = subprocess.run(step, cwd=folder, capture_output=True, text=True, errors="replace",
                                          check=False, timeout=start + timeout - time.perf_counter())
            except subprocess.TimeoutExpired:
                return "unknown", timeout
            if not re.search(r"(unwinding assertion|recursion unwinding).*FAILURE", done.stdout):
                return CBMC_VERDICTS.get(done.returncode, "error"), time.perf_counter() - start
    return "unknown", timeout


def compare(tasks: list[Task], outcomes: list[Outcome], timeout: float) -> None:
    print()
    own, theirs = [], []
    for task, outcome in zip(tasks, outcomes):
        verdict, seconds = run_cbmc(task.cbmc_steps, timeout)
        print(f"{task.program.name}: CBMC {verdict} in {seconds:.2f} s, unheap {outcome.verdict} in "
              f"{outcome.seconds:.2f} s" + ", so they DISAGREE" * ({verdict, outcome.verdict} == set(DECIDED)),
              flush=True)
        own.append((outcome.verdict, outcome.seconds))
        theirs.append((verdict, seconds))

    def is_decided(result: tuple[str, float]) -> bool:
        return result[0] in DECIDED

    both = [is_decided(first) and is_decided(second) for first, second in zip(own, theirs)]
    rows: list[list[object]] = [["Tool", "Decided", "Total s", "Total s if refusals time out",
                                 f"Total s on the {sum(both)} that both decide"]]
    for name, results in (("unheap", own), ("CBMC", theirs)):
        rows.append([name, sum(map(is_decided, results)), f"{sum(result[1] for result in results):.1f}",
                     f"{sum(result[1] if is_decided(result) else timeout for result in results):.1f}",
                     f"{sum(result[1] for result, counts in zip(results, both) if counts):.1f}"])
    print(f"\n{tasksets.markdown_table(rows)}")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("set", choices=["aws", "calls"])
    libraries.add_checkouts_option(parser)
    containers.add_options(parser)
    options = parser.parse_args()

    with tempfile.TemporaryDirectory() as scratch:
        tasks = aws_tasks(options) if options.set == "aws" else call_tasks(options, Path(scratch))
        outcomes = containers.outcomes_of([task.program for task in tasks], options)
        if shutil.which("cbmc"):
            compare(tasks, outcomes, options.timeout)
        else:
            print("skipped: the comparison, since cbmc is not on PATH")
    return containers.summarise(outcomes, options)


if __name__ == "__main__":
    sys.exit(main())
