import datetime
import pickle
from decimal import Decimal
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import polars as pl
import pytest

from graybox import ReadError, Rule, RuleClassifier, RuleRegressor

ROWS = range(210)
PARCELS = {
    "depot": [["Lyon", "Köln", None][row % 3] for row in ROWS],
    "shipped": [datetime.date(2024, 1, 1) + datetime.timedelta(row * 37 % 200) for row in ROWS],
    "kg": [None if row % 7 == 0 else row * 13 % 50 for row in ROWS],
    "fragile": [row % 2 == 0 for row in ROWS],
}
LATE = [
    kg is None or (depot == "Köln" and shipped >= datetime.date(2024, 4, 1))
    for depot, shipped, kg, _ in zip(*PARCELS.values(), strict=True)
]
FRAMES = {
    "mapping": lambda: PARCELS,
    "pandas": lambda: pd.DataFrame(PARCELS),
    "pandas, typed": lambda: pd.DataFrame(PARCELS).astype(
        {"depot": "category", "shipped": "datetime64[ns]", "kg": "Int64", "fragile": "boolean"}
    ),
    "pandas, unparsed": lambda: pd.DataFrame(PARCELS).astype({"depot": "string", "shipped": str, "kg": "Float32"}),
    "polars": lambda: pl.DataFrame(PARCELS),
    "polars, typed": lambda: pl.DataFrame(PARCELS).cast(
        {"depot": pl.Categorical, "shipped": pl.Datetime, "kg": pl.Float64}
    ),
}


@pytest.fixture(scope="module")
def model():
    return RuleClassifier().fit(pd.DataFrame(PARCELS), pd.Series(LATE, name="late"))


@pytest.mark.parametrize("kind", FRAMES)
def test_every_kind_of_frame_gives_the_same_rule(kind, model):
    frame = FRAMES[kind]()
    other = RuleClassifier().fit(frame, pl.Series("late", LATE))
    assert str(other.rule_) == str(model.rule_) and other.rule_.tests == 3
    assert other.predict(frame).tolist() == LATE and model.rule_.predict(frame) == LATE


def test_a_row_of_blanks_has_an_outcome(model):
    assert model.predict(pd.DataFrame({name: [None] for name in PARCELS})).tolist() == [True]


def test_a_rule_is_saved_without_its_data(model):
    assert Rule.load(model.rule_.save()) == model.rule_ == pickle.loads(pickle.dumps(model.rule_))
    assert b"Lyon" not in pickle.dumps(model)
    with pytest.raises(ReadError, match="line 1"):
        Rule.load("(define-fun")


def test_exported_code_agrees(model):
    scope = {}
    exec(model.rule_.export("python"), scope)  # noqa: S102
    rows = zip(*PARCELS.values(), strict=True)
    assert [scope["late"](depot or "", str(day), kg, fragile) for depot, day, kg, fragile in rows] == LATE
    with pytest.raises(ValueError, match="there are text, python"):
        model.rule_.export("cobol")


def test_a_rule_draws_itself_and_markup_stays_text():
    X = pd.DataFrame({"<script>": range(40), "y": [row % 5 for row in range(40)]})
    y = (X["<script>"] > 20) & (X["y"] > 0)
    rule = RuleClassifier().fit(X, y).rule_
    page = ElementTree.fromstring(rule._repr_html_())
    assert [child.tag.split("}")[-1] for child in page] == ["pre", "svg"] and page[0].text == str(rule)
    loaded = Rule.load(rule.save())
    picture = loaded.picture(X, y, axes=("y", "<script>"))
    assert ">script<" in picture and "<script" not in picture
    with pytest.raises(ValueError, match="needs both X and y"):
        loaded.picture()


def test_numbers_are_exact():
    large = pl.DataFrame({"n": [None] + [2**60 + row for row in range(30)]})
    y = [False] + [row > 12 for row in range(30)]
    assert RuleClassifier(tolerance=0).fit(large, y).predict(large).tolist() == y
    tenths = (np.arange(1, 30) / 10).astype(np.float32).reshape(-1, 1)
    rule = RuleRegressor().fit(tenths, np.arange(1, 30) * 3).rule_
    assert str(rule) == "y(x0) := 30*x0" and rule.predict([[Decimal("0.11")]]) == [Decimal("3.3")]


def test_times_and_durations():
    X = pd.DataFrame({"at": [datetime.time(hour, 30) for hour in range(24)], "took": pd.Timedelta(minutes=1)})
    rule = RuleClassifier().fit(X, np.arange(24) > 17).rule_
    assert rule.tests == 1 and rule.predict({"at": ["09:15", "23:59"]}) == [False, True]
    X = pd.DataFrame({"took": pd.to_timedelta(range(24), unit="min")})
    assert str(RuleRegressor().fit(X, np.arange(24) * 60).rule_) == "y(took) := took"


@pytest.mark.parametrize(
    ("X", "complaint"),
    [
        (pd.DataFrame([[1, 2]] * 40, columns=["a", "a"]), "Several columns"),
        (np.full((40, 1), np.inf), "infinity"),
        ([[row] for row in range(39)] + [["1O"]], "line 40: .*not a number"),
    ],
)
def test_doubtful_data_is_refused(X, complaint):
    with pytest.raises(ValueError, match=complaint):
        RuleClassifier().fit(X, np.arange(40) > 9)
