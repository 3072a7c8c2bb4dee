"""Arrays, lists and frames as the columns of a table. Neither pandas nor Polars is imported."""

import datetime
import decimal
import math
import numbers
import re
from collections import Counter
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# Text that is all of this shape holds dates or times that nobody has parsed yet.
_MOMENT = re.compile(r"\d{4}-\d\d-\d\d([ T]\d\d:\d\d(:\d\d)?)?|\d\d?:\d\d(:\d\d)?")
_NUMBER = re.compile(r"\s*[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?\s*")
# Text is meant as numbers if no more than this share of it is anything else.
_MOST_STRAYS = 0.1


class Column(NamedTuple):
    """A column as the native module takes it."""

    name: str
    kind: str
    """A dtype whose bytes follow, "text" for categories, or "cells" for whatever a file could hold."""
    values: bytes | list[str]


class Inputs(NamedTuple):
    """The columns of `X`."""

    columns: list[Column]
    rows: int
    is_named: bool


def collected(X: Any) -> Any:
    """The frame that a Polars `LazyFrame` stands for; anything else as it is."""
    return X.collect() if hasattr(type(X), "collect_schema") and hasattr(type(X), "collect") else X


def inputs(X: Any) -> Inputs:
    """Take a frame, a mapping from names to columns, an array or a list of rows. Nameless columns are `x0`, `x1`, ..."""
    if hasattr(X, "toarray"):
        raise TypeError("Sparse input is not supported; convert it with X.toarray().")
    X = collected(X)
    names: list[Any] | None = None
    if hasattr(X, "iloc") and hasattr(X, "columns"):
        names, series = list(X.columns), [X.iloc[:, at] for at in range(X.shape[1])]
    elif hasattr(X, "get_columns"):
        names, series = list(X.columns), list(X.get_columns())
    elif isinstance(X, Mapping):
        names, series = list(X), list(X.values())
    else:
        X = _array(X)
        if X.ndim != 2:
            raise ValueError(
                f"Expected 2D array, got {X.ndim}D array instead. Reshape your data with array.reshape(-1, 1) if it "
                "has a single feature, or array.reshape(1, -1) if it is a single sample."
            )
        series = list(X.T)
    rows = len(series[0]) if series else len(X)
    for count, noun in ((rows, "sample"), (len(series), "feature")):
        if count == 0:
            raise ValueError(f"X has 0 {noun}(s) (shape=({rows}, {len(series)})) while a minimum of 1 is required.")
    is_named = names is not None and all(isinstance(name, str) for name in names)
    if names is None or not is_named:
        names = [f"x{at}" for at in range(len(series))]
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise ValueError(f"Several columns are called {repeated[0]!r}.")
    return Inputs([column(name, values) for name, values in zip(names, series, strict=True)], rows, is_named)


def unused_name(wanted: str, columns: Collection[Column]) -> str:
    """`wanted`, lengthened until no column has that name."""
    while any(column.name == wanted for column in columns):
        wanted += "_"
    return wanted


def column(name: str, series: Any) -> Column:
    """Take a series of pandas or Polars, an array or a list."""
    if str(getattr(series, "dtype", "")).lower().startswith(("categor", "enum")):
        return Column(name, "text", ["" if is_blank(value) else _cell(name, value) for value in series.to_list()])
    values = _array(series)
    if values.ndim != 1:
        raise ValueError(f"Column {name!r} has {values.ndim} dimensions.")
    match values.dtype.kind:
        case "c":
            raise ValueError("Complex data not supported")
        case "i" | "u" if np.can_cast(values.dtype, np.int64):
            return Column(name, "int64", values.astype(np.int64).tobytes())
        case "f":
            if np.isinf(values).any():
                raise _infinity(name)
            kind = "float32" if values.dtype.itemsize <= 4 else "float64"
            return Column(name, kind, values.astype(kind).tobytes())
        case "m":
            return column(name, values / np.timedelta64(1, "s"))
        case "M":
            return _objects(name, values.astype("datetime64[s]").tolist())
        case _:
            return _objects(name, values.tolist())


def strays(column: Column) -> list[int]:
    """The rows with a word, in a column of text that otherwise holds numbers. One such word makes a frame keep text."""
    if column.kind != "text" or isinstance(column.values, bytes):
        return []
    words = [row for row, cell in enumerate(column.values) if cell and not _NUMBER.fullmatch(cell)]
    return words if len(words) <= _MOST_STRAYS * sum(map(bool, column.values)) else []


def _array(values: Any) -> NDArray[Any]:
    """NumPy's view of the values, unless it would round integers for a blank's sake or turn numbers into text."""
    if isinstance(values, np.ma.MaskedArray):
        return np.array(values.tolist(), dtype=object)
    if hasattr(values, "null_count"):
        if values.dtype.is_float() or (values.dtype.is_integer() and values.null_count() == 0):
            return np.asarray(values.to_numpy())
        return np.fromiter(values.to_list(), dtype=object, count=len(values))
    if hasattr(values, "iloc") and not isinstance(values.dtype, np.dtype):
        if values.dtype.kind == "f":
            return np.asarray(values.to_numpy(dtype=values.dtype.numpy_dtype, na_value=np.nan))
        return np.asarray(values.to_numpy(dtype=object))
    return np.array(values, dtype=object) if isinstance(values, list | tuple) else np.asarray(values)


def is_blank(value: object) -> bool:
    """Whether it is `None`, a NaN, or pandas's `NA` or `NaT`."""
    if isinstance(value, float | np.floating | decimal.Decimal):
        return math.isnan(value)
    if isinstance(value, np.datetime64 | np.timedelta64):
        return bool(np.isnat(value))
    return value is None or type(value).__name__ in ("NAType", "NaTType")


def _objects(name: str, values: list[object]) -> Column:
    known = {at: value for at, value in enumerate(values) if not is_blank(value)}
    cells = [_cell(name, known[at]) if at in known else "" for at in range(len(values))]
    if all(isinstance(value, datetime.date | np.datetime64) for value in known.values()):
        # Frames keep dates as moments at midnight. In a zone, such a moment is still an instant.
        days = [cell.removesuffix(" 00:00:00") for cell in cells]
        return Column(name, "cells", cells if any(" " in day for day in days) else days)
    if all(isinstance(value, str) for value in known.values()):
        return Column(name, "cells" if all(_MOMENT.fullmatch(cell) for cell in cells if cell) else "text", cells)
    # Among numbers, text is a gap such as "?" or a slip, as it would be in a file.
    usual = (str, numbers.Number, np.bool_, datetime.date, datetime.time, datetime.timedelta)
    return Column(name, "cells" if all(isinstance(value, usual) for value in known.values()) else "text", cells)


def _cell(name: str, value: object) -> str:
    match value:
        case bool() | np.bool_():
            return "true" if value else "false"
        case float() | np.floating() | decimal.Decimal() if math.isinf(value):
            raise _infinity(name)
        case complex():
            raise ValueError("Complex data not supported")
        case np.datetime64():
            return str(value.astype("datetime64[s]")).replace("T", " ")
        case datetime.datetime():
            return _moment(value)
        case datetime.time():
            return value.replace(tzinfo=None).isoformat("seconds")
        case datetime.timedelta():
            return str(value.total_seconds())
        case bytes():
            return value.decode(errors="backslashreplace")
        case _:
            return str(value)


def _moment(value: datetime.datetime) -> str:
    """A date with its time, and with its zone if it has one."""
    offset = value.utcoffset()
    if offset is not None and offset % datetime.timedelta(minutes=1):
        # Old local times are off by seconds, which a zone in text cannot say.
        value = value.astimezone(datetime.timezone.utc)
    return value.isoformat(" ", "seconds")


def _infinity(name: str) -> ValueError:
    return ValueError(f"Column {name!r} contains infinity.")
