"""A string's angles against their reference, and fitted resistances against what is known."""

import numpy as np
import pandas as pd
import pytest
from numpy import nan
from scipy import stats
from sklearn.metrics import r2_score

from exact import assert_table, close, mean_and_ends, sheet
from kneelab.physiology.cole import Tissue
from kneelab.physiology.params import Impedance
from kneelab.stats.params import Statistics
from kneelab.validation import impedance, string

# Q's published errors are 1, −7 and 5, and P's 2.
ROWS = sheet("""
    participant condition reference_deg published recommended half_width_deg choice
    Q           slow      10            11        13          2              ridge
    Q           slow      30            23        32          2              ridge
    Q           fast      50            55        51          5              ridge
    P           slow      20            22        16          1              trees
""")
FIVE = np.array([1, 2, 4, 8, 10])


def test_errors_are_each_persons_over_all_conditions_and_in_each():
    assert_table(
        string.person_errors(ROWS, ["published"]),
        "condition participant rmse_deg mae_deg method",
        ["all", "Q", 5, 13 / 3, "published"],
        ["all", "P", 2, 2, "published"],
        ["slow", "Q", 5, 4, "published"],
        ["fast", "Q", 5, 5, "published"],
        ["slow", "P", 2, 2, "published"],
    )


def test_an_outliers_published_error_lies_above_the_others():
    errors = pd.DataFrame({"participant": list("PQRPP"), "rmse_deg": [8, 2, 5, 99, 99]})
    errors["method"] = ["published"] * 4 + ["recommended"]
    errors["condition"] = ["all"] * 3 + ["slow", "all"]
    assert [string.find_outliers(errors, z) for z in (0.99, 1)] == [["P"], []]


def test_the_summary_is_over_people():
    errors = pd.DataFrame({"method": list("zzzzza"), "rmse_deg": [*FIVE, 3]})
    assert_table(
        string.summarize(errors.assign(mae_deg=errors["rmse_deg"] / 2), ["method"], Statistics()),
        "method people rmse_deg rmse_deg_sd mae_deg mae_deg_sd rmse_deg_low rmse_deg_high",
        ["z", 5, 5, 15**0.5, 2.5, 15**0.5 / 2, *mean_and_ends(FIVE)[1:]],
        ["a", 1, 3, nan, 1.5, nan, nan, nan],
    )


def test_like_for_like_pairs_each_method_with_its_inputs_and_splits_its_error():
    usual = ROWS[:2]
    swapped = usual.assign(published=[17, 29], recommended=[10, 30])
    assert_table(
        string.like_for_like(usual, swapped),
        "participant rmse_deg offset_deg offset_removed_rmse_deg readings method",
        ["Q", 5, 3, 4, "given", "published"],
        ["Q", 0, 0, 0, "given", "recommended"],
        ["Q", 5, 3, 4, "withheld", "published"],
        ["Q", 6.5**0.5, 2.5, 0.5, "withheld", "recommended"],
    )


@pytest.mark.parametrize("errors_deg", [[5, 6, 7, 8, 9], [0, 0, 0, 0, 9]])
def test_r_squared_has_a_jackknifes_interval_that_stops_at_one(errors_deg):
    rows = pd.DataFrame({"participant": np.repeat(range(5), 2), "reference_deg": [0, 60] * 5})
    rows["ours"] = rows["reference_deg"] + np.repeat(errors_deg, 2)
    whole, *without = (
        r2_score(*rows[rows["participant"] != n].to_numpy()[:, 1:].T) for n in range(-1, 5)
    )
    half = stats.t.ppf(0.95, 4) * np.sqrt(4 * np.var(without))
    assert string.r_squared_row(rows, "ours", Statistics(alpha=0.1)) == close(
        {"method": "ours", "people": 5, "r2": whole}
        | {"r2_low": whole - half, "r2_high": min(whole + half, 1)}
    )


def test_coverage_is_the_share_of_errors_within_the_interval():
    assert_table(
        string.coverage(ROWS),
        "participant choice half_width_deg covered_percent",
        ["Q", "ridge", 3, 200 / 3],
        ["P", "trees", 1, 0],
    )


def test_events_are_pooled_over_cycles_and_shown_by_speed_if_there_are_several():
    events = ROWS[:3].rename(columns={"published": "estimate_deg", "recommended": "unwarped_deg"})
    events = events.assign(event="peak", method="ours")
    assert_table(
        string.event_table(events).drop(columns=["event", "method"]),
        "condition cycles reference_deg reference_deg_sd estimate_deg estimate_deg_sd rmse_deg "
        "unwarped_rmse_deg",
        ["all", 3, 30, 20, 89 / 3, np.std([11, 23, 55], ddof=1), 5, (14 / 3) ** 0.5],
        ["slow", 2, 20, 200**0.5, 17, 72**0.5, 5, 6.5**0.5],
        ["fast", 1, 50, nan, 55, nan, 5, 1],
    )
    assert_table(
        string.event_table(events[:2]).iloc[:, :3],
        "event condition method",
        ["peak", "all", "ours"],
    )


def test_like_rows_come_together_in_their_first_order():
    found = string.grouped(pd.DataFrame({"kind": list("zaz"), "x": [1, 2, 3]}), ["kind"])
    assert_table(found.reset_index(), "index kind x", [0, "z", 1], [1, "z", 3], [2, "a", 2])


def test_swelling_is_a_change_from_the_first_visit_and_from_the_other_knee():
    fitted = sheet("""
        participant visit side  condition r_extracellular_ohm
        P           pre   left  normal    70
        P           pre   left  normal    90
        P           pre   right normal    100
        P           post  left  normal    80
        P           post  right swollen   60
        Q           pre   left  normal    50
        Q           pre   left  swollen   40
        R           pre   left  normal    50
        R           pre   left  swollen   50
        R           pre   right normal    50
    """).assign(method="ours")
    assert_table(
        impedance.swelling(fitted).iloc[:, 5:],
        "r_extracellular_ohm from_baseline_percent from_other_knee_percent",
        [80, nan, -20],
        [100, nan, 25],
        [80, 0, 100 / 3],
        [60, -40, -25],
        [50, nan, nan],
        [40, -20, nan],
        [50, nan, nan],
        [50, 0, nan],
        [50, nan, nan],
    )


def test_a_survey_is_fitted_again_and_a_refused_fit_is_infinitely_wrong():
    hz = np.geomspace(5000, 100_000, 8).clip(5000, 100_000)
    curves = {
        1: Tissue(70, 110, 4e4).ohms(hz),
        2: np.full(8, 9 + 0j),
        3: Tissue(60, 99, 4e4).ohms(hz),
    }
    survey = pd.concat(
        pd.DataFrame(
            {"sweep": n, "frequency_hz": hz, "resistance_ohm": z.real, "reactance_ohm": z.imag}
        )
        for n, z in curves.items()
    ).assign(r_extracellular_ohm=80, r_intracellular_ohm=100)
    errors = impedance.errors_percent(impedance.refit(survey[:-1], Impedance()))
    methods, names = (
        ("published", "recommended"),
        "extracellular_error_percent intracellular_error_percent",
    )
    each = (-12.5, 10), (np.inf, np.inf), (-25, -1)
    assert_table(errors, f"method {names}", *([name, *own] for own in each for name in methods))
    assert_table(
        impedance.median_errors(errors),
        f"method sweep_count refused_count {names}",
        *([name, 3, 1, 25, 10] for name in methods),
    )


def test_only_the_recommended_fit_of_a_survey_can_flatten_its_arc():
    hz = np.linspace(5000, 100_000, 8)
    ohms = Tissue(70, 110, 4e4, 0.7).ohms(hz)
    survey = pd.DataFrame(
        {"frequency_hz": hz, "resistance_ohm": ohms.real, "reactance_ohm": ohms.imag}
    )
    survey = survey.assign(sweep=1, r_extracellular_ohm=70, r_intracellular_ohm=110)
    ideal_ohm, cole_ohm = impedance.refit(survey, Impedance())["r_intracellular_ohm"]
    assert ideal_ohm > 130
    assert cole_ohm == close(110)
    flat = survey.assign(resistance_ohm=9, reactance_ohm=0)
    assert impedance.refit(flat, Impedance())["r_intracellular_ohm"].isna().all()


def test_the_cumulative_share():
    assert np.array(impedance.cumulative(pd.Series([5, -1]))).tolist() == [[-1, 5], [50, 100]]
