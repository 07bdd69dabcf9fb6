"""The fit and its scores, on made-up laboratories whose artefact and noise are known."""

from functools import cache

import numpy as np
import pandas as pd
from numpy import nan
from scipy import stats

import kneelab
import legs
from exact import assert_table, close, sheet
from kneelab.angle.fitted import Fitted
from kneelab.angle.params import Angle
from kneelab.signals.series import Stream
from kneelab.validation import laboratories

# Each bend comes twice, with noise of either sign, so that the noise changes no fit.
BEND_DEG, SIGNS = np.repeat(np.linspace(0, 60, 20), 2), np.tile([1, -1], 20)


def trial(cohort, person, share, zero_deg=0, floor_deg=0, growth=0, name="1", task="walk"):
    right_deg = (1 - share) * BEND_DEG
    noise_deg = SIGNS * np.hypot(floor_deg, growth * right_deg)
    who = {"cohort": cohort, "participant": cohort + person, "trial": cohort + person + name}
    angles = {"steady_deg": BEND_DEG, "bend_deg": BEND_DEG}
    angles["reference_deg"] = right_deg - zero_deg + noise_deg
    return pd.DataFrame({**who, "task": task, **angles})


def joined(*trials):
    return pd.concat(trials, ignore_index=True)


def test_each_laboratory_and_person_counts_once_and_only_walks_that_can_show_the_flesh():
    rows = joined(
        trial("a", "1", 0.0, zero_deg=17),
        trial("b", "1", 0.1, zero_deg=-6),
        trial("b", "1", 0.1, zero_deg=4, name="2"),
        trial("b", "2", 0.4),
        trial("b", "2", 0.9, name="2", task="squat"),
        trial("kuopio", "1", 0.9),
    )
    assert laboratories.fit_terms(rows) == close([(0 + (0.1 + 0.4) / 2) / 2])


def test_each_laboratory_is_corrected_by_the_others_with_any_further_term():
    rows = joined(trial("a", "1", 0.0), trial("b", "1", 0.1), trial("c", "1", 0.4))
    rows = rows.sample(frac=1, random_state=0)
    bend_deg = rows["bend_deg"].to_numpy()
    left_deg = (1 - rows["cohort"].map({"a": 0.25, "b": 0.2, "c": 0.05}).to_numpy()) * bend_deg
    assert laboratories.left_out_deg(rows).to_numpy() == close(left_deg)
    rows["reference_deg"] -= 0.002 * bend_deg**2
    found = laboratories.left_out_deg(rows, ["square_deg2"])
    assert found.to_numpy() == close(left_deg - 0.002 * bend_deg**2)


def test_the_interval_is_students_multiple_of_the_errors_that_were_put_in():
    share = 0.1234
    rows = joined(
        trial("a", "1", share, zero_deg=4, floor_deg=1, growth=0.02),
        trial("b", "1", share, zero_deg=-2, floor_deg=3, growth=0.05),
        trial("b", "2", share, zero_deg=6, floor_deg=5, growth=0.11),
    )
    people, cohorts = stats.t.ppf(0.975, [3, 2])

    def typical(*values):
        return np.sqrt(np.square(values) @ [1 / 2, 1 / 4, 1 / 4])

    assert laboratories.fit(rows) == (
        0.123,
        round(people * typical(1, 3, 5), 1),
        round(people * typical(0.02, 0.05, 0.11), 3),
        round(cohorts * typical(4, 2, 6), 1),
    )


def test_the_zeros_interval_holds_what_the_zero_adds_to_the_mean_square():
    # The error is 8 in the straightest and the most bent tenth, and 5 between them.
    zero_deg = np.where(abs(BEND_DEG - 30) > 25, 8, 5)
    rows = joined(*(trial(name, "1", 0.1, zero_deg) for name in "ab"))
    added_deg2 = (0.2 * 8**2 + 0.8 * 5**2) - 0.8 * 3**2
    assert laboratories.fit(rows).zero_deg == round(stats.t.ppf(0.975, 2) * added_deg2**0.5, 1)


def test_a_laboratorys_own_reference_has_no_part_in_what_it_is_given():
    rows = joined(trial("c", "1", 0.4, zero_deg=9), trial("a", "1", 0.1), trial("b", "1", 0.1))
    fitted = laboratories.fit_each(rows)
    assert fitted["c"] == (0.1, 0, 0, 0)
    assert {name: own[0] for name, own in fitted.items()} == {"c": 0.1, "a": 0.25, "b": 0.25}


def test_each_cohort_is_corrected_by_its_own_coefficients():
    rows = sheet("""
        cohort steady_deg bend_deg is_zero_assumed
        b      45         50       True
        a      20         10       False
        b      0          0        False
    """)
    assert_table(
        laboratories.corrected(rows, {"a": Fitted(0.5, 8, 1, 2), "b": Fitted(0.1, 3, 0.1, 12)}),
        "cohort steady_deg bend_deg is_zero_assumed corrected_deg interval_deg with_zero_deg",
        ["b", 45, 50, True, 40, 5, 13],
        ["a", 20, 10, False, 15, 17, nan],
        ["b", 0, 0, False, 0, 3, nan],
    )


def test_coverage_takes_the_zero_from_the_straightest_tenth():
    # The zero's error is 5, and the errors beside it are 1, 1, then 2 or 3, and 49 in the last.
    error_deg = np.array([4, 6, *[7] * 10, *[2] * 7, 54])
    rows = pd.DataFrame({"corrected_deg": range(20), "reference_deg": np.arange(20) - error_deg})
    rows = rows.assign(cohort="lab", participant="P", task="walk", interval_deg=2, with_zero_deg=6)
    assumed = rows.assign(trial="b", is_zero_assumed=True)
    measured = rows.assign(trial="a", is_zero_assumed=False, with_zero_deg=nan)
    measured["corrected_deg"] += 30
    assert_table(
        laboratories.coverage(joined(assumed, measured)),
        "cohort participant task trial interval_deg inside_percent interval_with_zero_deg "
        "inside_with_zero_percent",
        ["lab", "P", "walk", "b", 2, 60, 6, 45],
        ["lab", "P", "walk", "a", 2, 60, nan, nan],
    )


def test_a_trials_scores_hold_the_mean_error_of_its_strides_ranges():
    time_s = np.arange(0, 2, 0.05)
    true_deg = np.repeat([10, 30], 20) * np.cos(2 * np.pi * time_s)
    rows = pd.DataFrame({"time_s": time_s, "stride": time_s // 1, "reference_deg": true_deg})
    rows = rows.assign(cohort="lab", participant="P", task="walk", trial="t")
    found = laboratories.trial_scores(rows, 1.1 * rows["reference_deg"] + 2)
    assert_table(
        found[["cohort", "participant", "task", "trial", "rmse_deg", "range_bias_deg"]],
        "cohort participant task trial rmse_deg range_bias_deg",
        ["lab", "P", "walk", "t", np.sqrt(2**2 + (1 + 9) / 4), (2 + 6) / 2],
    )


@cache
def walk():
    leg = legs.leg_of(motion := legs.walked(8.0).motion)
    angle = kneelab.knee_angle(leg, params={"soft_tissue_share": 0.3})
    return motion, leg, angle, kneelab.find_strides(leg, angle)


def test_the_rows_give_the_angle_for_any_share_beside_a_reference_on_another_clock():
    motion, leg, angle, strides = walk()
    reference = Stream(motion.time_s - 0.4, motion.flexion_deg)
    rows = laboratories.beside_references(
        {"no": leg, "t": leg}, [None] * 2, {"t": reference}, Angle()
    )
    time_s = rows["time_s"].to_numpy()

    def at(values, when_s=angle.time_s):
        return np.interp(time_s, when_s, values)

    assert set(rows["trial"]) == {"t"}
    assert rows["is_zero_assumed"].all()
    assert len(rows) > 0.99 * len(leg.time_s)
    np.testing.assert_allclose(rows["steady_deg"] - 0.3 * rows["bend_deg"], at(angle.flexion_deg))
    np.testing.assert_allclose(rows["reference_deg"], at(motion.flexion_deg, motion.time_s), atol=3)
    np.testing.assert_allclose(rows["thigh_deg"], at(angle.thigh_deg))
    speed_deg_s = np.gradient(rows["steady_deg"], time_s)
    np.testing.assert_allclose(rows["speed_deg_s"][1:-1], speed_deg_s[1:-1], atol=1e-6)
    stride, in_stance = np.full(len(rows), nan), np.zeros(len(rows))
    for number, own in enumerate(strides.dropna(subset=["start_s", "toe_off_s"]).itertuples()):
        stride[(time_s >= own.start_s) & (time_s < own.heel_strike_s)] = number
        in_stance[(time_s >= own.start_s) & (time_s < own.toe_off_s)] = 1
    assert np.nanmax(stride) > 2
    np.testing.assert_array_equal(rows[["stride", "in_stance"]].T, [stride, in_stance])
