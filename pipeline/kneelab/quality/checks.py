"""The checks that every recording passes before either method sees it.

First each sensor's samples and stamps are judged alone. Then one misfit judges the pair. A fault is
corrected and said, or its stretch is not trusted, or the recording is refused with an InputError.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from kneelab.errors import CORRECTED, InputError
from kneelab.parallel import on_two_threads
from kneelab.quality import clipping, repairs, stamps, straps, units, wear
from kneelab.quality.diagnosis import SOUND, Diagnosis
from kneelab.quality.findings import SEGMENTS
from kneelab.quality.misfit import ARM
from kneelab.quality.offsets import at_rest
from kneelab.quality.stand_ins import without_stand_ins
from kneelab.quality.stretches import Explanation, explain, explain_like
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
    # For the rest of a long recording:
    diagnosis: Diagnosis | None = None
    is_swapped: bool = False
    swinging: straps.Swinging | None = None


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


def _taken_off(off: list[Stretch], sensor: Sensor) -> list[straps.Move]:
    """Whatever is put back on may sit differently."""
    first_s, last_s = sensor["gyr_rad_s"].time_s[[0, -1]]
    inner = (own for own in off if first_s < own.start_s and own.end_s < last_s)
    return [straps.Move(own.start_s, own.end_s, "A sensor was taken off") for own in inner]


def _finished(checked: Checked, stated: Sequence[Sensor], lost: Sequence[list[Stretch]]) -> Checked:
    """With what each mended sensor shows by itself, and with the two in their true order."""
    sensors, warnings, untrusted = [*checked[:2]], [*checked.warnings], [*checked.untrusted]
    for was, now, own in zip(stated, sensors, lost, strict=True):
        untrusted += _retimed(own, was, now)
    way = -1 if checked.is_swapped else 1
    warnings += [f"The thigh and the shank were swapped. {CORRECTED}"] * checked.is_swapped
    thigh, shank = sensors[::way]
    for sensor, name in zip((thigh, shank), SEGMENTS, strict=True):
        units.check_mended_gyr(sensor["gyr_rad_s"], name)
        warnings += clipping.describe(sensor, name)
        untrusted += clipping.long_clips(sensor["gyr_rad_s"], name)
    return checked._replace(
        thigh=thigh,
        shank=shank,
        warnings=[*warnings, *_is_cut_off(sensors)],
        untrusted=untrusted,
        offsets_rad_s=checked.offsets_rad_s[::way],
    )


def check(thigh: Sensor, shank: Sensor, rests: Array | None = None) -> Checked:
    """`rests` is what `usual_rests` gives for the recordings of the same visit."""
    first, second = (sensor["gyr_rad_s"].values[:500] for sensor in (thigh, shank))
    if np.array_equal(first, second) and np.ptp(first):
        raise InputError("the thigh and the shank hold the same recording. Give each its own file.")
    worn, untrusted = wear.while_worn(thigh, _on_one_timer(thigh, shank))
    stated, notes, lost = zip(*on_two_threads(_alone, worn, SEGMENTS), strict=True)
    warnings, moves, no_offsets = (
        [*notes[0], *notes[1]],
        _taken_off(untrusted, thigh),
        np.zeros((2, 3)),
    )
    if any(is_gravity_alone(sensor["acc_m_s2"].values) for sensor in stated):
        # The misfit compares the knee's acceleration, which an orientation does not give.
        warnings += _is_cut_off([*stated])
        return Checked(
            stated[0], stated[1], warnings, [*untrusted, *lost[0], *lost[1]], moves, no_offsets
        )
    guesses = _guesses(list(stated), rests)
    sensors, stepped = stamps.without_steps([*stated], guesses[0])
    check_span(sensors[0]["gyr_rad_s"].duration_s)
    warnings, pair, is_swapped = [*warnings, *stepped], Pair(sensors[0], sensors[1]), False
    if not (found := explain(pair, guesses)):
        return _finished(
            Checked(pair.thigh, pair.shank, warnings, untrusted, moves, no_offsets), stated, lost
        )
    repairs.check_rate(found, stated[0]["gyr_rad_s"].rate_hz)
    _check_enough_is_sound(found)
    (thigh, shank), offsets_rad_s = repairs.apply(found, pair)
    warnings += repairs.describe(found, pair)
    moves += straps.find_moves(straps.swinging(found))
    main, arms = found.main.fit, ARM.ravel()
    if found.level > SOUND:
        warnings.append(
            "The two sensors agree poorly about the knee, so the angle's shape and direction are in doubt. "
            "Check the straps, and that both are of one leg."
        )
    elif not moves and len(found.scans) == 1:
        covariance = main.covariance[np.ix_(arms, arms)]
        is_swapped = straps.are_swapped(main.misfit, main.model.values[arms], covariance)
    untrusted += found.untrusted
    checked = Checked(
        thigh, shank, warnings, untrusted, moves, offsets_rad_s, found.main, is_swapped
    )
    return _finished(checked, stated, lost)


def check_like(thigh: Sensor, shank: Sensor, known: Checked) -> Checked:
    """One block of a long recording, of which another part is `known`.

    No move is looked for, since its two sides may lie in different blocks. `swinging` serves for that.
    """
    stated, notes, lost = zip(*map(_alone, (thigh, shank), SEGMENTS), strict=True)
    checked = Checked(
        stated[0],
        stated[1],
        [*notes[0], *notes[1]],
        [],
        [],
        np.zeros((2, 3)),
        None,
        known.is_swapped,
    )
    pair = Pair(stated[0], stated[1], is_block=True)
    if known.diagnosis and (found := explain_like(pair, known.diagnosis)):
        (thigh, shank), offsets_rad_s = repairs.apply(found, pair)
        is_news = found.main is not known.diagnosis or len(found.parts) > 1
        checked = checked._replace(
            thigh=thigh,
            shank=shank,
            warnings=checked.warnings + (repairs.describe(found, pair) if is_news else []),
            untrusted=found.untrusted,
            offsets_rad_s=offsets_rad_s,
            swinging=straps.swinging(found),
        )
    return _finished(checked, stated, lost)
