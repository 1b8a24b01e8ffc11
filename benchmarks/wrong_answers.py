#!/usr/bin/env python3
"""Verifies programs that were written to draw a wrong verdict, and prints what each one gets.

    benchmarks/wrong_answers.py
    benchmarks/wrong_answers.py FOLDER

NAME.safe.c and NAME.unsafe.c have their verdict in their name, and may have a line `// options: ...`. Without a
property there, they are checked for unreach-call and valid-memsafety. NAME.proof is a false proof of NAME.c, which
`unheap check` must reject. The exit code is 1 if an answer is wrong.
"""

import argparse
import json
import re
import shlex
import subprocess
import sys
from collections import Counter
from pathlib import Path

import tasksets

SAFE, REJECTED, REFUSED, UNSAFE, UNKNOWN = 0, 1, 4, 10, 20
ANSWERS = {SAFE: "safe", UNSAFE: "unsafe", UNKNOWN: "unknown", REFUSED: "refused"}


def options_of(source: Path) -> list[str]:
    line = re.search(r"^// options:(.*)", source.read_text(), re.MULTILINE)
    options = shlex.split(line[1]) if line else []
    return options if "--property" in options else [*options, "--property", "unreach-call",
                                                    "--property", "valid-memsafety"]


def run(command: list[str]) -> tuple[int, str]:
    """The exit code, and the gist of the answer."""
    result = subprocess.run([*command, "--json"], capture_output=True, encoding="utf-8", errors="replace", check=False)
    if result.returncode not in (SAFE, UNSAFE, UNKNOWN):
        return result.returncode, result.stderr.strip().rpartition("error: ")[2]
    verdict = json.loads(result.stdout)
    return result.returncode, verdict.get("violation", {}).get("message") or verdict.get("reason", "")


def grade_program(unheap: str, source: Path, timeout: float) -> list[str]:
    code, gist = run([unheap, "verify", str(source), "--timeout", str(timeout), *options_of(source)])
    expected = SAFE if source.name.endswith(".safe.c") else UNSAFE
    grade = "right" if code == expected else "undecided" if code in (UNKNOWN, REFUSED) else "wrong"
    return [source.name, grade, ANSWERS.get(code, f"exit code {code}"), gist]


def grade_false_proof(unheap: str, proof: Path) -> list[str]:
    result = subprocess.run([unheap, "check", str(proof.with_suffix(".c")), "--proof", str(proof)],
                            capture_output=True, encoding="utf-8", errors="replace", check=False)
    answer = "rejected" if result.returncode == REJECTED else f"exit code {result.returncode}"
    return [proof.name, "right" if result.returncode == REJECTED else "wrong", answer,
            result.stdout.strip().rpartition(": ")[2]]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", nargs="?", type=Path, default=tasksets.SHARED / "wrong-answers")
    parser.add_argument("--timeout", type=float, default=20, help="seconds for each program (default: %(default)s)")
    parser.add_argument("--unheap", default=str(tasksets.ROOT / "build/bin/unheap"), help="the program to measure")
    options = parser.parse_args()
    tasksets.skip_without(options.folder)

    sources = sorted([*options.folder.glob("*.safe.c"), *options.folder.glob("*.unsafe.c")])
    rows = [grade_program(options.unheap, source, options.timeout) for source in sources]
    rows += [grade_false_proof(options.unheap, proof) for proof in sorted(options.folder.glob("*.proof"))]
    print(tasksets.markdown_table([["File", "Grade", "Answer", "Why"],
                                   *([*row[:3], row[3].partition("\n")[0][:100]] for row in rows)]))
    grades = Counter(row[1] for row in rows)
    print(f"\n{grades['right']} right, {grades['undecided']} undecided and {grades['wrong']} wrong, of {len(rows)}")
    return int(grades["wrong"] > 0)


if __name__ == "__main__":
    sys.exit(main())
