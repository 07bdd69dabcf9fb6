"""A perfect hinge whose every angle is known in closed form."""

import numpy as np
from scipy.spatial.transform import Rotation

from kneelab.signals.series import GRAVITY_M_S2, Imu, Leg

RATE_HZ = 50.0
TIME_S = np.arange(300) / RATE_HZ
IS_MOVING = TIME_S >= 0.38
# From each sensor's axes to its segment's, in which y is the knee's axis and z is up.
MOUNTS = Rotation.from_rotvec([[0.4, -1.1, 0.7], [2.0, 0.3, -0.5]])


def swing(start_s, size_deg, time_s=TIME_S):
    """A pitch and its rate: still, then once a second quickly forwards and slowly back."""
    phase = 2 * np.pi * np.maximum(time_s - start_s, 0)
    rate = np.cos(2 * phase) - np.cos(phase)
    return size_deg * (np.sin(2 * phase) / 2 - np.sin(phase)), 2 * np.pi * size_deg * rate


(THIGH_DEG, THIGH_DEG_S), (SHANK_DEG, SHANK_DEG_S) = swing(0.38, 15), swing(0.5, 25)


def hinge(across_rad_s=(0, 0), mounts=MOUNTS, bent_deg=0, lean_deg=0):
    """The accelerometers feel gravity alone, in a leg that leans sideways and stands bent.

    Once it moves, both gyroscopes also read steady turns about their segment's x and z.
    """
    imus, lean = [], Rotation.from_euler("x", lean_deg, degrees=True)
    pitches = (THIGH_DEG + bent_deg, THIGH_DEG_S), (SHANK_DEG, SHANK_DEG_S)
    for mount, (deg, deg_s) in zip(mounts, pitches, strict=True):
        pose = lean * Rotation.from_rotvec(np.outer(deg, [0, 1, 0]), degrees=True) * mount
        gyr = np.insert(np.outer(IS_MOVING, across_rad_s).astype(float), 1, np.radians(deg_s), 1)
        imus.append(Imu(pose.apply([0, 0, GRAVITY_M_S2], True), mount.apply(gyr, True)))
    return Leg(TIME_S, *imus, np.zeros(300, bool), np.zeros(300, bool))
