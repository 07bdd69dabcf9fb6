"""What the norm is matched for, and its scores."""

import numpy as np
import pandas as pd
import pytest
from numpy import nan
from statsmodels.formula.api import ols

from exact import assert_table, close, sheet
from kneelab.gait.norm import Z, shipped
from kneelab.gait.norm_fit import CURVE
from kneelab.gait.params import Norm
from kneelab.stats import roc
from kneelab.validation import norm

RNG, PERSON = np.random.default_rng(0), np.repeat(range(8), 2)
KNOWN = pd.DataFrame(
    {
        "participant": PERSON,
        "speed": RNG.uniform(0.2, 0.6, 16),
        "age_years": RNG.uniform(20, 80, 8)[PERSON],
        "sex": np.array(list("FMMFFMFF"))[PERSON],
        "range_deg": RNG.normal(60, 5, 16),
    }
)
# One shape, at each cycle's own size and zero. So a curve's error is its range's, times the shape's SD.
SHAPE = np.linspace(0, 1, 101)
CURVES_DEG = np.outer(KNOWN["range_deg"], SHAPE) + RNG.normal(0, 9, (16, 1))
CYCLES = KNOWN.join(pd.DataFrame(CURVES_DEG, columns=CURVE))
REGRESSION = ols("range_deg ~ I(sex == 'M') + np.log2(speed) + I(age_years / 10)", KNOWN).fit(
    cov_type="cluster", cov_kwds={"groups": PERSON}, use_t=True
)


def test_each_matching_is_scored_on_people_who_were_left_out():
    speed, ranges = np.vander(np.log(KNOWN["speed"]), 4), KNOWN["range_deg"].to_numpy()
    age, sex = KNOWN["age_years"], KNOWN["sex"] == "F"

    def errors(*terms):
        x, found = np.column_stack(terms), []
        for own in np.arange(8)[:, None] == PERSON:
            found += [*ranges[own] - x[own] @ np.linalg.lstsq(x[~own], ranges[~own])[0]]
        return np.sqrt(np.mean(np.square(found))) * np.array([SHAPE.std(), 1])

    assert_table(
        norm.matchings(CYCLES),
        "matched_for curve_rmse_deg range_rmse_deg",
        ["nothing", *errors(np.ones(16))],
        ["speed", *errors(speed)],
        ["speed and age", *errors(speed, age)],
        ["speed and sex", *errors(speed, sex)],
        ["speed, age and sex", *errors(speed, age, sex)],
    )


def test_the_effects_on_the_range_are_a_regressions_with_people_as_clusters():
    _, sex, speed, age = np.column_stack([REGRESSION.params, REGRESSION.conf_int(0.1)])
    assert_table(
        norm.range_effects(CYCLES, 0.1),
        "change range_deg range_deg_low range_deg_high",
        ["twice the speed", *speed],
        ["ten years older", *age],
        ["male, not female", *sex],
    )


WALKS = sheet("""
    cohort participant condition  age_years age_from_years is_outside_norm knee_deviation_deg knee_range_deg
    b      P           stiff_knee 70        -              True            20                 30
    b      Q           stiff_knee 20        -              True            9                  55
    b      R           stiff_knee 20        -              False           4                  40
    b      R           stiff_knee 20        -              True            30                 -
    b      P           slow       60        -              False           3                  50
    b      S           normal     -         67             True            10                 62
    b      Q           fast       59        -              False           2                  65
    b      T           patient    30        -              False           5                  45
    b      U           limping    30        -              True            50                 10
    c      V           normal     30        -              False           50                 10
    a      W           stiff_knee 30        -              True            15                 35
""")


def test_legs_outside_the_norm_are_counted_with_the_healthy_first():
    assert_table(
        norm.outside(norm.grouped(WALKS, Norm())),
        "cohort group healthy people legs outside_count outside_percent median_deviation_deg "
        "median_range_deg",
        ["b", "healthy", True, 1, 1, 0, 0, 2, 65],
        ["b", "healthy, 60 or older", True, 2, 2, 1, 50, 6.5, 56],
        ["c", "healthy", True, 1, 1, 0, 0, 50, 10],
        ["a", "stiff knee", False, 1, 1, 1, 100, 15, 35],
        ["b", "limping", False, 1, 1, 1, 100, 50, 10],
        ["b", "patient", False, 1, 1, 0, 0, 5, 45],
        ["b", "stiff knee", False, 3, 4, 3, 75, 14.5, 40],
    )


def test_stiff_legs_are_held_against_the_ordinary_walks_of_their_own_cohort():
    found = norm.separation(WALKS.assign(note=nan), ["stiff_knee"], Norm(), 0.1)
    assert_table(
        found.loc[:, :"auc"],
        "cohort condition measure people legs auc",
        ["b", "stiff_knee", "knee_deviation_deg", 5, 8, (4 + 3 + (2 + 4) / 2) / 12],
        ["b", "stiff_knee", "knee_range_deg", 5, 7, (4 + 2 + 4) / 12],
    )
    legs = WALKS[:8].assign(impaired=np.arange(8) < 4, score=WALKS["knee_deviation_deg"])
    assert dict(found.loc[0, "auc":]) == close(roc.area(legs, 0.1))


def test_an_optical_curve_gets_no_allowance_for_an_imu():
    known = shipped()
    speed = known.speed(1.0, nan, 1.5)
    curve_deg = known.curve_deg(speed)
    limit_deg = Z * np.polyval(known.range_sd_deg[::-1], np.log(speed / 0.4))
    lacks_deg = limit_deg + np.array([-0.05, 0.05])
    ranges_deg = np.ptp(curve_deg) - lacks_deg
    cycles = pd.DataFrame(np.outer(ranges_deg, curve_deg / np.ptp(curve_deg)), [7, 3], CURVE)
    assert_table(
        norm.optical_walks(cycles.assign(speed_m_s=1.0, height_m=1.5), Norm()),
        "speed_m_s height_m knee_deviation_deg is_outside_norm knee_range_deg",
        [1, 1.5, lacks_deg[0], False, ranges_deg[0]],
        [1, 1.5, lacks_deg[1], True, ranges_deg[1]],
    )


@pytest.mark.parametrize(("share", "is_outside"), [(0.98, False), (1.02, True)])
def test_an_optical_curves_shape_gets_none_either(share, is_outside):
    known = shipped()
    speed = known.speed(1.0, nan, 1.5)
    limit_deg = np.polyval(known.shape_limit_deg[::-1], np.log(speed / 0.4))
    # A quick ripple is like no timing of the norm, so it is all of the part that is unexplained.
    curve_deg, ripple = known.curve_deg(speed), np.sqrt(2) * np.sin(np.arange(101) * np.pi / 2)
    curve_deg += ripple * curve_deg.std() * np.tan(np.arcsin(share * limit_deg / curve_deg.std()))
    cycles = pd.DataFrame([curve_deg], columns=CURVE).assign(speed_m_s=1.0, height_m=1.5)
    assert norm.optical_walks(cycles, Norm())["is_outside_norm"].item() == is_outside


def test_severity_is_spearmans_correlation_of_each_persons_worse_leg():
    walks = sheet("""
        participant knee_deviation_deg motor_score
        P           1                  10
        Q           9                  20
        Q           0                  20
        R           5                  30
        S           50                 40
        T           3                  -
    """).assign(condition="off", note=nan)
    # The ranks differ by 0, 1, 1 and 0. With four people, Student's p is 1 less the correlation.
    assert_table(
        norm.with_severity(walks), "condition people correlation test_p", ["off", 4, 0.8, 0.2]
    )
