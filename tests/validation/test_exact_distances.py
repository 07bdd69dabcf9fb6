"""The iKneePad's counts, distances and extremes against what is known."""

import numpy as np
import pandas as pd
from numpy import nan

from exact import assert_table, mean_and_ends, sheet
from hinges import TIME_S, hinge
from kneelab.stats.params import Statistics
from kneelab.validation import kneepad

STRIDES = pd.DataFrame({"end_s": [1, 2, 3, 4, 5.0], "stride_length_m": [1, 1.1, nan, 1.6, 1.2]})
ERRORS = "course method distance_error_percent stride_length_error_percent"
FIVE = np.array([1, 2, 4, 8, 10])


def test_the_true_count_and_distance_lie_between_two_inner_swings():
    footfalls = sheet("""
        trial evidence   start_s end_s length_m
        b     markers    0       1     9
        b     markers    1       2     1.2
        b     "foot IMU" 1       2     9
        b     markers    2       3     1.3
        b     markers    3       4     9
        a     "foot IMU" 0       1     9
        a     "foot IMU" 1       2     -
        a     "foot IMU" 2       4     9
        c     markers    0       1     9
        c     markers    1       2     9
    """)
    assert_table(
        kneepad.inner_strides(footfalls).reset_index(),
        "index first_s last_s stride_count distance_m",
        ["b", 1.5, 3.5, 2, 2.5],
        ["a", 1.5, 3, 1, nan],
    )
    assert set(kneepad.inner_strides(pd.DataFrame()).dtypes) == {np.dtype(float)}


def test_a_taped_walk_counts_whole_and_a_tracked_one_within_its_span():
    taped = pd.Series({"distance_m": 8, "stride_count": 8})
    tracked = pd.Series({"distance_m": 0.9, "stride_count": 1, "first_s": 1.5, "last_s": 2.5})
    assert [kneepad.counted_percent(STRIDES, own) for own in (taped, tracked)] == [62.5, 100]
    rows = [
        kneepad.distance_errors({"ours": STRIDES}, None, own, [])[0] for own in (taped, tracked)
    ]
    assert_table(
        pd.DataFrame(rows),
        ERRORS,
        ["8 m", "ours", 100 * (4.9 + 1.15 - 8) / 8, 22.5],
        ["a few strides", "ours", 200 / 9, 200 / 9],
    )


def test_a_treadmill_walk_is_cut_into_stretches_of_whole_strides():
    belt, toe_offs_s = pd.Series({"distance_m": nan, "speed_m_s": 1.25}), np.arange(0.5, 6)
    assert_table(
        pd.DataFrame(kneepad.distance_errors({"ours": STRIDES}, toe_offs_s, belt, [2.5, 6])),
        ERRORS,
        ["2 m", "ours", -16, -16],
        ["2 m", "ours", 28, 28],
        ["6 m", "ours", 100 * (6.05 - 6.25) / 6.25, -2],
    )


def test_the_error_of_the_least_angle_is_that_of_the_peak_less_that_of_the_range():
    strides = pd.DataFrame({"peak_error_deg": [3, -1], "range_error_deg": [2, 5]})
    assert kneepad.extreme_errors(strides) == {"greatest_error_deg": 2, "least_error_deg": 3.5}


def test_both_angles_are_counted_from_the_standing_that_the_reference_saw():
    paired = pd.DataFrame({"time_s": TIME_S, "estimate_deg": np.arange(300.0), "reference_deg": 4})
    found = kneepad.zeroed_in_standing(paired[2:], hinge())
    assert_table(found[:1], "time_s estimate_deg reference_deg", [0.04, 2 - 8, 0])  # of 2 to 14
    assert kneepad.zeroed_in_standing(paired[:12], hinge())["estimate_deg"][0] == -5  # of 0 to 10
    assert kneepad.zeroed_in_standing(paired[40:], hinge()) is None


def test_the_worst_extreme_is_one_persons():
    legs = np.array([1, 2, 4, 8, 7, 13, 3])
    extremes = pd.DataFrame(
        {"participant": list("PQRSTTP"), "zero": list("zzzzzza"), "method": "m"}
    )
    extremes = extremes.assign(greatest_error_deg=legs, least_error_deg=2 * legs)
    names = [
        f"{name}_error_deg{end}" for name in ("greatest", "least") for end in ("", "_low", "_high")
    ]
    assert_table(
        kneepad.angle_table(extremes, Statistics()),
        f"zero method people {' '.join(names)} worst_greatest_error_deg worst_least_error_deg",
        ["a", "m", 1, 3, nan, nan, 6, nan, nan, 3, 6],
        ["z", "m", 5, *mean_and_ends(FIVE), *mean_and_ends(2 * FIVE), 10, 20],
    )


def test_each_pace_has_a_row_for_any_course_and_one_for_each_of_the_papers():
    legs = sheet("""
        pace   course cohort participant x  speed_m_s
        slower other  a      P           50 0.5
        usual  10m    a      P           1  1.2
        usual  other  a      Q           2  1.2
        usual  other  b      R           4  1.2
        usual  other  b      S           8  1.2
        usual  other  b      T           7  1.4
        usual  other  b      T           13 2.0
    """)
    values = {"counted_percent": 100 - legs["x"], "distance_error_percent": -legs["x"]}
    values["stride_length_error_percent"] = legs["x"]
    names = [name + end for name in values for end in ("", "_low", "_high")]
    means = np.concatenate([mean_and_ends(own) for own in (100 - FIVE, -FIVE, FIVE)])
    assert_table(
        kneepad.pace_table(legs.assign(method="m", **values), ["10m"], Statistics()),
        f"pace course method people {' '.join(names)} speed_m_s least_counted_percent "
        "worst_distance_error_percent cohort_count",
        ["usual", "any", "m", 5, *means, 1.3, 90, 10, 2],
        ["usual", "10m", "m", 1, 99, nan, nan, -1, nan, nan, 1, nan, nan, 1.2, 99, 1, 1],
        ["slower", "any", "m", 1, 50, nan, nan, -50, nan, nan, 50, nan, nan, 0.5, 50, 50, 1],
    )
