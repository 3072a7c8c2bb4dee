"""Exact, small, readable rules, learned from tables; a solver for Horn clauses; a filler of program holes."""

from importlib import import_module
from typing import TYPE_CHECKING

from ._errors import ConflictError, GrayboxError, NoRuleError, ReadError, RuleWarning, TimedOutError
from ._native import VERSION

if TYPE_CHECKING:
    from ._estimators import RuleClassifier, RuleRegressor
    from ._proving import Filling, Solution, fill, solve
    from ._rule import Rule

__version__ = VERSION
__all__ = [
    "ConflictError",
    "Filling",
    "GrayboxError",
    "NoRuleError",
    "ReadError",
    "Rule",
    "RuleClassifier",
    "RuleRegressor",
    "RuleWarning",
    "Solution",
    "TimedOutError",
    "fill",
    "solve",
]

# Importing scikit-learn takes far longer than most runs of the command, so each name is loaded at its first use.
_HOMES = {
    "._estimators": ("RuleClassifier", "RuleRegressor"),
    "._proving": ("Filling", "Solution", "fill", "solve"),
    "._rule": ("Rule",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(module, __name__), name)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
