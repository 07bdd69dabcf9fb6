"""A perfect hinge whose every angle is known in closed form."""

import numpy as np
from scipy.spatial.transform import Rotation

from kneelab.signals.series import GRAVITY_M_S2, Imu, Leg

RATE_HZ = 50.0
TIME_S = np.arange(300) / RATE_HZ
# From each sensor's axes to its segment's: x forwards, y along the knee's axis, z up.
MOUNTS = Rotation.from_rotvec([[0.4, -1.1, 0.7], [2.0, 0.3, -0.5]])


def swing(start_s, size_deg):
    """A pitch and its rate: still, then once a second quickly forwards and slowly back."""
    phase = 2 * np.pi * np.maximum(TIME_S - start_s, 0)
    rate = np.cos(2 * phase) - np.cos(phase)
    return size_deg * (np.sin(2 * phase) / 2 - np.sin(phase)), 2 * np.pi * size_deg * rate


(THIGH_DEG, THIGH_DEG_S), (SHANK_DEG, SHANK_DEG_S) = swing(1.88, 15), swing(2, 25)


def hinge(sideways_rad_s=0.0):
    """The sensors feel gravity alone. Both gyroscopes also read a turn about their segment's x."""
    imus = []
    for mount, deg, deg_s in zip(
        MOUNTS, (THIGH_DEG, SHANK_DEG), (THIGH_DEG_S, SHANK_DEG_S), strict=True
    ):
        pose = Rotation.from_rotvec(np.outer(deg, [0, 1, 0]), degrees=True) * mount
        gyr = np.outer(np.radians(deg_s), [0, 1, 0])
        gyr[:, 0] = sideways_rad_s
        imus.append(Imu(pose.apply([0, 0, GRAVITY_M_S2], True), mount.apply(gyr, True)))
    return Leg(TIME_S, *imus, np.zeros(300, bool), np.zeros(300, bool))
