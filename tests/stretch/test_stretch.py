from functools import partial

import numpy as np
import pandas as pd
import pytest
from sklearn.ensemble import RandomForestRegressor

from kneelab import InputError
from kneelab.signals.series import Stream
from kneelab.simulate import oubre
from kneelab.simulate.params import Oubre, Simulation
from kneelab.stretch import events, published, recommended, samples
from kneelab.stretch.params import Events, Forest, String
from kneelab.stretch.validation import MODELS, all_models, leave_one_subject_out, other_inputs
from kneelab.study.folder import Study
from kneelab.study.writer import StudyWriter
from kneelab.validation import string as scoring

STRING, FOREST = String(), Forest(trees=8, row_share=0.5)
MODEL = partial(all_models, params=FOREST, string=STRING)


@pytest.fixture(scope="module")
def walks(tmp_path_factory):
    """Six simulated people. The last has a wrong 0° reading."""
    writer = StudyWriter(tmp_path_factory.mktemp("string"))
    for number in range(6):
        oubre.simulate_person(number, Simulation(oubre=Oubre(people=6, walks_per_speed=2)), writer)
    writer.finish()
    study, people = Study.open(writer.folder), []
    for participant, trials in study.trials.groupby("participant"):
        read = {trial: study.read(trial, "string")["reading"] for trial in trials.index}
        rows = pd.concat(
            samples.paired(
                read[trial], study.read(trial, "knee_reference")["knee_deg"], STRING
            ).assign(participant=participant, trial=trial, condition=condition)
            for trial, condition in trials.query("task == 'walk'")["condition"].items()
        )
        people.append(
            samples.calibrate(rows, {t: read[n] for n, t in trials["task"].items()}, None, 50)
        )
    return pd.concat(people, ignore_index=True)


@pytest.fixture(scope="module")
def predictions(walks):
    return leave_one_subject_out(walks, MODEL)


def test_calibration_and_derivatives_of_a_known_cubic():
    time_s = np.arange(100) / 50
    rows = pd.DataFrame(
        {"reading": 200 + 400 * time_s**3, "reading_0": 200, "reading_90": 600, "trial": "a"}
    )
    two_walks = pd.concat([rows, rows.assign(trial="b")])
    found = published.features(two_walks, 3, 50)
    expected = np.column_stack([time_s**3, 3 * time_s**2, 6 * time_s, 6 + 0 * time_s])
    assert found[4:96] == pytest.approx(expected[4:96], abs=1e-3)
    assert found[:100] == pytest.approx(found[100:])


def test_nothing_of_the_left_out_person_reaches_any_fit(walks, monkeypatch):
    """Whatever is done to their signal and calibration, every learner is fitted on the same rows."""
    fits = []

    def watch(learner):
        fit = learner.fit
        monkeypatch.setattr(
            learner,
            "fit",
            lambda self, x, y, *a: fits.append((x.sum(), y.sum())) or fit(self, x, y, *a),
        )

    for learner in (RandomForestRegressor, recommended.Ridge):
        watch(learner)
    train, test = walks.query("participant != 'O01'"), walks.query("participant == 'O01'")
    MODEL(train, test)
    honest, fits[:] = list(fits), []
    MODEL(
        train,
        test.assign(
            reading=test["reading"][::-1].to_numpy() * 3, reading_0=0.0, reference_deg=99.0
        ),
    )
    # Five forests; two scales and four folds, with one plain fit and three robust ones; the last fit.
    assert len(honest) - (5 + 2 * 4 * (1 + 3)) in (1, 3)
    assert fits == honest


def test_a_persons_reference_moves_everyones_angles_but_their_own(walks, predictions):
    theirs = walks["participant"] == "O02"
    again = leave_one_subject_out(
        walks.assign(reference_deg=walks["reference_deg"] + 40 * theirs), MODEL
    )
    change = (again[[*MODELS, "half_width_deg"]] - predictions[[*MODELS, "half_width_deg"]]).abs()
    assert change[theirs].max().max() < 1e-6
    assert change[~theirs].mean().min() > 1


def test_a_wrong_zero_spoils_the_published_model_and_is_corrected(walks, predictions):
    errors = scoring.person_errors(predictions, MODELS)
    rmse_deg = errors.query("condition == 'all'").pivot(
        index="participant", columns="method", values="rmse_deg"
    )
    assert scoring.find_outliers(errors, 1.7) == ["O06"]
    assert rmse_deg.at["O06", "recommended"] < 0.6 * rmse_deg.at["O06", "published"]
    moved = recommended.correct_zero(walks, walks)["reading_0"] != walks["reading_0"]
    assert set(walks["participant"][moved]) == {"O06"}


def test_intervals_cover_about_their_share(predictions):
    assert scoring.coverage(predictions)["covered_percent"].mean() == pytest.approx(90, abs=10)


def test_the_recommended_model_ignores_readings_that_came_from_the_reference(walks):
    walks = walks.assign(source="squat")
    train, test = walks.query("participant != 'O01'"), walks.query("participant == 'O01'")
    first, second = (
        recommended.predict(train, t, FOREST, 50) for t in (test, test.assign(reading_0=9.0))
    )
    assert first.equals(second)


def test_swapping_the_inputs_tells_the_recommended_model_and_blinds_the_published_one(walks):
    train, test = walks.query("participant != 'O01'"), walks.query("participant == 'O01'")
    squats = [rows.assign(source="squat") for rows in (train, test)]
    swapped = other_inputs(*squats, FOREST, STRING)
    told = recommended.predict(train, test, FOREST, 50)
    assert swapped["recommended"].equals(told["recommended"])
    again = other_inputs(squats[0], squats[1].assign(reading_0=9.0), FOREST, STRING)
    assert again["published"].equals(swapped["published"])


def test_the_robust_learner_ignores_a_stretch_in_which_the_sensor_failed():
    reading = np.random.default_rng(0).uniform(0, 1, (500, 1))
    angle_deg = 60 * reading[:, 0]
    reading[:50] = 0
    plain, robust = (
        learner(1e-6).fit(reading, angle_deg).predict([[0], [1]])
        for learner in (recommended.Ridge, recommended._RobustRidge)
    )
    assert plain[0] > 5
    assert robust == pytest.approx([0, 60], abs=2)


def test_errors_are_per_person():
    rows = pd.DataFrame(
        {"participant": list("aab"), "condition": "x", "reference_deg": 0.0, "m": [3.0, -4, 1]}
    )
    errors = scoring.person_errors(rows, ["m"]).query("condition == 'all'")
    assert errors[["rmse_deg", "mae_deg"]].to_numpy() == pytest.approx(
        np.array([[12.5**0.5, 3.5], [1, 1]])
    )


def test_a_squat_stands_in_for_the_goniometer():
    angle_deg = np.linspace(-5, 110, 231)
    squat = pd.DataFrame({"reference_deg": angle_deg, "reading": 400 + 2 * angle_deg})
    assert samples.from_squat(squat) == (400, 580, "squat")
    with pytest.raises(InputError, match="near 90°"):
        samples.from_squat(squat[:100])


def test_a_reference_that_rests_far_from_straight_is_refused():
    time_s = np.arange(200) / 50
    knee_deg = 60 * np.sin(np.pi * time_s) ** 8
    samples.check_reference(Stream(time_s, knee_deg - 15), STRING)
    with pytest.raises(InputError, match="no knee angle"):
        samples.check_reference(Stream(time_s, knee_deg - 60), STRING)


def test_standing_is_read_only_from_walks_that_start_still():
    still, moving = np.full(100, -8.0), np.linspace(0, 60, 100)
    assert samples.standing_deg([still, moving], 50) == -8
    assert np.isnan(samples.standing_deg([moving], 50))


@pytest.mark.parametrize("stance_deg", [15, 32])
def test_events_of_a_known_cycle_survive_a_delay(stance_deg):
    def knee_deg(sample):
        return np.interp(sample % 100, [0, 15, 40, 72, 100], [0, stance_deg, 4, 62, 0])

    sample = np.arange(50, 420)
    walk = pd.DataFrame({"reference_deg": knee_deg(sample), "late": knee_deg(sample - 3)})
    found, curves = events.compare_cycles(
        walk.assign(participant="a", condition="", trial="t"), "late", Events(), 100
    )
    assert list(found["cycle_percent"]) == [0, 15, 40, 72] * 3
    inner = found.query("event != 'heel strike'")
    assert list(inner["estimate_deg"]) == pytest.approx([stance_deg, 4, 62] * 3)
    assert list(inner["late_s"]) == pytest.approx([0.03] * 9)
    assert len(curves) == 3 * 101
