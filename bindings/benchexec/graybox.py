"""BenchExec's tool-info module for `graybox solve`."""

import re
from typing import Any

from benchexec import result  # type: ignore[import-untyped]
from benchexec.tools.template import BaseTool2  # type: ignore[import-untyped]

# As in the CHC competition, the property holds where the clauses have a model.
RESULTS: dict[str, str] = {
    "safe": result.RESULT_TRUE_PROP,
    "unsafe": result.RESULT_FALSE_PROP,
    "unknown": result.RESULT_UNKNOWN,
}
# BenchExec cuts long logs short, so only the start of an answer is read.
ANSWER = re.compile(r'\{"format":1,"verdict":"(safe|unsafe|unknown)"')


class Tool(BaseTool2):  # type: ignore[misc]
    """Graybox, a solver for Horn clauses over integers, records and arrays."""

    def name(self) -> str:
        return "Graybox"

    def executable(self, tool_locator: Any) -> str:
        return str(tool_locator.find_executable("graybox"))

    def version(self, executable: str) -> str:
        return str(self._version_from_tool(executable, line_prefix="graybox"))

    def cmdline(self, executable: str, options: list[str], task: Any, rlimits: Any) -> list[str]:
        # JSON says `safe` in every dialect, where text says `sat` in one and `unsat` in another.
        return [executable, "solve", "--format", "json", *options, "--", task.single_input_file]

    def determine_result(self, run: Any) -> str:
        """The verdict of the last answer. The log also holds the notes from standard error."""
        verdicts = [match[1] for match in map(ANSWER.match, run.output) if match]
        if run.exit_code.value not in (0, 1) or not verdicts:
            return str(result.RESULT_ERROR)
        return RESULTS[verdicts[-1]]
