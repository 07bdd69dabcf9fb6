"""A knee beside its peers, its fellow and its earlier self."""

import numpy as np
import pandas as pd
from numpy import nan
from scipy import stats

from exact import assert_table, sheet
from kneelab.stats import roc
from kneelab.validation import profile
from kneelab.validation.params import Profile


def test_a_knees_trials_are_averaged_and_an_impaired_one_is_held_against_the_ordinary():
    people = pd.DataFrame({"cohort": "lab", "age_years": [30, 70], "sex": ["F", "M"]}, ["P", "Q"])
    walks = sheet("""
        participant visit side condition  speed cadence
        Q           1     left normal     1.0   -
        Q           1     left normal     1.4   -
        P           1     left stiff_knee 0.7   -
        P           1     left fast       1.9   130
    """)
    params = Profile(impaired_conditions=["Stiff_Knee"])
    assert_table(
        profile.gather([walks, pd.DataFrame()], people, ["normal"], params),
        "participant visit side condition measure value against impaired cohort age_years sex",
        ["Q", 1, "left", "normal", "speed", 1.2, "ordinary", False, "lab", 70, "M"],
        ["P", 1, "left", "stiff_knee", "speed", 0.7, "ordinary", True, "lab", 30, "F"],
        ["P", 1, "left", "fast", "speed", 1.9, "fast", False, "lab", 30, "F"],
        ["P", 1, "left", "fast", "cadence", 130, "fast", False, "lab", 30, "F"],
    )
    assert profile.gather([pd.DataFrame()], people, [], Profile()).empty


PEERS = sheet("""
    participant age_years sex impaired value
    P           30        F   True     20
    P           30        F   False    99
    Q           40        F   False    50
    R           20        F   False    60
    S           35        F   False    70
    T           41        F   False    40
    U           30        M   False    80
""").assign(cohort="lab", against="ordinary", measure="knee_range_deg")


def test_peers_are_unimpaired_others_of_like_age_and_sex_or_else_all_others():
    def row(like_count, value, *peers):
        mean, sd = np.mean(peers), np.std(peers, ddof=1)
        return like_count, len(peers), mean, sd, (value - mean) / sd

    elsewhere = PEERS[2:3].assign(cohort="other"), PEERS[2:3].assign(against="fast")
    values = pd.concat([PEERS, *elsewhere], ignore_index=True)
    assert_table(
        profile.against_peers(values, Profile(fewest_peers=3)).loc[:, "like_count":],
        "like_count peer_count peers peers_sd z",
        [3, 3, 60, 10, -4],
        [3, 3, 60, 10, 3.9],
        row(3, 50, 99, 70, 40),
        row(1, 60, 99, 50, 70, 40, 80),
        row(3, 70, 99, 50, 40),
        row(2, 40, 99, 50, 60, 70, 80),
        row(0, 80, 99, 50, 60, 70, 40),
        *[[0, 0, nan, nan, nan]] * 2,
    )


def test_peers_who_are_all_alike_do_not_inflate_a_z():
    alike = PEERS[1:5].assign(value=[50, 60, 60, 60])
    values = pd.concat([alike, alike.assign(measure="other")], ignore_index=True)
    found = profile.against_peers(values, Profile(fewest_peers=3))
    assert_table(found.loc[[0, 4], ["peers_sd", "z"]], "peers_sd z", [0, -10 / 2], [0, nan])


def test_with_too_few_peers_nobody_has_a_z():
    assert profile.against_peers(PEERS[:3], Profile())["z"].isna().all()


def test_the_index_averages_worrying_deviations_within_sensors_and_then_over_them():
    compared = sheet("""
        participant measure            z
        Q           skin_temperature_c 9
        Q           knee_range_deg     -3
        Q           gait_speed_m_s     2
        Q           clicks_per_cycle   -
        Q           unindexed          4
        P           knee_deviation_deg 0.5
    """).assign(visit=1, side="left", condition="", cohort="lab", against="", impaired=False, x=nan)
    same = 1, "left", "", "lab", "", False
    assert_table(
        profile.knee_index(compared, Profile()),
        "participant visit side condition cohort against impaired knee_index sensors",
        ["Q", *same, (5 + (3 + 0) / 2) / 2, "skin, motion"],
        ["P", *same, 0.5, "motion"],
    )


def test_an_impaired_condition_is_held_against_its_own_cohorts_normal_knees():
    index = sheet("""
        cohort condition participant impaired knee_index
        b      swollen   P           True     3
        b      swollen   Q           True     1
        b      normal    P           False    0
        b      normal    R           False    2
        b      normal    R           False    0.5
        a      stiff     S           True     4
    """)
    ends = roc.area(index[:5].assign(score=index["knee_index"]), 0.1)
    assert_table(
        profile.separation(index, 0.1),
        "cohort condition people knee_count median_index auc auc_low auc_high",
        ["b", "swollen", 2, 2, 2, (2 + 1.5) / 4, ends["auc_low"], ends["auc_high"]],
        ["b", "normal", 2, 3, 0.5, nan, nan, nan],
        ["a", "stiff", 1, 1, 4, nan, nan, nan],
    )
    assert profile.separation(index[5:], 0.1)["auc"].isna().all()


def test_sides_are_paired_by_condition_or_else_if_one_row_of_each_is_left():
    values = sheet("""
        participant side  condition value
        Q           left  normal    60
        Q           right swollen   45
        P           left  slow      50
        P           left  normal    60
        P           left  opposite  70
        P           right normal    61
        P           right stiff     20
        P           right slow      53
        R           left  normal    60
        S           left  normal    60
        S           left  slow      60
        S           right fast      60
    """).assign(visit=1, measure="range")
    assert_table(
        profile.left_against_right(values),
        "participant visit condition measure left right right_minus_left",
        ["Q", 1, "normal / swollen", "range", 60, 45, -15],
        ["P", 1, "slow", "range", 50, 53, 3],
        ["P", 1, "normal", "range", 60, 61, 1],
        ["P", 1, "opposite / stiff", "range", 70, 20, -50],
    )


def test_a_change_is_held_against_the_retest_of_the_other_people():
    values = sheet("""
        participant visit condition against  impaired value
        S           pre   normal    ordinary False    60
        S           post  swollen   ordinary True     40
        S           late  normal    ordinary False    59
        P           pre   normal    ordinary False    50
        P           post  normal    ordinary False    52
        Q           pre   normal    ordinary False    55
        Q           post  normal    ordinary False    53
        R           pre   normal    ordinary False    60
        R           post  normal    ordinary False    62
        T           pre   fast      fast     False    70
        T           post  fast      fast     False    77
        U           pre   normal    ordinary False    70
    """).assign(cohort="lab", side="left", measure="range")
    mdc = stats.t.ppf(0.95, 3) * 2  # P, Q and R each change by 2.
    assert_table(
        profile.between_visits(values, 0.1, ["pre", "post"]),
        "participant side visit condition measure before change mdc from_people detectable",
        ["S", "left", "pre to post", "normal / swollen", "range", 60, -20, mdc, 3, "yes"],
        ["S", "left", "pre to late", "normal", "range", 60, -1, mdc, 3, "no"],
        ["P", "left", "pre to post", "normal", "range", 50, 2, nan, 2, "unknown"],
        ["Q", "left", "pre to post", "normal", "range", 55, -2, nan, 2, "unknown"],
        ["R", "left", "pre to post", "normal", "range", 60, 2, nan, 2, "unknown"],
        ["T", "left", "pre to post", "fast", "range", 70, 7, mdc, 3, "yes"],
    )
    assert set(profile.between_visits(values[3:5], 0.1)["from_people"]) == {0}


def test_no_change_is_not_detectable_even_where_nobody_changes():
    values = pd.DataFrame({"participant": list("PQRS") * 2, "visit": list("11112222"), "value": 0})
    values = values.assign(cohort="", side="", measure="", condition="", against="ordinary")
    found = profile.between_visits(values.assign(impaired=False), 0.05, ["1", "2"])
    assert list(found["detectable"]) == ["no"] * 4
