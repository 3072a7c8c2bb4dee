"""The computed columns of a frame, and the rows that break them."""

import html
import warnings
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal

from . import _columns, _native
from ._errors import RuleWarning
from ._evidence import EXCEPTION, Evidence, FrameMaker, frame_maker
from ._rule import Rule

_TITLES = {"formula": "Computed columns", "copy": "Copies", "lookup": "Look-ups"}
_NOTHING = "No column was found to follow from others."


@dataclass(frozen=True)
class Relation:
    """A column that others determine."""

    column: str
    inputs: list[str]
    kind: str
    """`"formula"`, `"copy"` or `"lookup"`."""
    text: str
    within: Decimal | None
    """By how much a cell may differ from the rule's number, if the table was rounded after it was computed."""
    rule: Rule
    evidence: Evidence

    @property
    def mistakes(self) -> list[int]:
        """The positions of the rows that break it."""
        return sorted(row for row, *_ in self.evidence._exceptions)

    def _definition(self) -> str:
        return self.text if self.within is None else f"{self.text}, to within {self.within:f}"


class Audit:
    """What `audit` finds: `rules` in the order of their columns, and `notes` on how the data was read."""

    def __init__(self, found: _native.Audit, make_frame: FrameMaker) -> None:
        self._found = found
        self._make_frame = make_frame
        self.notes = [message for message, _ in found.messages()]
        self.rules = [
            Relation(
                column=evidence.column(),
                inputs=inputs,
                kind=kind,
                text=text,
                within=None if within is None else Decimal(within),
                rule=Rule(rule),
                evidence=Evidence(evidence, rule.kind() == "number", make_frame),
            )
            for inputs, kind, text, within, rule, evidence in found.relations()
        ]

    @property
    def exceptions(self) -> Any:
        """The broken rows of each rule, the largest difference first. `suspect` is the cell that is probably wrong."""
        suspects = dict(self._found.suspects())
        rows = [(rule.column, *row, suspects.get(row[0])) for rule in self.rules for row in rule.evidence._exceptions]
        return self._make_frame(("column", *EXCEPTION, "suspect"), rows)

    def save(self) -> str:
        """The rules without their evidence, for `audit(other, against=...)` and the command line."""
        return self._found.save()

    def sql(self, table: str, dialect: Literal["sqlite", "postgres", "mysql", "duckdb"] = "sqlite") -> str:
        """A query that selects the rows of a database table that break a rule."""
        query, doubts = self._found.sql(dialect, table)
        for doubt in doubts:
            warnings.warn(doubt, RuleWarning, stacklevel=2)
        return query

    def __repr__(self) -> str:
        return "\n".join(f"{rule._definition()}\n  {rule.evidence}" for rule in self.rules) or _NOTHING

    def _repr_html_(self) -> str:
        parts = []
        for kind, title in _TITLES.items():
            rules = [rule for rule in self.rules if rule.kind == kind]
            parts += [f"<h4>{title}</h4>"] if rules else []
            parts += [f"<pre>{html.escape(rule._definition())}</pre>{rule.evidence._repr_html_()}" for rule in rules]
        return f"<div>{''.join(parts) or _NOTHING}</div>"


def audit(
    frame: Any, *, against: str | None = None, timeout: float | None = None, seed: int = 0, jobs: int = 0
) -> Audit:
    """Find the columns of a frame that others determine, and check each such rule on every row.

    With `against`, check the rules of a saved audit and search for none. `jobs` is the most threads, and 0 one a core.
    Raises `ReadError` for more than 200 columns, or if a saved audit's column is lacking.
    """
    frame = _columns.collected(frame)
    columns = _columns.inputs(frame).columns
    table = _native.Table([one._replace(kind="cells") if _columns.strays(one) else one for one in columns])
    found = _native.audit(table, seed, jobs, timeout) if against is None else _native.check_audit(against, table)
    doubts = [message for message, is_warning in found.messages() if is_warning]
    if found.was_cut_short():
        doubts.append("the timeout ended the search, so there may be more rules")
    for doubt in doubts:
        warnings.warn(doubt, RuleWarning, stacklevel=2)
    return Audit(found, frame_maker(frame))
