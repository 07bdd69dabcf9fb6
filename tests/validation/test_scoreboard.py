"""The scoreboard's evidence of direction can tell a flip in a simulated leg."""

import numpy as np
import pytest

import legs
from kneelab.angle.result import KneeAngle
from kneelab.report.study import Report
from kneelab.signals.series import Stream
from kneelab.validation import direction
from kneelab.validation.direction import Evidence


def angle(time_s, deg):
    return KneeAngle(time_s, deg, deg, deg, "")


@pytest.mark.parametrize("task", ["walk", "squat", "seated_extension"])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_flip_is_found_against_a_reference_on_another_clock(task, sign):
    """Squats are nearly symmetric, so a flipped one fits the reference half a cycle later."""
    motion = legs.moved(task)
    reference = Evidence(Stream(motion.time_s[300:] - 0.9, motion.flexion_deg[300:]), "reference")
    found = direction.judge(angle(motion.time_s, 4 + sign * motion.flexion_deg), reference)
    assert found["match"] == pytest.approx(sign, abs=0.01)
    error_deg = 4 + (sign - 1) * motion.flexion_deg[300:]
    assert found["rmse_deg"] == pytest.approx(np.sqrt(np.mean(error_deg**2)), rel=0.01)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_mounting_may_drift_and_the_angle_may_have_holes(sign):
    motion = legs.moved("sit_to_stand")
    time_s, deg = motion.time_s, motion.flexion_deg
    mounting = Evidence(Stream(time_s, deg + 20 * time_s), "mounting")
    holed = angle(time_s, np.where((time_s > 3) & (time_s < 6), np.nan, sign * deg))
    assert direction.judge(holed, mounting) == {"match": pytest.approx(sign)}
    assert np.isnan(direction.judge(angle(time_s, 0 * deg), mounting)["match"])


def test_a_long_hole_in_the_angle_does_not_move_the_reference():
    motion = legs.walked(40.0).motion
    time_s, deg = motion.time_s, motion.flexion_deg
    holed = angle(time_s, np.where(time_s > 0.6 * time_s[-1], np.nan, deg))
    found = direction.judge(holed, Evidence(Stream(time_s, deg), "reference"))
    assert (found["match"], found["rmse_deg"]) == pytest.approx((1, 0), abs=0.01)


def test_the_report_folds_warnings_that_differ_only_in_particulars():
    texts = [f"The {'thigh' if n % 2 else 'shank'} was {n}.5 s late." for n in range(50)]
    texts += ["It clips at 2 g.", "It clips at 4 g."]
    entries = [{"kind": "warning", "what": f"P{n}", "text": text} for n, text in enumerate(texts)]
    found = Report({}, [{"stage": "02", "entries": entries}], None, None).remarks("warning")
    assert [len(names) for names in found.values()] == [50, 1, 1]
    assert all(text in said for (_, said), text in zip(found, [texts[0], *texts[50:]], strict=True))
