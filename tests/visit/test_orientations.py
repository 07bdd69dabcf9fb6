"""Two streams of orientations give the simulated knee and its strides, wherever their north lies."""

import numpy as np
import pytest
import vqf
from scipy.spatial.transform import Rotation

import kneelab
import legs
from exports import table


def bno055(pose):
    angles_deg = -pose.as_euler("ZYX", degrees=True)
    angles_deg[:, 0] %= 360
    return np.round(16 * angles_deg) / 16


FORMS = {
    "qw qx qy qz": lambda pose: pose.as_quat(scalar_first=True),
    "Euler_X Euler_Y Euler_Z": lambda pose: pose.as_euler("xyz", degrees=True),
    "euler.x euler.y euler.z": bno055,
    "heading roll pitch": bno055,
    "q0 q1 q2 q3": lambda pose: pose.as_quat(),
    "w x y z": lambda pose: pose.inv().as_quat(scalar_first=True),
}


def written(folder, motion, names, around):
    """The shank's heading starts 115° from the thigh's, drifts by 2° a second and jumps once."""
    given, time_s = legs.arrays(motion, around), motion.time_s
    for segment, share in (("thigh", 0), ("shank", 1)):
        signals = given[f"{segment}_gyr_rad_s"], given[f"{segment}_acc_m_s2"]
        fused = vqf.offlineVQF(*signals, None, time_s[1] - time_s[0])["quat6D"]
        north = Rotation.from_euler("z", share * (2 + 0.035 * time_s + (time_s > 8))[:, None])
        values = FORMS[names](north * Rotation.from_quat(fused, scalar_first=True))
        (folder / segment).write_text(table(f"time_s {names}", time_s[::4], values[::4]))
    return folder / "thigh", folder / "shank"


@pytest.mark.parametrize("names", FORMS)
def test_a_walk(tmp_path, names):
    walk = legs.walked()
    leg = kneelab.read_leg(*written(tmp_path, walk.motion, names, legs.SIDE))
    angle = kneelab.knee_angle(leg)
    summary = kneelab.summarize_gait(kneelab.find_strides(leg, angle))
    assert np.sqrt(np.mean(legs.error_deg(angle, walk.motion) ** 2)) < 2.5
    assert summary["stride_count"] == walk.truth()["stride_count"]
    assert summary["stride_time_s"] == pytest.approx(walk.truth()["stride_time_s"], rel=0.01)
    assert not {"stride_length_m", "gait_speed_m_s", "distance_m", "clearance_mm"} & set(summary)


def test_a_squat_has_no_strides_and_the_page_says_what_needs_raw_signals(tmp_path):
    thigh, shank = written(tmp_path, legs.moved("squat"), "qw qx qy qz", legs.FRONT)
    summary = kneelab.analyze(thigh=thigh, shank=shank, task="squat", out=tmp_path / "out")
    assert (summary["stride_count"], summary["repetition_count"]) == (0, 4)
    assert summary["knee_range_deg"] == pytest.approx(
        np.ptp(legs.moved("squat").flexion_deg), abs=4
    )
    assert "need the raw accelerometer" in (tmp_path / "out" / "report.html").read_text("utf-8")
