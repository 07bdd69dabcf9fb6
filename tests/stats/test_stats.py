"""The statistics in many simulated studies: how often they cover, and how often they reject."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from kneelab.simulate.params import Effects
from kneelab.simulate.people import draw_person
from kneelab.stats import groups, reliability, roc
from kneelab.stats.intervals import mean_interval, median_interval, over_people
from kneelab.stats.params import Statistics
from kneelab.stats.speeds import across_conditions
from kneelab.validation import groups as tables
from kneelab.validation.params import Groups

NO_EFFECTS = Effects(**dict.fromkeys(Effects.model_fields, 0.0))
TRAITS = ["stride_length_m", "cadence_steps_min", "swing_flexion_deg"]


def cohort(rng, effects, people=70):
    drawn = [
        draw_person(rng.integers(18, 87), rng.choice(["F", "M"]), effects, rng)
        for _ in range(people)
    ]
    table = pd.DataFrame(drawn)
    return table.assign(
        age_group=groups.age_groups(table["age_years"], [18, 30, 50, 86]), value=table[TRAITS[0]]
    )


@pytest.fixture
def people():
    return cohort(np.random.default_rng(0), Effects())


def test_assumption_checks_notice_skew_and_unequal_spread(people):
    assert min(groups.assumptions(people).values()) > 0.05
    noise = np.random.default_rng(0).exponential(size=len(people)) * np.where(
        people["sex"] == "F", 10, 1
    )
    assert max(groups.assumptions(people.assign(value=noise)).values()) < 0.05


def test_small_and_empty_groups_are_shown_and_not_tested():
    people = pd.DataFrame(
        {"age_years": [20, 22, 70], "sex": list("FFM"), "height_m": 1.7, "cohort": "c"}, list("abc")
    )
    walks = pd.DataFrame(
        {"participant": list("aabc"), "condition": "", "method": "m", "x": [1.0, 3, 4, 9]}
    )
    values = tables.person_values(walks, people, ["x"], Groups())
    table = tables.group_table(values, Groups())
    assert list(table["size"]) == ["empty", "small", "empty", "empty", "small", "empty"]
    assert table["x"][1] == 3
    assert tables.test_table(values, 0.05)[["published_p", "recommended_p"]].isna().all().all()


def test_intervals_count_people_and_cover_their_share():
    rng = np.random.default_rng(0)
    intervals = [mean_interval(rng.normal(size=8), Statistics()) for _ in range(600)]
    assert np.mean([low < 0 < high for low, high in intervals]) == pytest.approx(0.95, abs=0.03)
    rows = pd.DataFrame(
        {"participant": list("abcdef"), "method": "m", "error": [1.0, 2, 3, 4, 5, 9]}
    )
    once, copied = (
        over_people(r, ["method"], ["error"], Statistics())
        for r in (rows, rows.loc[[0] * 99 + list(range(6))])
    )
    assert once.equals(copied)
    assert np.isnan(mean_interval([1, 2], Statistics())).all()


def test_false_positives_stay_near_five_percent_in_null_cohorts():
    rng, p_values = np.random.default_rng(0), []
    for _ in range(300):
        people = cohort(rng, NO_EFFECTS)
        anova, continuous = groups.two_way_anova(people), groups.continuous_model(people, 0.05)
        p_values.append([*(effect["p"] for effect in anova.values()), continuous["per_decade_p"]])
        p_values[-1] += [continuous["women_minus_men_p"], groups.post_hoc(people)["holm_p"].min()]
    rates = np.mean(np.array(p_values) < 0.05, axis=0)
    assert rates == pytest.approx(0.05, abs=0.035)
    assert rates.mean() == pytest.approx(0.05, abs=0.015)


def test_cycles_taken_as_people_give_false_positives_and_repeated_measures_do_not():
    rng, p_values = np.random.default_rng(0), []
    design = pd.MultiIndex.from_product(
        [range(16), list("spf"), range(20)], names=["participant", "condition", "cycle"]
    )
    for _ in range(300):
        error = np.repeat(rng.normal(0, 1, (16, 1)) + rng.normal(0, 1, (16, 3)), 20) + rng.normal(
            size=len(design)
        )
        test = across_conditions(design.to_frame(index=False).assign(error=error), "error", 0.05)
        p_values.append((test["published_p"], test["recommended_p"]))
    one_way, repeated = np.mean(np.array(p_values) < 0.05, axis=0)
    assert one_way > 0.4
    assert repeated == pytest.approx(0.05, abs=0.03)


def test_the_median_of_many_strides_has_the_bootstraps_interval():
    values = np.random.default_rng(0).lognormal(size=900)
    expected = stats.bootstrap([values], np.median, method="percentile", rng=1).confidence_interval
    assert median_interval(values, Statistics()) == pytest.approx(tuple(expected), abs=0.01)


def test_one_in_twenty_unchanged_people_exceeds_the_mdc():
    rng = np.random.default_rng(0)
    visits = pd.DataFrame(rng.normal(rng.normal(60, 6, (4000, 1)), 2, (4000, 2)))
    found = reliability.reliability(visits, 0.05)
    assert (found["sem"], found["icc"]) == pytest.approx((2, 0.9), rel=0.03)
    assert ((visits[1] - visits[0]).abs() > found["mdc"]).mean() == pytest.approx(0.05, abs=0.01)
    assert reliability.variation_percent(pd.DataFrame([[9, 11]])) == pytest.approx(10 * np.sqrt(2))


def knees(impaired, normal):
    scores = np.concatenate([impaired, normal])
    return pd.DataFrame(
        {
            "score": scores,
            "impaired": np.arange(len(scores)) < len(impaired),
            "participant": range(len(scores)),
        }
    )


def test_the_auc_is_mann_whitneys_and_its_interval_covers():
    rng, true = np.random.default_rng(0), stats.norm.cdf(1.5 / np.sqrt(2))
    draws = rng.normal([[1.5], [0]], 1, (150, 2, 12))
    found = pd.DataFrame(roc.area(knees(*draw), 0.05) for draw in draws)
    assert found["auc"][0] == pytest.approx(stats.mannwhitneyu(*draws[0]).statistic / 144)
    assert ((found["auc_low"] < true) & (true < found["auc_high"])).mean() > 0.92
    perfect = roc.area(knees([5, 6, 7], [1, 2, 3]), 0.05)
    assert perfect["auc_low"] < 0.6 < perfect["auc_high"] == 1
