"""The recommended knee angle."""

from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.interpolate import CubicSpline
from scipy.spatial.transform import Rotation

import legs
from kneelab import InputError, knee_angle, make_leg
from kneelab.simulate.exercises import EXERCISES
from kneelab.simulate.params import Sensors
from kneelab.tracking.excerpt import excerpts
from kneelab.tracking.joint import find_joint
from kneelab.walking import ankle
from kneelab.walking.bouts import find_walking
from kneelab.walking.model import fit_leg

TASKS = st.sampled_from(["walk", "squat", "sit_to_stand", "jump", "seated_extension"])
SEEDS = st.integers(0, 2**16)


@cache
def unchanged(task):
    return knee_angle(make_leg(**legs.arrays(legs.moved(task))))


def change_deg(task, arrays):
    angle, before = knee_angle(make_leg(**arrays)), unchanged(task)
    return np.abs(
        angle.flexion_deg - np.interp(angle.time_s, before.time_s, before.flexion_deg)
    ).max()


def turned(arrays, segment, matrix):
    """A gyroscope's vector is axial: in a mirror it also changes sign."""
    acc, gyr = f"{segment}_acc_m_s2", f"{segment}_gyr_rad_s"
    return arrays | {
        acc: arrays[acc] @ matrix.T,
        gyr: np.linalg.det(matrix) * arrays[gyr] @ matrix.T,
    }


@given(TASKS, SEEDS)
def test_rotating_either_sensor_changes_nothing(task, seed):
    arrays = legs.arrays(legs.moved(task))
    for segment, rotation in zip(("thigh", "shank"), Rotation.random(2, rng=seed), strict=True):
        arrays = turned(arrays, segment, rotation.as_matrix())
    assert change_deg(task, arrays) < 1


@given(TASKS, SEEDS)
def test_the_other_leg_gives_the_same_angle(task, seed):
    arrays = legs.arrays(legs.moved(task))
    for segment, rotation in zip(("thigh", "shank"), Rotation.random(2, rng=seed), strict=True):
        arrays = turned(arrays, segment, rotation.as_matrix() @ np.diag([1, -1, 1]))
    assert change_deg(task, arrays) < 1


@given(TASKS, st.sampled_from([2, 4]), st.integers(0, 3))
def test_halving_the_rate_changes_little(task, every, first):
    arrays = {name: values[first::every] for name, values in legs.arrays(legs.moved(task)).items()}
    assert change_deg(task, arrays) < 1


def test_500_hz_gives_the_same_angle():
    arrays = legs.arrays(legs.moved("walk"))
    fast_s = np.arange(0, arrays["time_s"][-1], 1 / 500)
    assert (
        change_deg("walk", {n: CubicSpline(arrays["time_s"], v)(fast_s) for n, v in arrays.items()})
        < 1
    )


@pytest.mark.parametrize(
    ("walk", "rate_hz"),
    [
        ({}, 25.0),
        ({}, 200.0),
        ({"turning": True}, 50.0),
        ({"pace": 0.35}, 50.0),
        ({"person": legs.STIFF}, 50.0),
    ],
)
def test_walking(walk, rate_hz):
    motion = legs.walked(**walk).motion
    angle = knee_angle(legs.leg_of(motion, sensors=Sensors(bulge_deg_per_deg=0.0, rate_hz=rate_hz)))
    assert np.sqrt(np.mean(legs.error_deg(angle, motion) ** 2)) < 2.5
    assert "typical stride" in angle.zero
    assert angle.warnings == ()


@pytest.mark.parametrize("around", [legs.FRONT, legs.SIDE, (-90, 40)])
@pytest.mark.parametrize("task", EXERCISES)
def test_other_tasks_get_the_right_sign_and_shape(task, around):
    angle = knee_angle(legs.leg_of(legs.moved(task), around=around))
    assert legs.error_deg(angle, legs.moved(task)).std() < 2
    assert "straightest posture" in angle.zero
    assert any("only if the knee straightened" in warning for warning in angle.warnings)


def test_a_recording_may_start_and_end_in_mid_swing():
    walk = legs.walked()
    start, stop = np.searchsorted(walk.motion.time_s, walk.strides["toe_off_s"][[3, 9]] + 0.15)
    angle = knee_angle(make_leg(**{n: v[start:stop] for n, v in legs.arrays(walk.motion).items()}))
    assert np.sqrt(np.mean(legs.error_deg(angle, walk.motion) ** 2)) < 3


def test_walking_backwards_keeps_flexion_positive():
    motion = legs.moved("walk")
    arrays = {n: (-v if "gyr" in n else v)[::-1] for n, v in legs.arrays(motion).items()}
    angle = knee_angle(make_leg(**arrays | {"time_s": motion.time_s}))
    assert (
        np.std(angle.flexion_deg - np.interp(angle.time_s, motion.time_s, motion.flexion_deg[::-1]))
        < 2
    )


def test_two_hours_with_a_wandering_gyroscope_bias_do_not_drift():
    motion = legs.walked(60.0).motion
    once = {name: values[::4] for name, values in legs.arrays(motion).items()}
    repeats = round(2 * 3600 / motion.time_s[-1])
    arrays = {
        name: np.tile(values, (repeats, 1)) for name, values in once.items() if name != "time_s"
    }
    time_s = np.arange(len(arrays["shank_gyr_rad_s"])) / 50
    arrays["shank_gyr_rad_s"] += np.radians(1.5) * np.sin(time_s / 900)[:, None]
    angle = knee_angle(make_leg(time_s, **arrays, params={"recommended_rate_hz": 50}))
    error_deg = angle.uncorrected_deg - np.tile(motion.flexion_deg[::4], repeats)
    assert max(np.sqrt(np.mean(part**2)) for part in np.array_split(error_deg, 24)) < 2


def test_a_measured_standing_angle_sets_the_zero():
    person = legs.replace(legs.PERSON, least_flexion_deg=12.0, standing_flexion_deg=15.0)
    motion = legs.walked(person=person).motion
    leg = legs.leg_of(motion)
    guessed, measured = knee_angle(leg), knee_angle(leg, standing_flexion_deg=15)
    assert legs.error_deg(guessed, motion).mean() < -6
    assert abs(legs.error_deg(measured, motion).mean()) < 1
    assert "measured 15°" in measured.zero


def test_a_standing_angle_that_cannot_be_used_is_reported():
    arrays = {name: values[1200:3000] for name, values in legs.arrays(legs.moved("walk")).items()}
    angle = knee_angle(make_leg(**arrays), standing_flexion_deg=10)
    assert "typical stride" in angle.zero
    assert "nobody stood still" in angle.warnings[0]


def test_a_long_gap_has_no_angle_and_spoils_no_other():
    motion = legs.moved("walk")
    arrays = legs.arrays(motion)
    arrays["thigh_gyr_rad_s"][2000:2130] = np.nan
    angle = knee_angle(make_leg(**arrays))
    assert angle.time_s[np.isnan(angle.flexion_deg)][[0, -1]] == pytest.approx(
        [10.0, 10.65], abs=0.02
    )
    assert np.nanstd(legs.error_deg(angle, motion)) < 2.5


def test_a_leg_that_only_stands_is_said_to_be_uncertain():
    angle = knee_angle(make_leg(**{n: v[:520] for n, v in legs.arrays(legs.moved("walk")).items()}))
    assert "hardly moved" in angle.warnings[0]


def test_wrong_arguments_are_named():
    leg = legs.leg_of(legs.moved("squat"))
    with pytest.raises(InputError, match="Did you mean 'published'"):
        knee_angle(leg, method="publishd")
    with pytest.raises(InputError, match="Did you mean 'straightest_deg'"):
        knee_angle(leg, params={"straightest": 3})
    with pytest.raises(InputError, match="no standing angle"):
        knee_angle(leg, standing_flexion_deg=175)


def test_excerpts_of_a_long_recording_find_the_joint_and_ankle_that_all_of_it_does(monkeypatch):
    once = legs.arrays(legs.walked(60.0).motion)
    count = 15 * 60 * 50
    long = {
        name: np.resize(values[::4], (count, 3))
        for name, values in once.items()
        if name != "time_s"
    }
    model = fit_leg(make_leg(np.arange(count) / 50, **long))
    assert len(excerpts(model.thigh, model.shank)[0].lost) < len(model.time_s) / 2
    whole = find_joint(model.thigh, model.shank)
    for axis in ("thigh_axis", "shank_axis"):
        assert abs(getattr(model.joint, axis) @ getattr(whole, axis)) > np.cos(np.radians(0.5))
    assert model.joint.shank_to_knee_m == pytest.approx(whole.shank_to_knee_m, abs=0.005)

    assert len(model.walking.swings) > ankle._MOST_STANCES
    monkeypatch.setattr(ankle, "_MOST_STANCES", count)
    every = find_walking(model.thigh, model.shank, model.joint, None)
    assert model.walking.build.ankle_arm_m == pytest.approx(every.build.ankle_arm_m, abs=0.002)
