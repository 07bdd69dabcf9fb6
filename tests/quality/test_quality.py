"""Each known way to a plausible wrong answer is corrected and said, or refused with its cause."""

import re
from dataclasses import replace

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import legs
from kneelab import InputError, knee_angle, summarize_gait
from kneelab.params import METHODS
from kneelab.quality.preprocess import clean_leg
from kneelab.signals.series import Stream
from kneelab.simulate.exercises import EXERCISES
from kneelab.simulate.params import Sensors

WALK = legs.walked(50.0)
BOTH = ("acc_m_s2", "gyr_rad_s")


def sensors():
    return legs.worn(WALK.motion, legs.FIRM.model_copy(update={"lost_share": 0.0}))


def changed(sensor, quantities=BOTH, values=None, time_s=None):
    return sensor | {
        name: Stream(
            time_s(sensor[name].time_s) if time_s else sensor[name].time_s,
            values(sensor[name].values.copy(), sensor[name].time_s)
            if values
            else sensor[name].values,
        )
        for name in quantities
    }


def scaled(quantity, factor):
    return lambda thigh, shank: (thigh, changed(shank, [quantity], lambda v, _: v * factor))


def retimed(time_s):
    return lambda thigh, shank: (thigh, changed(shank, time_s=time_s))


def slipped(axis, deg):
    def turn(values, time_s):
        values[time_s > 23] = Rotation.from_euler(axis, deg, degrees=True).apply(
            values[time_s > 23]
        )
        return values

    return lambda thigh, shank: (changed(thigh, values=turn), shank)


CORRECTED = {
    "g called m/s²": (scaled("acc_m_s2", 1 / 9.81), "acceleration is in g"),
    "m/s² called g": (scaled("acc_m_s2", 9.81), "acceleration is in m/s²"),
    "degrees called radians": (scaled("gyr_rad_s", 57.296), "rotation is in °/s"),
    "radians called degrees": (scaled("gyr_rad_s", 1 / 57.296), "rotation is in rad/s"),
    "inverted axis": (scaled("gyr_rad_s", [1, -1, 1]), "y axis was inverted"),
    "swapped": (lambda thigh, shank: (shank, thigh), "were swapped"),
    "clipped": (
        lambda t, s: (t, changed(s, ["gyr_rad_s"], lambda v, _: v.clip(-4.8, 4.8))),
        "gyroscope is clipped",
    ),
    "a small delay": (retimed(lambda t: t + 0.04), "delay of 0.0[34]"),
    "a long delay": (retimed(lambda t: t - 1.7), r"delay of -1\.[67]"),
    "another clock": (retimed(lambda t: t + 5000), "delay of (5000|4999)"),
    "drift": (retimed(lambda t: t * 1.004), "drifting to 0.[12]"),
    "rounded stamps": (retimed(lambda t: np.round(t * 125) / 125), "evened out"),
    "slid round": (slipped("x", 35), "thigh's sensor slipped"),
    "tilted": (slipped("y", 15), "zero jumped"),
}


@pytest.mark.parametrize(("fault", "said"), CORRECTED.values(), ids=CORRECTED)
def test_a_fault_is_corrected_and_said(fault, said):
    leg = clean_leg(*fault(*sensors()), "recommended")
    angle = knee_angle(leg)
    assert re.search(said, " ".join([*leg.warnings, *angle.warnings]))
    assert np.sqrt(np.nanmean(legs.error_deg(angle, WALK.motion) ** 2)) < 3
    assert summarize_gait(legs.strides_of(leg))["gait_speed_m_s"] == pytest.approx(
        WALK.truth()["gait_speed_m_s"], rel=0.05
    )


def without_gravity(values, _):
    return values - values.mean(axis=0)


REFUSED = {
    "gravity removed": (
        lambda t, s: (t, changed(s, ["acc_m_s2"], without_gravity)),
        "gravity was removed",
    ),
    "counts": (scaled("acc_m_s2", 417), "uncalibrated counts"),
    "the same file twice": (lambda t, _: (t, changed(t, time_s=lambda s: s + 1)), "same recording"),
    "another leg": (
        lambda thigh, _: (thigh, legs.worn(legs.walked(50.0, 0.7).motion)[1]),
        "one leg|does not stay put",
    ),
    "rate stated too high": (
        lambda *both: [changed(s, time_s=lambda t: t / 2) for s in both],
        r"rate of \d+.* is wrong",
    ),
    "rate stated too low": (
        lambda *both: [changed(s, time_s=lambda t: t * 2) for s in both],
        "is wrong",
    ),
    "milliseconds called seconds": (retimed(lambda t: t * 1000), "unit that it claims"),
    "a dead gyroscope": (scaled("gyr_rad_s", 0), "never changes"),
    "eight days": (
        lambda *both: [changed(s, time_s=lambda t: t + 8 * 86400 * (t > 40)) for s in both],
        "a week is the limit",
    ),
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(("fault", "cause"), REFUSED.values(), ids=REFUSED)
def test_a_fault_is_refused_with_its_cause(fault, cause, method):
    with pytest.raises(InputError, match=cause):
        clean_leg(*fault(*sensors()), method)


@pytest.mark.parametrize("task", ["walk", *EXERCISES])
@pytest.mark.parametrize("rate_hz", [25.0, 100.0])
def test_sound_recordings_pass_without_a_word(task, rate_hz):
    assert (
        clean_leg(
            *legs.worn(legs.moved(task), Sensors(rate_hz=rate_hz, lost_share=0.002)), "recommended"
        ).warnings
        == ()
    )


def test_the_published_method_gets_the_same_repairs_and_spans_no_gap():
    thigh, shank = scaled("gyr_rad_s", [1, -1, 1])(*sensors())
    mended, sound = clean_leg(thigh, shank, "published"), clean_leg(*sensors(), "published")
    assert mended.shank.gyr_rad_s == pytest.approx(sound.shank.gyr_rad_s)
    thigh, shank = sensors()
    keep = np.abs(thigh["acc_m_s2"].time_s - 20) > 0.3
    thigh["acc_m_s2"] = Stream(thigh["acc_m_s2"].time_s[keep], thigh["acc_m_s2"].values[keep])
    strides = legs.strides_of(clean_leg(thigh, shank, "published"), "published")
    assert len(strides) > 30
    assert not ((strides["start_s"] < 20) & (strides["heel_strike_s"] > 20)).any()


def test_a_timer_that_wrapped_between_the_two_starts_is_one_clock():
    thigh, shank = (
        {name: replace(s, turn_s=655.36) for name, s in sensor.items()} for sensor in sensors()
    )
    wrapped = {name: replace(s, time_s=s.time_s - 655.36) for name, s in shank.items()}
    leg = clean_leg(thigh, wrapped, "recommended")
    assert leg.warnings == ()
    assert leg.shank.gyr_rad_s == pytest.approx(
        clean_leg(thigh, shank, "recommended").shank.gyr_rad_s, abs=1e-6
    )
