"""`kneelab check` holds each reference against its IMUs."""

import numpy as np

import legs
from kneelab.formats.plain import write_table
from kneelab.study.check import check


def test_a_reference_in_radians_that_claims_degrees_is_named(tmp_path):
    motion = legs.moved("walk")
    legs.write_plain(tmp_path, legs.arrays(motion))
    write_table(tmp_path / "knee.csv", motion.time_s, np.radians(motion.flexion_deg), "knee_deg")
    (tmp_path / "participants.csv").write_text("id\na\n")
    (tmp_path / "recordings.csv").write_text(
        "participant,task,sensor,file\n"
        "a,walk,thigh,thigh.csv\na,walk,shank,shank.csv\na,walk,knee_reference,knee.csv\n"
    )
    problems, notes = check(tmp_path)
    assert problems == []
    assert any("57 times" in note for note in notes)
    assert "A run does not do so" in notes[-1]
