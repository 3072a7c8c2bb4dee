import sqlite3
from decimal import Decimal
from pathlib import Path

import pandas as pd
import polars as pl
import pytest

import graybox

INVOICES = Path(__file__).parents[3] / "samples/learn/invoices.csv"


def test_an_audit_gives_rules_and_a_frame_of_exceptions() -> None:
    audit = graybox.audit(pd.read_csv(INVOICES))
    net = next(rule for rule in audit.rules if rule.column == "net")
    assert (net.text, net.mistakes) == ("net := qty*price", [17, 58, 85])
    first = audit.exceptions.iloc[0]
    assert (first["row"], first["key"], first["difference"]) == (85, "INV-2086", Decimal(250))
    assert set(audit.exceptions.query("row == 30")["suspect"]) == {"vat"}
    assert graybox.audit(pl.read_csv(INVOICES)).exceptions.height == len(audit.exceptions)


def test_a_saved_audit_and_its_query_find_the_same_rows() -> None:
    frame = pd.read_csv(INVOICES)
    audit = graybox.audit(frame)
    assert set(graybox.audit(frame.head(40), against=audit.save()).exceptions["row"]) == {17, 30}
    database = sqlite3.connect(":memory:")
    frame.to_sql("invoices", database)
    assert [row[0] for row in database.execute(audit.sql("invoices"))] == [17, 30, 58, 85]


def test_a_notebook_shows_names_as_text() -> None:
    page = graybox.audit(pd.read_csv(INVOICES).rename(columns={"net": "<b>net"}))._repr_html_()
    assert "&lt;b&gt;net" in page
    assert "<b>" not in page


def test_a_word_among_prices_is_named() -> None:
    frame = pd.read_csv(INVOICES, dtype={"price": str})
    frame.loc[7, "price"] = "tbc"
    with pytest.warns(graybox.RuleWarning, match="tbc"):
        audit = graybox.audit(frame)
    assert next(rule for rule in audit.rules if rule.column == "net").evidence.unchecked == [7]
    with pytest.warns(graybox.RuleWarning, match="'tbc' in row 7"):
        graybox.RuleRegressor().fit(frame[["qty", "price"]], 2 * frame["qty"])


def test_an_estimator_gives_the_gap_of_its_threshold() -> None:
    X = pd.DataFrame({"amount": [*range(800, 896, 5), *range(9929, 9950)]})
    y = X["amount"] > 5000
    gaps = graybox.RuleClassifier().fit(X, y).evidence(X, y).gaps
    assert gaps[["below", "above"]].to_numpy().tolist() == [["895", "9929"]]
