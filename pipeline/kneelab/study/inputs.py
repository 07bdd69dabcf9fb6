"""Lists of a study's raw files with their hashes. A stage depends on the list of what it reads."""

import hashlib
import json
import os
import shutil
from contextlib import suppress
from functools import cache
from pathlib import Path

import pandas as pd

from kneelab.formats import bids
from kneelab.study import contents
from kneelab.study.design import Design
from kneelab.study.folder import Study
from kneelab.study.layout import ORIGINS, Layout, digest
from kneelab.study.schema import SENSORS

# The sensors and the contents of bench.csv in each list. `all.tsv` has everything, and
# `recordings.tsv` the sensors alone, so that a change of design reruns no stage that reads signals.
_LISTS = {
    "skin": ("skin", "adc_table", "force_table"),
    "orientation": ("orientation", "magnetometer_turns"),
    "audio": ("audio",),
    "impedance": ("impedance", "known_loads", "fitted_sweeps"),
}


def _hash(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _hashes(folder: Path, files: list[str], memory: Path) -> dict[str, str]:
    """`memory` keeps them between runs, for files whose size and times have not changed."""
    known: dict[str, list[str]] = {}
    with suppress(OSError, ValueError):
        known = json.loads(memory.read_bytes())
    found = {}
    for file in dict.fromkeys(files):
        with suppress(OSError, ValueError):
            if (path := folder / file).is_file():
                stat = path.stat()
                stamp = f"{stat.st_size} {stat.st_mtime_ns} {stat.st_ctime_ns}"
                found[file] = (
                    known[file] if known.get(file, [""])[0] == stamp else [stamp, _hash(path)]
                )
    memory.parent.mkdir(parents=True, exist_ok=True)
    memory.write_text(json.dumps(found), encoding="utf-8")
    return {file: sha256 for file, (_, sha256) in found.items()}


def _roster_state(study: Study) -> str:
    """All that the first stage takes from the sheets. Someone's group or pain score is no part of it."""
    design = Design(study)
    tables = study.participants, study.features, contents.visits(design)
    about = study.title, study.simulated, study.credits, contents.holds(design)
    return digest(repr([about, *(table.to_csv(lineterminator="\n") for table in tables)]).encode())[
        :16
    ]


def write_lists(layout: Layout) -> None:
    """`state` also covers what the sheets say about a file, and the files that describe a BIDS table."""
    study, data = Study.open(layout.folder), layout.data
    recorded = study.recordings.join(study.participants.drop(columns="note"), on="participant")
    sheets = [
        Path("study.yaml"),
        *(
            p.relative_to(study.folder) if p.is_relative_to(study.folder) else p
            for p in study.sheets.values()
        ),
    ]
    parts = [
        recorded.rename(columns={"sensor": "content"}),
        study.bench,
        pd.DataFrame({"content": "sheet", "file": [p.as_posix() for p in sheets]}),
    ]
    rows = [row for part in parts for row in part.to_dict("records")]

    @cache
    def with_sidecars(file: str) -> list[str]:
        found = bids.descriptions(study.folder / file)
        return [file, *(os.path.relpath(own, study.folder) for own in found)]

    hashes = _hashes(
        study.folder,
        [each for row in rows for each in with_sidecars(row["file"])],
        data / "cache" / "hashes.json",
    )
    listing = pd.DataFrame(
        {
            "trial": row.get("trial", ""),
            "content": row["content"],
            "file": Path(row["file"]).name if Path(row["file"]).is_absolute() else row["file"],
            "sha256": hashes.get(row["file"], "missing"),
            "state": digest(
                repr([row, study.columns, *map(hashes.get, with_sidecars(row["file"]))]).encode()
            )[:16],
        }
        for row in rows
    )
    (data / "inputs").mkdir(parents=True, exist_ok=True)
    lists = {"all": listing["content"], "recordings": SENSORS, **_LISTS}
    tables = {name: listing[listing["content"].isin(own)] for name, own in lists.items()}
    roster = pd.DataFrame([{"content": "roster", "state": _roster_state(study)}])
    tables["roster"] = pd.concat([tables["recordings"], roster])
    for name, table in tables.items():
        table.to_csv(data / "inputs" / f"{name}.tsv", sep="\t", index=False, lineterminator="\n")
    if (study.folder / ORIGINS).is_file():
        shutil.copyfile(study.folder / ORIGINS, data / "inputs" / ORIGINS)
