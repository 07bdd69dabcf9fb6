"""The knee's measures against another angle's."""

import numpy as np
import pandas as pd
from numpy import nan

from exact import assert_table, close, sheet
from kneelab.angle.result import KneeAngle
from kneelab.measures.params import Measures
from kneelab.measures.repetitions import Setting
from kneelab.measures.trial import Measured
from kneelab.signals.series import Stream
from kneelab.validation import angles, measures

Z = 1.959964
TIME_S = np.arange(601) / 100
STRIDES = pd.DataFrame({"start_s": [1.0, 2, 3, 4], "heel_strike_s": [2.0, 3, 4, 5], "steady": True})
STRIDES["toe_off_s"] = STRIDES["start_s"] + 0.6


def swings_deg(*peaks_deg):
    """Straight, but for a peak in each stride's swing."""
    corners_s = np.add.outer([1, 2, 3, 4], [0.6, 0.8, 1]).ravel()
    return np.interp(TIME_S, corners_s, np.outer(peaks_deg, [0, 1, 0]).ravel())


def measured(deg, setting=None):
    return Measured(KneeAngle(TIME_S, deg, deg, deg, ""), STRIDES, setting, Measures())


OURS, THEIRS_DEG = measured(swings_deg(61, 90, 63, 68) + 2), swings_deg(60, 60, 60, 60)
# The second stride has a hole in the other angle. Each peak adds a fifth of itself to a second.
THEIRS_DEG[220:250] = nan
OFFSET_DEG = 2 + (1 + 30 + 3 + 8) * 20 / 571


def test_an_error_is_our_median_less_theirs_in_the_strides_that_both_have():
    found = measures.errors_of(OURS, Stream(TIME_S + 7, THEIRS_DEG), -7)
    expected = {"offset_deg": OFFSET_DEG, "swing_peak_deg": 5, "contact_flexion_deg": 2}
    assert {name: found[name] for name in expected} == close(expected, rel=1e-3)
    assert found["loading_range_deg"] == close(0, abs=1e-6)
    assert "our_count" not in found
    assert measures.errors_of(OURS, Stream(TIME_S, THEIRS_DEG), 60) == {}
    assert measures.errors_of(OURS, Stream(TIME_S, np.where(TIME_S == 1, 0, nan)), 0) == {}


def test_within_a_recording_the_limits_are_those_of_one_stride():
    paired = angles.pair(OURS.angle, Stream(TIME_S, np.nan_to_num(THEIRS_DEG)), 0)
    paired.loc[220:249, "reference_deg"] = nan
    rows = pd.DataFrame(measures.within_recording(measures.side_by_side(OURS, paired)))
    limits = 6 + Z * np.sqrt(13) * np.array([0, -1, 1])  # of 3, 5 and 10
    assert_table(
        rows.query("measure in ('swing_peak_deg', 'loading_range_deg')"),
        "measure count bias lower upper bias_without_offset lower_without_offset "
        "upper_without_offset",
        ["swing_peak_deg", 3, *limits, *(limits - OFFSET_DEG)],
        ["loading_range_deg", 3, 0, 0, 0, nan, nan, nan],
    )


def test_repetitions_are_paired_by_time_and_all_are_counted():
    def squats_deg(*depths_deg):
        return np.repeat(depths_deg, 201)[:601] * np.sin(np.pi * TIME_S / 2) ** 2

    squat = Setting("squat", squats_deg(40, 40, 40), np.empty((0, 2)), np.empty(0))
    found = measures.errors_of(
        measured(squats_deg(70, 95, 84), squat), Stream(TIME_S, squats_deg(0, 90, 81)), 0
    )
    assert (found["our_count"], found["their_count"]) == (3, 2)
    assert found["depth_deg"] == close(4, abs=0.05)


ERRORS = sheet("""
    task  cohort participant offset_deg depth_deg duration_s our_count their_count
    squat b      P           1          2         -          5         5
    squat b      P           1          4         -          4         6
    squat b      Q           2          9         -          3         3
    squat a      R           3          6         0.1        7         2
    squat a      S           3          -         0.3        -         -
    jump  a      R           3          1         -          -         -
""").assign(against="reference")


def test_agreement_weighs_people_and_has_limits_from_three_of_them():
    # The people's means are 3, 9 and 6, or 2, 7 and 3 without the offsets. P's variance is 2.
    with_offset, without = (
        bias + Z * np.sqrt(variance + (1 - 2.5 / 3) * 2) * np.array([0, -1, 1])
        for bias, variance in ((6, 9), (4, 7))
    )
    rest = nan, nan
    assert_table(
        measures.agreement(ERRORS).drop(columns="against"),
        "task cohort measure people legs bias lower upper bias_without_offset "
        "lower_without_offset upper_without_offset",
        ["squat", "b", "depth_deg", 2, 3, 6, *rest, 4.5, *rest],
        ["squat", "a", "depth_deg", 1, 1, 6, *rest, 3, *rest],
        ["squat", "a", "duration_s", 2, 2, 0.2, *rest, nan, *rest],
        ["jump", "a", "depth_deg", 1, 1, 1, *rest, -2, *rest],
        ["squat", "2 cohorts pooled", "depth_deg", 3, 4, *with_offset, *without],
        ["squat", "2 cohorts pooled", "duration_s", 2, 2, 0.2, *rest, nan, *rest],
    )


def test_counts_agree_leg_by_leg():
    assert_table(
        measures.counts(ERRORS),
        "against task cohort people legs agreeing_legs our_count their_count",
        ["reference", "squat", "b", 2, 3, 2, 12, 14],
        ["reference", "squat", "a", 1, 1, 0, 7, 2],
    )
