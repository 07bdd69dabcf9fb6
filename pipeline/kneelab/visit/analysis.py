"""One visit, from its files to a report."""

import json
from collections.abc import Iterable, Mapping
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd

from kneelab.activity.params import Activity
from kneelab.angle.params import Angle
from kneelab.angle.poses import Measured
from kneelab.angle.tasks import check_task
from kneelab.errors import InputError, printable
from kneelab.following.result import Known
from kneelab.params import check_height, check_method, section
from kneelab.progress import shown_progress
from kneelab.visit import motion, physiology
from kneelab.visit.findings import Findings
from kneelab.visit.legs import Files, PairOfFiles, as_hints, as_list
from kneelab.visit.tables import as_csv

FORMAT_VERSION = 1
_TABLES = (
    "angle.csv",
    "strides.csv",
    "activities.csv",
    "days.csv",
    "clicks.csv",
    "knee_curve.csv",
    "knee_measures.csv",
    "repetitions.csv",
)


def _write(out: Path, contents: dict[str, Iterable[bytes]], inputs: list[str | Path]) -> None:
    """Nothing is replaced until every file is whole. No table of an earlier analysis is left behind."""

    def is_input(name: str) -> bool:
        return (out / name).exists() and any((out / name).samefile(file) for file in inputs)

    for name in filter(is_input, contents):
        raise InputError(f"{out / name} is an input, and would be overwritten. Use another folder.")
    try:
        out.mkdir(parents=True, exist_ok=True)
        analysed_before = (out / "summary.json").exists()
        with TemporaryDirectory(dir=out) as draft:
            for name, content in contents.items():
                with Path(draft, name).open("wb") as file:
                    file.writelines(content)
            for name in contents:
                Path(draft, name).replace(out / name)
        for name in _TABLES if analysed_before else ():
            if name not in contents and not is_input(name):
                (out / name).unlink(missing_ok=True)
    except OSError as error:
        raise InputError(
            f"{out}: the results cannot be written there ({error.strerror})."
        ) from error


def analyze(
    *,
    out: str | Path,
    thigh: Files = (),
    shank: Files = (),
    reference: str | Path | None = None,
    audio: str | Path | None = None,
    impedance: str | Path | None = None,
    height_m: float | None = None,
    standing_flexion_deg: float | None = None,
    method: str = "recommended",
    columns: Mapping[str, str] | None = None,
    rate_hz: float | None = None,
    side: str | None = None,
    task: str | None = None,
    calibration: PairOfFiles | None = None,
    held_flexion_deg: float | None = None,
    held_at_s: float | None = None,
    held_in: PairOfFiles | None = None,
    soft_tissue_share: float | None = None,
    utc_offset_h: float = 0.0,
    simulated: bool = False,
) -> dict[str, Any]:
    """Write report.html, summary.json and the tables that apply to `out`, and return the summary."""
    height_m, imus = check_height(height_m), [*as_list(thigh), *as_list(shank)]
    if not (imus or audio or impedance):
        raise InputError("nothing to analyse. Give a thigh and a shank, audio, or impedance.")
    if reference and not imus:
        raise InputError(f"{reference}: a reference needs a thigh and a shank to score.")
    for name, pair in (("a calibration", calibration), ("a held pose", held_in)):
        if pair and (not imus or isinstance(pair, str | Path) or len(pair) != 2):
            raise InputError(f"{name} is a thigh's and a shank's file, beside the recording's own.")
        imus += [file for own in pair or () for file in as_list(own)]
    found = Findings({"format_version": FORMAT_VERSION, "method": check_method(method)})
    found.summary |= {"simulated": True} if simulated else {}
    files, angle = [*imus, *filter(None, (reference, audio, impedance))], None
    with shown_progress() as progress, ExitStack() as stack:
        if imus:
            known = Known(
                height_m,
                Measured(standing_flexion_deg, held_flexion_deg, held_at_s),
                check_task(task),
                is_held_apart=held_in is not None,
                angle=section(Angle, {"soft_tissue_share": soft_tissue_share}),
                activity=section(Activity, {"utc_offset_h": utc_offset_h}),
            )
            hints, scratch = (
                as_hints(columns, rate_hz, side),
                None if reference or audio else Path(out),
            )
            inputs = motion.Inputs((thigh, shank), hints, calibration, held_in, reference, scratch)
            angle = motion.add(found, inputs, known, stack, progress)
        if audio:
            progress.begin("Listening for clicks")
            physiology.add_sounds(found, audio, angle)
        if impedance:
            physiology.add_impedance(found, impedance)
        summary = {**found.summary, "warnings": list(map(printable, found.warnings))}
        contents: dict[str, Iterable[bytes]] = {
            name: as_csv([table] if isinstance(table, pd.DataFrame) else table)
            for name, table in found.tables.items()
        }
        contents["report.html"] = [found.page(files).encode()]
        contents["summary.json"] = [json.dumps(summary, indent=2, allow_nan=False).encode(), b"\n"]
        _write(Path(out), contents, files)
    return summary
