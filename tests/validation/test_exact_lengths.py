"""Stride length against footfalls, belts and tapes."""

import numpy as np
import pandas as pd
from numpy import nan

from exact import assert_table, close, mean_and_ends, sheet
from kneelab.stats.params import Statistics
from kneelab.validation import lengths

COLUMNS = "trial method evidence speed_m_s length_m true_m"
FOOTFALLS = sheet("""
    trial evidence   start_s end_s length_m
    a     markers    0.79    0.82  1.0
    a     markers    1.6     2.0   1.4
    a     markers    2.6     3.0   9.0
    a     markers    3.6     4.0   9.0
    a     "foot IMU" 0.6     1.0   1.1
    a     "foot IMU" 1.5     2.1   1.54
    a     "foot IMU" 5.6     6.0   9.0
    b     "foot IMU" 1.6     2.0   1.5
    b     "foot IMU" 6.6     7.0   1.0
    c     markers    1.6     2.0   1.5
""")


def test_only_steady_strides_that_both_saw_count_and_markers_go_first():
    strides = sheet("""
        heel_strike_s stride_time_s stride_length_m steady
        1.0           1.0           1.2             True
        2.0           0.8           1.6             True
        3.0           0.8           -               True
        4.0           3.0           5.0             False
        5.0           0.7           5.0             True
    """)
    assert_table(
        lengths.against_footfalls({("a", "ours"): strides, ("b", "ours"): strides}, FOOTFALLS),
        COLUMNS,
        ["a", "ours", "markers", 1.2 / 0.8, 1.4, 1.2],
        ["b", "ours", "foot IMU", 1.5 / 0.8, 1.6, 1.5],
    )


def test_a_foot_imu_is_held_against_markers_and_a_whole_walk_against_the_imu():
    assert dict(lengths.foot_imu_bias_percent(FOOTFALLS)) == close({"a": 10})
    walks = pd.DataFrame({"trial": list("abc"), "distance_m": [1, 2, 3]})
    assert_table(
        lengths.whole_walks(walks, FOOTFALLS),
        "trial distance_m foot_distance_m bias_percent",
        ["b", 2, 2.5, -20],
    )


def test_a_known_length_is_a_tapes_if_both_distance_and_steps_were_noted():
    walks = pd.DataFrame({"trial": list("cba"), "method": "ours", "stride_length_m": [1, 1.1, 1.2]})
    known = pd.DataFrame(
        {"stride_length_m": [1.3, 1.4, nan], "gait_speed_m_s": [0.8, 0.9, 1], "other": nan},
        list("abc"),
    )
    trials = pd.DataFrame({"distance_m": 10, "step_count": [14, nan, 9]}, list("abc"))
    assert_table(
        lengths.against_known(walks.assign(gait_speed_m_s=5), known, trials),
        COLUMNS,
        ["b", "ours", "belt", 0.9, 1.1, 1.4],
        ["a", "ours", "tape", 0.8, 1.2, 1.3],
    )


def test_a_reading_is_scored_by_its_mean_stride_and_stride_by_stride():
    strides = pd.DataFrame({"heel_strike_s": [2, 4, 5], "stride_length_m": [1.2, 1.3, 2]})
    strides = strides.assign(stride_time_s=1, gait_speed_m_s=9, steady=True)
    read = {("b", "twist"): strides, ("belt", "twist"): strides}
    known = pd.DataFrame({"stride_length_m": 1.4, "gait_speed_m_s": 0.8}, ["belt"])
    trials = pd.DataFrame({"distance_m": nan, "step_count": nan}, ["b", "belt"])
    assert_table(
        pd.concat(lengths.against_any(read, known, FOOTFALLS, trials)),
        COLUMNS,
        ["belt", "twist", "belt", 0.8, 1.5, 1.4],
        ["b", "twist", "foot IMU", 1.5, 1.2, 1.5],
    )
    assert lengths.against_any(read, known, pd.DataFrame(), trials)[1].empty


def test_an_error_is_a_share_of_the_true_length_in_the_band_of_our_speed():
    legs = sheet("""
        trial method      evidence speed_m_s length_m true_m
        a     published   belt     0.7       1.5      1.2
        a     recommended belt     0.6       1.14     1.2
        b     published   belt     0.9       1.0      1.0
        b     recommended belt     -         -        -
        c     recommended belt     1.2       2.0      1.0
        d     recommended belt     1.21      1.0      2.0
    """)
    trials = pd.DataFrame({"participant": list("PPQR"), "cohort": "lab"}, list("abcd"))
    found = lengths.errors([legs[:2], legs[:0], legs[2:].reset_index(drop=True)], trials)
    assert_table(
        found.drop(columns=["method", "evidence", "length_m", "true_m"]),
        "trial speed_m_s bias_percent error_percent band_m_s participant cohort",
        ["a", 0.6, 25, 25, "under 0.6", "P", "lab"],
        ["a", 0.6, -5, 5, "under 0.6", "P", "lab"],
        ["b", 0.9, 0, 0, "0.6 to 0.9", "P", "lab"],
        ["b", 0.9, nan, nan, "0.6 to 0.9", "P", "lab"],
        ["c", 1.2, 100, 100, "0.9 to 1.2", "Q", "lab"],
        ["d", 1.21, -50, 50, "over 1.2", "R", "lab"],
    )
    assert lengths.errors([pd.DataFrame(columns=COLUMNS.split())], trials).empty


def test_the_table_averages_people_and_counts_the_legs_that_failed():
    legs = sheet("""
        band participant bias_percent speed_m_s
        slow P           -4           0.5
        slow P           8            0.7
        slow P           -            -
        slow Q           1            0.6
        slow R           -3           0.6
        slow S           5            0.6
        slow T           0            0.1
        fast P           -2           1.5
        -    P           50           -
    """).assign(method="ours", trial="t", error_percent=lambda rows: np.abs(rows["bias_percent"]))
    bias, error = mean_and_ends([2, 1, -3, 5, 0]), mean_and_ends([6, 1, 3, 5, 0])
    assert_table(
        lengths.table(legs, ["band"], Statistics()),
        "band method people bias_percent bias_percent_low bias_percent_high error_percent "
        "error_percent_low error_percent_high speed_m_s legs scored_legs worst_percent",
        ["fast", "ours", 1, -2, nan, nan, 2, nan, nan, 1.5, 1, 1, 2],
        ["slow", "ours", 5, *bias, *error, 0.5, 7, 6, 8],
    )
