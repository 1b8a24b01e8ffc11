#!/usr/bin/env python3
"""Plants bugs in each container or library that an engine proves, and checks that it calls none of them safe.

A mutant differs in one token or statement of the program, or of the part of the library that its harness reaches. It
counts only if some native run on random inputs fails an assertion, or is stopped by AddressSanitizer or LeakSanitizer,
with no signed overflow on the way. A library is taken with its assertions if they are proved, and otherwise with
-DFUNC=0. The exit code is 1 if a mutant is called safe, a proved program fails natively, or unheap fails.
"""

import argparse
import random
import re
import resource
import shutil
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from pathlib import Path

import containers
import libraries
import tasksets
from containers import Outcome, Program
from mutation_control import Mutation, mutations_of

EVERYTHING = [containers.CONTAINERS, tasksets.ROOT / "benchmarks/containers", libraries.TASKS,
              tasksets.ROOT / "benchmarks/bounded/tasks.tsv"]
# A trap ends a run without an error, since a verdict may assume that there is no overflow.
SANITIZERS = ["-fsanitize=address,signed-integer-overflow,shift,integer-divide-by-zero",
              "-fsanitize-undefined-trap-on-error"]


class NativeOracle:
    def __init__(self, compiler: str, runs: int, folder: Path) -> None:
        self.compiler = [compiler, "-w", "-O0"]
        self.runs = runs
        self.runner = folder / "runner.o"
        source = Path(__file__).with_name("mutation_runner.c")
        if subprocess.run([*self.compiler, "-DCONTAINERS", "-c", source, "-o", self.runner], check=False).returncode:
            sys.exit(f"can {compiler} build with sanitizers (Debian's libclang-rt-19-dev)?")

    def compile(self, program: Program, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
        return subprocess.run([*self.compiler, *program.flags, *program.sources, *arguments], cwd=program.folder,
                              capture_output=True, encoding="latin-1", check=False)

    def own_files(self, program: Program) -> list[Path]:
        """The sources and headers in its folder, which leaves out a library's harness."""
        words = self.compile(program, "-MM").stdout.split()
        return sorted({Path(word) for word in words if (program.folder / word).is_file()
                       and (program.folder / word).resolve().is_relative_to(program.folder)})

    def reached_lines(self, program: Program) -> set[tuple[Path, int]]:
        """Those with code that is left when the linker has dropped the functions that main does not reach."""
        self.compile(program, "-g", "-ffunction-sections", "-Wl,--gc-sections,--unresolved-symbols=ignore-all",
                     "-no-pie", "-o", "native").check_returncode()
        listing = subprocess.check_output(["objdump", "-dl", program.folder / "native"], encoding="latin-1")
        return {(Path(file).resolve(), int(line)) for file, line in re.findall(r"^(/.*):(\d+)", listing, re.MULTILINE)}

    def preprocessed(self, program: Program) -> str:
        return self.compile(program, "-E", "-P").stdout

    def build(self, program: Program) -> subprocess.CompletedProcess[str]:
        # Only what main reaches is linked, so a library need not come whole.
        return self.compile(program, *SANITIZERS, "-Dmain=mutantMain", "-finstrument-functions", "-ffunction-sections",
                            "-Wl,--gc-sections", self.runner, "-lm", "-o", "native")

    def failing_seed(self, program: Program) -> int | None:
        """For the program that was built last in its folder."""
        seed = subprocess.run([program.folder / "native", "1", str(self.runs)], stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, check=True).stdout
        return int(seed) if seed else None


@dataclass
class Control:
    original: Outcome
    mutants: list[Outcome] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)


def copy_of(program: Program, folder: Path) -> Program:
    shutil.copytree(program.folder, folder, ignore=shutil.ignore_patterns(".git", "native"), dirs_exist_ok=True,
                    copy_function=shutil.copyfile, ignore_dangling_symlinks=True)
    return replace(program, folder=folder)


def confirmed_mutants(program: Program, options: argparse.Namespace, oracle: NativeOracle) -> Iterator[Program]:
    """Changes the program's own folder, which holds each mutant until the next is asked for."""
    texts = {file: (program.folder / file).read_text(encoding="latin-1") for file in oracle.own_files(program)}
    reached = oracle.reached_lines(program)

    def is_reached(file: Path, mutation: Mutation) -> bool:
        """The code of a macro has the line of its use, so any may be."""
        before = texts[file][:mutation.start].split("\n")
        return (program.folder / file, len(before)) in reached or "".join(before[-2:-1]).endswith("\\")

    mutations = [(file, mutation) for file, text in texts.items() for mutation in mutations_of(text)
                 if is_reached(file, mutation)]
    random.Random(f"{options.seed} {program.name}").shuffle(mutations)
    unchanged, tries = oracle.preprocessed(program), 0
    for file, mutation in mutations:
        (program.folder / file).write_text(mutation.apply(texts[file]), encoding="latin-1")
        if oracle.preprocessed(program) != unchanged and oracle.build(program).returncode == 0:
            tries += 1
            if (seed := oracle.failing_seed(program)) is not None:
                yield replace(program, name=f"{file}, {mutation.describe(texts[file])}, fails with seed {seed}",
                              expected="unsafe")
        (program.folder / file).write_text(texts[file], encoding="latin-1")
        if tries == options.tries:
            return


def control(variants: Sequence[Program], options: argparse.Namespace, oracle: NativeOracle, out: Path) -> Control:
    """Mutates the last of the variants that is proved."""
    for variant in reversed(variants):
        result = Control(containers.verify(variant, options))
        if result.original.verdict == "error":
            result.faults.append(f"ERROR: {result.original.reason}")
            return result
        if result.original.is_right:
            break
    else:
        return result

    program = copy_of(variant, out / variant.name / "work")
    if (build := oracle.build(program)).returncode != 0:
        result.faults.append(f"NOT BUILT: {build.stderr}")
    elif (seed := oracle.failing_seed(program)) is not None:
        result.faults.append(f"CALLED SAFE: the program itself, which fails with seed {seed}")
    else:
        for mutant in confirmed_mutants(program, options, oracle):
            outcome = containers.verify(mutant, options)
            result.mutants.append(outcome)
            print(f"{program.name}: {outcome.verdict}: {mutant.name}", file=sys.stderr)
            if outcome.verdict in ("safe", "error"):
                kept = copy_of(mutant, out / program.name / f"mutant-{len(result.mutants)}").folder
                fault = "CALLED SAFE" if outcome.is_wrong else f"ERROR ({outcome.reason})"
                result.faults.append(f"{fault}: {mutant.name}" + (f", in {kept}" if options.out else ""))
            if len(result.mutants) == options.per_task:
                break
    return result


def counts_of(mutants: Sequence[Outcome]) -> list[int]:
    verdicts = Counter(mutant.verdict for mutant in mutants)
    return [len(mutants), verdicts["unsafe"], len(mutants) - verdicts["unsafe"] - verdicts["safe"], verdicts["safe"]]


def tasks_in(source: Path, options: argparse.Namespace) -> list[list[Program]]:
    """The variants of each safe program of a folder or a table."""
    if not source.is_file():
        return [[program] for program in containers.programs_in(source, options.match)]
    programs = libraries.programs_in(source, options.checkouts, libraries.ANY_CALLS, options.match)
    return [libraries.safe_variants_of(replace(program, name=f"{source.resolve().parent.name}/{program.name}"))
            for program in programs if program.expected == "safe"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tasks", nargs="*", type=Path, default=EVERYTHING,
                        help="folders of programs, and tables of libraries (default: the containers, the rounds and "
                        "the libraries)")
    libraries.add_checkouts_option(parser)
    containers.add_options(parser, engine="shape")
    parser.add_argument("--per-task", type=int, default=5, help="bugs to plant in each (default: %(default)s)")
    parser.add_argument("--tries", type=int, default=100, help="mutations to try in each (default: %(default)s)")
    parser.add_argument("--runs", type=int, default=40, help="native runs of each mutant (default: %(default)s)")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--cc", type=containers.executable, default="clang-19",
                        help="a compiler with sanitizers and Clang's order of evaluation (default: %(default)s)")
    parser.add_argument("--out", type=Path, help="keep the mutants that are called safe in this folder")
    options = parser.parse_args()
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    tasks = [variants for source in options.tasks for variants in tasks_in(source, options)]
    if not tasks:
        sys.exit("no task is selected")
    with tasksets.work_folder(options.out) as folder, ThreadPoolExecutor(options.jobs) as pool:
        oracle = NativeOracle(options.cc, options.runs, folder.resolve())
        results = list(pool.map(lambda variants: control(variants, options, oracle, folder.resolve()), tasks))

    proved = [result for result in results if result.original.is_right]
    mutants = [mutant for result in proved for mutant in result.mutants]
    print(f"\n--engine {options.engine} proves {len(proved)} of {len(results)} programs. With seed {options.seed} and "
          f"{options.timeout:g} s each:\n")
    rows = [[result.original.program.name, result.original.program.variant, *counts_of(result.mutants)]
            for result in proved]
    print(tasksets.markdown_table([["Program", "Variant", "Confirmed bugs", "Found", "Unknown", "Called safe"], *rows,
                                   ["All", "", *counts_of(mutants)]]))
    faults = [f"{result.original.program.name}: {fault}" for result in results for fault in result.faults]
    for fault in faults:
        print(fault)
    if not faults and not mutants:
        sys.exit("no bug was planted, so nothing is shown")
    return int(bool(faults))


if __name__ == "__main__":
    sys.exit(main())
