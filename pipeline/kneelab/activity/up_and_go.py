"""The timed up-and-go test: rise from a chair, walk, turn, walk back, turn and sit down."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.ndimage import gaussian_filter1d

from kneelab.activity.upright import find_upright
from kneelab.angle.recommended import Piece
from kneelab.errors import InputError
from kneelab.measures.outcomes import OF_UP_AND_GO
from kneelab.measures.velocity import bridged
from kneelab.signals.filters import derivative, integral, lowpass
from kneelab.signals.series import Array

_SEATED_DEG, _UPRIGHT_DEG = 55.0, 25.0
_RESTING_DEG_S = 8.0
# About a step, so that the leg's own twist in each one averages out.
_HEADING_S = 0.35
_LEAST_TURN_DEG = 110.0
# A turn lasts while the heading changes by more than this share of its fastest.
_TURNING_SHARE = 0.35


class UpAndGo(NamedTuple):
    moments_s: Array  # the start of each phase, and then the end of the last

    @property
    def outcomes(self) -> dict[str, float]:
        durations_s = np.ptp(self.moments_s), *np.diff(self.moments_s)
        return dict(zip(OF_UP_AND_GO, map(float, durations_s), strict=True))

    @property
    def phases(self) -> pd.DataFrame:
        names = [name[4:-2].replace("_", " ") for name in OF_UP_AND_GO][1:]
        return pd.DataFrame(
            {"phase": names, "start_s": self.moments_s[:-1], "end_s": self.moments_s[1:]}
        )


def _reach(goes_on: Array, start: int, way: int) -> int:
    """The last sample, from `start` onwards or backwards, of a run in which something goes on."""
    rest = goes_on[start::way]
    return start + way * (max(int(rest.argmin()) - 1, 0) if not rest.all() else len(rest) - 1)


def _turn(turning_deg_s: Array, peak: int) -> tuple[int, int]:
    goes_on = turning_deg_s / turning_deg_s[peak] > _TURNING_SHARE
    return _reach(goes_on, peak, -1), _reach(goes_on, peak, 1)


def find_up_and_go(pieces: Sequence[Piece], strides: pd.DataFrame) -> UpAndGo:
    """Of the first walk between two sittings."""
    piece = max(pieces, key=lambda own: len(own.angle.time_s))
    model, ups = piece.reading.model, find_upright(piece.calibration).ups
    if ups is None:
        raise InputError("the leg never stands.")
    thigh, rate_hz = model.thigh, model.thigh.rate_hz
    tilt_deg = np.degrees(np.arccos((thigh.up @ ups[0]).clip(-1, 1)))
    tilt_deg = lowpass(bridged(np.where(thigh.lost, np.nan, tilt_deg)), rate_hz, 3.0)
    seated = np.flatnonzero(tilt_deg > _SEATED_DEG)
    walked = np.searchsorted(strides["heel_strike_s"], model.time_s[seated])
    if not len(away := np.flatnonzero(np.diff(walked) > 1)):
        raise InputError(
            "the recording does not hold sitting, then a walk, and then sitting again."
        )
    left, back = seated[away[0] : away[0] + 2]
    if thigh.lost[left:back].any():
        raise InputError("part of the test cannot be trusted.")
    sinking_deg_s = derivative(tilt_deg, rate_hz)
    rising, sinking = sinking_deg_s < -_RESTING_DEG_S, sinking_deg_s > _RESTING_DEG_S
    start, end, is_bent = (
        _reach(rising, left, -1),
        _reach(sinking, back, 1),
        tilt_deg > _UPRIGHT_DEG,
    )
    if start == 0 or end == len(tilt_deg) - 1:
        raise InputError("the recording starts or ends while the thigh still moves.")
    risen, sinks = _reach(rising & is_bent, left, 1), _reach(sinking & is_bent, back, -1)

    spin_deg_s = np.degrees(np.mean([np.sum(s.gyr_rad_s * s.up, 1) for s in model.sensors], axis=0))
    turning_deg_s = gaussian_filter1d(spin_deg_s, _HEADING_S * rate_hz)
    heading_deg = integral(turning_deg_s, rate_hz)
    has_turned = np.abs(heading_deg[risen:sinks] - heading_deg[risen]) > _LEAST_TURN_DEG
    if not has_turned.any():
        raise InputError("the walk holds no turn.")
    turned = risen + int(has_turned.argmax())
    before = _turn(turning_deg_s, turned)[0]
    first = _turn(turning_deg_s, before + int(np.abs(turning_deg_s[before : turned + 1]).argmax()))
    after = min(first[1] + 1, end)
    peak = after + int(np.abs(turning_deg_s[after : end + 1]).argmax())
    # Someone who backs into the chair, or takes another, does not turn again.
    turns_again = abs(heading_deg[end] - heading_deg[first[1]]) > _LEAST_TURN_DEG / 2
    second = _turn(turning_deg_s, peak)[0] if turns_again else sinks
    inner = np.maximum.accumulate(np.clip([*first, second], risen, sinks))
    return UpAndGo(model.time_s[[start, risen, *inner, sinks, end]])
