"""Level walking, from standing to standing.

The foot rolls over fixed footprints, the knee follows the person's own curve, and the hip moves
steadily forwards. Those three fix the triangle of hip, knee and ankle, and so every angle.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.interpolate import CubicHermiteSpline, CubicSpline, PchipInterpolator
from scipy.ndimage import gaussian_filter1d

from kneelab.signals.series import Array
from kneelab.simulate.leg import RATE_HZ, Motion, link
from kneelab.simulate.people import Person

# Shares of the gait cycle, counted from heel strike.
_MID_STANCE = 0.28
_TOE_OFF = 0.62
_FOOT_LEVEL = 0.87
_FOOT_PITCH_DEG = {
    0: 21,
    0.09: 0,
    0.3: 0,
    0.42: -3,
    0.52: -13,
    0.58: -29,
    0.63: -57,
    0.68: -84,
    0.77: -31,
}
_FOOT_PITCH_DEG |= {_FOOT_LEVEL: 0, 0.965: 32, 1: 21}


@dataclass(frozen=True)
class Walk:
    motion: Motion
    heel_height_m: Array
    toe_height_m: Array
    strides: pd.DataFrame  # the truth, a row for each swing of the leg

    def truth(self) -> dict[str, float]:
        """The typical stride, without the half strides that start and end the walk."""
        typical = self.strides.iloc[1:-1].drop(columns=["toe_off_s", "heel_strike_s"]).mean()
        return {
            **typical,
            "gait_speed_m_s": typical["stride_length_m"] / typical["stride_time_s"],
            "cadence_steps_min": 120 / typical["stride_time_s"],
            "stride_count": len(self.strides),
        }


def _cycle_curve(knots: dict[float, int], cycles: Array) -> Array:
    shares = np.array(list(knots)[:-1])
    values = np.tile(list(knots.values())[:-1], 3)
    curve = PchipInterpolator(np.concatenate([shares - 1, shares, shares + 1]), values)
    return gaussian_filter1d(curve(cycles % 1), 0.02 * RATE_HZ)


def _knee_curve(person: Person, pace: float, cycles: Array) -> Array:
    """Flexion above its least value in stance."""
    stance = (person.stance_flexion_deg - person.least_flexion_deg) * pace**1.3
    swing = (person.swing_flexion_deg - person.least_flexion_deg) * pace**0.15
    knots = {0: -1, 0.06: 0.5 * stance, 0.14: stance, 0.27: 0.5 * stance, 0.41: 0}
    knots |= {0.52: 0.15 * swing, 0.62: 0.62 * swing, 0.72: swing, 0.85: 0.5 * swing}
    knots |= {0.975: -2, 1: -1}
    return CubicSpline(list(knots), list(knots.values()), bc_type="periodic")(cycles % 1)


def _foot_points(person: Person, pitch_deg: Array) -> tuple[Array, Array]:
    """Heel and toe as seen from the ankle. Points in the walking plane are x + iz."""
    turn = np.exp(1j * np.radians(pitch_deg))
    sole = -1j * person.ankle_height_m
    return turn * (sole - 0.03 * person.height_m), turn * (sole + 0.1 * person.height_m)


def _rolled_ankle(person: Person, pitch_deg: Array) -> Array:
    """Where the ankle is, from its footprint, as the foot rocks on its heel or its toe."""
    heel, toe = _foot_points(person, pitch_deg)
    flat_heel, flat_toe = _foot_points(person, np.zeros(1))
    return np.where(pitch_deg > 0, flat_heel.real - heel, flat_toe.real - toe)


def _join(values: Array, known: Array) -> Array:
    """The smoothest curve through the known samples."""
    sample = np.arange(len(values))
    return CubicSpline(sample[known], values[known])(sample)


def walk(
    person: Person,
    distance_m: float,
    rng: np.random.Generator,
    pace: float = 1.0,
    turns_deg: dict[int, float] | None = None,
    standing_s: float = 3.0,
    other_leads: bool = False,
) -> Walk:
    """`pace` is speed over preferred speed; `turns_deg` maps a stride to its change of heading.

    This leg starts and ends with half a stride, unless the other one leads and closes.
    """
    count = max(round(distance_m / (person.stride_length_m * pace**0.5)) + (not other_leads), 3)
    lengths_m = rng.normal(1, 0.018, count)
    lengths_m[[0, -1]] /= 1 if other_leads else 2
    lengths_m *= distance_m / lengths_m.sum()
    durations_s = 120 / (person.cadence_steps_min * pace**0.5) * rng.normal(1, 0.018, count)
    mid_stances_s = standing_s + np.concatenate([[0], np.cumsum(durations_s)])
    time_s = np.arange(0, mid_stances_s[-1] + standing_s, 1 / RATE_HZ)

    def per_stride(values: Array) -> Array:
        return gaussian_filter1d(np.interp(time_s, mid_stances_s, values), 0.12 * RATE_HZ)

    # The other leg's first and last steps speed the body up and slow it down.
    eased_s = np.clip(time_s, *mid_stances_s[[0, -1]])
    eased_s = gaussian_filter1d(eased_s, 0.2 * RATE_HZ) if other_leads else eased_s
    cycles = np.interp(eased_s, mid_stances_s, np.arange(count + 1)) + _MID_STANCE
    from_rest = np.minimum(cycles - _MID_STANCE, count + _MID_STANCE - cycles)
    effort = np.clip(from_rest / (0.25 if other_leads else 0.9), 0, 1)
    effort = gaussian_filter1d(effort**0.6, 0.06 * RATE_HZ)
    pitch_deg = _cycle_curve(_FOOT_PITCH_DEG, cycles) * effort * pace**0.25
    footprints_m = np.concatenate([[0], np.cumsum(lengths_m)])
    rolled, planted = _rolled_ankle(person, pitch_deg), cycles % 1 <= _TOE_OFF
    ankle_x_m = _join(footprints_m[cycles.astype(int)] + rolled.real, planted)

    excursion_deg = _knee_curve(person, pace, cycles) * per_stride(rng.normal(1, 0.03, count + 1))
    excursion_deg += person.least_flexion_deg - person.standing_flexion_deg
    flexion_deg = person.standing_flexion_deg + effort * excursion_deg
    speeds_m_s = np.gradient(footprints_m, mid_stances_s)
    speeds_m_s[:] = np.median(speeds_m_s[1:-1])
    speeds_m_s[[0, -1]] *= other_leads
    hip_x_m = _hip_path(eased_s, mid_stances_s, footprints_m, speeds_m_s)
    angle = 2 * np.pi * cycles
    # The pelvis turns, carrying the hip ahead at heel strike and behind at toe-off.
    hip_x_m += effort * pace * (0.015 + 0.03 * np.cos(angle - 0.5))

    # Ankle to hip, were the shank upright. Leaning it by the shank's pitch puts the hip at hip_x_m.
    reach = person.shank_m + person.thigh_m * np.exp(1j * np.radians(flexion_deg))
    lean = np.arcsin(np.clip((ankle_x_m - hip_x_m) / np.abs(reach), -0.9, 0.9))
    shank_deg = np.degrees(lean - np.angle(reach))

    # In the air the leg hangs from a smoothly moving hip, and passes the ground at its clearance.
    level = np.searchsorted(cycles, np.arange(count) + _FOOT_LEVEL)
    ankle_z_m, known = rolled.imag.copy(), planted.copy()
    ankle_z_m[level] = person.ankle_height_m + person.clearance_m * pace * rng.lognormal(
        0, 0.12, count
    )
    known[level] = True
    hanging_m = 0.85 * np.abs(reach) * np.cos(lean)
    ankle_z_m = _join(ankle_z_m + hanging_m, known) - hanging_m
    ankle = gaussian_filter1d(ankle_x_m + 1j * ankle_z_m, 0.01 * RATE_HZ)

    turned_deg = np.cumsum([0, *((turns_deg or {}).get(stride, 0) for stride in range(count))])
    course_deg = per_stride(turned_deg + rng.normal(0, 1, count + 1))
    ground = np.cumsum(np.diff(ankle.real, prepend=0) * np.exp(1j * np.radians(course_deg)))
    heading_deg = course_deg + effort * (5 * np.cos(angle - 0.9) + 2.5 * np.sin(2 * angle))
    impacts = np.diff(np.floor(cycles), prepend=0) * effort * pace
    motion = link(
        person,
        np.column_stack([ground.real, ground.imag, ankle.imag]),
        shank_deg + flexion_deg,
        shank_deg,
        heading_deg,
        effort * 2.5 * np.sin(angle),
        impacts,
    )
    heel_m, toe_m = ((ankle + point).imag for point in _foot_points(person, pitch_deg))
    return Walk(motion, heel_m, toe_m, _true_strides(motion, cycles, lengths_m, heel_m))


def _hip_path(time_s: Array, knots_s: Array, positions_m: Array, speeds_m_s: Array) -> Array:
    path = CubicHermiteSpline(knots_s, positions_m, speeds_m_s)
    return gaussian_filter1d(path(time_s), 0.05 * RATE_HZ)


def _true_strides(motion: Motion, cycles: Array, lengths_m: Array, heel_m: Array) -> pd.DataFrame:
    def at(share: float) -> Array:
        return np.searchsorted(cycles, np.arange(len(lengths_m)) + share)

    def ranges(angle_deg: Array) -> list[float]:
        return [np.ptp(angle_deg[start:stop]) for start, stop in zip(at(0), at(1), strict=True)]

    strides = pd.DataFrame(
        {
            "toe_off_s": motion.time_s[at(_TOE_OFF)],
            "heel_strike_s": motion.time_s[at(1)],
            "stride_length_m": lengths_m,
            "clearance_mm": 1000 * heel_m[at(_FOOT_LEVEL)],
            "knee_range_deg": ranges(motion.flexion_deg),
            "thigh_range_deg": ranges(motion.thigh_deg),
            "shank_range_deg": ranges(motion.shank_deg),
        }
    )
    return strides.assign(stride_time_s=strides["heel_strike_s"].diff())
