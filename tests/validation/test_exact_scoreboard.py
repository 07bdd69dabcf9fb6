"""The scoreboard counts what was put in."""

import numpy as np
import pandas as pd
from numpy import nan

from exact import assert_table, close, mean_and_ends, sheet
from kneelab.errors import CORRECTED
from kneelab.stats.params import Statistics
from kneelab.validation import scoreboard

TRIALS = (
    sheet("""
    trial cohort participant task  repeat second_pair
    a     z      P           walk  1      False
    b     z      P           walk  2      False
    c     z      P           walk  3      False
    d     z      Q           walk  1      False
    e     z      Q           walk  1      True
    f     z      Q           walk  2      False
    g     z      Q           walk  3      False
    h     y      R           walk  1      False
    i     y      R           squat 1      False
""")
    .set_index("trial")
    .assign(visit="", condition="", side="left")
)
COUNTS = "people legs refused warned repaired"


def test_every_leg_has_one_outcome():
    checks = sheet("""
        trial refused repaired warned said
        a     True    True     True   broken
        b     False   False    False  ""
        c     False   False    False  ""
        d     False   False    False  ""
        e     False   False    False  ""
        f     False   False    True   ""
        g     False   True     True   offset
        h     False   False    True   "its direction"
    """)
    doubts = pd.DataFrame(
        [("c", True, True, "unsure"), ("g", False, False, "too"), ("e", True, False, CORRECTED)],
        columns=["trial", "warned", "direction_doubted", "said"],
    )
    judged = {
        "a": {"angle_percent": 100, "match": 1},
        "b": {"angle_percent": 100, "match": 0, "rmse_deg": 2, "offset_removed_rmse_deg": 1},
        "c": {"angle_percent": 100, "match": -0.9},
        "d": {"angle_percent": 40, "match": -0.1},
        "e": {"angle_percent": 60},
        "g": {"angle_percent": 100, "match": 0.5},
        "h": {"angle_percent": 1, "match": -1},
    }
    faults = pd.DataFrame([{"trial": "g", "fault": "offset"}])
    legs = scoreboard.gather(TRIALS, checks, doubts, judged, faults)
    assert legs.loc[:, :"second_pair"].equals(TRIALS[:8][list(legs)[:8]])
    assert_table(
        legs.iloc[:, 8:],
        "angle_percent match rmse_deg offset_removed_rmse_deg known_fault refused warned repaired "
        "outcome said",
        [100, 1, nan, nan, "none", True, False, False, "refused", "broken"],
        [100, 0, 2, 1, "none", False, False, False, "right way up", ""],
        [100, -0.9, nan, nan, "none", False, True, False, "upside down, warned", "unsure"],
        [40, -0.1, nan, nan, "none", False, False, False, "upside down, silent", ""],
        [60, nan, nan, nan, "none", False, True, True, "not judged", CORRECTED],
        [0, nan, nan, nan, "none", True, False, False, "refused", ""],
        [100, 0.5, nan, nan, "offset", False, True, True, "right way up", "offset too"],
        [1, -1, nan, nan, "none", False, True, False, "upside down, warned", "its direction"],
    )
    nothing = pd.DataFrame()
    assert set(scoreboard.gather(TRIALS, checks, nothing, {}, nothing)["outcome"]) == {"refused"}


LEGS = TRIALS.join(
    sheet("""
    trial known_fault outcome               refused warned repaired angle_percent rmse_deg
    a     none        refused               True    False  False    0             -
    b     none        "right way up"        False   False  False    100           2
    c     none        "upside down, warned" False   True   False    100           40
    d     none        "upside down, silent" False   False  False    40            9
    e     none        "not judged"          False   True   True     60            -
    f     none        refused               True    False  False    0             -
    g     gain        "right way up"        False   True   True     100           4
    h     none        "not judged"          False   False  False    90            -
    i     none        "right way up"        False   False  False    80            6
    """).set_index("trial")
).assign(offset_removed_rmse_deg=lambda legs: legs["rmse_deg"] / 2)


def test_the_board_counts_legs_averages_people_and_puts_known_faults_last():
    board = scoreboard.board(LEGS)
    assert_table(
        board,
        f"cohort task known_fault {COUNTS} judged upside_down silently with_an_angle_percent "
        "rmse_deg offset_removed_rmse_deg",
        ["z", "walk", "none", 2, 6, 2, 2, 1, 3, 2, 1, 50, (21 + 9) / 2, 7.5],
        ["y", "squat", "none", 1, 1, 0, 0, 0, 1, 0, 0, 80, 6, 3],
        ["y", "walk", "none", 1, 1, 0, 0, 0, 0, 0, 0, 90, nan, nan],
        ["z", "walk", "gain", 1, 1, 0, 1, 1, 1, 0, 0, 100, 4, 2],
    )
    faults = scoreboard.board(LEGS[7:].assign(known_fault=["gain", "offset"]))
    assert list(faults["known_fault"]) == ["gain", "offset"]
    assert_table(
        scoreboard.in_brief(board[:3]),
        f"cohort task known_fault {COUNTS} upside_down silently rmse_deg",
        ["z", "walk", "none", 2, 6, 2, 2, 1, 2, 1, 15],
        ["y", "squat", "none", 1, 1, 0, 0, 0, 0, 0, 6],
        ["y", "walk", "none", 1, 1, 0, 0, 0, nan, nan, nan],
    )


def test_a_refused_walk_has_no_result_and_a_second_pair_is_no_second_walk():
    walks = sheet("""
        trial method      cadence_steps_min stride_length_m
        b     recommended 100               1.2
        c     published   100               1.2
        d     recommended 90                -
        e     recommended 90                1.1
        g     recommended 90                -
    """)
    assert_table(
        scoreboard.with_gait(LEGS, walks),
        "cohort condition people legs refused with_a_cadence with_a_stride_length result_percent",
        ["z", "", 2, 6, 2, 3, 1, 50],
        ["y", "", 1, 1, 0, 0, 0, 0],
    )
    assert list(scoreboard.with_gait(LEGS, pd.DataFrame())["result_percent"]) == [0, 0]


def test_a_second_pair_is_compared_with_the_first_on_its_leg():
    assert_table(
        scoreboard.pairs(LEGS).reset_index(),
        "trial cohort task participant first",
        ["e", "z", "walk", "Q", "d"],
    )


def test_pairs_that_disagree_about_the_direction_stay_in_the_means():
    both = pd.DataFrame({"cohort": "z", "task": "walk", "participant": list("PQRSTT"), "first": ""})
    scores = sheet("""
        match rms_deg offset_removed_rms_deg range_difference_deg
        0.9   2       1                      -3
        0     3       2                      1
        0.5   4       2                      -1
        1     5       4                      2
        -0.9  40      30                     6
    """)
    both.index, scores.index = list("abcdef"), list("abcdf")
    means = np.concatenate([mean_and_ends(scores[name]) for name in list(scores)[1:]])
    names = [name + end for name in list(scores)[1:] for end in ("", "_low", "_high")]
    assert_table(
        scoreboard.agreement(both, scores.to_dict("index"), Statistics()),
        f"cohort task people legs compared opposite {' '.join(names)} absolute_range_difference_deg",
        ["z", "walk", 5, 6, 5, 1, *means, 2.6],
    )
    assert scoreboard.agreement(both, {}, Statistics())["compared"].item() == 0


def test_a_reference_goes_before_what_the_truth_says():
    bending = sheet("""
        trial evidence  time_s flexion_deg
        a     mounting  0      5
        a     mounting  1      7
        b     simulator 0      9
    """)
    references = pd.DataFrame({"trial": "b", "time_s": [0, 2], "value": [3, 4]})
    found = {
        trial: [own.source, own.is_angle, *own.bending.time_s, *own.bending.values]
        for trial, own in scoreboard.evidence(references, bending).items()
    }
    assert found == close(
        {"a": ["mounting", False, 0, 1, 5, 7], "b": ["reference", True, 0, 2, 3, 4]}
    )
    assert scoreboard.evidence(pd.DataFrame(), pd.DataFrame()) == {}
