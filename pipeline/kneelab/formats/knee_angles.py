"""A knee angle as lab software saves it, brought to flexion in degrees by what a knee can do."""

from dataclasses import replace

import numpy as np

from kneelab.errors import InputError
from kneelab.formats.streams import noted
from kneelab.signals.held import around, steps
from kneelab.signals.knee_range import EITHER_FORM, beyond_deg, ends_deg
from kneelab.signals.series import Array, Stream, spans_of
from kneelab.signals.spans import lengths, samples

DEGREES = {"deg": 1.0, "degree": 1.0, "degrees": 1.0, "grad": 1.0}
DEGREES |= dict.fromkeys(("rad", "radian", "radians"), 180 / np.pi)
_JUMP_DEG = 2.0
_LONGEST_HELD_S = 0.5
_TURN_RAD = 2 * np.pi
_LEAST_BEND_RAD = 0.1
# Flexion is this many times the knee's other rotations, and at least this large.
_CLEARLY_MORE, _CLEAR_DEG = 2.0, 20.0
# Beyond a knee's range, however it is read, an angle is badly measured. This far, it is no angle.
_IMPOSSIBLE_DEG = 60.0
# A reading in which the knee never gets straighter than this is too unlikely to warn of.
_KNEELING_DEG = 100.0


def _without_lost_markers(angle: Stream) -> Stream:
    """Where markers were lost, software may write zeros or the last angle. The curve then jumps.

    An angle that is clamped at a limit also repeats itself, but it gets there smoothly.
    """
    change = steps(angle.values)
    is_zero = angle.values == 0
    held = spans_of(is_zero | np.append(False, (change == 0) & ~is_zero[:-1]))
    before, after = around(change, held - [0, 1])
    usual = np.nanpercentile(change[change > 0], 75) if change.any() else 0.0
    jumps = [
        side[:, 0] > np.fmax(max(_JUMP_DEG, 2 * usual), 4 * np.fmax.reduce(side[:, 1:4], axis=1))
        for side in (before, after)
    ]
    values_deg, is_long = angle.values[held[:, 0]], lengths(held) > _LONGEST_HELD_S * angle.rate_hz
    is_limit = (values_deg == angle.values.min()) | (values_deg == angle.values.max())
    was_moving = np.fmax(before[:, :3].min(axis=1), after[:, :3].min(axis=1)) > usual / 4
    is_abrupt = (jumps[0] | jumps[1]) & ((values_deg == 0) | (lengths(held) > 3))
    dead = samples(held[is_abrupt | (is_long & was_moving & ~is_limit)])
    if not 0 < len(dead) < len(angle.values) - 3:
        return angle
    did = "zeros" if is_zero[dead].mean() > 0.5 else "one value again and again"
    return replace(
        angle,
        time_s=np.delete(angle.time_s, dead),
        values=np.delete(angle.values, dead),
        notes=(
            *angle.notes,
            f"{len(dead)} samples hold {did}, as where markers were lost. They are left out.",
        ),
    )


def flexing(components: Array, unit: str = "") -> int:
    """Which of an angle's components is flexion: the first, unless another moves far more."""
    ranges = np.zeros(components.shape[1])
    for n, values in enumerate(components.T):
        if len(known := values[np.isfinite(values)] * DEGREES.get(unit, 1.0)):
            ranges[n] = np.ptp(ends_deg(np.unwrap(known, period=360)))
    is_radians = not unit and ranges.max() < _TURN_RAD
    least = max(_CLEARLY_MORE * ranges[0], np.radians(_CLEAR_DEG) if is_radians else _CLEAR_DEG)
    return int(ranges.argmax()) if ranges.max() > least else 0


def _in_degrees(angle: Stream, unit: str) -> Stream:
    ends = ends_deg(angle.values)
    is_small = np.abs(ends).max() < _TURN_RAD * 1.05
    if DEGREES.get(unit, 1.0) > 1:
        if not is_small:
            note = "It is said to be in radians, but only degrees are that large, so it was read in degrees."
            return noted(angle, note, origin="In degrees, by the size of the values.")
        return noted(
            replace(angle, values=np.degrees(angle.values)), origin="In radians, as the file says."
        )
    could_be_rad = is_small and _LEAST_BEND_RAD < np.ptp(ends) < np.pi
    if unit:
        doubt = (
            f"It is said to be in degrees, but moves by only {np.ptp(ends):.1f}. Is it in radians?"
        )
        return noted(angle, *[doubt] * bool(could_be_rad), origin="In degrees, as the file says.")
    if could_be_rad:
        return noted(
            replace(angle, values=np.degrees(angle.values)),
            "It names no unit, and was read in radians: in degrees the knee would hardly move.",
            origin="In radians, by the size of the values.",
        )
    return noted(angle, origin="In degrees, by the size of the values.")


def _unwrapped(angle: Stream) -> Stream:
    """A signed angle jumps by a turn at ±180°, and an unsigned one at 0°."""
    if np.abs(np.diff(angle.values)).max() < 270 or np.abs(angle.values).max() > 361:
        return angle
    values = np.unwrap(angle.values, period=360)
    # A stray sample jumps as far, but joining up across it spreads the angle out.
    is_tighter = np.ptp(ends_deg(values)) < np.ptp(ends_deg(angle.values)) + _JUMP_DEG
    if not is_tighter or np.ptp(values) > 180:
        return angle
    note = "It jumps by 360° where the angle wraps round, and was joined up."
    return noted(replace(angle, values=values - 360 * np.round(np.median(values) / 360)), note)


def as_flexion(angle: Stream, unit: str = "deg", straight_deg: int | None = None) -> Stream:
    """Lab software writes flexion as positive, as negative, or with 180° for a straight leg.

    `straight_deg` is what the name or the format says of that, which counts if a knee can do it.
    Otherwise the reading is taken in which the knee comes nearest to straight.
    """
    angle = _unwrapped(_without_lost_markers(_in_degrees(angle, unit)))
    ends = ends_deg(angle.values)
    middle_deg = ends.mean()
    zeros = {0: 360 * round(middle_deg / 360), 180: 180 if middle_deg >= 0 else -180}
    readings = {}
    for straight, zero in zeros.items():
        sign = 1 if middle_deg >= zero else -1
        readings[straight] = sign, zero, np.sort(sign * (ends - zero))
    beyond = {straight: beyond_deg(own[2]) for straight, own in readings.items()}
    best = min(readings, key=lambda s: (beyond[s], s != straight_deg, readings[s][2][0]))
    if beyond[best] > _IMPOSSIBLE_DEG:
        raise InputError(
            f"it goes from {ends[0]:.0f} to {ends[1]:.0f}, which no knee's angle does. "
            "Is it an angular velocity, or another quantity?"
        )
    sign, zero, (low_deg, high_deg) = readings[best]
    form = "the interior angle, with 180° for a straight leg" if best else "flexion"
    form = f"{form}, with a minus sign" if (zero < 0 if best else sign < 0) else form
    why = "as no knee does otherwise" if any(beyond.values()) else "as its name or format says"
    notes = [f"It holds {form}, and was turned into positive flexion."] * (form != "flexion")
    if not any(beyond.values()) and best != straight_deg:
        why = "as the knee then comes nearer to straight"
    if not any(beyond.values()) and best != straight_deg and 180 - high_deg < _KNEELING_DEG:
        notes = [
            f"{EITHER_FORM} It was read as {form}, which bends the "
            f"knee from {low_deg:.0f}° to {high_deg:.0f}°. A column named knee_flexion_deg or "
            "knee_interior_deg leaves no doubt."
        ]
    if beyond[best]:
        notes.append(
            f"It goes from {low_deg:.0f}° to {high_deg:.0f}°, which no knee does. Check its column."
        )
    flexion = replace(angle, values=sign * (angle.values - zero))
    return noted(flexion, *notes, origin=f"It holds {form}, {why}.")
