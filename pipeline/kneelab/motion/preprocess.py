"""From two sensors' own streams to one leg on one clock."""

import numpy as np

from kneelab.errors import InputError
from kneelab.motion.checks import QUANTITIES, Checked, check
from kneelab.motion.polarity import mend_polarity
from kneelab.motion.slip import mend_slip
from kneelab.params import Overrides, Preprocess, check_method, section
from kneelab.signals.clock import (
    common_clock,
    filtered,
    in_gap,
    interpolate,
    is_date,
    is_missed,
    resample,
)
from kneelab.signals.series import Array, Imu, Leg, Sensor, runs

_SHORTEST_PIECE_S = 1.0
_NOTABLE_SHARE = 0.1


def _clock(sensors: Checked, rate_hz: float, gap_s: float) -> tuple[Array, float, Array, Array]:
    """The shared time stamps, the origin that results count from, and the long and the short gaps."""
    streams = [sensor[name] for sensor in sensors[:2] for name in QUANTITIES]
    time_s = common_clock(streams, rate_hz)
    lost = np.any([in_gap(stream, time_s, gap_s) for stream in streams], axis=0)
    for piece in runs(~lost):
        lost[piece] = piece.stop - piece.start < _SHORTEST_PIECE_S * rate_hz
    if lost.all():
        raise InputError(f"there is no whole second without a gap of over {gap_s:g} s.")
    filled = np.any([is_missed(stream, time_s) for stream in streams], axis=0) & ~lost
    is_timer = is_date(time_s) or np.isfinite(streams[0].turn_s)
    return time_s, time_s[0] if is_timer else 0.0, lost, filled


def _mended(imus: list[Imu], time_s: Array, rate_hz: float) -> tuple[list[Imu], Array, list[str]]:
    """With no inverted axis and no slip. Also the samples in which a sensor slipped."""
    slipping, warnings = np.zeros(len(time_s), bool), []
    mended = []
    for name, imu in zip(("thigh", "shank"), imus, strict=True):
        imu, faults = mend_polarity(imu, rate_hz)
        for axis, span in faults:
            start_s, end_s = time_s[span][[0, -1]]
            warnings.append(
                f"The {name} gyroscope's {axis} axis was inverted from {start_s:.1f} s to {end_s:.1f} s"
            )
        imu, slip, slip_deg = mend_slip(imu, rate_hz)
        if slip:
            slipping[slip] = True
            warnings.append(
                f"The {name}'s sensor slipped by {slip_deg:.0f}° at about {time_s[slip].mean():.0f} s"
            )
        mended.append(imu)
    return mended, slipping, warnings


def _gap_warnings(lost: Array, filled: Array, rate_hz: float) -> list[str]:
    long = f"{lost.sum() / rate_hz:.1f} s were lost in gaps too long to bridge. They have no angle, and no stride spans one."
    short = f"Packets were lost in {filled.mean():.0%} of the recording, and were filled in."
    return [long] * bool(lost.any()) + [short] * bool(filled.mean() > _NOTABLE_SHARE)


def published(sensors: Checked, params: Preprocess) -> Leg:
    """Filter each stream, then resample it along straight lines (Faisal 2021, section IV-A)."""
    time_s, origin_s, lost, filled = _clock(sensors, params.rate_hz, params.longest_gap_s)

    def clean(sensor: Sensor) -> Imu:
        smooth = (filtered(sensor[name], params.cutoff_hz, params.order) for name in QUANTITIES)
        return Imu(*(interpolate(stream, time_s) for stream in smooth))

    thigh, shank = map(clean, sensors[:2])
    faults = _mended([thigh, shank], time_s - origin_s, params.rate_hz)[2]
    warnings = [
        *sensors.warnings,
        *(f"{fault}, which the published method does not correct." for fault in faults),
    ]
    return Leg(
        time_s - origin_s,
        thigh,
        shank,
        lost,
        filled,
        (*warnings, *_gap_warnings(lost, filled, params.rate_hz)),
    )


def recommended(sensors: Checked, params: Preprocess) -> Leg:
    """Keep the impacts, and mend an inverted gyroscope axis or a sensor that slipped."""
    rate_hz, gap_s = params.recommended_rate_hz, params.longest_gap_s
    time_s, origin_s, lost, filled = _clock(sensors, rate_hz, gap_s)
    imus = [
        Imu(*(resample(sensor[name], time_s, gap_s) for name in QUANTITIES))
        for sensor in sensors[:2]
    ]
    (thigh, shank), slipping, faults = _mended(imus, time_s - origin_s, rate_hz)
    warnings = [
        *sensors.warnings,
        *(f"{fault}, and has been corrected." for fault in faults),
        *_gap_warnings(lost, filled, rate_hz),
    ]
    return Leg(time_s - origin_s, thigh, shank, lost | slipping, filled, tuple(warnings))


CLEANERS = {"published": published, "recommended": recommended}


def clean_leg(thigh: Sensor, shank: Sensor, method: str, params: Overrides = None) -> Leg:
    return CLEANERS[check_method(method)](check(thigh, shank), section("preprocess", params))
