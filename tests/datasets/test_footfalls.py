"""True stride lengths, and the scores made from them, on a foot whose path is a closed form."""

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.transform import Rotation

from kneelab.datasets import footfalls
from kneelab.signals.series import GRAVITY_M_S2, Imu
from kneelab.simulate.imu import angular_rate
from kneelab.stats.params import Statistics
from kneelab.validation import lengths
from kneelab.validation.gait import known_values

TIME_S = np.arange(0, 4.5, 0.005)
LENGTHS_M = [0.6, 1.2, 1.4, 1.0]
# Each second is half a second of rest, then half a second of swing.
PHASES = np.clip(2 * (TIME_S[:, None] - np.arange(4)) - 1, 0, 1)
AHEAD_M = (PHASES - np.sin(2 * np.pi * PHASES) / (2 * np.pi)) @ LENGTHS_M
LIFT = np.sum(np.sin(np.pi * PHASES) ** 4, axis=1)
FOOT_M = np.column_stack([0.6 * AHEAD_M, 0.8 * AHEAD_M, 0.1 * LIFT])


def test_a_marker_gives_each_stride_but_one_in_which_it_was_lost():
    ground_m = FOOT_M[:, :2].copy()
    assert list(footfalls.from_marker(TIME_S, ground_m)["length_m"]) == pytest.approx(LENGTHS_M)
    ground_m[340:345] = np.nan
    assert list(footfalls.from_marker(TIME_S, ground_m)["length_m"]) == pytest.approx([0.6, 1.4, 1])


def test_the_belts_speed_comes_from_the_flat_foot():
    on_belt_m = FOOT_M - np.outer(TIME_S, [0.6, 0.8, 0])
    assert footfalls.belt_m_s(TIME_S, on_belt_m, on_belt_m) == pytest.approx([-0.6, -0.8])


@pytest.mark.parametrize("gain", [1.0, 0.95])
def test_a_foot_imu_gives_each_stride_however_it_is_mounted(gain):
    pitch_rad = np.sum(np.sin(np.pi * PHASES) ** 2, axis=1)
    pose = Rotation.from_rotvec(np.outer(pitch_rad, [-0.8, 0.6, 0])) * Rotation.random(rng=0)
    acc = np.gradient(np.gradient(FOOT_M, TIME_S, axis=0), TIME_S, axis=0)
    acc[:, 2] += GRAVITY_M_S2
    foot = Imu(gain * pose.apply(acc, inverse=True), angular_rate(pose, 200))
    found = footfalls.from_foot_imu(TIME_S, foot)
    assert list(found["length_m"]) == pytest.approx(LENGTHS_M, rel=0.005)


def test_steady_strides_are_scored_against_their_own_footfalls():
    marked = footfalls.from_marker(TIME_S, FOOT_M[:, :2]).assign(evidence="markers")
    both = pd.concat(
        [marked, marked.assign(evidence="foot IMU", length_m=0.9 * marked["length_m"])]
    )
    both = pd.concat([both.assign(trial=trial) for trial in "ab"])
    strides = pd.DataFrame(
        {
            "heel_strike_s": [1.0, 2, 3, 4, 9],
            "stride_time_s": 1.0,
            "stride_length_m": [5, 1.26, 1.47, np.nan, 5],
            "steady": [False, True, True, True, True],
        }
    )
    found = {("a", "recommended"): strides, ("b", "recommended"): strides[:0]}
    trials = pd.DataFrame({"participant": "p", "cohort": "c"}, ["a", "b"])
    legs = lengths.errors([lengths.against_footfalls(found, both)], trials)
    assert legs.loc[0, ["evidence", "band_m_s"]].tolist() == ["markers", "over 1.2"]
    row = lengths.table(legs, ["cohort"], Statistics()).iloc[0]
    assert row[["bias_percent", "speed_m_s", "legs", "scored_legs"]].tolist() == pytest.approx(
        [5, 1.3, 2, 1]
    )
    assert list(lengths.foot_imu_bias_percent(both)) == pytest.approx([-10, -10])


def test_a_study_with_no_true_length_has_nothing_to_score():
    columns = ["distance_m", "duration_s", "step_count", "speed_m_s"]
    trials = pd.DataFrame(np.nan, ["a"], columns).assign(participant="p", cohort="c")
    walks = pd.DataFrame(
        {"trial": ["a"], "method": "recommended", "stride_length_m": 1.2, "gait_speed_m_s": 1.1}
    )
    known = known_values(trials, pd.DataFrame())
    parts = [lengths.against_known(walks, known, trials), lengths.against_footfalls({}, known)]
    assert lengths.errors(parts, trials).empty


@pytest.mark.parametrize("gain", [1, 10])
def test_strides_on_stairs_are_counted_by_the_foots_lulls_whatever_its_gain(gain):
    time_s = np.arange(0, 7.2, 1 / 60)
    # A swing of 0.65 s in every 0.8 s, whose rate passes through zero half-way.
    phase_s = time_s % 0.8
    rate_rad_s = 6 * gain * np.sin(2 * np.pi * phase_s / 0.65) * (phase_s < 0.65)
    strides = footfalls.on_stairs(time_s, np.outer(rate_rad_s, [0, 1, 0]))
    assert strides["start_s"].to_numpy() == pytest.approx(0.725 + 0.8 * np.arange(7), abs=0.04)
