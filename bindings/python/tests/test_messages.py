import pandas as pd
import pytest

from graybox import ReadError, RuleClassifier

ROWS = range(60)
HEAVY = [row > 30 for row in ROWS]


def test_a_note_names_a_parameter_and_no_flag() -> None:
    X = pd.DataFrame({"order_id": [f"A{row * 7919 % 1000}" for row in ROWS], "kg": list(ROWS)})
    notes = " ".join(RuleClassifier().fit(X, HEAVY).notes_)
    assert 'keep=["order_id"] brings it in' in notes
    assert "--" not in notes


def test_an_error_says_what_to_do_without_a_flag() -> None:
    X = pd.DataFrame({"kg": list(ROWS)})
    fitted = RuleClassifier().fit(X, HEAVY)
    with pytest.raises(ReadError, match="mend the cell") as raised:
        fitted.predict(pd.DataFrame({"kg": ["3", "heavy"]}))
    assert "--" not in str(raised.value)
