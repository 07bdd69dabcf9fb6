"""What the checks have to say about a recording."""

from kneelab.errors import CORRECTED

DEVICES = {"acc_m_s2": "accelerometer", "gyr_rad_s": "gyroscope"}
SEGMENTS = ("thigh", "shank")


def claims_repair(said: str) -> bool:
    return CORRECTED in said
