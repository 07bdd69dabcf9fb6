"""A linked right leg in space: ankle, shank, knee, thigh, hip.

The world's x points forwards, y to the left and z up. A segment's axes are the same when it is
upright, and its pitch is positive when its lower end is ahead of its upper end.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

from kneelab.signals.rotations import compose
from kneelab.signals.series import Array
from kneelab.simulate.people import Person

RATE_HZ = 200.0


@dataclass(frozen=True)
class Motion:
    time_s: Array
    ankle_m: Array
    knee_m: Array
    thigh: Rotation
    shank: Rotation
    thigh_deg: Array
    shank_deg: Array
    impacts: Array  # zero, but for the strength of each landing at its sample

    @property
    def flexion_deg(self) -> Array:
        return self.thigh_deg - self.shank_deg


def about(axis: str, angle_deg: Array | float) -> Rotation:
    return Rotation.from_rotvec(
        np.multiply.outer(np.radians(angle_deg), np.eye(3)["xyz".index(axis)])
    )


def link(
    person: Person,
    ankle_m: Array,
    thigh_deg: Array,
    shank_deg: Array,
    heading_deg: Array,
    lean_deg: Array,
    impacts: Array,
) -> Motion:
    """Build the leg upwards from its ankle, so that a planted foot stays where it is."""
    plane = compose(about("z", heading_deg), about("x", lean_deg))
    # A knee is no perfect hinge: the shank turns inwards as it bends.
    twist = about("z", 10 * np.tanh((thigh_deg - shank_deg) / 50))
    shank = compose(plane, about("y", -shank_deg), twist)
    knee_m = ankle_m + shank.apply([0, 0, person.shank_m])
    time_s = np.arange(len(ankle_m)) / RATE_HZ
    thigh = compose(plane, about("y", -thigh_deg))
    return Motion(time_s, ankle_m, knee_m, thigh, shank, thigh_deg, shank_deg, impacts)
