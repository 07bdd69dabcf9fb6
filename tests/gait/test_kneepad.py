"""Wang's rule and geometry, stairs, the real-time stream, and the screen."""

import gc
import tracemalloc

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.transform import Rotation

import legs
from kneelab import InputError, KneeStream, find_strides, knee_angle, make_leg
from kneelab.angle.result import KneeAngle
from kneelab.gait import kneepad, screen
from kneelab.gait.live import replay
from kneelab.gait.params import Kneepad
from kneelab.params import METHODS
from kneelab.simulate.stairs import PATTERNS, climb
from kneelab.validation.kneepad import distance_errors

LEG = kneepad.Lengths(0.4, 0.5, 0.2)


def test_the_five_parts_by_hand():
    parts_m = kneepad.stride_parts_m(-30, 30, 90, LEG)
    assert list(parts_m.values()) == pytest.approx([0.45, 0.2, 0.5, 0.1 / np.sqrt(3), 0.1])


def waves(thigh_deg, knee_deg):
    """Ten strides of one second. The thigh's fastest is 2π times its size."""
    time_s = np.arange(0, 10.5, 0.005)
    thigh = thigh_deg * np.sin(2 * np.pi * time_s)
    knee = knee_deg * np.sin(np.pi * (time_s + 0.5)) ** 8
    return KneeAngle(time_s, knee, thigh, thigh - knee, "")


@pytest.mark.parametrize(
    ("thigh_deg", "knee_deg", "limit_deg", "count"),
    [(17, 60, 40, 10), (15, 60, 40, 0), (17, 39, 40, 0), (17, 39, 20, 10)],
)
@pytest.mark.parametrize("rate_hz", [50.0, 100.0])
def test_the_rule_needs_each_threshold_at_any_rate(thigh_deg, knee_deg, limit_deg, count, rate_hz):
    assert (
        len(
            kneepad.find_strides(
                waves(thigh_deg, knee_deg), LEG, limit_deg, Kneepad(rate_hz=rate_hz)
            )
        )
        == count
    )


def test_distance_on_a_belt_counts_missed_strides_apart_from_short_ones():
    ends_s = np.arange(30) + 0.5
    found = {"half": pd.DataFrame({"end_s": ends_s[::2], "stride_length_m": 0.9})}
    belt = pd.Series({"distance_m": np.nan, "speed_m_s": 1.0})
    rows = pd.DataFrame(distance_errors(found, np.arange(25.0), belt, [10.0]))
    assert rows.iloc[:, 2:].to_numpy() == pytest.approx(np.array([[-55, -10]] * 2))


@pytest.mark.parametrize(("task", "pattern"), PATTERNS)
@pytest.mark.parametrize("around", [legs.FRONT, legs.SIDE])
def test_stairs_are_counted_and_kept_out_of_the_typical_stride(task, pattern, around):
    motion = climb(legs.PERSON, task, pattern, 8, np.random.default_rng(5))
    leg = legs.leg_of(motion, around=around)
    strides = legs.strides_of(leg)
    assert (len(strides), strides["steady"].sum()) == (8, 0)
    assert np.sign(strides["rise_m"].median()) == (1 if task == "upstairs" else -1)
    assert np.std(legs.error_deg(knee_angle(leg), motion)) < 2


@pytest.fixture(scope="module")
def calibration():
    return make_leg(**legs.arrays(legs.walked(8.0).motion))


def stream(calibration, method="recommended"):
    return KneeStream(calibration, rate_hz=100, height_m=legs.PERSON.height_m, method=method)


def test_the_stream_measures_another_walk(calibration):
    walk = legs.walked(turning=True)
    leg = make_leg(**legs.arrays(walk.motion))
    shown = replay(stream(calibration), leg, 25)
    assert shown["stride_count"].iloc[-1] == len(walk.strides)
    assert shown["distance_m"].iloc[-1] == pytest.approx(20, rel=0.04)
    true_deg = np.interp(leg.time_s, walk.motion.time_s, walk.motion.flexion_deg)
    assert np.sqrt(np.mean((shown["flexion_deg"] - true_deg) ** 2)) < 3


@pytest.mark.parametrize("task", ["squat", "jump", "seated_extension", "marching"])
def test_the_stream_counts_nothing_on_the_spot(calibration, task):
    shown = replay(stream(calibration), make_leg(**legs.arrays(legs.moved(task))), 100)
    assert shown["stride_count"].max() == 0


@pytest.mark.parametrize("method", METHODS)
def test_the_stream_is_causal_and_blind_to_chunks(calibration, method):
    leg = make_leg(**legs.arrays(legs.walked(pace=1.35).motion))
    single, *others = (replay(stream(calibration, method), leg, chunk) for chunk in (1, 37, 10**6))
    assert single["stride_count"].iloc[-1] > 8
    for other in others:
        assert other["flexion_deg"].to_numpy() == pytest.approx(single["flexion_deg"], abs=1e-9)
        assert other.iloc[-1].to_numpy() == pytest.approx(single.iloc[-1].to_numpy(), abs=1e-9)


def test_the_stream_keeps_no_more_after_a_longer_walk(calibration):
    leg, live, kept = make_leg(**legs.arrays(legs.moved("walk"))), stream(calibration), []
    tracemalloc.start()
    for _ in range(4):
        replay(live, leg, 500)
        gc.collect()
        kept.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert kept[-1] - kept[1] < 8 * len(leg.time_s)


def test_the_stream_refuses_bad_input_and_stays_as_it_was(calibration):
    with pytest.raises(InputError, match="no walking"):
        stream(make_leg(**legs.arrays(legs.moved("squat"))))
    live = stream(calibration)
    good = {n: v[:9] for n, v in legs.arrays(legs.moved("walk")).items() if n != "time_s"}
    for bad, cause in ((np.full((9, 3), np.nan), "not a number"), (np.zeros((8, 3)), "one shape")):
        with pytest.raises(InputError, match=cause):
            live.update(**good | {"shank_gyr_rad_s": bad})
    assert list(live.update(**good)) == list(stream(calibration).update(**good))


def score(person, turn=None):
    arrays = legs.arrays(legs.walked(person=person).motion)
    for name in ("thigh_acc_m_s2", "thigh_gyr_rad_s") if turn else ():
        arrays[name] = turn.apply(arrays[name])
    leg = make_leg(**arrays)
    angle = knee_angle(leg)
    return screen.recommended_score(angle, find_strides(leg, angle))


def test_a_stiff_knee_scores_higher_however_it_is_mounted():
    assert score(legs.STIFF) > score(legs.PERSON) + 0.3
    assert score(legs.STIFF, Rotation.random(rng=3)) == pytest.approx(score(legs.STIFF), abs=0.005)
