"""Frames keep the types of their cells."""

import pandas as pd
import polars as pl

from graybox import Rule, RuleClassifier, RuleRegressor


def test_the_outcome_may_have_an_inputs_name() -> None:
    X = pd.DataFrame({"kg": range(30), "km": [row % 7 for row in range(30)]})
    model = RuleRegressor().fit(X, 2 * X.kg)
    assert model.predict(X).tolist() == [2 * row for row in range(30)]


def test_times_with_a_zone_are_instants() -> None:
    hours = pd.Series(range(48))
    opened = pd.Series(pd.date_range("2024-03-01", periods=48, freq="31h", tz="UTC")).sample(frac=1, random_state=0)
    opened = opened.reset_index(drop=True)
    closed = opened + pd.to_timedelta(hours, unit="h")
    X = pd.DataFrame({"opened": opened, "closed": closed.dt.tz_convert("Asia/Tokyo")})
    model = RuleClassifier(tolerance=0).fit(X, hours > 24)
    elsewhere = pd.DataFrame({"opened": opened.dt.tz_convert("America/New_York"), "closed": closed})
    assert model.predict(elsewhere).tolist() == (hours > 24).tolist()


def test_a_lazy_frame_is_collected() -> None:
    X = pl.LazyFrame({"n": list(range(20))})
    y = [row > 9 for row in range(20)]
    model = RuleClassifier().fit(X, y)
    assert model.predict(X).tolist() == model.rule_.predict(X) == y


def test_truth_values_may_be_blank() -> None:
    X = pd.DataFrame({"vip": pd.array([True, False, None] * 8, dtype="boolean")})
    rule = RuleClassifier().fit(X, [True, False, False] * 8).rule_
    assert str(rule) == "y(vip) := vip"


def test_floats_are_the_decimals_that_they_stand_for() -> None:
    X = pd.DataFrame({"net": [row * 0.1 for row in range(40)], "ship": [row % 7 * 1.1 for row in range(40)]})
    assert str(RuleRegressor(tolerance=0).fit(X, X.net + X.ship).rule_) == "y(net, ship) := net + ship"


def test_a_saved_rule_lists_the_categories_that_were_seen() -> None:
    rule = RuleClassifier().fit({"city": ["Paris", "Lyon", "Nice"] * 4}, [True, False, False] * 4).rule_
    assert "Lyon" in Rule.load(rule.save()).save()
