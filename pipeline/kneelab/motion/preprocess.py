"""From two sensors' own streams to one leg on one clock."""

from collections.abc import Mapping

import numpy as np

from kneelab.errors import InputError
from kneelab.motion.polarity import mend_polarity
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
from kneelab.signals.series import GRAVITY_M_S2, Array, Imu, Leg, Stream, runs

Sensor = Mapping[str, Stream]
_QUANTITIES = ("acc_m_s2", "gyr_rad_s")
_SLOWEST_HZ = 15.0
_FASTEST_RAD_S = 25.0
_SHORTEST_PIECE_S = 1.0


def _clock(thigh: Sensor, shank: Sensor, rate_hz: float) -> tuple[Array, float]:
    """The shared time stamps, and the origin that results count their time from."""
    for name, sensor in (("thigh", thigh), ("shank", shank)):
        _check_plausible(name, sensor)
    if np.array_equal(thigh["gyr_rad_s"].values, shank["gyr_rad_s"].values):
        raise InputError("the thigh and the shank hold the same recording.")
    time_s = common_clock([s[name] for s in (thigh, shank) for name in _QUANTITIES], rate_hz)
    return time_s, time_s[0] if is_date(time_s) else 0.0


def _check_plausible(name: str, sensor: Sensor) -> None:
    acc, gyr = (sensor[quantity] for quantity in _QUANTITIES)
    if (rate_hz := min(acc.rate_hz, gyr.rate_hz)) < _SLOWEST_HZ:
        raise InputError(
            f"the {name} is sampled at {rate_hz:.3g} Hz, too slowly for a leg. "
            "Is its time column in the unit that it claims?"
        )
    typical_g = np.median(np.linalg.norm(acc.values, axis=1)) / GRAVITY_M_S2
    if not 0.6 < typical_g < 3:
        raise InputError(
            f"the {name}'s acceleration is typically {typical_g:.2f} g, not about 1 g. "
            "Its unit is wrong, or gravity was removed."
        )
    if not np.ptp(gyr.values, axis=0).any():
        raise InputError(f"the {name}'s gyroscope never changes. Was it switched on?")
    if (fast := np.percentile(np.linalg.norm(gyr.values, axis=1), 90)) > _FASTEST_RAD_S:
        raise InputError(
            f"the {name} often turns at {np.degrees(fast):.0f}°/s, faster than a leg can. "
            "Are degrees labelled as radians?"
        )


def _missed(thigh: Sensor, shank: Sensor, time_s: Array) -> Array:
    return np.any([is_missed(s[name], time_s) for s in (thigh, shank) for name in _QUANTITIES], 0)


def published(thigh: Sensor, shank: Sensor, params: Preprocess) -> Leg:
    """Filter each stream, then resample it along straight lines (Faisal 2021, section IV-A)."""
    time_s, origin_s = _clock(thigh, shank, params.rate_hz)

    def clean(sensor: Sensor) -> Imu:
        smooth = (filtered(sensor[name], params.cutoff_hz, params.order) for name in _QUANTITIES)
        return Imu(*(interpolate(stream, time_s) for stream in smooth))

    filled = _missed(thigh, shank, time_s)
    return Leg(time_s - origin_s, clean(thigh), clean(shank), np.zeros_like(filled), filled)


def recommended(thigh: Sensor, shank: Sensor, params: Preprocess) -> Leg:
    """Keep the impacts, mark the long gaps, and mend an inverted gyroscope axis."""
    rate_hz, gap_s = params.recommended_rate_hz, params.longest_gap_s
    time_s, origin_s = _clock(thigh, shank, rate_hz)
    streams = [sensor[name] for sensor in (thigh, shank) for name in _QUANTITIES]
    lost = np.any([in_gap(stream, time_s, gap_s) for stream in streams], axis=0)
    for piece in runs(~lost):
        lost[piece] = piece.stop - piece.start < _SHORTEST_PIECE_S * rate_hz
    if lost.all():
        raise InputError(f"there is no whole second without a gap of over {gap_s:g} s.")

    imus, warnings = [], []
    for name, sensor in (("thigh", thigh), ("shank", shank)):
        imu = Imu(*(resample(sensor[quantity], time_s, gap_s) for quantity in _QUANTITIES))
        notes = dict.fromkeys(note for quantity in _QUANTITIES for note in sensor[quantity].notes)
        warnings += [f"{name.capitalize()}: {note}" for note in notes]
        imu, faults = mend_polarity(imu, rate_hz)
        imus.append(imu)
        for axis, span in faults:
            start_s, end_s = time_s[span][[0, -1]] - origin_s
            warnings.append(
                f"The {name} gyroscope's {axis} axis was inverted from {start_s:.1f} s "
                f"to {end_s:.1f} s, and has been corrected."
            )
    if lost.any():
        warnings.append(
            f"{lost.sum() / rate_hz:.1f} s were lost in gaps too long to bridge. "
            "They have no angle, and no stride spans one."
        )
    filled = _missed(thigh, shank, time_s) & ~lost
    return Leg(time_s - origin_s, imus[0], imus[1], lost, filled, tuple(warnings))


def clean_leg(thigh: Sensor, shank: Sensor, method: str, params: Overrides = None) -> Leg:
    clean = published if check_method(method) == "published" else recommended
    return clean(thigh, shank, section("preprocess", params))
