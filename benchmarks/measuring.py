"""The time and peak memory of a command."""

import os
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass
from operator import attrgetter
from pathlib import Path
from typing import IO


@dataclass(frozen=True)
class Cost:
    wall_seconds: float
    cpu_seconds: float
    peak_megabytes: float
    exit_code: int

    @property
    def succeeded(self) -> bool:
        return self.exit_code == 0


def cost_of(command: Sequence[str | Path], folder: Path | None = None, stdout: IO[str] | int = subprocess.DEVNULL,
            stderr: IO[str] | int = subprocess.DEVNULL) -> Cost:
    start = time.perf_counter()
    with subprocess.Popen(command, cwd=folder, stdout=stdout, stderr=stderr) as process:
        _, status, usage = os.wait4(process.pid, 0)
    return Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * 1024 / 1e6,
                os.waitstatus_to_exitcode(status))


def least_costs_of(commands: Sequence[Sequence[str | Path]], repeats: int) -> list[Cost]:
    """For each command, the run that the rest of the machine disturbed least. They take turns, under one load."""
    rounds = [[cost_of(command) for command in commands] for _ in range(repeats)]
    return [min(costs, key=attrgetter("wall_seconds")) for costs in zip(*rounds)]
