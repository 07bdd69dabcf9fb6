"""Gait features against a tape, a belt, a video and the truth."""

import numpy as np
import pandas as pd
from numpy import nan

from exact import assert_table, close, mean_and_ends, sheet
from kneelab.signals.series import Stream
from kneelab.stats.params import Statistics
from kneelab.validation import gait

TRIALS = sheet("""
    trial condition distance_m duration_s step_count speed_m_s
    tape  taped     60         50         80         -
    belt  normal    -          -          -          0.9
    bare  slow      -          -          -          0.5
    free  normal    -          -          -          -
    mill  treadmill -          -          -          -
""").set_index("trial")
PLATES = pd.DataFrame(
    {"stride_time_s": 1.2, "stride_count": 50.0, "stance_percent": 62, "first_load_s": 0.3},
    ["belt"],
)
FIVE = np.array([1, 2, 4, 8, 10])


def test_what_a_tape_and_a_belt_give():
    assert_table(
        gait.known_values(TRIALS, PLATES).reset_index(),
        "trial gait_speed_m_s stride_length_m cadence_steps_min",
        ["tape", 1.2, 1.5, 96],
        ["belt", 0.9, 1.08, 100],
        ["bare", 0.5, nan, nan],
    )
    assert list(gait.known_values(TRIALS, pd.DataFrame()).count()) == [3, 1, 1]
    assert list(gait.is_on_a_treadmill(TRIALS)) == [False, True, True, False, True]


def test_an_error_is_a_share_of_the_known_value_and_no_result_is_wholly_wrong():
    walks = sheet("""
        trial gait_speed_m_s stride_length_m cadence_steps_min
        belt  -              -               -
        free  1              1               100
        tape  1.5            1.35            120
    """).assign(participant="P", condition="c", method="ours")
    assert_table(
        gait.percent_errors(walks, gait.known_values(TRIALS, PLATES)),
        "trial participant condition method gait_speed_error_percent gait_speed_bias_percent "
        "stride_length_error_percent stride_length_bias_percent cadence_error_percent "
        "cadence_bias_percent",
        ["belt", "P", "c", "ours", *[100, -100] * 3],
        ["tape", "P", "c", "ours", 25, 25, 10, -10, 25, 25],
    )


def test_the_table_of_errors_averages_people_and_names_the_worst_leg():
    errors = pd.DataFrame({"participant": list("PQRSTT"), "condition": "c", "method": "ours"})
    legs, columns = np.array([1, 2, 4, 8, 7, 13]), []
    for gain, name in enumerate(gait.MEASURES, 1):
        errors[f"{name}_error_percent"] = gain * legs
        columns += [f"{name}_error_percent{end}" for end in ("", "_low", "_high")]
    assert_table(
        gait.error_table(errors.assign(gait_speed_bias_percent=-legs), Statistics()),
        f"condition method people {' '.join(columns)} gait_speed_bias_percent "
        "worst_speed_error_percent worst_length_error_percent",
        ["c", "ours", 5, *np.outer([1, 2, 3], mean_and_ends(FIVE)).ravel(), -5, 13, 26],
    )


def test_each_kind_of_walk_stands_apart_and_then_all_together():
    rows = pd.DataFrame({"participant": list("PQRST"), "cohort": list("aabbc"), "x": FIVE, "y": 1})
    rows = rows.assign(walks=["ground"] * 3 + ["treadmill"] * 2, method="ours")
    assert_table(
        gait.by_walks(rows, ["y", "x"], Statistics(), intervals=2),
        "walks method people y y_low y_high x x_low x_high cohort_count",
        ["treadmill", "ours", 2, 1, nan, nan, 9, nan, nan, 2],
        ["ground", "ours", 3, 1, nan, nan, 7 / 3, nan, nan, 2],
        ["all", "ours", 5, 1, 1, 1, *mean_and_ends(FIVE), 3],
    )
    assert list(gait.by_walks(rows[:3], ["x"], Statistics(), 0)["walks"]) == ["ground"]


def test_errors_of_clearance_cancel_in_the_papers_measure_and_not_in_ours():
    filmed = pd.DataFrame({"participant": list("PQRST"), "condition": "c", "method": "ours"})
    filmed = filmed.assign(video_mm=20, imu_mm=20 + FIVE * [1, 1, 1, -1, -1])
    assert_table(
        gait.clearance_table(filmed, Statistics()),
        "condition method people error_mm error_mm_low error_mm_high video_mm imu_mm "
        "error_of_means_mm error_percent",
        ["c", "ours", 5, *mean_and_ends(FIVE), 20, 17.8, 2.2, 11],
    )


def test_variation_is_given_over_all_features_without_clearance_and_for_each():
    def visits(percent):
        """Their SD is that share of their mean."""
        changes = np.outer(percent / 100 / np.sqrt(2), [-1, 1])
        return pd.DataFrame(-3 * (1 + changes), pd.Index(list("PQRST"), name="participant"))

    gains = {"speed": 1, "clearance_mm": 9, "cadence": 2}
    pairs = {
        ("lab", "left", method, name): visits(gain * by * FIVE)
        for method, by in (("z", 1), ("a", 0.5))
        for name, gain in gains.items()
    }
    assert_table(
        gait.variation_table(pairs, Statistics()),
        "feature method people variation_percent variation_percent_low variation_percent_high",
        *(
            [name, method, 5, *mean_and_ends(gain * by * FIVE)]
            for name, gain in ({"all features": 4, "all but clearance": 1.5} | gains).items()
            for method, by in (("z", 1), ("a", 0.5))
        ),
    )


def test_counts_and_stance_against_force_plates():
    walks = pd.DataFrame({"trial": ["free", "belt"], "participant": "P", "method": "ours"})
    found = gait.against_plates(walks.assign(stride_count=47.0, stance_percent=63.5), PLATES)
    assert_table(
        found,
        "trial participant method stride_count plate_count count_error stance_error_percent "
        "plate_unloaded_at_start_s",
        ["belt", "P", "ours", 47, 50, -3, 1.5, 0.3],
    )
    assert set(found[["plate_count", "count_error"]].dtypes) == {np.dtype(int)}


def test_clearance_on_video_is_where_a_lifted_heel_comes_level_with_the_toe():
    heel_cm = np.array([1, 9, 4, 0, 6, 1, 3, 9, 5, 2, 9])
    toe_cm = np.array([1, 0, 1, 1, 2, 4, 1, 2, 5, 1, 0])
    heel, toe = (Stream(np.arange(11.0), cm / 100) for cm in (heel_cm, toe_cm))
    # They cross at 1 cm and touch at 5 cm. The lift of 4 cm between those is no swing.
    assert gait.video_clearance_mm(heel, toe) == close(30)
    assert np.isnan(gait.video_clearance_mm(toe, toe))


def test_recovery_compares_each_persons_mean_with_their_truth():
    truth = pd.DataFrame({"participant": list("PPQR"), "visit": list("1211"), "x": [0, 2, 2, 6]})
    truth["condition"] = "c"
    ours = truth.assign(x=[1, 3, 1, 9], method="ours", trial="t")
    assert_table(
        gait.recovery(pd.concat([ours, ours[:3].assign(method="first")]), truth, ["x"]),
        "feature method people true_mean bias mean_absolute_error correlation",
        ["x", "ours", 3, 3, 1, 5 / 3, 22 / np.sqrt(38 * 14)],
        ["x", "first", 2, 1.5, 0, 1, nan],
    )
