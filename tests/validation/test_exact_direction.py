"""The direction of an angle, the ways to its zero, and the pairing of clicks."""

from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from numpy import nan
from scipy.spatial.transform import Rotation

from exact import assert_table, close, sheet
from kneelab.angle.result import KneeAngle
from kneelab.signals.series import Stream
from kneelab.tracking.orientation import Tracked
from kneelab.validation import clicks, direction, zeros
from kneelab.validation.direction import Evidence

TIME_S = np.arange(400) / 100
WAVE_DEG = 30 * np.sin(2 * np.pi * TIME_S)


def angle(deg, time_s=TIME_S):
    return KneeAngle(time_s, deg, deg, deg, "")


def test_the_match_is_the_correlation_of_rates_over_the_shared_time():
    other_deg = WAVE_DEG + 20 * np.sin(9 * TIME_S) + 20 * TIME_S
    holed = Stream(TIME_S[:301], np.where(abs(TIME_S - 2) < 0.1, nan, WAVE_DEG)[:301])
    steps = np.diff([holed.values[100:300:4], other_deg[100:300:4]])
    expected = np.corrcoef(steps[:, np.isfinite(steps[0])])[0, 1]
    other = Stream(TIME_S[100:], other_deg[100:])
    assert direction.match(holed, other) == direction.match(other, holed) == close(expected)


@pytest.mark.parametrize(("samples", "gain", "match"), [(42, -1, -1), (39, -1, nan), (400, 0, nan)])
def test_a_mounting_gives_a_match_alone_and_needs_ten_steps_of_movement(samples, gain, match):
    mounting = Evidence(Stream(TIME_S[:samples], WAVE_DEG[:samples]), "mounting")
    ours = angle(gain * WAVE_DEG[:samples] / 100, TIME_S[:samples])
    assert direction.judge(ours, mounting) == close({"match": match})


@pytest.mark.parametrize("sign", [1, -1])
def test_a_flip_is_found_against_a_reference_on_another_clock(sign):
    deg = WAVE_DEG + 9 * np.sin(4 * TIME_S)
    reference = Evidence(Stream(TIME_S[50:] - 0.9, deg[50:]), "reference")
    error_deg = 4 + (sign - 1) * deg[50:]
    expected = {"match": sign, "rmse_deg": np.sqrt(np.mean(error_deg**2))}
    expected["offset_removed_rmse_deg"] = error_deg.std()
    assert direction.judge(angle(4 + sign * deg), reference) == close(expected, rel=0.01)
    assert direction.judge(angle(0 * deg), reference) == {}


@pytest.mark.parametrize("order", [1, -1])
def test_the_better_way_up_is_chosen_whichever_shift_is_the_later(order):
    deg = (WAVE_DEG + 9 * np.sin(4 * TIME_S))[::order]
    rippled = angle(deg + 4 * np.sin(6 * np.pi * TIME_S))
    found = direction.judge(rippled, Evidence(Stream(TIME_S, deg), "reference"))
    assert 0.9 < found["match"] < 0.97
    assert found["rmse_deg"] == close(4 / np.sqrt(2), rel=0.05)


def test_two_pairs_differ_by_what_was_put_in_while_both_have_an_angle():
    second = angle(1.1 * WAVE_DEG[100:300] + 2, TIME_S[100:300])
    assert direction.between_pairs(angle(WAVE_DEG), second) == close(
        {
            "match": 1,
            "rms_deg": np.sqrt(4 + 4.5),
            "offset_removed_rms_deg": np.sqrt(4.5),
            "range_difference_deg": 6,
        }
    )
    assert direction.between_pairs(angle(WAVE_DEG), angle(WAVE_DEG, TIME_S + 10)) == {}


def test_a_click_is_in_one_pair_at_most_and_as_many_as_can_be_are_paired():
    assert clicks.matched([1.004, 0.997], [1.0, 1.008]) == 2
    assert clicks.matched([1.0, 1.001, 3.006], [1.0, 2.0, 3.0]) == 1
    assert clicks.matched([0.005], [0.0]) == 1


def pendulum(mean_deg, crooked_deg, pivot_m, turn):
    """A segment that swings about a fixed point, with a sensor whose case sits crooked on it."""
    rad = 0.3 * np.sin(2 * np.pi * TIME_S)
    gyr = np.outer(0.6 * np.pi * np.cos(2 * np.pi * TIME_S), [0, 1, 0])
    pose = Rotation.from_rotvec(np.outer(rad + np.radians(mean_deg + crooked_deg), [0, 1, 0]))
    along = Rotation.from_euler("y", -crooked_deg, degrees=True).apply([0, 0, 1])
    arm_m = -pivot_m * along
    acc = np.cross(np.outer(-4 * np.pi**2 * rad, [0, 1, 0]), arm_m)
    acc += np.cross(gyr, np.cross(gyr, arm_m)) + pose.apply([0, 0, 9.80665], inverse=True)
    world = np.ascontiguousarray(pose.as_matrix().transpose(1, 0, 2) @ turn)
    return Tracked(100.0, world, acc @ turn, gyr @ turn, np.zeros(400, bool)), along @ turn


def test_a_crooked_case_spoils_the_zero_from_gravity_but_not_that_from_the_joints(monkeypatch):
    turns = np.array([np.eye(3), np.roll(np.eye(3), 1, axis=0)])
    thigh, up_thigh = pendulum(8, 10, 0.3, turns[0])
    shank, up_shank = pendulum(3, -4, -0.25, turns[1])
    swings = SimpleNamespace(
        lands=np.array([True, False, True]),
        flats=np.array([[[0, 5], [10, 40]], [[0, 5], [0, 400]], [[0, 5], [160, 200]]]),
    )
    model = SimpleNamespace(
        thigh=thigh,
        shank=shank,
        sensors=(thigh, shank),
        walking=SimpleNamespace(swings=swings),
        joint=SimpleNamespace(thigh_to_knee_m=-0.1 * up_thigh, shank_to_knee_m=0.15 * up_shank),
    )
    reading = SimpleNamespace(model=model, axes=turns[:, 1], known=slice(None))
    reading.strides = reading.straightest = [100, 200]
    monkeypatch.setattr(zeros, "fit_leg", lambda leg: leg.model)
    monkeypatch.setattr(zeros, "read", lambda fitted, task: {"walk": reading}[fitted and task])
    leg = SimpleNamespace(model=model, task="walk")
    # The hip is found by ridge regression, which shortens its lever arm a little.
    assert zeros.straightest_deg(leg) == close(
        {"the cases against gravity": 5 + 14, "the joints' centres": 5}, abs=0.2
    )
    reading.strides = []
    assert zeros.straightest_deg(leg) == {}


def test_a_guess_of_the_zero_is_held_against_the_median_strides_least_angle():
    rows = pd.DataFrame({"trial": list("aaaaabc"), "stride": [0, 0, 1, 2, nan, 0, 0]})
    rows["reference_deg"] = [60, 2, 1, 9, -20, 0, 5]
    trials = sheet("""
        trial participant side guess
        a     P           left 3
        b     P           left 5
        c     Q           -    4
        d     R           left 9
    """).set_index("trial")
    found = zeros.errors(trials[["guess"]], rows, trials)
    assert_table(
        found.reset_index(),
        "index legs error_deg error_deg_sd lowest_deg highest_deg",
        ["guess", 2, 1, np.sqrt(8), -1, (1 + 5) / 2],
    )
