"""Exports in each dialect, and their warnings."""

import pytest

from graybox import Rule, RuleWarning

GROSS = "(define-fun gross ((net Real)) Real (* 1.19 net))"


def test_a_dialect_is_named_as_a_language() -> None:
    assert Rule.load(GROSS).export("postgres") == '1.19 * "net"::NUMERIC\n'


def test_floating_point_is_warned_of() -> None:
    with pytest.warns(RuleWarning, match="floating point"):
        assert Rule.load(GROSS).export("excel").startswith("=ROUND(1.19 * A2, ")
