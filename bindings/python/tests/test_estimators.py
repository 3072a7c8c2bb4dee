import pickle

import numpy as np
import pytest
from sklearn.model_selection import GridSearchCV, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.utils.estimator_checks import parametrize_with_checks

import graybox
from graybox import RuleClassifier, RuleRegressor

GRID = np.array([(x, y) for x in range(-9, 10) for y in range(-9, 10)])
INSIDE = (2 * GRID[:, 0] + GRID[:, 1] > 3) & (GRID[:, 0] - 3 * GRID[:, 1] > 5)
KG = np.arange(1, 41).reshape(-1, 1)
FEE = np.minimum(30, 4 + 2 * KG[:, 0])


@pytest.mark.filterwarnings("ignore::graybox.RuleWarning")
@parametrize_with_checks([RuleClassifier(), RuleRegressor()])
def test_scikit_learn_accepts(estimator, check):
    check(estimator)


def test_a_formula_is_exact_and_readable():
    model = RuleClassifier().fit(GRID, INSIDE)
    assert set(str(model.rule_).removeprefix("y(x0, x1) := ").split(" && ")) == {"x0 - 3*x1 > 5", "2*x0 + x1 > 3"}
    assert model.predict([[100, 7], [0, 0], [10**40, 7]]).tolist() == [True, False, True]
    assert model.mistakes_.size == 0 and model.feature_importances_.tolist() == [0.5, 0.5]


def test_pipelines_and_cross_validation():
    order = np.random.default_rng(0).permutation(len(GRID))
    pipeline = make_pipeline(FunctionTransformer(np.negative), RuleClassifier())
    assert cross_val_score(pipeline, GRID[order], INSIDE[order], cv=3, n_jobs=2).min() > 0.95
    search = GridSearchCV(RuleClassifier(), {"max_tests": [1, 2]}, cv=3).fit(GRID[order], INSIDE[order])
    assert search.best_params_ == {"max_tests": 2}


@pytest.mark.parametrize(
    "classes",
    [
        ["low", "mid", "high"],
        ["NA", "", "?"],
        ["Yes", "YES", "yes"],
        ["1", "1.0", "+1"],
        ['"', "a\nb", "|\\"],
        [7, -1, 0],
    ],
)
def test_classes_come_back_as_they_were_given(classes):
    y = np.array(classes)[KG[:, 0] // 14]
    model = pickle.loads(pickle.dumps(RuleClassifier().fit(KG, y)))
    assert model.predict(KG).tolist() == y.tolist()


def test_slips_are_left_wrong_unless_the_tolerance_is_zero():
    X, y = np.vstack([GRID, GRID[:1]]), np.append(INSIDE, True)
    assert RuleClassifier().fit(X, y).mistakes_.tolist() == [len(GRID)]
    with pytest.raises(graybox.ConflictError) as raised:
        RuleClassifier(tolerance=0).fit(X, y)
    assert pickle.loads(pickle.dumps(raised.value)).rows == [0, len(GRID)]


def test_weights_settle_a_conflict():
    X, y = np.vstack([KG, KG]), np.append(KG[:, 0] > 10, KG[:, 0] > 30)
    for weights, expected in (([9, 1], True), ([1, 9], False)):
        assert RuleClassifier().fit(X, y, np.repeat(weights, len(KG))).predict([[20]]) == [expected]


def test_a_tariff_is_recovered():
    model = RuleRegressor().fit(KG, FEE)
    assert str(model.rule_) == "y(x0) := min(30, 4 + 2*x0)"
    np.testing.assert_equal(model.predict([[7], [1e9], [np.nan]]), [18, 30, np.nan])


def test_measurements_are_not_passed_off_as_a_rule():
    y = KG[:, 0] + np.random.default_rng(0).normal(size=len(KG))
    with pytest.warns(graybox.RuleWarning, match="only its median"):
        model = RuleRegressor().fit(KG, y)
    assert len(model.mistakes_) == len(KG) - 1
    with pytest.raises(graybox.NoRuleError):
        RuleRegressor(tolerance=0).fit(KG, y)


@pytest.mark.parametrize(
    "setting",
    [{"tolerance": 1}, {"tolerance": "some"}, {"max_tests": -1}, {"degree": 9}, {"timeout": 0}, {"n_jobs": 0}],
)
def test_bad_settings_are_refused(setting):
    with pytest.raises(ValueError, match=next(iter(setting))):
        RuleClassifier(**setting).fit(GRID, INSIDE)
