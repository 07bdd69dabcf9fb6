"""From a thigh's and a shank's files to a followed leg, whole or in blocks."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
from threadpoolctl import threadpool_limits

from kneelab.errors import InputError, naming
from kneelab.following.long import follow_long
from kneelab.following.result import Followed, Known
from kneelab.following.stored import Sizes, store
from kneelab.following.whole import calibrated, follow_whole
from kneelab.formats.detect import read_sensor
from kneelab.formats.streams import Hints
from kneelab.progress import Progress
from kneelab.quality import preprocess
from kneelab.quality.checks import check
from kneelab.quality.findings import SEGMENTS
from kneelab.signals.series import SIX_AXES, Leg, Sensor

Pair = Sequence[Sequence[str | Path]]  # the thigh's files, and the shank's
SIZES = Sizes()


def is_large(files: Pair, folder: Path = Path()) -> bool:
    paths = (folder / file for own in files for file in own)
    return all(files) and any(p.is_file() and p.stat().st_size > SIZES.text_bytes for p in paths)


@contextmanager
def _scratch(near: Path) -> Iterator[Path]:
    """Beside the results, because the system's own temporary folder may lie in memory."""
    home = next(folder for folder in (near, *near.resolve().parents) if folder.is_dir())
    try:
        scratch = TemporaryDirectory(prefix=".kneelab-", dir=home)
    except OSError as error:
        raise InputError(
            f"{near}: the results cannot be written there ({error.strerror})."
        ) from error
    with scratch as folder:
        yield Path(folder)


def _in_memory(sensors: Sequence[Sensor], others: Sequence[Leg], known: Known) -> Followed:
    leg = preprocess.recommended(check(sensors[0], sensors[1]), known.preprocess)
    return follow_whole(leg, calibrated([leg, *others], known), known)


@contextmanager
def following(
    files: Pair,
    hints: Hints,
    known: Known,
    near: Path,
    folder: Path = Path(),
    others: Sequence[Leg] = (),
    progress: Progress | None = None,
) -> Iterator[Followed]:
    """By the recommended method. Until it ends, a long recording's samples are on disk `near` there."""
    names, progress = ", ".join(str(file) for own in files for file in own), progress or Progress()
    if not is_large(files, folder):
        sensors: list[Sensor] = [
            read_sensor(own, SIX_AXES, folder, replace(hints, sensor=name))
            for own, name in zip(files, SEGMENTS, strict=True)
        ]
        with naming(names):
            followed = _in_memory(sensors, others, known)
        yield followed
        return
    # Two blocks keep two cores busy. The threads of linear algebra would only wait in their way.
    with _scratch(near) as scratch, threadpool_limits(1):
        stored = store(files, folder, hints, scratch, SIZES.text_bytes, progress)
        with naming(names):
            progress.begin("Following the knee")
            seconds = stored.seconds(SIZES.analysed_s)
            if np.count_nonzero(seconds[0].samples) > SIZES.whole_s:
                followed = follow_long(stored, seconds, others, known, scratch, SIZES, progress)
            else:
                followed = _in_memory(stored.between((-np.inf, np.inf)), others, known)
                followed.warnings[:0] = stored.notes
                if diary := followed.diary:
                    followed = replace(followed, diary=replace(diary, started_s=stored.started_s))
        yield followed
