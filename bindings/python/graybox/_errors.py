"""What can go wrong. The native module raises these too."""

_LISTED_ROWS = 10


class GrayboxError(Exception):
    """The base of Graybox's own exceptions."""


class ReadError(GrayboxError, ValueError):
    """A table, a rule, Horn clauses or a sketch cannot be used. `line` counts from 1, in a table too."""

    def __init__(self, cause: str, line: int | None = None, advice: str | None = None) -> None:
        super().__init__(cause, line)
        self.advice = advice
        self.cause = cause
        self.line = line

    def __str__(self) -> str:
        place = "" if self.line is None else f"line {self.line}: "
        return place + self.cause + ("" if self.advice is None else f"; {self.advice}")


class NoRuleError(GrayboxError, ValueError):
    """No rule was found within the tolerance."""


class ConflictError(NoRuleError):
    """Rows with the same inputs have different outcomes. `rows` has their positions, counted from 0."""

    def __init__(self, rows: list[int]) -> None:
        super().__init__(rows)
        self.rows = rows

    def __str__(self) -> str:
        listed = ", ".join(map(str, self.rows[:_LISTED_ROWS])) + (", ..." if len(self.rows) > _LISTED_ROWS else "")
        return f'rows {listed} have the same inputs but different outcomes; tolerance="auto" allows mistakes'


class TimedOutError(GrayboxError, TimeoutError):
    """The timeout passed before any rule was found."""


class RuleWarning(UserWarning):
    """A result that is checked, but may not be what was meant."""
