"""What an IMU would have read, from the orientation that its own filter gave."""

from dataclasses import replace

import numpy as np
from scipy.spatial.transform import Rotation

from kneelab.signals.rotations import compose
from kneelab.signals.series import GRAVITY_M_S2, Array, Stream, norm, packed

NOTE = (
    "It holds an orientation, and not the raw signals. That gives the knee angle and the strides' "
    "times. Lengths, speed, clearance, the landings of jumps, telling stairs from level "
    "ground, and the checks of the sensors need the raw accelerometer and gyroscope."
)
# No leg spins this fast about the vertical. A filter that finds north again does.
_FASTEST_SPIN_RAD_S = 15.0
_LONGEST_STEP_S = 0.25
_ENOUGH_SAMPLES = 20_000


def hinge_share(pose: Rotation) -> float:
    """How much of the turning is about one level axis of the sensor, as most of a leg's is."""
    pose = pose[: min(len(pose), _ENOUGH_SAMPLES)]
    steps_rad = compose(pose[:-1].inv(), pose[1:]).as_rotvec()
    # A few jumps must not outweigh the movement.
    steps_rad /= np.maximum(norm(steps_rad) / (np.percentile(norm(steps_rad), 95) + 1e-9), 1)[
        :, None
    ]
    up = pose.as_matrix()[1:, 2]
    level = steps_rad - up * np.sum(steps_rad * up, axis=1, keepdims=True)
    return float(np.linalg.eigvalsh(level.T @ level)[-1] / (np.sum(steps_rad**2) + 1e-18))


def six_axes(orientation: Stream) -> dict[str, Stream]:
    """Its rate of turning, and gravity alone as its acceleration.

    Gravity carries no heading, so two sensors need not agree about north, or keep to it.
    """
    time_s, pose = orientation.time_s, Rotation.from_quat(orientation.values, scalar_first=True)
    up, steps_s = pose.as_matrix()[:, 2], np.diff(time_s)
    rates_rad_s = compose(pose[:-1].inv(), pose[1:]).as_rotvec() / steps_s[:, None]
    is_sound = np.abs(np.sum(rates_rad_s * up[1:], axis=1)) < _FASTEST_SPIN_RAD_S
    is_sound &= steps_s < _LONGEST_STEP_S
    is_sound |= not is_sound.any()
    middles_s = (time_s[:-1] + steps_s / 2)[is_sound]
    gyr_rad_s = np.column_stack([np.interp(time_s, middles_s, r) for r in rates_rad_s[is_sound].T])
    noted = replace(orientation, notes=(*orientation.notes, NOTE))
    return {
        "acc_m_s2": replace(noted, values=packed(GRAVITY_M_S2 * up)),
        "gyr_rad_s": replace(noted, values=packed(gyr_rad_s)),
    }


def is_gravity_alone(acc_m_s2: Array) -> bool:
    """As from `six_axes`. No real accelerometer stays this near to 1 g, even at rest."""
    sizes_m_s2 = norm(acc_m_s2[:: len(acc_m_s2) // _ENOUGH_SAMPLES + 1])
    return bool(
        np.ptp(acc_m_s2[:, 0]) and np.percentile(np.abs(sizes_m_s2 - GRAVITY_M_S2), 75) < 2e-3
    )
