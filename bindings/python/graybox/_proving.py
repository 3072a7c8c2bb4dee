"""Deciding Horn clauses, and filling the holes of OCaml sketches."""

import json
import warnings
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Literal

from . import _native
from ._errors import RuleWarning


@dataclass(frozen=True)
class Solution:
    """A verdict with its checked certificate. `str` gives what `graybox solve --model --derivation` prints."""

    verdict: Literal["safe", "unsafe", "unknown"]
    model: str | None
    """If safe: one `define-fun` for each predicate, a line each."""
    derivation: list[dict[str, Any]] | None
    """If unsafe: the steps that derive false, as in the JSON report."""
    reason: str | None
    """If unknown: why."""
    report: dict[str, Any] = field(repr=False)
    """All of `graybox solve --format json`."""
    text: str = field(repr=False)

    def __str__(self) -> str:
        return self.text.rstrip("\n")


@dataclass(frozen=True)
class Filling:
    """What is known of a sketch. `str` gives the completed program, or why there is none."""

    status: Literal["proved", "tested", "impossible", "unknown"]
    definitions: str | None
    """If proved or tested: a line of OCaml for each hole."""
    program: str | None = field(repr=False)
    """If proved or tested: the definitions, then the sketch."""
    reason: str | None
    """Unless proved: why not."""
    notes: list[str] = field(repr=False)
    """Which inputs were tested, and how integers were taken in the proof."""
    report: dict[str, Any] = field(repr=False)
    """All of `graybox fill --format json`."""

    def __str__(self) -> str:
        return (self.program or self.reason or self.status).rstrip("\n")


def solve(text: str, *, timeout: float | None = None, seed: int = 0, jobs: int = 0) -> Solution:
    """Answer the first question in `text`: SMT-LIB HORN, Z3's rules and queries, or a SyGuS invariant problem.

    After `timeout` seconds the verdict is "unknown"; without one, a run may never end. `jobs` is the most cores to
    use, and 0 is all. Raises `ReadError` for text that is malformed or not Horn.
    """
    encoded, printed = _native.solve(text, seed, jobs, timeout)
    report = json.loads(encoded)
    model, derivation, reason = (report.get(key) for key in ("model", "derivation", "reason"))
    return Solution(report["verdict"], model, derivation, reason, report, printed)


def fill(
    text: str,
    *,
    ranges: Iterable[tuple[int, int]] = (),
    timeout: float | None = None,
    seed: int = 0,
    jobs: int = 0,
) -> Filling:
    """Define the holes of an OCaml sketch, whose names start with `oracle`, so that no assertion fails.

    `ranges` has the least and the greatest integer to test: one pair for all that `main` takes, or one for each. The
    other settings are those of `solve`. Raises `ReadError` for a sketch that cannot be used.
    """
    encoded, notes, doubts = _native.fill(text, [(low, high) for low, high in ranges], seed, jobs, timeout)
    for doubt in doubts:
        warnings.warn(doubt, RuleWarning, stacklevel=2)
    report = json.loads(encoded)
    return Filling(report["status"], report["definitions"], report["program"], report["reason"], notes, report)
