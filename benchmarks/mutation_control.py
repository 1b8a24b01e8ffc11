#!/usr/bin/env python3
"""Plants bugs in the safe tasks of a set, and checks that no engine calls one of them safe.

A mutant differs from its task in one token or statement, never in an assertion. It counts only if the natively
compiled program reaches its error on some inputs, with no complaint from AddressSanitizer or UBSan on the way. The
default engine then runs on the mutants, and so does the learner with their failing runs withheld.
"""

import argparse
import os
import random
import re
import resource
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import tasksets
from tasksets import Task

CONTROLS: dict[str, list[str]] = {
    "default": [],
    "learn, failing runs withheld": ["--engine", "learn", "--withhold-failing-runs"],
}
SWAPS = {"==": "!=", "!=": "==", "<": "<=", "<=": "<", ">": ">=", ">=": ">", "&&": "||", "||": "&&", "++": "--",
         "+": "-", "-": "+", "next": "prev", "prev": "next", "left": "right", "right": "left", "RED": "BLACK",
         "BLACK": "RED", "WHITE": "BLUE", "BLUE": "WHITE", "break": "continue"}
TOKEN = re.compile(r"\w+|->|--|\+\+|[=!<>+-]=|&&|\|\||<<|>>|[<>+-]")
ASSIGNMENT = re.compile(r"^[ \t]*([*\w]+(?:->\w+|\.\w+)*\s*=[^=;\n][^;\n]*);", re.MULTILINE)
NOT_TO_MUTATE = re.compile(r'/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\\n])*"'
                           r'|^[ \t]*#[^\n]*|^[^\n/]*(?:assert|reach_error)[^\n/]*',
                           re.DOTALL | re.MULTILINE)
SANITIZERS = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
SEEDS = 60


@dataclass(frozen=True)
class Mutation:
    start: int
    end: int
    replacement: str

    def apply(self, text: str) -> str:
        return text[:self.start] + self.replacement + text[self.end:]

    def describe(self, text: str) -> str:
        line = text.count("\n", 0, self.start) + 1
        return f"line {line}: `{text[self.start:self.end]}` becomes `{self.replacement}`"


def mutations_of(text: str) -> Iterator[Mutation]:
    code = NOT_TO_MUTATE.sub(lambda match: re.sub(r"[^\n]", " ", match[0]), text)
    for token in TOKEN.finditer(code):
        if token[0] in SWAPS and (not token[0].isalpha() or SWAPS[token[0]] in code or token[0] == "break"):
            yield Mutation(*token.span(), SWAPS[token[0]])
        elif token[0].isdigit():
            yield Mutation(*token.span(), str(int(token[0]) + 1))
    for assignment in ASSIGNMENT.finditer(code):
        yield Mutation(*assignment.span(1), "")


class NativeOracle:
    """Compiles for ILP32, as the tasks ask. A plain build looks for the bug, and a sanitised one confirms it."""

    def __init__(self, compiler: str, folder: Path) -> None:
        self.compiler = [compiler, "-m32", "-w", "-O0"]
        self.runner = folder / "runner.o"
        self.program = folder / "mutant"
        source = Path(__file__).with_name("mutation_runner.c")
        subprocess.run([*self.compiler, "-c", source, "-o", self.runner], check=True)

    def failing_seed(self, source: Path, flags: list[str], first: int, count: int) -> int | None:
        build = [*self.compiler, *flags, "-Dmain=mutantMain", "-finstrument-functions", str(source), str(self.runner)]
        if subprocess.run([*build, "-o", self.program], capture_output=True, check=False).returncode != 0:
            return None
        run = subprocess.run([self.program, str(first), str(count)], capture_output=True, check=False,
                             env=os.environ | {"ASAN_OPTIONS": "detect_leaks=0:symbolize=0"})
        return int(run.stdout) if run.stdout else None

    def confirms_bug(self, source: Path) -> bool:
        seed = self.failing_seed(source, [], 1, SEEDS)
        return seed is not None and self.failing_seed(source, SANITIZERS, seed, 1) == seed


def source_of(task: Task) -> str:
    """The task's C, with its own headers named so that it can be saved anywhere."""
    source = tasksets.source_of(task)

    def anchored(include: re.Match[str]) -> str:
        header = source.parent / include[1]
        return f'#include "{header.resolve()}"' if header.exists() else include[0]

    return re.sub(r'#\s*include\s*"(.*)"', anchored, source.read_text(encoding="latin-1"))


def plant_bugs(task: Task, options: argparse.Namespace, oracle: NativeOracle, folder: Path) -> list[Task]:
    text = source_of(task)
    mutations = list(mutations_of(text))
    random.Random(f"{options.seed} {task.name}").shuffle(mutations)
    mutants: list[Task] = []
    for number, mutation in enumerate(mutations[:options.tries]):
        source = folder / f"{task.name}.{number}.c"
        source.parent.mkdir(parents=True, exist_ok=True)
        source.write_text(mutation.apply(text), encoding="latin-1")
        if not oracle.confirms_bug(source):
            source.unlink()
            continue
        mutants.append(Task(f"{task.name}, {mutation.describe(text)}", source.with_suffix(".yml"), safe=False))
        tasksets.write_task(mutants[-1].path, source, ["unreach-call"], safe=False, data_model="ILP32")
        print(f"confirmed: {mutants[-1].name}", file=sys.stderr)
        if len(mutants) == options.per_task:
            break
    return mutants


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--set", choices=["paper", "reach-extra"], default="paper")
    parser.add_argument("--match", default="", metavar="REGEX", help="only the tasks whose FOLDER/NAME matches")
    parser.add_argument("--sample", type=int, metavar="N", help="only N tasks, evenly spread")
    parser.add_argument("--per-task", type=int, default=1, help="bugs to plant in each (default: %(default)s)")
    parser.add_argument("--tries", type=int, default=12, help="mutations to try in each (default: %(default)s)")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--cc", default="gcc", help="a compiler with -m32 and sanitizers (default: %(default)s)")
    tasksets.add_common_options(parser, timeout=5)
    options = parser.parse_args()
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    tasks = [task for task in tasksets.public_tasks(options.set, options.sv_benchmarks)
             if task.safe and re.search(options.match, task.name)]
    tasks = tasksets.spread_sample(tasks, options.sample)
    with tasksets.work_folder(options.out) as folder:
        oracle = NativeOracle(options.cc, folder.resolve())
        planted = [plant_bugs(task, options, oracle, folder / "mutants") for task in tasks]
        mutants = [mutant for group in planted for mutant in group]
        if not mutants:
            sys.exit(f"no bug was confirmed; can {options.cc} build with -m32 and sanitizers (Debian's gcc-multilib)?")
        runs = {name: tasksets.run_batch(options, mutants, folder / "results", ["--name", name, *arguments])
                for name, arguments in CONTROLS.items()}

    print(f"\n{len(mutants)} confirmed bugs in {sum(map(bool, planted))} of {len(tasks)} safe tasks, with seed "
          f"{options.seed} and {options.timeout:g} s each\n")
    rows = [[name, *(sum(result["verdict"] == verdict for result in results)
                     for verdict in ("unsafe", "unknown", "safe"))] for name, results in runs.items()]
    print(tasksets.markdown_table([["Engine", "Found", "Unknown", "Called safe"], *rows]))
    missed = [(name, result) for name, results in runs.items() for result in results if result["verdict"] == "safe"]
    for name, result in missed:
        print(f"CALLED SAFE by {name}: {result['name']}")
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
