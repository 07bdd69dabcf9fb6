"""Tests that shuffle people, against every arrangement tried in turn."""

from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from exact import close
from kneelab.stats import bands, curves
from kneelab.stats.params import Statistics

CURVES = np.random.default_rng(3).normal(size=(10, 3))
BUMP = np.array([0, 1.0, 4])


def welchs_t(values, members):
    """For each arrangement, given as the people of the second group."""
    is_second = np.array([np.isin(range(len(values)), own) for own in members])
    second, first = (np.array([values[own] for own in rows]) for rows in (is_second, ~is_second))
    return stats.ttest_ind(second, first, axis=1, equal_var=False).statistic


def assert_judged(found, difference, t, alpha, least_p):
    """`t` has a row for each arrangement, with the observed one first."""
    largest = abs(t).max(axis=1)
    critical = min(own for own in largest if np.mean(largest > own + 1e-9) <= alpha)
    assert found.difference == close(difference)
    assert found.se == close(difference / t[0])
    assert found[2:] == close((critical, np.mean(largest > largest[0] - 1e-9), least_p))
    assert found.half_band == close(critical * difference / t[0])
    assert list(found.differs) == list(abs(t[0]) > critical + 1e-9)


@pytest.mark.parametrize(("size", "alpha"), [(1, 0.1), (0.2, 0.11), (1, 0.01)])
def test_changes_against_every_choice_of_signs(size, alpha):
    values = CURVES[:7] + size * BUMP
    found = curves.against_zero(values, Statistics(alpha=alpha, resamples=128))
    signs = np.array([*product([1, -1], repeat=7)])[..., None]
    t = stats.ttest_1samp(signs * values, 0, axis=1).statistic
    assert_judged(found, values.mean(axis=0), t, alpha, 2 / 128)


@pytest.mark.parametrize(("count", "least_p"), [(4, 1 / 210), (5, 2 / 252)])
def test_groups_against_every_division(count, least_p):
    is_second, members = np.arange(10) < count, [*combinations(range(10), count)]
    values = 5 + CURVES + np.outer(is_second, BUMP)
    params = Statistics(resamples=len(members))
    found = curves.between_groups(values, is_second, np.zeros(10), params)
    difference = values[:count].mean(axis=0) - values[count:].mean(axis=0)
    assert_judged(found, difference, welchs_t(values, members), 0.05, least_p)


def test_curves_that_never_change_differ_nowhere():
    found = curves.against_zero(np.zeros((6, 3)), Statistics())
    assert (found.p, found.differs.any()) == (1, False)


def test_drawn_signs_come_close_to_all_of_them_and_follow_the_seed():
    values = CURVES + 0.15 * BUMP
    every = curves.against_zero(values, Statistics())
    drawn, again, other = (
        curves.against_zero(values, Statistics(resamples=1000, seed=seed)) for seed in (1, 1, 2)
    )
    assert np.array(drawn[:2]) == close(np.array(every[:2]))
    assert drawn.p == close(every.p, abs=0.05)
    assert drawn.critical_t == close(every.critical_t, rel=0.1)
    assert drawn.least_p < 0.01
    assert drawn[2:] == again[2:] != other[2:]


def test_with_sites_people_stay_in_theirs_and_the_difference_is_the_regressions():
    sites, is_second = np.array(list("AAAABBBBBB")), np.isin(range(10), [0, 4, 5, 6, 7])
    values = CURVES + np.outer(is_second, BUMP / 2) + 30 * (sites == "B")[:, None]
    found, again = (curves.between_groups(values, is_second, sites, Statistics()) for _ in "12")
    terms = np.column_stack([is_second, sites == "A", sites == "B"]).astype(float)
    centred = np.vstack([own - own.mean(axis=0) for own in (values[:4], values[4:])])
    t = welchs_t(centred, [(a, *b) for a in range(4) for b in combinations(range(4, 10), 4)])
    largest = abs(t).max(axis=1)
    assert found.difference == close(np.linalg.lstsq(terms, values)[0][0])
    assert found.difference / found.se == close(t[0])
    assert found.p == close(np.mean(largest >= largest[0]), abs=0.015)
    assert found.least_p == close(1 / 60, abs=0.008)
    assert found[2:] == again[2:]


PEOPLE = pd.DataFrame({"age_group": list("aaaaabbbbbbccc"), "sex": list("FFFMMFFMMMMFFF")})
CELLS = np.array([0, 0, 0, 1, 1, 2, 2, 3, 3, 3, 3, 4, 4, 4])
# The groups differ more and more from band to band, and the bands' sizes span many decades.
LOGS = np.random.default_rng(0).normal(size=(14, 150)) + np.outer(CELLS, np.linspace(0, 2, 150))
ENERGIES = np.exp(LOGS * np.geomspace(0.01, 1, 150) + np.linspace(-20, 5, 150))


def anova(values, labels):
    return stats.f_oneway(*(values[labels == label] for label in np.unique(labels)))


def test_as_published_a_band_needs_one_plain_test_to_pass():
    age, sex = (anova(ENERGIES, PEOPLE[by]).pvalue < 0.2 for by in PEOPLE)
    assert (age & ~sex).any()
    assert (sex & ~age).any()
    assert list(bands.published(ENERGIES, PEOPLE, 0.2)) == list(age | sex)
    only_sex = anova(ENERGIES[:5], PEOPLE["sex"][:5]).pvalue < 0.2
    assert list(bands.published(ENERGIES[:5], PEOPLE[:5], 0.2)) == list(only_sex)
    assert list(bands.published(ENERGIES[1:5], PEOPLE[1:5], 0.2)) == [False] * 150
    assert list(bands.published(np.ones((14, 1)), PEOPLE, 0.2)) == [False]


SHUFFLED = np.random.default_rng(0).permuted(np.tile(CELLS, (199, 1)), axis=1)
F = np.array([anova(LOGS, cells).statistic for cells in (CELLS, *SHUFFLED)])


@pytest.mark.parametrize("level", [0.01, 0.05, 0.2])
def test_as_recommended_a_band_must_beat_the_best_band_of_the_same_shuffles(level):
    found = bands.recommended(np.column_stack([ENERGIES, np.zeros(14)]), PEOPLE, level)
    adjusted_p = np.mean(F.max(axis=1, keepdims=True) >= F[0], axis=0)
    assert 0 < found.sum() < 150
    assert list(found) == [*(adjusted_p <= level), False]


@pytest.mark.parametrize("band", [0, 1, 2])
def test_a_single_band_passes_just_when_its_p_does(band):
    p, own = np.mean(F[:, band] >= F[0, band]), ENERGIES[:, [band]]
    assert [bands.recommended(own, PEOPLE, p + by)[0] for by in (-1e-4, 1e-4)] == [False, True]


@pytest.mark.parametrize(
    ("ages", "level", "can"),
    [
        ("aaabbb", 0.05, False),  # 2 of the 20 divisions are the observed one
        ("aaabbb", 0.15, True),
        ("aabbb", 0.5, True),
        ("aabb", 0.5, False),  # too few to spare
        ("aaaaabbbbb", 0.05, True),
        ("aaaaaaaabbbbbbbb", 1 / 200, True),  # no shuffle gives the observed division
        ("aaaaaaaabbbbbbbb", 0.00499, False),
    ],
)
def test_a_perfect_band_is_chosen_only_if_the_people_could_show_one(ages, level, can):
    people = pd.DataFrame({"age_group": list(ages), "sex": "F"})
    energies = 1.0 + (people[["age_group"]] == "a").to_numpy()
    assert bands.can_choose(people, level) is can
    assert bands.recommended(energies, people, level).tolist() == [can]
    assert bands.recommended(energies, people, level).dtype == bool


def test_luck_is_what_shuffled_people_give():
    # The first person's row is chosen. One row of four holds two bands, and one holds one.
    energies = np.array([[1, 1], [1, 0], [0, 0], [0, 0]])
    found, again = (bands.by_luck(lambda rows: rows[0] > 0, energies, 900, 1) for _ in "12")
    assert found == close({"bands_by_luck": 0.75, "shuffles_with_any_percent": 50}, rel=0.1)
    assert found == again
    assert bands.by_luck(np.isfinite, energies, 2, 1)["shuffles_with_any_percent"] == 100
