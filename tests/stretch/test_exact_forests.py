"""Oubre's models against scikit-learn and SciPy, called as the paper says."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import butter, sosfiltfilt
from sklearn.ensemble import RandomForestRegressor

from exact import assert_table, close
from kneelab.stretch import published, recommended, validation
from kneelab.stretch.params import Forest, String

FOREST, STRING = Forest(trees=1, leaf_rows=2, row_share=0.5, derivatives=2), String(rate_hz=25)


def walk(name, seed):
    """Its reading is held for a while, so that some rates are zero."""
    rng = np.random.default_rng(seed)
    x = np.r_[0, 0, 0, np.cumsum(rng.normal(0, 0.05, 37))]
    rate = np.gradient(x, 1 / 25)
    columns = {"reading": 20 + 40 * x, "reference_deg": 90 * x + 9 * rate + rng.normal(0, 2, 40)}
    rows = pd.DataFrame(columns).assign(trial=name, participant=name, reading_0=20, reading_90=60)
    return rows, np.column_stack([x, rate, np.gradient(rate, 1 / 25)])


def walks(*names):
    rows, inputs = zip(*(walk(name, ord(name)) for name in names), strict=True)
    return pd.concat(rows, ignore_index=True), np.vstack(inputs)


(TRAIN, KNOWN), (TEST, UNKNOWN) = walks("a", "b"), walks("c", "d")
ANGLE_DEG = TRAIN["reference_deg"].to_numpy()


def predicted(inputs, rows=slice(None)):
    count = round(len(KNOWN[rows]) / 2)
    model = RandomForestRegressor(1, min_samples_leaf=2, max_samples=count, random_state=2020)
    return model.fit(KNOWN[rows, :inputs], ANGLE_DEG[rows]).predict(UNKNOWN[:, :inputs])


def smoothed(deg):
    return sosfiltfilt(butter(2, 5, fs=25, output="sos"), deg.reshape(2, 40), padlen=15).ravel()


def by_direction(inputs):
    flexing, extending = (predicted(inputs, rows) for rows in (KNOWN[:, 1] >= 0, KNOWN[:, 1] < 0))
    return smoothed(np.where(UNKNOWN[:, 1] >= 0, flexing, extending))


EXPECTED_DEG = {
    "published": by_direction(3),
    "no derivatives": smoothed(predicted(1)),
    "direction only": by_direction(1),
    "cubic": np.polyval(np.polyfit(KNOWN[:, 0], ANGLE_DEG, 3), UNKNOWN[:, 0]),
}


def test_the_inputs_are_the_calibrated_reading_and_its_derivatives_within_each_walk():
    assert published.features(TRAIN, 2, 25) == close(KNOWN)


@pytest.fixture
def told(monkeypatch):
    """What the recommended model was called with. Its own tests are elsewhere."""
    calls = []

    def predict(train, test, params, rate_hz):
        calls.append((train, test, params, rate_hz))
        return pd.DataFrame({"recommended": 1.0, "half_width_deg": 2.0}, test.index)

    monkeypatch.setattr(recommended, "predict", predict)
    return calls


def test_each_model_is_the_one_of_its_name(told):
    found = validation.all_models(TRAIN, TEST, FOREST, STRING)
    assert set(found) == {*validation.MODELS, "half_width_deg"}
    assert {name: found[name].to_numpy() for name in EXPECTED_DEG} == close(EXPECTED_DEG)
    assert list(map(id, told[0])) == list(map(id, (TRAIN, TEST, FOREST, STRING.rate_hz)))


def test_a_forest_draws_one_row_at_the_least():
    found = published.one_forest(TRAIN, TEST, Forest(trees=1, row_share=0.001), STRING)
    assert np.isclose(found[0], ANGLE_DEG).any()


def test_swapping_tells_the_recommended_model_and_scales_the_published_one_by_walking(told):
    train, test = (rows.assign(source="squat", zero="laboratory") for rows in (TRAIN, TEST))
    found = validation.other_inputs(train, test, FOREST, STRING)
    blind = map(recommended.calibrated_by_walking, (train, test))
    assert list(found) == ["recommended", "published"]
    assert found["published"].to_numpy() == close(published.forest(*blind, FOREST, STRING))
    ((first, second, *rest),) = told
    assert first.equals(train.assign(source="goniometer"))
    assert second.equals(test.assign(source="goniometer"))
    assert rest == [FOREST, 25]


def test_a_model_gets_neither_the_left_out_persons_rows_nor_their_reference():
    def model(train, test):
        seen = {"learned": train["reference_deg"].sum(), "told": " ".join(test)}
        return pd.DataFrame(seen, test.index)

    rows = pd.DataFrame({"participant": list("PQPR"), "reference_deg": [1, 10, 100, 1000]})
    assert_table(
        validation.leave_one_subject_out(rows, model),
        "participant reference_deg learned told",
        ["P", 1, 1010, "participant"],
        ["Q", 10, 1101, "participant"],
        ["P", 100, 1010, "participant"],
        ["R", 1000, 111, "participant"],
    )
