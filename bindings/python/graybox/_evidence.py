"""The evidence for a rule, as frames."""

import html
import sys
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

from . import _native

FrameMaker = Callable[[Sequence[str], Sequence[Sequence[object]]], Any]

EXCEPTION = ("row", "key", "actual", "expected", "difference", "branch")
_BRANCH = ("branch", "rows", "mistakes")
_GAP = ("test", "below", "above")
# A notebook shows so many rows of each table.
_SHOWN_ROWS = 10


def frame_maker(X: object) -> FrameMaker:
    """What makes a frame of the same library as `X` from a head and rows; for any other `X`, a dict of lists."""
    library = type(X).__module__.partition(".")[0]

    def make(head: Sequence[str], rows: Sequence[Sequence[object]]) -> Any:
        columns = {name: [row[at] for row in rows] for at, name in enumerate(head)}
        if library == "polars":
            # A column of Polars has one type, so numbers beside classes become text.
            for name, cells in columns.items():
                if any(isinstance(cell, str) for cell in cells):
                    columns[name] = [None if cell is None else str(cell) for cell in cells]
        return sys.modules[library].DataFrame(columns) if library in ("pandas", "polars") else columns

    return make


class Evidence:
    """What the rows of a table say about a rule. Rows are positions from 0, and numbers are exact."""

    def __init__(self, evidence: _native.Evidence, is_number: bool, make_frame: FrameMaker) -> None:
        def value(text: str) -> Decimal | str | None:
            return None if not text else Decimal(text) if is_number else text

        self._evidence = evidence
        self._make_frame = make_frame
        self._exceptions = [
            (row, key, value(actual), value(expected), Decimal(difference) if difference else None, branch)
            for row, key, actual, expected, difference, branch in evidence.exceptions()
        ]

    @property
    def checked(self) -> int:
        """How many rows were compared with the rule."""
        return self._evidence.checked()

    @property
    def exceptions(self) -> Any:
        """The rows that break it, the largest difference first."""
        return self._make_frame(EXCEPTION, self._exceptions)

    @property
    def unchecked(self) -> list[int]:
        """The rows that could not be checked, as for a blank."""
        return self._evidence.unchecked()

    @property
    def branches(self) -> Any:
        """For each branch, how many rows take it, and how many of those break the rule."""
        return self._make_frame(_BRANCH, self._evidence.branches())

    @property
    def gaps(self) -> Any:
        """For each threshold, the nearest values below and above it. It could lie anywhere between them."""
        return self._make_frame(_GAP, self._evidence.gaps())

    def __str__(self) -> str:
        broken = len(self._exceptions)
        verdict = f"breaks on {broken} of {self.checked} rows" if broken else f"holds on all {self.checked} rows"
        return verdict + (f"; {len(self.unchecked)} could not be checked" if self.unchecked else "")

    def __repr__(self) -> str:
        return f"<Evidence for {self._evidence.column()}: {self}>"

    def _repr_html_(self) -> str:
        tables = (
            _table(EXCEPTION, self._exceptions),
            _table(_BRANCH, self._evidence.branches()),
            _table(_GAP, self._evidence.gaps()),
        )
        return f"<div><p>{self}</p>{''.join(tables)}</div>"


def _table(head: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    def line(tag: str, cells: Sequence[object]) -> str:
        texts = ("" if cell is None else html.escape(str(cell)) for cell in cells)
        return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"

    if not rows:
        return ""
    caption = f"<caption>the first {_SHOWN_ROWS} of {len(rows)}</caption>" if len(rows) > _SHOWN_ROWS else ""
    body = "".join(line("td", row) for row in rows[:_SHOWN_ROWS])
    return f"<table>{caption}<thead>{line('th', head)}</thead><tbody>{body}</tbody></table>"
