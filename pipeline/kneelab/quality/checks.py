"""The checks that every recording passes before either method sees it.

First each sensor's samples and stamps are judged alone. Then one misfit judges the pair. A fault is
corrected and said, or its stretch is not trusted, or the recording is refused with an InputError.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from kneelab.errors import CORRECTED, InputError
from kneelab.parallel import on_two_threads
from kneelab.quality import clipping, repairs, stamps, straps, units
from kneelab.quality.diagnosis import SOUND
from kneelab.quality.findings import SEGMENTS
from kneelab.quality.misfit import ARM
from kneelab.quality.offsets import at_rest
from kneelab.quality.stand_ins import without_stand_ins
from kneelab.quality.stretches import Explanation, explain
from kneelab.quality.windows import Pair
from kneelab.signals.attitude import is_gravity_alone
from kneelab.signals.clock import check_span
from kneelab.signals.series import SIX_AXES, Array, Sensor, Stretch

_SHARED_SHARE = 0.7
# With less of the movement sound than this, what is left may be sound by luck.
_SOUND_SHARE = 0.2


class Checked(NamedTuple):
    thigh: Sensor
    shank: Sensor
    warnings: list[str]
    untrusted: list[Stretch]
    moves: list[straps.Move]
    offsets_rad_s: Array  # still in the gyroscopes, for each method to deal with


def _alone(sensor: Sensor, name: str) -> tuple[Sensor, list[str], list[Stretch]]:
    for quantity in SIX_AXES:
        units.check_rate(sensor[quantity], name)
    sensor = {
        **sensor,
        **{quantity: stamps.evened(sensor[quantity], name) for quantity in SIX_AXES},
    }
    notes = (f"{name.capitalize()}: {note}" for q in SIX_AXES for note in sensor[q].notes)
    said = list(dict.fromkeys(notes))
    if is_gravity_alone(sensor["acc_m_s2"].values):
        return sensor, said, []
    sensor, untrusted = without_stand_ins(sensor, name)
    acc, converted = units.checked_acc(sensor["acc_m_s2"], name)
    units.check_gyr(sensor["gyr_rad_s"], name)
    sensor = {**sensor, "acc_m_s2": acc}
    sensor = {**sensor, **{q: clipping.unclipped(sensor[q], q) for q in SIX_AXES}}
    return sensor, [*said, *converted], untrusted


def usual_rests(pairs: Iterable[Iterable[Sensor]]) -> Array:
    """What the thigh's and the shank's gyroscope read at rest in these recordings, or else NaN."""
    rests = np.array([[at_rest(sensor) for sensor in pair] for pair in pairs]).reshape(-1, 2, 3)
    return np.ma.median(np.ma.masked_invalid(rests), axis=0).filled(np.nan)


def _guesses(sensors: list[Sensor], known: Array | None) -> list[Array]:
    own = usual_rests([sensors])
    likeliest = own if known is None else np.where(np.isnan(known), own, known)
    return [np.nan_to_num(likeliest), np.nan_to_num(own), np.zeros((2, 3))]


def _on_one_timer(thigh: Sensor, shank: Sensor) -> Sensor:
    """A shared timer may have started again between the two sensors' first samples."""
    above, below = thigh["gyr_rad_s"], shank["gyr_rad_s"]
    turn_s = np.fmin(above.turn_s, below.turn_s)
    if np.isnan(turn_s) or not (turns := round((below.time_s[0] - above.time_s[0]) / turn_s)):
        return shank
    return stamps.moved(shank, -turns * turn_s)


def _check_enough_is_sound(explanation: Explanation) -> None:
    is_moving = explanation.windows.is_moving
    if is_moving.any() and explanation.is_sound[is_moving].mean() < _SOUND_SHARE:
        longest = max(explanation.untrusted, key=lambda stretch: stretch.end_s - stretch.start_s)
        raise InputError(f"{longest.reason}. No repair explains it.")


def _retimed(stretches: list[Stretch], was: Sensor, now: Sensor) -> list[Stretch]:
    """On a sensor's mended clock."""
    stated_s = np.reshape([stretch[:2] for stretch in stretches], (-1, 2))
    mended_s = np.interp(stated_s, was["gyr_rad_s"].time_s, now["gyr_rad_s"].time_s)
    return [
        Stretch(a_s, b_s, own.reason) for (a_s, b_s), own in zip(mended_s, stretches, strict=True)
    ]


def _is_cut_off(sensors: list[Sensor]) -> list[str]:
    ends_s = np.array([sensor[name].time_s[[0, -1]] for sensor in sensors for name in SIX_AXES])
    shared_s, longest_s = ends_s[:, 1].min() - ends_s[:, 0].max(), np.diff(ends_s).max()
    said = f"The sensors share only {shared_s:.0f} s of {longest_s:.0f} s. One file may be cut off."
    return [said] * bool(0 < shared_s < _SHARED_SHARE * longest_s)


def check(thigh: Sensor, shank: Sensor, rests: Array | None = None) -> Checked:
    """`rests` is what `usual_rests` gives for the recordings of the same visit."""
    first, second = (sensor["gyr_rad_s"].values[:500] for sensor in (thigh, shank))
    if np.array_equal(first, second) and np.ptp(first):
        raise InputError("the thigh and the shank hold the same recording. Give each its own file.")
    stated, notes, lost = zip(*on_two_threads(_alone, (thigh, shank), SEGMENTS), strict=True)
    if any(is_gravity_alone(sensor["acc_m_s2"].values) for sensor in stated):
        # The misfit compares the knee's acceleration, which an orientation does not give.
        sensors = [stated[0], _on_one_timer(*stated)]
        warnings = [*notes[0], *notes[1], *_is_cut_off(sensors)]
        return Checked(sensors[0], sensors[1], warnings, [*lost[0], *lost[1]], [], np.zeros((2, 3)))
    guesses = _guesses(list(stated), rests)
    sensors, stepped = stamps.without_steps([stated[0], _on_one_timer(*stated)], guesses[0])
    check_span(sensors[0]["gyr_rad_s"].duration_s)
    warnings, pair = [*notes[0], *notes[1], *stepped], Pair(*sensors)
    untrusted, moves, offsets_rad_s, is_swapped = [], [], np.zeros((2, 3)), False
    if found := explain(pair, guesses):
        repairs.check_rate(found, thigh["gyr_rad_s"].rate_hz)
        _check_enough_is_sound(found)
        sensors, offsets_rad_s = repairs.apply(found, pair)
        warnings += repairs.describe(found, pair)
        untrusted, moves = found.untrusted, straps.find_moves(found)
        main, arms = found.main.fit, ARM.ravel()
        if found.level > SOUND:
            warnings.append(
                "The two sensors agree poorly about the knee, so the angle's shape and direction are in doubt. "
                "Check the straps, and that both are of one leg."
            )
        elif not moves and len(found.scans) == 1:
            covariance = main.covariance[np.ix_(arms, arms)]
            is_swapped = straps.are_swapped(main.misfit, main.model.values[arms], covariance)
    for was, now, own in zip(stated, sensors, lost, strict=True):
        untrusted += _retimed(own, was, now)
    if is_swapped:
        sensors, offsets_rad_s = sensors[::-1], offsets_rad_s[::-1]
        warnings.append(f"The thigh and the shank were swapped. {CORRECTED}")
    for sensor, name in zip(sensors, SEGMENTS, strict=True):
        units.check_mended_gyr(sensor["gyr_rad_s"], name)
        warnings += clipping.describe(sensor, name)
        untrusted += clipping.long_clips(sensor["gyr_rad_s"], name)
    warnings += _is_cut_off(sensors)
    return Checked(sensors[0], sensors[1], warnings, untrusted, moves, offsets_rad_s)
