"""Faisal's cycles, pendulum and summary."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from exact import assert_table, close
from hinges import IS_MOVING, SHANK_DEG, SHANK_DEG_S, THIGH_DEG, TIME_S, hinge, swing
from kneelab.angle.result import KneeAngle
from kneelab.gait import published
from kneelab.gait.params import Gait
from kneelab.gait.strides import TYPICAL


def strikes(peaks, troughs, params=None):
    """Of spikes at 10 Hz. Both are by sample."""
    deg_s = np.full(300, 1.0)
    deg_s[[*peaks, *troughs]] = [*peaks.values(), *troughs.values()]
    cycles = published.find_cycles(deg_s, 10, params or Gait())
    return [(cycle.start, cycle.stop - 1) for cycle in cycles]


def test_a_cycle_runs_between_the_first_backward_troughs_after_two_swings():
    # The 99th percentile is 200. The swing at 45 is too low, and that at 25 too near to a higher one.
    peaks = {10: 900, 20: 300, 25: 150, 35: 200, 45: 99, 55: 101, 85: 200, 116: 200, 130: 200}
    troughs = {12: 0.5} | dict.fromkeys([5, 14, 16, 22, 27, 37, 47, 57, 87, 118], -0.5)
    assert strikes(peaks, troughs) == [*pairwise([14, 22, 37, 57, 87])]


def test_a_swing_must_reach_40_degrees_a_second_and_may_follow_at_once_if_that_is_allowed():
    peaks, troughs = {10: 50, 12: 40.5, 20: 39, 30: 50}, dict.fromkeys([11, 13, 21, 31], -5)
    assert strikes(peaks, troughs, Gait(shortest_stride_s=0.01)) == [(11, 13), (13, 31)]


def test_a_pendulum_travels_twice_its_chord_and_dips_by_its_starting_height():
    phase, most_rad = np.linspace(0, 2 * np.pi, 2001), np.radians(20)
    rates_rad_s = np.array([-2 * np.pi * most_rad * np.sin(phase), 0 * phase])
    path = published.pendulum(rates_rad_s, 20.0, 0.5, 2000.0)
    assert path.shank_deg[::50] == close(20 * np.cos(phase[::50]), abs=1e-4)
    assert path.horizontal_m[-1] == close(4 * 0.5 * np.sin(most_rad), rel=1e-4)
    assert path.upright_in_swing == 1500
    assert path.vertical_m[1500] == close(0.5 * (np.cos(most_rad) - 1), rel=1e-4)


LEG = hinge((0.9, 0.4))
ANGLE = KneeAngle(TIME_S, 70 + 2 * SHANK_DEG, THIGH_DEG, SHANK_DEG, "")
FIRST = 55 + int(SHANK_DEG_S[55:75].argmin())  # the trough after the first swing


@pytest.mark.parametrize(
    ("reading", "rad_s"), [("sideways swing", 0.9), ("twist", 0.4), ("sagittal term alone", 0)]
)
def test_each_reading_of_equation_10_adds_its_own_turn(reading, rad_s):
    rates = published.shank_rates_rad_s(LEG, reading)
    assert rates == close(np.array([np.radians(SHANK_DEG_S), rad_s * IS_MOVING]), abs=1e-5)
    time_s = np.linspace(0, 1, 2000)
    pitch, rate = np.radians(swing(0.5, 25, TIME_S[FIRST] + time_s))
    length_m = 0.45 * np.hypot(rate * np.cos(pitch), rad_s * np.cos(rad_s * time_s)).mean()
    found = published.find_strides(LEG, ANGLE, 0.45, Gait(), reading)
    assert list(found["stride_length_m"]) == close([length_m] * 4, rel=0.004)


def test_a_stride_has_its_times_clearance_and_angles_unless_a_sample_is_lost():
    leg = replace(LEG, lost=np.arange(300) == FIRST + 60)
    found = published.find_strides(leg, ANGLE, 0.45, Gait())
    rest = [70 + 2 * SHANK_DEG.max(), 2 * np.ptp(SHANK_DEG), np.ptp(THIGH_DEG), np.ptp(SHANK_DEG)]
    assert_table(
        found.dropna(axis=1).drop(columns=["stride_length_m", "gait_speed_m_s", "clearance_mm"]),
        "bout start_s heel_strike_s stride_time_s knee_peak_deg knee_range_deg thigh_range_deg "
        "shank_range_deg steady activity",
        *(
            [1, start_s, start_s + 1, 1, *rest, True, "walking"]
            for start_s in TIME_S[FIRST] + [0, 2, 3]
        ),
    )
    # The shank is upright at sample 100. At 50 Hz, the trapezoids miss the closed form a little.
    path = published.pendulum(
        published.shank_rates_rad_s(LEG)[:, FIRST : FIRST + 51], SHANK_DEG[FIRST], 0.45, 50
    )
    assert list(found["clearance_mm"]) == close([-1000 * path.vertical_m[100 - FIRST]] * 3)
    assert found["clearance_mm"][0] == close(
        450 * (1 - np.cos(np.radians(SHANK_DEG[FIRST]))), abs=0.5
    )
    assert published.find_strides(replace(LEG, lost=TIME_S > 0), ANGLE, 0.45, Gait()).empty


def test_the_summary_is_equations_13_to_15():
    strides = pd.DataFrame(dict.fromkeys(TYPICAL, (1.0, 2, 6)))
    strides = strides.assign(stride_length_m=[1.2, 1.3, 2], stride_time_s=[1, 1, 2])
    assert published.summarize(strides) == close(
        dict.fromkeys(TYPICAL, 3)
        | {"stride_length_m": 1.5, "stride_time_s": 4 / 3, "stride_count": 3, "distance_m": 4.5}
        | {"gait_speed_m_s": 4.5 / 4, "cadence_steps_min": 90}
    )
    assert published.summarize(strides[:0]) == {"stride_count": 0, "distance_m": 0}
