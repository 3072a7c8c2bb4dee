"""Rules as scikit-learn estimators."""

import math
import numbers
import os
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import NDArray
from sklearn.base import BaseEstimator, ClassifierMixin, RegressorMixin
from sklearn.utils import Tags, check_array, check_random_state, column_or_1d
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from . import _columns, _native
from ._columns import Column
from ._errors import NoRuleError, RuleWarning
from ._evidence import Evidence
from ._rule import Rule

if TYPE_CHECKING:
    from typing_extensions import Self


class _RuleEstimator(BaseEstimator):  # type: ignore[misc]
    rule_: Rule
    mistakes_: NDArray[np.intp]
    notes_: list[str]

    def __init__(
        self,
        *,
        tolerance: float | Literal["auto"] = "auto",
        max_tests: int | None = None,
        degree: int | None = None,
        keep: Sequence[str] = (),
        timeout: float | None = None,
        random_state: int | np.random.RandomState | None = 0,
        n_jobs: int | None = None,
    ) -> None:
        self.tolerance = tolerance
        self.max_tests = max_tests
        self.degree = degree
        self.keep = keep
        self.timeout = timeout
        self.random_state = random_state
        self.n_jobs = n_jobs

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = tags.input_tags.string = True
        return tags

    def fit(self, X: Any, y: Any, sample_weight: Any = None) -> "Self":
        """Learn the smallest rule found that gives `y` from `X`.

        Raises `NoRuleError` if none is found within a numeric tolerance, and `TimedOutError` if none is in time.
        """
        if y is None:
            raise ValueError(f"{type(self).__name__} requires y to be passed, but the target y is None")
        columns, rows, _ = self._inputs(X, reset=True)
        y = _columns.collected(y)
        name = getattr(y, "name", None)
        name = _columns.unused_name(name if isinstance(name, str) and name else "y", columns)
        y = column_or_1d(y, warn=True)
        if len(y) != rows:
            raise ValueError(f"Found input variables with inconsistent numbers of samples: [{rows}, {len(y)}]")
        if y.dtype.kind in "fO" and any(map(_columns.is_blank, y.tolist())):
            raise ValueError("Input y contains NaN or another blank.")
        weights = None if sample_weight is None else _weights(sample_weight, rows)
        for column in columns:
            if strays := _columns.strays(column):
                _warn(
                    f"column {column.name!r} is read as categories, since {column.values[strays[0]]!r} in row "
                    f"{strays[0]} is not a number; mend the cell, and convert the column to numbers"
                )
        self._fit(columns, name, y, weights)
        return self

    def evidence(self, X: Any, y: Any) -> Evidence:
        """The rows that break the rule, its branches, and the gaps of its thresholds."""
        check_is_fitted(self)
        return self.rule_.evidence(X, y)

    @property
    def feature_importances_(self) -> NDArray[np.float64]:
        """Each column's share of the rule's mentions of columns."""
        check_is_fitted(self)
        mentions = np.array(self.rule_.mentions, dtype=np.float64)
        return mentions / max(1.0, float(mentions.sum()))

    def _fit(self, columns: list[Column], name: str, y: NDArray[Any], weights: NDArray[np.float64] | None) -> None:
        raise NotImplementedError

    def _inputs(self, X: Any, *, reset: bool) -> _columns.Inputs:
        X = _columns.collected(X)
        inputs = _columns.inputs(X)
        # scikit-learn counts the columns of frames and arrays only.
        shown = X if hasattr(X, "columns") else np.empty((0, len(inputs.columns)))
        validate_data(self, shown, reset=reset, skip_check_array=True)
        return inputs

    def _table(
        self, columns: list[Column], outcomes: Column, kind: str, weights: NDArray[np.float64] | None
    ) -> _native.Table:
        columns, weight = [*columns, outcomes], None
        if weights is not None:
            weight = _columns.unused_name("sample weight", columns)
            columns.append(_columns.column(weight, weights))
        keep = [self.keep] if isinstance(self.keep, str) else list(self.keep)
        return _native.Table(columns, label=outcomes.name, outcome=kind, weight=weight, keep=keep)

    def _learn(self, table: _native.Table) -> None:
        fit = _native.learn(
            table,
            tolerance=_tolerance(self.tolerance),
            max_tests=_count("max_tests", self.max_tests),
            degree=_count("degree", self.degree),
            seed=_seed(self.random_state),
            jobs=_jobs(self.n_jobs),
            timeout=self.timeout,
        )
        self.rule_ = Rule(fit.rule(), fit)
        self.mistakes_ = np.array(fit.mistakes(), dtype=np.intp)
        self.notes_ = fit.messages()
        for doubt in fit.warnings():
            _warn(doubt)
        if fit.memorises():
            _warn("the rule is so large for its data that it is unlikely to hold on other rows")
        if fit.was_cut_short():
            _warn("the timeout ended the search, so a smaller rule may exist")

    def _outcomes(self, X: Any) -> list[bool | str | None]:
        check_is_fitted(self)
        X = _columns.collected(X)
        columns, _, is_named = self._inputs(X, reset=False)
        # scikit-learn has compared the names of frames, and lets all else go by position.
        if not is_named or hasattr(X, "columns"):
            columns = [column._replace(name=name) for column, name in zip(columns, self.rule_.inputs, strict=True)]
        return self.rule_._rule.predict(_native.Table(columns))


class RuleClassifier(ClassifierMixin, _RuleEstimator):  # type: ignore[misc]
    """Learns a small formula for yes and no, or a decision list for classes.

    `X` may hold numbers, truth values, text, dates, times and blanks as they are.

    Parameters
    ----------
    tolerance : "auto" or float, default="auto"
        The share of the rows that the rule may get wrong. "auto" trades size against mistakes, and still finds a
        small exact rule where there is one.
    max_tests : int, default=None
        The most comparisons and other tests in the rule.
    degree : int, default=None
        The highest degree of a product of columns, from 1 to 6. None allows products of two.
    keep : sequence of str, default=()
        Columns to use although they look like identifiers.
    timeout : float, default=None
        Seconds after which the best rule so far is taken.
    random_state : int, RandomState or None, default=0
        Selects the random streams.
    n_jobs : int, default=None
        The most threads: None is one, and -1 one a core. The rule does not depend on it.

    Attributes
    ----------
    rule_ : Rule
        The rule, which has been checked against every row.
    mistakes_ : ndarray of int
        The positions of the rows that it gets wrong.
    notes_ : list of str
        Choices made in reading the data, such as a column that was left out.
    classes_ : ndarray
        The classes, sorted.
    """

    def _fit(self, columns: list[Column], name: str, y: NDArray[Any], weights: NDArray[np.float64] | None) -> None:
        if y.dtype.kind == "f":
            check_array(y, ensure_2d=False, input_name="y")
        check_classification_targets(y)
        self.classes_, codes = np.unique(y, return_inverse=True)
        is_truth = self.classes_.dtype.kind in "biuf" and self.classes_.tolist() in ([0, 1], [-1, 1])
        self._class_names = ["false", "true"] if is_truth else _class_names(self.classes_)
        outcomes = Column(name, "text", [self._class_names[code] for code in codes])
        self._learn(self._table(columns, outcomes, "truth" if is_truth else "classes", weights))

    def predict(self, X: Any) -> NDArray[Any]:
        """The rule's class for each row."""
        outcomes = self._outcomes(X)
        codes: dict[object, int] = {False: 0, True: 1} | {name: code for code, name in enumerate(self._class_names)}
        return np.asarray(self.classes_[[codes[outcome] for outcome in outcomes]])


class RuleRegressor(RegressorMixin, _RuleEstimator):  # type: ignore[misc]
    """Learns the piecewise function that computed a number, such as a tariff: exactly, on most rows or all.

    It does not fit measurements. Where it finds no such function and `tolerance` is "auto", it warns, and the rule is
    the median of `y`. Its parameters and attributes are those of `RuleClassifier`, but for `classes_`.
    """

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.regressor_tags.poor_score = True
        return tags

    def _fit(self, columns: list[Column], name: str, y: NDArray[Any], weights: NDArray[np.float64] | None) -> None:
        check_array(y.astype(np.float64) if y.dtype.kind == "O" else y, ensure_2d=False, input_name="y")
        y = y.astype(np.int64) if y.dtype.kind == "b" else y
        table = self._table(columns, _columns.column(name, y), "number", weights)
        try:
            self._learn(table)
        except NoRuleError:
            if self.tolerance != "auto":
                raise
            median = np.full(len(y), _median(y, weights))
            self._learn(self._table(columns, _columns.column(name, median), "number", weights))
            self.rule_ = Rule(self.rule_._rule)
            self.mistakes_ = np.array(self.rule_._rule.mistakes(table), dtype=np.intp)
            advice = "" if any(map(_columns.strays, columns)) else "; measurements need a statistical regressor"
            _warn(
                f"no function was found that gives {name} exactly on most rows, so the rule is only its median{advice}"
            )

    def predict(self, X: Any) -> NDArray[np.float64]:
        """The float nearest to the rule's value for each row, or NaN where it would have to compute with a blank."""
        return np.array([math.nan if digits is None else float(digits) for digits in self._outcomes(X)])


def _warn(message: str) -> None:
    warnings.warn(message, RuleWarning, stacklevel=2)


def _class_names(classes: NDArray[Any]) -> list[str]:
    """A name for each class. The empty one would be a missing outcome, so it puts all of them in brackets."""
    names = [str(value) for value in classes.tolist()]
    return names if all(names) else [f"[{name}]" for name in names]


def _median(y: NDArray[Any], weights: NDArray[np.float64] | None) -> Any:
    """The lower one, which is among the values."""
    order = np.argsort(y)
    reached = np.cumsum(np.ones(len(y)) if weights is None else weights[order])
    return y[order[np.searchsorted(reached, reached[-1] / 2)]]


def _weights(sample_weight: Any, rows: int) -> NDArray[np.float64]:
    weights = np.asarray(sample_weight, dtype=np.float64)
    if weights.shape not in ((), (rows,)):
        raise ValueError(f"sample_weight has the shape {weights.shape}, not {(rows,)}.")
    if not (np.isfinite(weights) & (weights >= 0)).all():
        raise ValueError("Each sample weight must be a number from 0 up.")
    if not weights.any():
        raise ValueError("Sample weights must contain at least one non-zero number.")
    return np.broadcast_to(weights, rows)


def _tolerance(tolerance: object) -> float | None:
    if isinstance(tolerance, str) and tolerance == "auto":
        return None
    if isinstance(tolerance, numbers.Real) and 0 <= float(tolerance) < 1:
        return float(tolerance)
    raise ValueError(f'tolerance must be "auto", or a share from 0 to below 1, not {tolerance!r}.')


def _count(name: str, count: object) -> int | None:
    if count is None:
        return None
    if isinstance(count, numbers.Integral) and 0 <= int(count) < 2**31:
        return int(count)
    raise ValueError(f"{name} must be None or an integer from 0 up, not {count!r}.")


def _seed(random_state: object) -> int:
    generator = check_random_state(random_state)
    return int(random_state if isinstance(random_state, numbers.Integral) else generator.randint(2**31 - 1))


def _jobs(n_jobs: object) -> int:
    if n_jobs is None:
        return 1
    if not isinstance(n_jobs, numbers.Integral) or (jobs := int(n_jobs)) == 0:
        raise ValueError(f"n_jobs must be None or an integer other than 0, not {n_jobs!r}.")
    return jobs if jobs > 0 else max(1, (os.cpu_count() or 1) + 1 + jobs)
