"""Activities, days and the up-and-go test, against a simulated leg's truth."""

import json

import numpy as np
import pandas as pd
import pytest

import days
import legs
from kneelab import KneeStream, analyze, make_leg, summarize_gait
from kneelab.activity.days import mean_day
from kneelab.activity.params import Activity
from kneelab.following.result import Known
from kneelab.following.whole import calibrated, follow_whole
from kneelab.gait.live import replay
from kneelab.measures.outcomes import BANDS_OF_A_DAY, MOVES_OF_A_DAY, TIMES_OF_A_DAY
from kneelab.simulate.day import up_and_go
from kneelab.simulate.exercises import exercise
from kneelab.simulate.stairs import PATTERNS, climb

MIDNIGHT_S = pd.Timestamp("2024-03-05", tz="UTC").timestamp()


def as_leg(readings):
    names = [f"{s}_{q}" for s in ("thigh", "shank") for q in ("acc_m_s2", "gyr_rad_s")]
    arrays = [part for own in readings for part in np.hsplit(own, 2)]
    time_s = np.arange(readings.shape[1]) / days.RATE_HZ
    return make_leg(time_s, **dict(zip(names, arrays, strict=True)))


def followed(leg, task=None):
    known = Known(legs.PERSON.height_m, task=task)
    return follow_whole(leg, calibrated([leg], known), known)


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    """It starts 100 s before midnight, in a place that is two hours ahead of the files' clock."""
    folder, readings = tmp_path_factory.mktemp("day"), days.lived()[0]
    time_s = MIDNIGHT_S - 2 * 3600 - 100 + np.arange(readings.shape[1]) / days.RATE_HZ
    files = days.write(folder, days.turned(readings, 1), time_s)
    return analyze(**files, out=folder, task="daily", height_m=1.7, utc_offset_h=2), folder


def test_each_moment_gets_its_activity_however_the_sensors_are_strapped_on(day):
    activities, truth = pd.read_csv(day[1] / "activities.csv"), days.lived()[2]
    shares = days.share_right(activities, truth)
    assert len(shares) == 7 and min(shares.values()) > 0.9, shares
    assert activities["start_s"][1:].tolist() == activities["end_s"][:-1].tolist()
    assert activities["end_s"].iloc[-1] == pytest.approx(day[0]["duration_s"])
    other = followed(as_leg(days.turned(days.lived()[0], 2))).diary.activities
    assert min(days.share_right(other, activities).values()) > 0.99


def test_a_day_adds_up_to_what_was_done(day):
    (summary, folder), (_, flexion_deg, truth) = day, days.lived()
    assert json.loads((folder / "summary.json").read_text()) == summary
    assert set(summary) >= {*TIMES_OF_A_DAY, *MOVES_OF_A_DAY, *BANDS_OF_A_DAY}
    assert summary["sit_to_stand_count"] == (truth["activity"] == "rising").sum() == 3
    assert summary["upstairs_flight_count"] == summary["downstairs_flight_count"] == 1
    assert summary["upstairs_stride_count"] == summary["downstairs_stride_count"] == 6
    assert summary["running_cadence_steps_min"] == pytest.approx(120 / 0.72, rel=0.02)
    assert summary["upstairs_knee_range_deg"] > summary["knee_range_deg"] + 15
    assert summary["bouts_under_10s_count"] + summary["bouts_10s_to_30s_count"] == 6
    assert summary["worn_h"] == pytest.approx(len(flexion_deg) / days.RATE_HZ / 3600, rel=1e-3)
    true_min = np.histogram(flexion_deg, [-90, 15, 30, 60, 90, 180])[0] / days.RATE_HZ / 60
    found_min = [summary[name] for name in BANDS_OF_A_DAY]
    assert sum(found_min) == pytest.approx(sum(true_min), rel=1e-3)
    assert found_min[:3] == pytest.approx(true_min[:3], abs=0.15)


def test_only_level_walking_is_steady_and_a_stair_rises_by_two_steps(day):
    strides = pd.read_csv(day[1] / "strides.csv")
    assert set(strides["activity"][strides["steady"]]) == {"walking"}
    rises_m = strides.groupby("activity")["rise_m"].median()
    assert rises_m[["upstairs", "walking", "downstairs"]].tolist() == pytest.approx(
        [0.34, 0, -0.34], abs=0.04
    )
    assert summarize_gait(strides.drop(columns="activity"))["stride_count"] == len(strides)


def test_days_are_split_at_local_midnight(day):
    summary, table = day[0], pd.read_csv(day[1] / "days.csv")
    assert table["day"].tolist() == ["2024-03-04", "2024-03-05"]
    assert table["worn_h"][0] == pytest.approx(100 / 3600, abs=1e-4)
    for name in ("worn_h", "step_count", "sit_to_stand_count", "sitting_min", *BANDS_OF_A_DAY):
        assert table[name].sum() == pytest.approx(summary[name], abs=1e-3)


def test_a_day_that_was_hardly_worn_is_left_out_if_there_is_a_better_one():
    table = pd.DataFrame({"worn_h": [2.0, 14.0, 12.0, 0.0], "step_count": [10, 8000, 6000, 0]})
    assert mean_day(table, Activity()) == {"whole_day_count": 2, "worn_h": 13, "step_count": 7000}
    assert mean_day(table, Activity(least_worn_h=20))["step_count"] == 14_010 / 3


def test_a_sensor_that_was_taken_off_is_no_rest_and_is_calibrated_afresh():
    readings, flexion_deg, truth = days.lived(("walking", "sitting"))
    again, count = days.turned(readings, 3), readings.shape[1]
    found = followed(as_leg(np.hstack([readings, days.on_a_table(150), again])))
    activities, totals = found.diary.activities, found.diary.totals()
    off_s = activities[activities["activity"] == "not_worn"].to_numpy()[:, :2]
    assert off_s.ravel() == pytest.approx(count / days.RATE_HZ + np.array([0, 150]), abs=2.5)
    assert totals["worn_h"] == pytest.approx(2 * count / days.RATE_HZ / 3600, abs=3 / 3600)
    assert (totals["sit_to_stand_count"], totals["lying_min"]) == (2, 0)
    shares = days.share_right(activities, truth, count / days.RATE_HZ + 150)
    assert shares["walking"] == shares["sitting"] == 1
    assert np.nanstd(found.angle.uncorrected_deg[-count:][300:] - flexion_deg[300:]) < 2


def test_one_sensor_on_the_table_is_noticed_within_a_minute():
    readings = np.hstack([days.lived(("walking", "sitting"))[0]] * 3)
    count = readings.shape[1] // 3
    readings[0, count : 2 * count] = days.on_a_table(count / days.RATE_HZ)[0]
    totals = followed(as_leg(readings)).diary.totals()
    assert totals["worn_h"] == pytest.approx(2 * count / days.RATE_HZ / 3600, abs=3 / 3600)


def test_a_leg_that_only_breathes_is_still_worn():
    readings, _, truth = days.lived(("walking", "lying", "walking"))
    at = round(days.RATE_HZ * truth.query("activity == 'lying'").iloc[0, :2].mean())
    asleep = days.on_a_table(200) - days.on_a_table(200).mean(axis=1, keepdims=True)
    asleep += readings[:, at - 20 : at + 20].mean(axis=1, keepdims=True)
    asleep[..., 4] += np.radians(0.1) * np.sin(
        np.arange(asleep.shape[1]) / days.RATE_HZ * np.pi / 2
    )
    totals = followed(
        as_leg(np.hstack([readings[:, :at], asleep, readings[:, at:]]))
    ).diary.totals()
    assert totals["lying_min"] > 200 / 60


@pytest.mark.parametrize("name", ["squat", "marching", "seated_extension", "heel_slide"])
def test_an_exercise_is_no_rise_from_a_chair(name):
    motion = exercise(legs.PERSON, name, np.random.default_rng(2), repeats=3)
    assert followed(make_leg(**legs.arrays(motion))).diary.totals()["sit_to_stand_count"] == 0


def test_a_posture_that_is_only_assumed_says_so():
    readings, _, truth = days.lived(("sitting",))
    for name, row in (("standing", 0), ("sitting", 2)):
        first, end = (truth.iloc[row, :2] * days.RATE_HZ).astype(int)
        found = followed(as_leg(readings[:, first + 30 : end - 30]))
        assert found.diary.activities["activity"].tolist() == [name]
        assert f"only assumed to be {name}" in " ".join(found.warnings)


@pytest.mark.parametrize("pace", [0.5, 1.0])
def test_an_up_and_go_test_is_timed(tmp_path, pace):
    motion, (start_s, turn_s, end_s) = up_and_go(legs.PERSON, np.random.default_rng(6), pace)
    files = legs.write_plain(tmp_path, legs.arrays(motion, legs.SIDE))
    summary = analyze(**files, out=tmp_path, task="timed_up_and_go")
    total_s, *phases_s = (value for name, value in summary.items() if name.startswith("tug_"))
    assert total_s == pytest.approx(end_s - start_s, abs=0.3)
    assert len(phases_s) == 6 and min(phases_s) > 0.4 and sum(phases_s) == pytest.approx(total_s)
    assert start_s + sum(phases_s[:2]) + phases_s[2] / 2 == pytest.approx(turn_s, abs=0.3)
    assert summary["sit_to_stand_count"] == 1


def test_a_walk_is_no_up_and_go_test(tmp_path):
    files = legs.write_plain(tmp_path, legs.arrays(legs.moved("walk")))
    summary = analyze(**files, out=tmp_path, task="timed_up_and_go")
    assert "tug_total_s" not in summary and "was not timed" in " ".join(summary["warnings"])


@pytest.mark.parametrize(("task", "pattern"), PATTERNS)
def test_the_stream_tells_stairs_from_level_walking_as_it_goes(task, pattern):
    level = make_leg(**legs.arrays(legs.moved("walk")))
    stream = KneeStream(level, rate_hz=level.rate_hz, height_m=1.7)
    replay(stream, level.part(slice(1000)), 50)
    assert stream.activity == "walking"
    replay(stream, level.part(slice(1000, None)), 50)
    assert stream.stride_counts["walking"] == stream.stride_count > 10
    stairs = make_leg(**legs.arrays(climb(legs.PERSON, task, pattern, 8, np.random.default_rng(7))))
    replay(stream, stairs.part(slice(1100)), 50)
    assert stream.activity == task
    replay(stream, stairs.part(slice(1100, None)), 50)
    assert stream.stride_counts[task] >= 7 and stream.activity == "other"
