#!/usr/bin/env python3
"""Kills a batch with SIGKILL at random moments, runs it again each time, and checks that in the end every task is
recorded exactly once, with the right verdict, and that no recorded result was ever lost or redone."""

import argparse
import random
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

import tasksets

PROGRAM = """\
#include <assert.h>
#include <stdlib.h>
extern int __VERIFIER_nondet_int(void);

int main(void) {{
  int *cell = malloc(sizeof *cell);
  *cell = __VERIFIER_nondet_int() ? {number} : -1;
  assert(*cell {comparison} {number});
  free(cell);
  return 0;
}}
"""


def write_programs(folder: Path, count: int) -> dict[str, str]:
    """Returns the verdict for each path."""
    folder.mkdir()
    verdicts = {}
    for number in range(count):
        path = folder / f"{number:04}.c"
        path.write_text(PROGRAM.format(number=number, comparison="<" if number % 2 else "<="))
        verdicts[str(path)] = "unsafe" if number % 2 else "safe"
    return verdicts


def whole_lines(out: Path) -> list[bytes]:
    path = out / "results.jsonl"
    return path.read_bytes().split(b"\n")[:-1] if path.exists() else []


def survivors(marker: Path) -> int:
    """The processes that still have `marker` among their arguments."""
    count = 0
    for arguments in Path("/proc").glob("[0-9]*/cmdline"):
        try:
            count += bytes(marker) in arguments.read_bytes().split(b"\0")
        except OSError:
            pass
    return count


def kill_once(command: list[str], out: Path, results: int, delay: float) -> bool:
    """Kills the batch `delay` seconds after it has recorded `results` more. Returns whether it was still running."""
    target = len(whole_lines(out)) + results
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as batch:
        while batch.poll() is None and len(whole_lines(out)) < target:
            time.sleep(0.005)
        time.sleep(delay)
        batch.kill()
        return batch.wait() == -9


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--kills", type=int, default=20)
    parser.add_argument("--tasks", type=int, default=160)
    parser.add_argument("--jobs", type=int, default=2)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--unheap", default=str(tasksets.ROOT / "build/bin/unheap"))
    options = parser.parse_args()
    generator = random.Random(options.seed)

    with tasksets.work_folder(None) as folder:
        verdicts = write_programs(folder / "tasks", options.tasks)
        out = folder / "out"
        command = [options.unheap, "batch", str(folder / "tasks"), "--out", str(out), "--jobs", str(options.jobs)]
        kills = 0
        snapshots = []
        for _ in range(options.kills):
            kills += kill_once(command, out, generator.randrange(3), generator.uniform(0, 0.12))
            snapshots.append(whole_lines(out))
        status = subprocess.run(command, stdout=subprocess.DEVNULL, check=False).returncode

        final = whole_lines(out)
        results = tasksets.read_results(out)
        counts = Counter(result["task"] for result in results)
        faults = {
            "kills that came too late": options.kills - kills,
            "tasks never recorded": sum(counts[task] == 0 for task in verdicts),
            "tasks recorded more than once": sum(count > 1 for count in counts.values()),
            "verdicts that are not the right one": sum(r["verdict"] != verdicts[r["task"]] for r in results),
            "kills after which a result was lost or redone": sum(final[:len(lines)] != lines for lines in snapshots),
            "processes left behind": survivors(out),
            "exit code of the last run": status,
        }
    print(f"{options.tasks} tasks, {kills} kills; results at each kill: {[len(lines) for lines in snapshots]}")
    for fault, count in faults.items():
        print(f"{fault}: {count}")
    return int(any(faults.values()))


if __name__ == "__main__":
    sys.exit(main())
