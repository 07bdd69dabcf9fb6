"""From walks to the tables of age and sex."""

import numpy as np
import pandas as pd
from numpy import nan
from scipy import stats
from statsmodels.formula.api import ols
from statsmodels.stats.anova import anova_lm

from exact import assert_table, close, holm, sheet, welch
from kneelab.validation import groups
from kneelab.validation.params import Groups

AGES = YOUNG, MIDDLE, OLD = ["18–30", "31–50", "51–86"]


def values_of(people, method="ours"):
    """As `person_values` gives them."""
    people = people.assign(age_group=pd.Categorical.from_codes(people["age_group"], AGES, True))
    long = people.reset_index(names="participant").melt(
        ["participant", "cohort", "age_group", "sex"], var_name="feature"
    )
    return long.assign(method=method)


PEOPLE = sheet("""
    cohort age_group sex speed cadence
    lab    0         F   1.30  118
    lab    0         F   1.38  113
    lab    0         M   1.52  109
    lab    0         M   1.44  104
    lab    1         F   1.25  116
    lab    1         M   1.41  111
    lab    1         M   1.29  101
    lab    2         F   1.02  120
    lab    2         F   1.15  111
    lab    2         F   0.96  108
    lab    2         M   1.20  107
""")
VALUES = values_of(PEOPLE)


def test_a_persons_value_is_the_mean_of_their_ordinary_walks():
    people = sheet("""
        id cohort age_years sex height_m
        b  lab    25        F   1.6
        a  lab    60        M   1.8
        c  lab    95        M   1.7
        d  lab    40        X   1.7
    """).set_index("id")
    walks = sheet("""
        participant condition method speed cadence
        b           usual     ours   1.0   -
        b           usual     ours   1.4   -
        b           fast      ours   2.0   130
        a           usual     ours   0.9   100
        a           usual     first  0.5   -
        c           usual     ours   0.7   -
        d           usual     ours   1.1   -
    """)
    given = walks, people, ["speed", "cadence"], Groups(conditions=["Usual"])
    assert_table(
        groups.placed_values(*given),
        "method participant feature value cohort age_years sex height_m age_group",
        ["ours", "b", "speed", 1.2, "lab", 25, "F", 1.6, YOUNG],
        ["ours", "a", "speed", 0.9, "lab", 60, "M", 1.8, OLD],
        ["first", "a", "speed", 0.5, "lab", 60, "M", 1.8, OLD],
        ["ours", "a", "cadence", 100, "lab", 60, "M", 1.8, OLD],
    )
    assert list(groups.person_values(*given)["participant"]) == list("baacda")


def test_age_alone_is_for_a_cohort_with_two_age_groups_and_no_sex():
    values = sheet("""
        cohort  age_group sex alone
        unsexed young     -   True
        unsexed old       -   True
        unsexed -         F   False
        sexed   young     F   False
        sexed   old       -   False
        one_age old       -   False
        one_age old       -   False
    """)
    assert list(groups.has_age_alone(values)) == list(values["alone"])


def test_each_group_has_its_size_mean_and_sd():
    values = pd.concat([values_of(PEOPLE.drop(index=4)), values_of(PEOPLE[:1], "first")])
    half, sd = np.sqrt(0.5), np.std([1.02, 1.15, 0.96], ddof=1)
    empty = 0, "empty", nan, nan, nan, nan
    assert_table(
        groups.group_table(values, Groups(small_group=3)),
        "cohort method age_group sex people size speed speed_sd cadence cadence_sd",
        ["lab", "ours", YOUNG, "M", 2, "small", 1.48, 0.08 * half, 106.5, 5 * half],
        ["lab", "ours", YOUNG, "F", 2, "small", 1.34, 0.08 * half, 115.5, 5 * half],
        ["lab", "ours", MIDDLE, "M", 2, "small", 1.35, 0.12 * half, 106, 10 * half],
        ["lab", "ours", MIDDLE, "F", *empty],
        ["lab", "ours", OLD, "M", 1, "small", 1.2, nan, 107, nan],
        ["lab", "ours", OLD, "F", 3, "", 3.13 / 3, sd, 113, np.sqrt(39)],
        ["lab", "first", YOUNG, "M", *empty],
        ["lab", "first", YOUNG, "F", 1, "small", 1.3, nan, 118, nan],
        *(["lab", "first", age, sex, *empty] for age in (MIDDLE, OLD) for sex in "MF"),
    )


def expected_tests(feature):
    """By effect: the plain p, and F, partial eta squared and p."""
    table = anova_lm(ols(f"{feature} ~ C(age_group) * sex", PEOPLE).fit(), typ=2).to_numpy()
    plain = [
        stats.f_oneway(*(own for _, own in PEOPLE.groupby(by)[feature])).pvalue
        for by in ("age_group", "sex")
    ]
    squares, _, f, p = table[:3].T
    return np.column_stack([[*plain, nan], f, squares / (squares + table[3, 0]), p])


SPEED, CADENCE = expected_tests("speed"), expected_tests("cadence")


def test_each_effect_is_corrected_over_the_features_of_its_own_cohort_and_method():
    alone = VALUES.query("feature == 'cadence'").assign(method="first")
    corrected = np.array([holm(both) for both in zip(SPEED[:, 3], CADENCE[:, 3], strict=True)]).T
    effects, differs = ["age", "sex", "age × sex"], "differs: only {} finds an effect".format

    def rows(method, feature, numbers, p_values, *conclusions):
        for effect, own, p, said in zip(effects, numbers, p_values, conclusions, strict=True):
            yield "lab", method, feature, effect, 11, *own, p, said

    assert_table(
        groups.test_table(pd.concat([VALUES, alone]), 0.04),
        "cohort method feature effect people published_p f partial_eta2 uncorrected_p "
        "recommended_p conclusion",
        *rows("first", "cadence", CADENCE, CADENCE[:, 3], "same", differs("published"), ""),
        *rows("ours", "speed", SPEED, corrected[0], "same", "same", ""),
        *rows("ours", "cadence", CADENCE, corrected[1], "same", differs("published"), ""),
    )


def test_the_contrasts_are_oldest_less_youngest_and_women_less_men():
    speed, is_woman = PEOPLE["speed"], PEOPLE["sex"] == "F"
    subsets = {"all": range(11), "five": [0, 2, 7, 8, 10], "four": [0, 2, 7, 10]}
    subsets["one"] = [0, 7, 8, 9, 10]
    values = pd.concat(
        values_of(PEOPLE.loc[rows, :"speed"], name) for name, rows in subsets.items()
    )
    assert_table(
        groups.contrasts(values, 0.1).drop(columns=["cohort", "feature"]),
        "method people oldest_minus_youngest oldest_minus_youngest_low oldest_minus_youngest_high "
        "women_minus_men women_minus_men_low women_minus_men_high",
        [
            *("all", 11),
            *welch(speed[7:], speed[:4], 0.1),
            *welch(speed[is_woman], speed[~is_woman], 0.1),
        ],
        [
            *("five", 5),
            *welch([1.02, 1.15, 1.2], [1.3, 1.52], 0.1),
            *welch([1.3, 1.02, 1.15], [1.52, 1.2], 0.1),
        ],
        ["four", 4, 1.11 - 1.41, nan, nan, 1.16 - 1.36, nan, nan],
        ["one", 5, 4.33 / 4 - 1.3, nan, nan, 4.43 / 4 - 1.2, nan, nan],
    )


def test_by_age_alone_each_cohort_has_its_own_ends_and_its_own_correction():
    def row(feature, young, old):
        young, old = PEOPLE[feature][young], PEOPLE[feature][old]
        p = stats.ttest_ind(old, young, equal_var=False).pvalue
        return [len(young), len(old), young.mean(), old.mean(), *welch(old, young, 0.1)], p

    (speed, speed_p), (cadence, cadence_p) = (
        row(name, slice(4), slice(7, 11)) for name in ("speed", "cadence")
    )
    younger, younger_p = row("speed", slice(4), slice(4, 7))
    others = [PEOPLE.loc[:6, :"speed"].assign(cohort="younger"), PEOPLE.loc[[0, 7], :"speed"]]
    values = pd.concat([VALUES, values_of(others[0]), values_of(others[1], "two")])
    assert speed_p < cadence_p
    assert_table(
        groups.by_age_alone(values, 0.1),
        "cohort method feature young_count old_count young old old_minus_young "
        "old_minus_young_low old_minus_young_high holm_p",
        ["lab", "ours", "speed", *speed, 2 * speed_p],
        ["lab", "ours", "cadence", *cadence, cadence_p],
        ["lab", "two", "speed", 1, 1, 1.3, 1.02, -0.28, nan, nan, nan],
        ["younger", "ours", "speed", *younger, younger_p],
    )
    for few in ([0, 1, 7, 8], [0]):
        found = groups.by_age_alone(values_of(PEOPLE.loc[few, :"speed"]), 0.1)
        assert list(found["holm_p"]) == close([nan])
