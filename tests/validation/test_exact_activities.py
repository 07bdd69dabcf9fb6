"""Activities against their labels."""

import numpy as np
import pandas as pd
from numpy import nan

from exact import assert_table, sheet
from kneelab.gait.params import Gait
from kneelab.validation import activities
from kneelab.validation.activities import Found, Scored


def spans(*edges_and_words):
    edges_s, words = edges_and_words[::2], edges_and_words[1::2]
    return pd.DataFrame({"start_s": edges_s[:-1], "end_s": edges_s[1:], "activity": words})


# Each is a bout, and lasts three times as long as its swing.
STRIDES = sheet("""
    bout toe_off_s heel_strike_s activity steady
    1    12.2      12.8          upstairs False
    2    15        16            walking  True
    3    18        19            upstairs False
    4    26        27            running  False
""")
POSTURES, STANDING = spans(0, "sitting", 8.04, "standing", 25), spans(0, "standing", 5)
FOUND = {
    "a": Found("P", STRIDES, POSTURES, spans(0, "not_worn", 2, "lying", 9, "running", 25)),
    "b": Found("Q", STRIDES[:0], STANDING, STANDING),
}
LABELS = spans(0, "sitting", 10, "rising", 12.5, "upstairs", 22, "walking", 30)
TRUTH = pd.concat(
    [LABELS.assign(trial="a", is_faulty=False), STANDING.assign(trial="b", is_faulty=True)]
)


def test_time_is_counted_away_from_the_labels_edges_and_strides_up_to_them():
    seconds, strides, rises = activities.score(FOUND, TRUTH, Gait(), refit=False)
    a, b = ("a", "P", False), ("b", "Q", True)
    assert_table(
        seconds.sort_values(["label", "activity"]),
        "label activity time_s trial participant is_faulty",
        ["sitting", "not_worn", 1, *a],
        ["sitting", "sitting", 6, *a],
        ["sitting", "standing", 1, *a],
        ["standing", "standing", 3, *b],
        ["upstairs", "standing", 1.5, *a],
        ["upstairs", "upstairs", 3, *a],
        ["upstairs", "walking", 3, *a],
        ["walking", "other", 4, *a],
        ["walking", "standing", 2, *a],
    )
    assert_table(
        strides.iloc[:, 5:],
        "label any_label trial participant is_faulty",
        ["", "upstairs", *a],
        *[["upstairs", "upstairs", *a]] * 2,
        ["walking", "walking", *a],
    )
    assert_table(
        rises, "trial participant is_faulty labelled_count found_count", [*a, 1, 1], [*b, 0, 0]
    )
    assert activities.score({"b": FOUND["b"]}, TRUTH, Gait(), refit=False).strides.empty


def test_a_refit_labels_the_strides_again_and_judges_their_steadiness_by_trial(monkeypatch):
    def steady_ones(own, params):
        return (own["activity"] == "running") & (np.arange(len(own)) == params.edge_strides)

    monkeypatch.setattr(activities, "with_each_person_left_out", lambda own: ["running"] * len(own))
    monkeypatch.setattr(activities, "steady_ones", steady_ones)
    found = activities.score(FOUND | {"b": FOUND["a"]}, TRUTH, Gait(), refit=True)
    assert list(found.strides["steady"]) == [False, False, True, False] * 2
    assert found.strides.index.is_unique
    assert found.seconds.query("activity == 'running'")["time_s"].sum().round(6) == 6


SECONDS = sheet("""
    participant is_faulty label    activity time_s
    Q           False     upstairs walking  30
    Q           False     upstairs upstairs 10
    Q           False     sitting  sitting  5.0
    P           False     upstairs upstairs 20
    P           True      walking  other    7
""")


def test_the_confusion_sums_seconds_in_the_usual_order():
    assert list(activities.confusion(SECONDS[4:])) == ["walking", "other"]
    assert_table(
        activities.confusion(SECONDS).reset_index(),
        "label sitting walking upstairs other",
        ["sitting", 5, 0, 0, 0],
        ["walking", 0, 0, 0, 7],
        ["upstairs", 0, 30, 30, 0],
    )


def test_each_person_has_a_row_of_their_sound_legs():
    legs = SECONDS.iloc[1:, :2]
    strides = legs.assign(any_label=["upstairs", "walking", "downstairs", "upstairs"])
    strides["steady"] = [False, True, True, False]
    rises = legs.assign(labelled_count=[1, 2, 3, 4], found_count=[0, 2, 5, 1])
    assert_table(
        activities.by_person(Scored(SECONDS, strides, rises)),
        "who legs balanced_accuracy stair_strides called_steady_walking_percent "
        "labelled_rise_count found_rise_count",
        ["Q", 2, (0.25 + 1) / 2, 1, 0, 3, 2],
        ["P", 1, 1, 1, 100, 3, 5],
        ["all sound legs", 3, (0.5 + 1) / 2, 2, 50, 6, 7],
        ["faulty gyroscopes", 1, 0, 1, 0, 4, 1],
    )
    assert len(activities.by_person(Scored(SECONDS[:4], strides[:0], rises[:3]))) == 3


def test_each_gait_has_the_medians_of_its_sound_strides():
    strides = sheet("""
        is_faulty label    rise_m stride_time_s knee_range_deg
        False     upstairs 0.3    1.2           80
        False     upstairs 0.4    1.3           70
        False     upstairs 0.9    2.0           99
        True      upstairs 9      9             9
        False     walking  -      1.0           60
        False     sitting  9      9             9
    """)
    assert_table(
        activities.on_stairs(strides),
        "label rise_m stride_time_s knee_range_deg strides",
        ["walking", nan, 1, 60, 1],
        ["upstairs", 0.4, 1.3, 80, 3],
    )


def test_the_share_of_a_level_walks_strides_that_are_called_walking():
    counts = pd.DataFrame({"cohort": list("zza"), "condition": "", "participant": list("PPQ")})
    assert_table(
        activities.still_walking(counts.assign(strides=[10, 30, 5], walking_strides=[6, 30, 5])),
        "cohort condition people strides walking_percent",
        ["z", "", 1, 40, 90],
        ["a", "", 1, 5, 100],
    )
