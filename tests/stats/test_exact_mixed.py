"""The mixed model against closed forms, and against Kenward and Roger's matrices written out."""

import numpy as np
import pytest
from scipy import optimize, stats

from exact import close
from kneelab.stats.mixed import Confounded, NoSpread, estimate

RNG = np.random.default_rng(1)
PEOPLE, VISITS = np.repeat(range(12), 3), np.tile(range(3), 12)
IS_TREATED, IS_LAST = PEOPLE >= 5, VISITS == 2
NOISE = RNG.normal(0, 3, 12)[PEOPLE] + RNG.normal(size=36) * (1 + IS_TREATED)
VALUES = 50 + NOISE + 4 * IS_TREATED * IS_LAST
TERMS = np.column_stack([np.ones(36), IS_TREATED, IS_LAST, IS_TREATED * IS_LAST])
INTERACTION = np.array([0.0, 0, 0, 1])


def written_out(y, x, contrast, people, strata):
    same = people[:, None] == people
    parts = [own * (strata == name) for name in set(strata) for own in (same, np.eye(len(y)))]

    def matrices(variances):
        inverse = np.linalg.inv(np.tensordot(variances, parts, 1))
        phi = np.linalg.inv(x.T @ inverse @ x)
        return inverse, phi, inverse - inverse @ x @ phi @ x.T @ inverse

    def score(logs):
        m = matrices(np.exp(logs))[2]
        return [np.log(y @ m @ g @ m @ y / np.trace(m @ g)) for g in parts]

    inverse, phi, m = matrices(np.exp(optimize.fsolve(score, np.ones(len(parts)), xtol=1e-10)))
    w = np.linalg.inv([[np.trace(m @ g @ m @ h) / 2 for g in parts] for h in parts])
    p = [x.T @ inverse @ g @ inverse @ x for g in parts]
    bias = sum(
        w[i, j] * (x.T @ inverse @ g @ inverse @ h @ inverse @ x - p[i] @ phi @ p[j])
        for i, g in enumerate(parts)
        for j, h in enumerate(parts)
    )
    slopes = np.array([contrast @ phi @ own @ phi @ contrast for own in p])
    return (
        contrast @ phi @ x.T @ inverse @ y,
        np.sqrt(contrast @ (phi + 2 * phi @ bias @ phi) @ contrast),
        2 * (contrast @ phi @ contrast) ** 2 / (slopes @ w @ slopes),
    )


@pytest.mark.parametrize("strata", [IS_TREATED, np.zeros(36)])
@pytest.mark.parametrize("contrast", [INTERACTION, np.array([0.0, 1, 0, 0.5])])
def test_with_missed_visits_in_any_order(strata, contrast):
    rows = np.random.default_rng(0).permutation(np.delete(range(36), [2, 3, 4, 17, 21, 34, 35]))
    given = VALUES[rows], TERMS[rows], contrast, PEOPLE[rows], strata[rows]
    assert estimate(*given) == close(written_out(*given), rel=1e-5)


@pytest.mark.parametrize("unit", [1, 1e-12, 1e12])
def test_with_no_visit_missed_it_is_welchs_test_of_the_changes_in_any_unit(unit):
    rows, twice = VISITS > 0, np.column_stack([TERMS, TERMS[:, 0]])  # A term may be redundant.
    found = estimate(
        unit * VALUES[rows], twice[rows], np.r_[INTERACTION, 0], PEOPLE[rows], IS_TREATED[rows]
    )
    changes = VALUES[IS_LAST] - VALUES[VISITS == 1]
    test = stats.ttest_ind(changes[5:], changes[:5], equal_var=False)
    assert (found.p, found.degrees) == close((test.pvalue, test.df))
    assert np.divide(found.interval(0.1), unit) == close(test.confidence_interval(0.9))


def test_a_group_of_one_shares_the_others_variance():
    rows = IS_LAST & (PEOPLE < 6)
    found = estimate(VALUES[rows], TERMS[rows, :2], np.r_[0, 1], PEOPLE[rows], IS_TREATED[rows])
    test = stats.ttest_ind(VALUES[rows][5:], VALUES[rows][:5])
    assert (found.value / found.se, found.degrees) == close((test.statistic, 4))


@pytest.mark.parametrize(
    ("values", "rows", "error"),
    [
        (VALUES, ~IS_LAST, Confounded),
        (np.full(36, 1e3) + 1e-9 * NOISE, PEOPLE < 12, NoSpread),
        (np.zeros(36), PEOPLE < 12, NoSpread),
        (TERMS @ [1, 2, 3, 4], PEOPLE < 12, NoSpread),
        (VALUES, (VISITS > 0) & np.isin(PEOPLE, [0, 5]), NoSpread),
    ],
)
def test_what_cannot_be_judged_is_refused(values, rows, error):
    with pytest.raises(error):
        estimate(values[rows], TERMS[rows], INTERACTION, PEOPLE[rows], IS_TREATED[rows])
