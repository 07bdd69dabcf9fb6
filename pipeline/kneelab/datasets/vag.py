"""vag: the vibration of 89 knees in one swing of the leg, at 2 kHz."""

from pathlib import Path

import numpy as np
from scipy.io import wavfile

from kneelab.study.writer import StudyWriter

_CONDITIONS = {"normal": "normal", "pathology": "pathological"}
_RATE_HZ = 2000


def adapt(source: Path, study: StudyWriter) -> None:
    for folder, condition in _CONDITIONS.items():
        for path in sorted(
            (source / "vag" / folder).iterdir(), key=lambda p: (len(p.name), p.name)
        ):
            # The set does not say whose knees these are, so each is taken as another person's.
            participant = f"vag-{path.name}"
            study.participants.append({"id": participant, "cohort": "vag"})
            trial = {"participant": participant, "task": "swing", "condition": condition}
            study.made_from(path)
            sound = (np.loadtxt(path) / 2**15).astype(np.float32)
            wavfile.write(study.add(trial, "audio", ".wav"), _RATE_HZ, sound)
