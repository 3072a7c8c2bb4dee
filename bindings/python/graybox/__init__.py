"""Exact, small, readable rules, learned from tables; a solver for Horn clauses; a filler of program holes."""

from importlib import import_module
from typing import TYPE_CHECKING

from ._errors import ConflictError, GrayboxError, NoRuleError, ReadError, RuleWarning, TimedOutError
from ._native import VERSION

if TYPE_CHECKING:
    from ._audit import Audit, Relation, audit
    from ._estimators import RuleClassifier, RuleRegressor
    from ._evidence import Evidence
    from ._proving import Filling, Solution, fill, solve
    from ._rule import Rule

__version__ = VERSION
__all__ = [
    "Audit",
    "ConflictError",
    "Evidence",
    "Filling",
    "GrayboxError",
    "NoRuleError",
    "ReadError",
    "Relation",
    "Rule",
    "RuleClassifier",
    "RuleRegressor",
    "RuleWarning",
    "Solution",
    "TimedOutError",
    "audit",
    "fill",
    "solve",
]

# Importing scikit-learn takes far longer than most runs of the command, so each name is loaded at its first use.
_HOMES = {
    "._audit": ("Audit", "Relation", "audit"),
    "._estimators": ("RuleClassifier", "RuleRegressor"),
    "._evidence": ("Evidence",),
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
