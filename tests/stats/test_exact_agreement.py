"""Agreement, intervals, reliability, ROC curves and power."""

import numpy as np
import pandas as pd
import pingouin
import pytest
from numpy import nan
from scipy import stats
from statsmodels.stats.power import TTestIndPower, TTestPower

from exact import assert_table, close, mean_and_ends, sheet
from kneelab.stats import agreement, intervals, power, reliability, roc
from kneelab.stats.params import Statistics

Z = stats.norm.ppf(0.975)
TENTH = Statistics(alpha=0.1)


def test_concordance_equals_lins_definition():
    x, y = np.array([1.0, 4, 2, 9, 7]), np.array([5.0, 6, 8, 11, 9])
    lin = 1 - np.mean((x - y) ** 2) / np.mean(np.subtract.outer(x, y) ** 2)
    r = stats.pearsonr(x, y).statistic
    expected = {"concordance": lin, "precision": r, "accuracy": lin / r}
    assert agreement.concordance(y, x) == close(expected)


def test_mcbrides_bands():
    found = map(agreement.mcbride, (0.899, 0.9, 0.949, 0.95, 0.989, 0.99))
    assert list(found) == ["poor", *["moderate"] * 2, *["substantial"] * 2, "almost perfect"]


def test_root_mean_square():
    assert agreement.rms(np.array([1, -7])) == 5


@pytest.mark.parametrize("people", ["abc", "aaa"])
def test_plain_limits_serve_for_one_difference_each_and_for_one_person(people):
    found = agreement.repeated_limits(np.array([1.0, 3, 5]), list(people))
    assert found == close((3, 3 - 2 * Z, 3 + 2 * Z))


@pytest.mark.parametrize(
    ("differences", "people", "bias", "variance"),
    [
        # Bland and Altman 1999, eq. 5.13. The means are 2, 8 and 5, and the variance within is 10/3.
        ([1, 3, 6, 8, 10, 5], "aabbbc", 5, 9 + (1 - (1 / 2 + 1 / 3 + 1) / 3) * 10 / 3),
        # Balanced, so the ANOVA's components: the mean squares are 36 between and 2 within.
        ([1, 3, 7, 9], "aabb", 5, (36 - 2) / 2 + 2),
    ],
)
def test_repeated_limits_weigh_each_person_once(differences, people, bias, variance):
    half = Z * variance**0.5
    found = agreement.repeated_limits(np.array(differences, float), list(people))
    assert found == close((bias, bias - half, bias + half))


def test_the_means_interval_is_students_over_five_known_values_or_more():
    values = [1, 2, 4, 8, 9]
    found = intervals.mean_interval([*values, None, np.inf], TENTH)
    assert found == close(mean_and_ends(values, 0.1)[1:])
    assert intervals.mean_interval(values[:4], TENTH) == close((nan, nan))
    assert intervals.mean_interval([1, 2], TENTH, 2) == close(mean_and_ends([1, 2], 0.1)[1:])


def test_the_medians_interval_lies_between_two_of_the_sign_test():
    # Of nine values, the 2nd to the 8th miss the median 20 times in 512, and the 3rd to the 7th 92.
    share = (0.05 * 512 - 20) / (92 - 20)
    inwards = 7 * share / (2 + 5 * share)
    found = intervals.median_interval([*np.arange(9, 0, -1) ** 2, nan], Statistics())
    assert found == close((4 + 5 * inwards, 64 - 15 * inwards))
    assert intervals.median_interval([3, 1, 9, 4, 5], Statistics()) == (1, 9)
    assert intervals.median_interval([3, 1, 9, 4], Statistics()) == close((nan, nan))


def test_trials_are_averaged_within_people_and_an_interval_stays_within_its_bounds():
    rows = sheet("""
        method participant rmse_deg inside_percent bias_deg other
        ours   a           0        100            -1       1
        ours   a           2        100            -3       3
        ours   b           1        100            1        2
        ours   c           1        100            2        2
        ours   d           1        100            4        2
        ours   e           11       50             5        7
        first  a           3        90             1        0
    """)
    assert_table(
        intervals.over_people(rows, ["method"], list(rows)[2:], TENTH, intervals=3),
        "method people rmse_deg rmse_deg_low rmse_deg_high inside_percent inside_percent_low "
        "inside_percent_high bias_deg bias_deg_low bias_deg_high other",
        [
            *("ours", 5),
            *(3, 0, mean_and_ends([1, 1, 1, 1, 11], 0.1)[2]),
            *(90, mean_and_ends([100, 100, 100, 100, 50], 0.1)[1], 100),
            *mean_and_ends([-2, 1, 2, 4, 5], 0.1),
            3,
        ],
        ["first", 1, 3, nan, nan, 90, nan, nan, 1, nan, nan, 0],
    )
    found = intervals.over_people(rows, ["method"], ["other", "bias_deg"], TENTH)
    assert list(found)[2:] == ["other", "other_low", "other_high", "bias_deg"]


def test_cohorts_stand_apart_and_a_pooled_row_says_so():
    rows = sheet("""
        cohort participant task  x y
        b      P           walk  1 0
        b      Q           walk  3 0
        a      R           walk  8 3
        a      R           jump  0 1
        a      R           squat 2 1
        b      P           squat 4 1
    """)
    assert_table(
        intervals.over_cohorts(rows, ["task"], ["x", "y"], TENTH, intervals=0),
        "cohort task people x y",
        ["b", "walk", 2, 2, 0],
        ["a", "walk", 1, 8, 3],
        ["a", "jump", 1, 0, 1],
        ["a", "squat", 1, 2, 1],
        ["b", "squat", 1, 4, 1],
        ["2 cohorts pooled", "walk", 3, 4, 1],
        ["2 cohorts pooled", "squat", 2, 3, 1],
    )
    five = rows[:5].assign(cohort="a", task="walk", participant=list("PQRST"))
    assert_table(
        intervals.over_cohorts(five, ["task"], ["x", "y"], TENTH),
        "cohort task people x x_low x_high y",
        ["a", "walk", 5, *mean_and_ends(five["x"], 0.1), 1],
    )
    assert list(intervals.pooled(rows[:2])["cohort"]) == ["b", "b"]


def test_the_first_two_visits_are_those_listed_first_that_have_a_value():
    rows = sheet("""
        participant visit x other
        a           pre   1 -
        a           pre   3 0
        a           post  5 0
        a           later 9 0
        b           pre   - 0
        b           post  7 0
        b           later 4 0
        c           pre   1 0
    """)
    found = reliability.first_two_visits(rows, "x")
    assert found.T.to_dict("list") == {"a": [2, 5], "b": [7, 4]}


def test_variation_is_the_mean_of_each_persons_share():
    visits = pd.DataFrame([[9, 11], [-3, -5], [2, 2]])
    assert reliability.variation_percent(visits) == close((10 + 25 + 0) / 3 * np.sqrt(2))


JUDGES = pd.DataFrame(
    [[9, 2, 5, 8], [6, 1, 3, 2], [8, 4, 6, 8], [7, 1, 2, 6], [10, 5, 6, 9], [6, 2, 4, 7]]
)


def test_the_icc_of_shrout_and_fleiss_judges_by_their_own_formulas():
    n, k = JUDGES.shape
    bms, jms, ems, wms = 1349 / 120, 2339 / 72, 367 / 360, 451 / 72  # 11.24, 32.49, 1.02, 6.26
    icc, f = (bms - ems) / (bms + (k - 1) * ems + k * (jms - ems) / n), jms / ems
    rest = n * (1 + (k - 1) * icc) - k * icc
    v = (k - 1) * (n - 1) * (k * icc * f + rest) ** 2 / ((n - 1) * (k * icc * f) ** 2 + rest**2)
    upper, lower = stats.f.ppf(0.95, n - 1, v), stats.f.ppf(0.95, v, n - 1)
    noise = k * jms + (k * n - k - n) * ems
    assert reliability.reliability(JUDGES, 0.1) == close(
        {
            "icc": icc,
            "icc_low": n * (bms - upper * ems) / (upper * noise + n * bms),
            "icc_high": n * (lower * bms - ems) / (noise + n * lower * bms),
            "sem": wms**0.5,
            "mdc": stats.t.ppf(0.95, 18) * (2 * wms) ** 0.5,
        }
    )


def test_the_icc_of_three_people_is_pingouins():
    found = reliability.reliability(few := JUDGES.iloc[:3, [0, 3]], 0.05)
    theirs = pingouin.intraclass_corr(few.reset_index().melt("index"), "index", "variable", "value")
    assert found["icc"] == close(theirs.at[1, "ICC"])
    assert [found["icc_low"], found["icc_high"]] == close(theirs.iloc[1, -1], abs=0.005)


@pytest.mark.parametrize(
    ("values", "icc", "error"), [([1, 2], nan, nan), ([1, 2, 4], 1, 0), ([3, 3, 3], nan, 0)]
)
def test_the_icc_of_too_few_people_and_of_visits_that_are_equal(values, icc, error):
    expected = {"icc": icc, "icc_low": icc, "icc_high": icc, "sem": error, "mdc": error}
    assert reliability.reliability(pd.DataFrame({0: values, 1: values}), 0.05) == close(expected)


# Each of a's and d's knees counts a half. The last of the normal knees is a's other one.
KNEES = sheet("""
    participant impaired score
    a           True     9
    a           True     2
    b           True     8
    c           True     5
    d           False    6
    d           False    4
    e           False    3
    f           False    1
    a           False    0
""")


def newcombes_z(auc, true, m, n):
    """Method 5 of Newcombe 2006."""
    each = (m + n) / 2 - 1
    pairs = 1 + each * (1 - true) / (2 - true) + each * true / (1 + true)
    return (auc - true) / np.sqrt(true * (1 - true) * pairs / (m * n))


def test_the_auc_is_the_share_of_pairs_of_people_in_order():
    found, z = roc.area(KNEES, 0.1), stats.norm.ppf(0.95)
    auc = (4 / 2 + 2 / 2 + 4 + 3.5) / 12
    assert found["auc"] == close(auc)
    ends = np.array([found["auc_low"], found["auc_high"]])
    assert newcombes_z(auc, ends, 3, 4) == close([z, -z])


@pytest.mark.parametrize(("auc", "fixed", "free"), [(1, "high", "low"), (0, "low", "high")])
def test_a_perfect_auc_still_has_an_interval(auc, fixed, free):
    found = roc.area(KNEES.assign(score=1.0 * (KNEES["impaired"] == auc)), 0.05)
    assert found["auc"] == found[f"auc_{fixed}"] == auc
    assert abs(newcombes_z(auc, found[f"auc_{free}"], 3, 4)) == close(Z)


def test_the_curve_and_the_rates_count_people():
    corners = {(0, 0), (0, 1 / 2), (1 / 8, 1 / 2), (1 / 8, 5 / 6), (1 / 2, 5 / 6), (1 / 2, 1)}
    false, true = roc.curve(KNEES)
    corners = {(round(100 * x, 6), round(100 * y, 6)) for x, y in corners}
    assert corners <= set(zip(false.round(6), true.round(6), strict=True))
    assert (false[-1], true[-1]) == close((100, 100))

    def wilson(right, count, z=stats.norm.ppf(0.95)):  # noqa: B008
        half = z * np.sqrt(right * (count - right) / count + z**2 / 4)
        return 100 * right / count, *100 * (right + z**2 / 2 + half * np.r_[-1, 1]) / (count + z**2)

    assert_table(
        pd.DataFrame([roc.rates(KNEES, KNEES["score"] > 4.5, 0.1)]),
        "sensitivity_percent sensitivity_percent_low sensitivity_percent_high "
        "specificity_percent specificity_percent_low specificity_percent_high",
        [*wilson(2.5, 3), *wilson(3.5, 4)],
    )


def test_a_shuffle_that_ties_counts_against_the_auc():
    found = roc.against_shuffles(0.8, np.array([0.4, 0.8, 0.9, 0.3]))
    assert found == close({"permuted_auc": 0.6, "permutation_p": 3 / 5})


def test_each_kind_needs_three_people():
    assert roc.has_both_kinds(KNEES)
    assert not roc.has_both_kinds(KNEES.drop(index=3))
    assert not roc.has_both_kinds(KNEES[:7])


def test_nobody_helps_to_choose_their_own_threshold():
    assert roc.best_threshold(KNEES) == 4.5
    # Without c, 8 flags 3/4 of the impaired and no normal knee. Without d, 2 flags all and 1/3.
    assert list(roc.left_out_thresholds(KNEES)) == [4.5, 4.5, 4.5, 7, 4, 4, 4.5, 4.5, 4.5]


def test_a_threshold_weighs_people_and_lies_beside_the_score_next_to_it():
    knees = pd.DataFrame({"score": [9, 8, 7, 6, 5, 3, 2, 1], "participant": list("abbbcdef")})
    impaired = [True, False, False, False, True, False, False, False]
    assert roc.best_threshold(knees.assign(impaired=impaired)) == 4
    assert roc.best_threshold(knees.assign(impaired=knees["score"] == 9)) == 8.5


@pytest.mark.parametrize(("groups", "theirs"), [(1, TTestPower()), (2, TTestIndPower())])
@pytest.mark.parametrize(("size", "alpha"), [(0.2, 0.05), (1.0, 0.01), (2.5, 0.0001), (3, 0.05)])
def test_the_sample_size_is_the_least_with_that_power(groups, theirs, size, alpha):
    count = power.people_needed(-4 * size, 4, groups, alpha, 0.9)
    powers = [theirs.power(size, n, alpha / 2, alternative="larger") for n in (count - 1, count)]
    assert powers[0] < 0.9 <= powers[1]


def test_the_sample_size_for_no_effect_and_for_a_huge_one():
    assert np.isnan(power.people_needed(0, 4, 2, 0.05, 0.8))
    assert power.people_needed(10, 1, 2, 0.05, 0.8) == 2


def test_the_largest_sd_is_the_chi_squared_bound():
    # With two degrees of freedom, chi-squared is exponential.
    assert power.largest_sd(3, 2, 0.8) == close(3 / np.sqrt(-np.log(0.8)))
