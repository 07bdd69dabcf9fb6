"""One visit, from its files to a report."""

import io
import json
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pandas as pd
import pyarrow.csv

from kneelab.errors import InputError
from kneelab.params import check_height, check_method
from kneelab.visit import motion, physiology
from kneelab.visit.findings import Findings
from kneelab.visit.legs import Files, as_hints, as_list

FORMAT_VERSION = 1
_TABLES = ("angle.csv", "strides.csv", "clicks.csv")


def _csv(table: pd.DataFrame) -> str:
    """Arrow writes a long table of numbers ten times as fast as pandas does."""
    if not (table.dtypes == "float64").all():
        return table.to_csv(index=False, lineterminator="\n")
    rows, options = io.BytesIO(), pyarrow.csv.WriteOptions(include_header=False)
    pyarrow.csv.write_csv(pyarrow.Table.from_pandas(table, preserve_index=False), rows, options)
    return ",".join(table.columns) + "\n" + rows.getvalue().decode()


def _write(out: Path, texts: dict[str, str], inputs: list[str | Path]) -> None:
    """Nothing is replaced until every file is whole. No table of an earlier analysis is left behind."""

    def is_input(name: str) -> bool:
        return (out / name).exists() and any((out / name).samefile(file) for file in inputs)

    for name in filter(is_input, texts):
        raise InputError(f"{out / name} is an input, and would be overwritten. Use another folder.")
    try:
        out.mkdir(parents=True, exist_ok=True)
        analysed_before = (out / "summary.json").exists()
        with TemporaryDirectory(dir=out) as draft:
            for name, text in texts.items():
                Path(draft, name).write_text(text, encoding="utf-8", newline="")
            for name in texts:
                Path(draft, name).replace(out / name)
        for name in _TABLES if analysed_before else ():
            if name not in texts and not is_input(name):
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
) -> dict[str, Any]:
    """Write report.html, summary.json and the tables that apply to `out`, and return the summary."""
    height_m, imus = check_height(height_m), [*as_list(thigh), *as_list(shank)]
    if not (imus or audio or impedance):
        raise InputError("nothing to analyse. Give a thigh and a shank, audio, or impedance.")
    if reference and not imus:
        raise InputError(f"{reference}: a reference needs a thigh and a shank to score.")
    found = Findings({"format_version": FORMAT_VERSION, "method": check_method(method)})
    angle = None
    if imus:
        angle = motion.add(
            found,
            thigh,
            shank,
            as_hints(columns, rate_hz, side),
            reference,
            height_m,
            standing_flexion_deg,
        )
    if audio:
        physiology.add_sounds(found, audio, angle)
    if impedance:
        physiology.add_impedance(found, impedance)
    summary = {**found.summary, "warnings": found.warnings}
    files = [*imus, *filter(None, (reference, audio, impedance))]
    texts = {name: _csv(table.round(4)) for name, table in found.tables.items()}
    texts["report.html"] = found.page(files)
    texts["summary.json"] = json.dumps(summary, indent=2, allow_nan=False) + "\n"
    _write(Path(out), texts, files)
    return summary
