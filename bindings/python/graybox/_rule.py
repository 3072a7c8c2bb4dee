"""A rule, on its own."""

import html
import warnings
from decimal import Decimal
from typing import Any, Literal

from . import _columns, _native
from ._errors import RuleWarning
from ._evidence import Evidence, frame_maker

Language = Literal[
    "python", "c", "rust", "ocaml", "sql", "sqlite", "postgres", "mysql", "duckdb", "excel", "smt2", "text"
]


class Rule:
    """A formula, a decision list or a piecewise function over named columns. `str` gives its definition.

    It comes from an estimator's `rule_`, or from `Rule.load`. A pickle holds the rule and none of the data.
    """

    def __init__(self, rule: _native.Rule, fit: _native.Fit | None = None) -> None:
        self._rule = rule
        self._fit = fit

    @classmethod
    def load(cls, text: str) -> "Rule":
        """Read what `save` or `graybox learn` wrote, or a rule such as `total := qty*price`. Raises `ReadError`."""
        return cls(_native.Rule(text))

    def save(self) -> str:
        """Text for `Rule.load`, `graybox check` and `graybox predict`. It lists the categories that were seen."""
        return self._rule.save()

    @property
    def name(self) -> str:
        """The name of its outcome."""
        return self._rule.name()

    @property
    def kind(self) -> Literal["truth", "classes", "number", "date"]:
        """What it gives."""
        return self._rule.kind()

    @property
    def inputs(self) -> list[str]:
        """The names of all input columns, in the order in which exported code takes them."""
        return self._rule.inputs()

    @property
    def mentions(self) -> list[int]:
        """For each of `inputs`, how often the rule mentions it."""
        return self._rule.mentions()

    @property
    def tests(self) -> int:
        """How many comparisons and other tests it writes."""
        return self._rule.tests()

    def export(self, language: Language = "python") -> str:
        """Its definition, as code that needs no library. `"sql"` is for SQLite.

        A `RuleWarning` tells where the code may differ from the rule, or needs its input in another form.
        """
        code, doubts = self._rule.export(language)
        for doubt in doubts:
            warnings.warn(doubt, RuleWarning, stacklevel=2)
        return code

    def predict(self, X: Any) -> list[bool | str | Decimal | None]:
        """Its exact outcome for each row: a truth value, the name of a class, a number, or a date as ISO text.

        `None` stands for no value, as where it would compute with a blank. Columns are found by name, or by
        position if `X` has no names.
        """
        outcomes = self._rule.predict(_native.Table(self._columns(X)))
        if self.kind == "number":
            return [None if digits is None else Decimal(digits) for digits in outcomes]
        return list(outcomes)

    def evidence(self, X: Any, y: Any) -> Evidence:
        """Compare it with the outcomes `y`: the rows that break it, its branches, and the gaps of its thresholds."""
        columns = self._columns(X)
        outcomes = _columns.column(_columns.unused_name(self.name, columns), y)
        evidence = self._rule.evidence(_native.Table([*columns, outcomes], label=outcomes.name))
        return Evidence(evidence, self.kind == "number", frame_maker(X))

    def picture(self, X: Any = None, y: Any = None, *, axes: tuple[str, str] | None = None) -> str:
        """An SVG of the rule over the rows of `X` with outcomes `y`; by default, those that it was learned from.

        `axes` names two columns; by default, those that the rule mentions most. With `X`, it must use both.
        """
        if X is None and y is None and self._fit is not None:
            return self._fit.picture(axes or ())
        if X is None or y is None:
            raise ValueError("This picture needs both X and y: only a rule that was just learned has rows of its own.")
        columns = self._columns(X)
        outcomes = _columns.column(_columns.unused_name(self.name, columns), y)
        return self._rule.picture(_native.Table([*columns, outcomes], label=outcomes.name), axes or ())

    def _columns(self, X: Any) -> list[_columns.Column]:
        columns, _, is_named = _columns.inputs(X)
        if is_named:
            return columns
        if len(columns) != len(names := self.inputs):
            raise ValueError(f"X has {len(columns)} columns and no names, but the rule has {len(names)} inputs.")
        return [column._replace(name=name) for column, name in zip(columns, names, strict=True)]

    def __str__(self) -> str:
        return self.export("text").rstrip("\n")

    def __repr__(self) -> str:
        return f"<Rule {self}>"

    def _repr_html_(self) -> str:
        picture = "" if self._fit is None else self.picture()
        return f'<div><pre style="white-space: pre-wrap">{html.escape(str(self))}</pre>{picture}</div>'

    def __eq__(self, other: object) -> bool:
        return self._rule.save_bare() == other._rule.save_bare() if isinstance(other, Rule) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._rule.save_bare())

    def __reduce__(self) -> tuple[Any, ...]:
        return Rule.load, (self._rule.save_bare(),)
