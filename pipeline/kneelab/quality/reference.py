"""A reference against the IMUs' angle, before it scores anything: is it a knee angle in degrees?

The IMUs settle only what the file left open. They never move the reference's zero or its gain.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from kneelab.errors import InputError
from kneelab.signals.align import Alignment, find_shift
from kneelab.signals.knee_range import EITHER_FORM
from kneelab.signals.series import Stream

_GOOD_MATCH, _BEYOND_DOUBT = 0.8, 0.98
_DEG_PER_RAD = 180 / np.pi
# An angle that is this many times too large or too small is not merely a poor one.
_FAR_OFF = 2.0


class Guarded(NamedTuple):
    reference: Stream
    alignment: Alignment
    warnings: list[str]


def _is_clearly_better(other: Alignment, own: Alignment) -> bool:
    """Steady cycles resemble their own negative and their own slope, a little later."""
    return other.correlation > _GOOD_MATCH and 1 - other.correlation < (1 - own.correlation) / 2


def _gain(estimate: Stream, reference: Stream, shift_s: float) -> float:
    ours = np.interp(reference.time_s + shift_s, estimate.time_s, estimate.values, np.nan, np.nan)
    both = np.isfinite(ours)
    return float(reference.values[both].std() / (ours[both].std() + 1e-9)) if both.any() else 1.0


def guarded(estimate: Stream, reference: Stream) -> Guarded:
    """The warnings include the reference's own notes, as far as they still hold."""
    if not np.isfinite(estimate.values).any():
        raise InputError("there is no angle to hold against the reference.")
    match, said = find_shift(estimate, reference), []
    notes, negative = list(reference.notes), replace(reference, values=-reference.values)
    opposite = find_shift(estimate, negative) if match.correlation < _BEYOND_DOUBT else match
    is_opposite = _is_clearly_better(opposite, match) and opposite != match
    best = opposite if is_opposite else match
    if best.correlation < _BEYOND_DOUBT:
        slope = Stream(estimate.time_s, np.gradient(estimate.values, estimate.time_s))
        if any(_is_clearly_better(find_shift(slope, own), best) for own in (reference, negative)):
            raise InputError(
                "it follows the knee's angular velocity, and not its angle. Export the angle."
            )
    gain = _gain(estimate, reference, best.shift_s)
    if best.correlation < _GOOD_MATCH:
        said.append("The reference matches poorly at every shift. Is it of the same movement?")
    elif 1 / _FAR_OFF < gain * _DEG_PER_RAD < _FAR_OFF:
        reference = replace(reference, values=np.degrees(reference.values))
        said.append("The reference moves 57 times less than the knee, so it was read in radians.")
    elif not 1 / _FAR_OFF < gain < _FAR_OFF:
        said.append(
            f"The reference moves {gain:.2g} times as far as the IMUs' angle. Check its unit and its column."
        )
    if is_opposite and any(note.startswith(EITHER_FORM) for note in notes):
        reference, match = replace(reference, values=180 - reference.values), opposite
        notes = [note for note in notes if not note.startswith(EITHER_FORM)]
        said.append(
            "The reference could be flexion or the interior angle. The IMUs showed which, so it "
            "cannot test their sign. A column named knee_flexion_deg or knee_interior_deg can."
        )
    elif is_opposite:
        match = opposite
        said.append(
            "The reference bends where the IMUs' angle straightens. Either its sign is wrong, or it "
            "is the interior angle, or the IMUs' direction is. It was scored as it stands."
        )
    return Guarded(reference, match, [*(f"The reference: {note}" for note in notes), *said])


def doubts(estimate: Stream, reference: Stream) -> list[str]:
    """For a study, which scores a reference as it was read. So these are for the user to mend."""
    try:
        found = guarded(estimate, reference)
    except InputError as error:
        return [f"The reference: {error}"]
    mend = (
        "A run does not do so: name the column's unit and form in the file, or in the column map."
    )
    return [*found.warnings, *[mend] * (found.reference is not reference)]
