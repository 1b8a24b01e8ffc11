#!/usr/bin/env python3
"""Verifies each safe program of a folder with --require-reached: as it is, and with a contradictory assumption.

The assumption is planted at the start of `main`, and then before the line of the last assertion. The exit code is 1 if
a program with one passes or has no warning, or if one without does not pass.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import containers
import tasksets

PRELUDE = "void __VERIFIER_assume(int); int __VERIFIER_nondet_int(void);\n"
CONTRADICTION = "{ int planted = __VERIFIER_nondet_int(); __VERIFIER_assume(planted > 0 && planted < 0); }"


def variants_of(text: str) -> dict[str, str]:
    last = list(re.finditer(r"^ *assert\(.*\);$", text, re.MULTILINE))[-1]
    return {"as written": text,
            "at the start": PRELUDE + re.sub(r"(int main\(.*\) \{)", rf"\1 {CONTRADICTION}", text, count=1),
            "at an assertion": f"{PRELUDE}{text[:last.start()]}{{ {CONTRADICTION} {last[0]} }}{text[last.end():]}"}


def is_as_expected(program: Path, is_planted: bool, options: argparse.Namespace) -> bool:
    run = subprocess.run([options.unheap, "verify", program, "--require-reached", "--json", "--engine", options.engine,
                          "--jobs", str(options.jobs), "--timeout", str(options.timeout), "--memory-limit",
                          options.memory_limit], capture_output=True, text=True, check=False)
    if run.returncode not in containers.VERDICTS:
        sys.exit(run.stderr)
    warns = any("ends every run" in warning["message"] for warning in json.loads(run.stdout)["warnings"])
    return warns and run.returncode != 0 if is_planted else not warns and run.returncode == 0


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=tasksets.ROOT / "benchmarks/crafted")
    containers.add_options(parser)
    options = parser.parse_args()

    sources = [path for path in sorted(options.folder.glob("*.safe.c")) if re.search(options.match, path.name)]
    good: Counter[str] = Counter()
    with tempfile.TemporaryDirectory() as scratch:
        for source in sources:
            for variant, text in variants_of(source.read_text()).items():
                (program := Path(scratch) / source.name).write_text(text)
                is_good = is_as_expected(program, variant != "as written", options)
                good[variant] += is_good
                if not is_good:
                    print(f"{source.name}, {variant}: not as expected", flush=True)
    print(tasksets.markdown_table([["Assumption", "Programs", "As expected"],
                                   *([variant, len(sources), count] for variant, count in good.items())]))
    return int(any(count != len(sources) for count in good.values()))


if __name__ == "__main__":
    sys.exit(main())
