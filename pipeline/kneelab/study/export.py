"""A study's IMUs and knee references as a Motion-BIDS data set."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from kneelab.errors import InputError
from kneelab.formats import bids
from kneelab.signals.clock import is_date
from kneelab.signals.series import Stream
from kneelab.study import schema
from kneelab.study.folder import Study

_CHANNELS = {
    "acc_m_s2": ("ACCEL", "m/s^2"),
    "gyr_rad_s": ("GYRO", "rad/s"),
    "mag_ut": ("MAGN", "uT"),
    "knee_deg": ("JNTANG", "deg"),
}
_SENSORS = ("thigh", "shank", "knee_reference")
_OLDEST_YEARS = 89  # BIDS caps ages, since so few are older that an age could name them.
_README = """# {title}

Thigh and shank IMUs and reference knee angles, exported by kneelab. Knee flexion is positive.
Each file's LATENCY channel counts from its acq_time, which lies in 1900 if its clock had no date.
Its sidecar holds the study's own names for the trial, and participants.tsv each person's own id.
Ages over 89 are given as 89.
"""


def _labels(names: pd.Index) -> dict[str, str]:
    """BIDS allows only letters and digits, so names that would then be alike are numbered."""
    plain = {name: re.sub(r"[^A-Za-z0-9]", "", name) for name in names}
    counts = Counter(label.lower() for label in plain.values())
    return {
        name: label if label and counts[label.lower()] == 1 else f"{label}n{number}"
        for number, (name, label) in enumerate(plain.items(), 1)
    }


def _json(path: Path, content: dict[str, Any]) -> None:
    path.write_text(json.dumps(content, indent=2) + "\n", encoding="utf-8")


def _tsv(path: Path, table: pd.DataFrame, header: bool = True) -> None:
    cells = table.replace({"": None}).replace(r"[\t\n]", " ", regex=True)
    cells.to_csv(path, sep="\t", index=False, header=header, na_rep="n/a", lineterminator="\n")


def _by_clock(streams: dict[str, Stream]) -> Iterator[dict[str, Stream]]:
    """Quantities that share their time stamps share a file."""
    waiting = {name: streams[name] for name in _CHANNELS if name in streams}
    while waiting:
        time_s = next(iter(waiting.values())).time_s
        yield {
            name: waiting.pop(name)
            for name in list(waiting)
            if np.array_equal(waiting[name].time_s, time_s)
        }


def _write_motion(
    stem: Path, point: str, streams: dict[str, Stream], about: dict[str, Any]
) -> None:
    first = next(iter(streams.values()))
    channels = [("latency", "n/a", "LATENCY", "n/a", "s")]
    for quantity in streams:
        kind, units = _CHANNELS[quantity]
        channels += [
            (f"{point}_{quantity[:3]}_{axis}", axis, kind, point, units)
            for axis in ("x" if kind == "JNTANG" else "xyz")
        ]
    stem.parent.mkdir(parents=True, exist_ok=True)
    _tsv(
        Path(f"{stem}_channels.tsv"),
        pd.DataFrame(channels, columns=["name", "component", "type", "tracked_point", "units"]),
    )
    table = pd.DataFrame(np.column_stack([own.values for own in streams.values()]))
    table.insert(0, "latency", np.char.mod("%.6f", first.time_s - first.time_s[0]))
    _tsv(Path(f"{stem}{bids.ENDING}"), table, header=False)
    scans = stem.parents[1] / f"{stem.name.partition('_task-')[0]}_scans.tsv"
    with scans.open("a", encoding="utf-8", newline="") as file:
        file.write("filename\tacq_time\n" * (file.tell() == 0))
        onset = bids.acq_time(first.time_s[0], is_date(first.time_s))
        file.write(f"motion/{stem.name}{bids.ENDING}\t{onset}\n")
    _json(
        Path(f"{stem}_motion.json"),
        {
            "SamplingFrequency": round(first.rate_hz, 4),
            "MotionChannelCount": len(channels),
            **about,
        },
    )


def _write(study: Study, root: Path) -> list[str]:
    subjects = _labels(study.participants.index)
    visits = _labels(pd.Index(study.trials["visit"].unique()))
    _json(
        root / "dataset_description.json",
        {
            "Name": study.title,
            "BIDSVersion": "1.10.0",
            "DatasetType": "raw",
            "GeneratedBy": [{"Name": "kneelab"}],
        },
    )
    (root / "README").write_text(_README.format(title=study.title), encoding="utf-8")
    runs: Counter[str] = Counter()
    left_out, written = [], set()
    for trial, known in study.trials.iterrows():
        levels = [
            f"sub-{subjects[known['participant']]}",
            *[f"ses-{visits[known['visit']]}"] * (len(visits) > 1),
        ]
        name = "_".join([*levels, f"task-{re.sub('[^A-Za-z0-9]', '', known['task']) or 'other'}"])
        runs[name] += 1
        own = {
            key: value
            for key, value in known[[*schema.TRIAL, *schema.KNOWN]].items()
            if pd.notna(value)
        }
        own |= {"placement": known["placement"]} if known["placement"] else {}
        for sensor in (sensor for sensor in schema.SENSORS if (trial, sensor) in study.files):
            try:
                if sensor not in _SENSORS:
                    raise InputError("Motion-BIDS has no place for it.")
                for streams in _by_clock(study.read(trial, sensor)):
                    point = sensor.split("_")[0]
                    stem = f"{name}_tracksys-{point}{''.join(q[:3] for q in streams if q != 'knee_deg')}_run-{runs[name]}"
                    _write_motion(
                        root.joinpath(*levels, "motion", stem),
                        point,
                        streams,
                        {"TaskName": known["task"], bids.OUR_KEY: own},
                    )
                    written.add(known["participant"])
            except InputError as error:
                left_out.append(f"{trial} ({sensor}): {error}")
    if not written:
        raise InputError("the study has no IMU or knee reference to export.")
    own_columns = study.own_columns["participants"].drop(
        columns=["participant_id", "age"], errors="ignore"
    )
    people = (
        study.participants.join(own_columns)[study.participants.index.isin(written)]
        .reset_index()
        .rename(columns={"age_years": "age"})
    )
    ages = ["age", "age_from_years", "age_to_years"]
    people[ages] = people[ages].clip(upper=_OLDEST_YEARS)
    people.insert(0, "participant_id", "sub-" + people["id"].map(subjects))
    _tsv(root / "participants.tsv", people)
    _json(
        root / "participants.json",
        {
            name: {"Description": name.replace("_", " ")}
            for name in people.columns.drop(["participant_id", "age", "sex"])
        },
    )
    return left_out


def export(study: Study, out: Path) -> list[str]:
    """Written whole or not at all. Returns what was left out."""
    if out.exists() and (not out.is_dir() or any(out.iterdir())):
        raise InputError(f"{out} is not empty. Choose a new folder.")
    out.parent.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(dir=out.parent) as draft:
        (root := Path(draft, "bids")).mkdir()
        left_out = _write(study, root)
        if out.exists():
            out.rmdir()
        root.rename(out)
    return left_out
