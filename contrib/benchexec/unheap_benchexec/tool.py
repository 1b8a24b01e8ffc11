"""The tool-info module through which BenchExec runs unheap. A benchmark definition names it `unheap_benchexec.tool`."""

import json
from collections.abc import Iterable
from typing import Any

from benchexec import result  # type: ignore[import]
from benchexec.tools.sv_benchmarks_util import ILP32, LP64, get_data_model_from_task  # type: ignore[import]
from benchexec.tools.template import BaseTool2  # type: ignore[import]

ERRORS = {2: "usage", 3: "compilation", 4: "unsupported", 70: "internal"}
EXIT_CODES = {"safe": 0, "unsafe": 10, "unknown": 20}


def verdict_in(output: Iterable[str]) -> dict[str, Any]:
    """The object that `--json` prints, among the diagnostics."""
    for line in reversed(list(output)):
        if line.startswith("{"):
            try:
                return dict(json.loads(line))
            except ValueError:
                continue
    return {}


class Tool(BaseTool2):  # type: ignore[misc]
    """unheap proves heap-manipulating C programs correct, or finds a run that violates the property."""

    def name(self) -> str:
        return "unheap"

    def executable(self, tool_locator: Any) -> str:
        return str(tool_locator.find_executable("unheap", subdir="bin"))

    def version(self, executable: str) -> str:
        return str(self._version_from_tool(executable, line_prefix="unheap"))

    def cmdline(self, executable: str, options: list[str], task: Any, rlimits: Any) -> list[str]:
        """The benchmark's own options win over those that follow from the task and the limits."""
        derived = {
            "--property": task.property_file,
            "--data-model": get_data_model_from_task(task, {ILP32: "ILP32", LP64: "LP64"}),
            "--witness": "witness.yml",
            # BenchExec enforces the time limit. It counts CPU time, and unheap's own limit would count wall time.
            "--timeout": "0",
            "--jobs": rlimits.cpu_cores,
            # A little below the limit, unheap stops its largest attempt and goes on with the others.
            "--memory-limit": rlimits.memory and f"{int(rlimits.memory * 0.9)}B",
        }
        given = {option.partition("=")[0] for option in options}
        command = [executable, "verify", "--json", *task.input_files]
        for option, value in derived.items():
            if value and option not in given:
                command += [option, str(value)]
        return command + options

    def determine_result(self, run: Any) -> str:
        if run.exit_code.value in ERRORS:
            return f"{result.RESULT_ERROR} ({ERRORS[run.exit_code.value]})"
        verdict = verdict_in(run.output)
        if run.exit_code.value is None or run.exit_code.value != EXIT_CODES.get(verdict.get("verdict", "")):
            return str(result.RESULT_ERROR)
        if verdict["verdict"] == "safe":
            return str(result.RESULT_TRUE_PROP)
        if verdict["verdict"] == "unsafe":
            return f"{result.RESULT_FALSE_PROP}({verdict['violation']['property']})"
        return str(result.RESULT_TIMEOUT if verdict.get("reason", "").startswith("timeout") else result.RESULT_UNKNOWN)

    def get_value_from_output(self, output: Iterable[str], identifier: str) -> str | None:
        """A column is any member of the verdict, such as `engine` or `encoding`."""
        value = verdict_in(output).get(identifier)
        return None if value is None else str(value)
