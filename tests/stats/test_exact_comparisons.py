"""Tests between groups and between conditions."""

import numpy as np
import pandas as pd
import pingouin
import pytest
from numpy import nan
from scipy import stats
from statsmodels.formula.api import ols
from statsmodels.stats.anova import anova_lm

from exact import assert_table, close, holm, sheet
from kneelab.stats import groups, speeds
from kneelab.stats.params import Statistics

LIMITS = [18, 30, 50, 86]
PEOPLE = sheet("""
    age_years sex height_m value
    20        F   1.62     13.1
    24        F   1.70     14.0
    29        F   1.58     12.4
    22        M   1.81     15.2
    27        M   1.77     16.6
    35        F   1.66     12.9
    44        F   1.71     11.2
    33        M   1.90     14.1
    48        M   1.74     15.0
    41        M   1.69     12.8
    55        F   1.55     9.9
    71        F   1.60     10.3
    80        F   1.64     8.1
    62        F   1.67     11.0
    66        M   1.79     11.4
""").assign(age_group=lambda people: groups.age_groups(people["age_years"], LIMITS))
ADDITIVE = ols("value ~ age_group + sex", PEOPLE).fit()
ANOVA = anova_lm(ols("value ~ age_group * sex", PEOPLE).fit(), typ=2)
UNTESTED = {"f": nan, "partial_eta2": nan, "p": nan}


def test_age_groups_end_at_their_limits():
    found = groups.age_groups(pd.Series([17, 18, 30.9, 31, 50, 51, 86, 87]), LIMITS)
    assert list(found.cat.codes) == [-1, 0, 0, 1, 1, 2, 2, -1]
    assert list(found.cat.categories) == ["18–30", "31–50", "51–86"]


def test_a_range_of_ages_joins_only_a_group_that_holds_it():
    people = sheet("""
        age_years age_from_years age_to_years
        40        21             29
        -         67             85
        -         25             35
        90        21             29
    """)
    assert list(groups.age_groups_of(people, LIMITS).cat.codes) == [1, 2, -1, -1]
    assert list(groups.age_groups_of(people[["age_years"]], LIMITS).cat.codes) == [1, -1, -1, -1]


def test_holm_never_falls_never_passes_one_and_skips_what_was_not_tested():
    p = [0.03, nan, 0.6, 0.001, 0.035, 0.7, 0.03]
    expected = close([5 * 0.03, nan, 1, 6 * 0.001, 5 * 0.03, 1, 5 * 0.03])
    assert list(groups.holm(pd.Series(p))) == expected
    assert holm(p) == expected
    assert list(groups.holm(pd.Series([0.04, 0.01]))) == close([0.04, 0.02])


def test_the_plain_tests_are_a_one_way_anova_and_students_t():
    by_age = [own for _, own in PEOPLE.groupby("age_group")["value"]]
    by_sex = [own for _, own in PEOPLE.groupby("sex")["value"]]
    expected = {"age": stats.f_oneway(*by_age).pvalue, "sex": stats.ttest_ind(*by_sex).pvalue}
    assert groups.published_tests(PEOPLE) == close(expected)
    young = stats.ttest_ind(PEOPLE["value"][:3], PEOPLE["value"][3:5]).pvalue
    assert groups.published_tests(PEOPLE[:5]) == close({"age": nan, "sex": young})
    assert groups.published_tests(PEOPLE[1:5]) == close({"age": nan, "sex": nan})


def test_the_two_way_anova_is_of_type_two():
    found = groups.two_way_anova(PEOPLE)
    assert list(found) == ["age", "sex", "age × sex"]
    for ours, (squares, _, f, p) in zip(found.values(), ANOVA.to_numpy(), strict=False):
        eta2 = squares / (squares + ANOVA.at["Residual", "sum_sq"])
        assert ours == close({"f": f, "partial_eta2": eta2, "p": p})


def test_the_anova_tests_only_what_the_people_can_show():
    found = groups.two_way_anova(PEOPLE[:5])
    assert found["sex"]["p"] == close(stats.ttest_ind(*np.split(PEOPLE["value"][:5], [3])).pvalue)
    assert [found["age"], found["age × sex"]] == [close(UNTESTED)] * 2
    too_few, confounded = PEOPLE[1:5], PEOPLE.loc[[3, 4, 10, 11, 12, 13]]
    for people in (too_few, confounded):
        assert list(groups.two_way_anova(people).values()) == [close(UNTESTED)] * 3
        assert groups.post_hoc(people).empty


def test_the_assumptions_are_checked_in_the_groups_of_three_or_more():
    cells = [PEOPLE["value"][rows] for rows in (slice(3), slice(7, 10), slice(10, 14))]
    normality = stats.shapiro(np.concatenate([cell - cell.mean() for cell in cells])).pvalue
    spreads = [abs(cell - cell.median()) for cell in cells]
    assert groups.assumptions(PEOPLE) == close(
        {"normality_p": normality, "equal_variance_p": stats.f_oneway(*spreads).pvalue}
    )
    assert groups.assumptions(PEOPLE[:10])["equal_variance_p"] == close(
        stats.f_oneway(*spreads[:2]).pvalue
    )
    assert list(groups.assumptions(PEOPLE[:3]).values()) == close([stats.shapiro(cells[0])[1], nan])
    assert list(groups.assumptions(PEOPLE[:2]).values()) == close([nan, nan])


def test_pairs_of_age_groups_are_adjusted_for_sex_and_corrected():
    found = groups.post_hoc(PEOPLE)
    test = ADDITIVE.t_test([[0, 1, 0, 0], [0, 0, 1, 0], [0, -1, 1, 0]])
    names = ["31–50 minus 18–30", "51–86 minus 18–30", "51–86 minus 31–50"]
    sizes = test.effect / np.sqrt(ADDITIVE.ssr / 11)
    rows = zip(names, test.effect, sizes, holm(test.pvalue), strict=True)
    assert_table(found, "groups difference cohen_d holm_p", *rows)


CONTINUOUS = ols("value ~ I(age_years / 10) + I(sex == 'F') + height_m", PEOPLE).fit(
    cov_type="HC3", use_t=True
)


def test_the_continuous_model_is_per_decade_and_women_less_men():
    unmeasured = PEOPLE[:2].assign(height_m=[nan, 1.7], age_years=[30, nan])
    people = pd.concat([PEOPLE, unmeasured], ignore_index=True).assign(note=nan)
    _, sex, age, _ = np.column_stack(
        [CONTINUOUS.params, CONTINUOUS.conf_int(0.1), CONTINUOUS.pvalues]
    )
    assert_table(
        pd.DataFrame([groups.continuous_model(people, 0.1)]),
        "people per_decade per_decade_low per_decade_high per_decade_p "
        "women_minus_men women_minus_men_low women_minus_men_high women_minus_men_p",
        [15, *age, *sex],
    )
    assert "per_decade" in groups.continuous_model(PEOPLE[:7], 0.1)
    one_man = PEOPLE.drop(index=[3, 4, 7, 8, 9])
    assert groups.continuous_model(one_man, 0.1) == {"people": 10}


WIDE = pd.DataFrame(
    {"slow": [3, 5, 4, 9, 1], "usual": [4, 5.5, 6, 9.5, 3], "fast": [8, 6, 7, 14, nan]}
)
REPEATED = pingouin.rm_anova(WIDE, correction=True, effsize="np2").iloc[0]
REPEATED = REPEATED.rename(lambda name: name.replace("-", "_"))


def test_the_anova_of_speeds_takes_rows_as_published_and_people_as_recommended():
    rows = WIDE.reset_index(names="participant").melt("participant", var_name="condition")
    one_way = stats.f_oneway(*(own.dropna() for _, own in WIDE.items())).pvalue
    assert speeds.across_conditions(rows.assign(other=1), "value", 0.05) == close(
        {
            "rows": 14,
            "published_p": one_way,
            "people": 4,
            "f": REPEATED["F"],
            "sphericity": REPEATED["eps"],
            "partial_eta2": REPEATED["np2"],
            "recommended_p": REPEATED["p_GG_corr"],
            "conclusion": "differs: only recommended finds an effect",
        }
    )
    two = rows.loc[[0, 1, 5, 6]]
    found = speeds.across_conditions(two, "value", 0.05)
    assert found["published_p"] == close(stats.ttest_ind([3, 5], [4, 5.5]).pvalue)
    for few in (two[:2], two[:3]):
        assert np.isnan(speeds.across_conditions(few, "value", 0.05)["published_p"])


def test_repeated_measures_need_three_people_and_two_conditions():
    paired = stats.ttest_rel(WIDE["slow"][:3], WIDE["usual"][:3])
    found = speeds.repeated_anova(WIDE.iloc[:3, :2])
    assert (found["f"], found["p"]) == close((paired.statistic**2, paired.pvalue))
    for few in (WIDE[:2], WIDE[["slow"]]):
        assert speeds.repeated_anova(few) == close({"people": len(few), "f": nan, "p": nan})


@pytest.mark.parametrize(
    ("published", "recommended", "verdict"),
    [
        (0.01, 0.04, "same"),
        (0.05, 0.05, "same"),
        (0.01, 0.05, "differs: only published finds an effect"),
        (0.05, 0.01, "differs: only recommended finds an effect"),
        (nan, 0.01, "too few"),
        (0.01, nan, "too few"),
    ],
)
def test_two_tests_lead_to_the_same_conclusion_or_not(published, recommended, verdict):
    assert speeds.verdict(published, recommended, 0.05) == verdict


def test_the_paired_test_on_students_sleep_data():
    """Student 1908, as R prints it for `sleep`."""
    first = pd.Series([0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0])
    second = pd.Series([1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4])
    assert speeds.between_models(second, first, Statistics()) == close(
        {
            "people": 10,
            "difference_deg": 1.58,
            "difference_deg_low": 0.7001,
            "difference_deg_high": 2.4599,
            "published_p": 0.07919,
            "recommended_p": 0.002833,
            "conclusion": "differs: only recommended finds an effect",
        },
        rel=1e-4,
    )
