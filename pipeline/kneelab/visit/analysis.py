"""One visit, from its files to a report."""

import json
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import pandas as pd

from kneelab.angle.estimate import knee_angle
from kneelab.errors import InputError
from kneelab.gait.estimate import find_strides, summarize_gait
from kneelab.params import check_height
from kneelab.visit.legs import Files, as_list, read_leg
from kneelab.visit.page import page
from kneelab.visit.reference import compare

FORMAT_VERSION = 1


def _write(out: Path, texts: dict[str, str], inputs: list[str | Path]) -> None:
    """Nothing is replaced until every file is whole."""
    for name in texts:
        if (out / name).exists() and any((out / name).samefile(file) for file in inputs):
            raise InputError(
                f"{out / name} is an input, and would be overwritten. Use another folder."
            )
    try:
        out.mkdir(parents=True, exist_ok=True)
        with TemporaryDirectory(dir=out) as draft:
            for name, text in texts.items():
                Path(draft, name).write_text(text, encoding="utf-8", newline="")
            for name in texts:
                Path(draft, name).replace(out / name)
    except OSError as error:
        raise InputError(
            f"{out}: the results cannot be written there ({error.strerror})."
        ) from error


def _csv(table: pd.DataFrame) -> str:
    return table.round(4).to_csv(index=False, lineterminator="\n")


def analyze(
    *,
    thigh: Files,
    shank: Files,
    out: str | Path,
    reference: str | Path | None = None,
    height_m: float | None = None,
    standing_flexion_deg: float | None = None,
    method: str = "recommended",
) -> dict[str, Any]:
    """Write report.html, angle.csv, strides.csv and summary.json to `out`, and return the summary."""
    height_m = check_height(height_m)
    leg = read_leg(thigh, shank, method=method)
    angle = knee_angle(leg, method=method, standing_flexion_deg=standing_flexion_deg)
    strides = find_strides(leg, angle, method=method, height_m=height_m)

    summary: dict[str, Any] = {
        "format_version": FORMAT_VERSION,
        "method": method,
        "duration_s": float(leg.time_s[-1] - leg.time_s[0]),
        "zero": angle.zero,
        # Without steady walking, the range is that of the whole recording.
        "knee_range_deg": float(np.nanmax(angle.flexion_deg) - np.nanmin(angle.flexion_deg)),
        **summarize_gait(strides, method=method),
    }
    warnings = [*leg.warnings, *angle.warnings]
    if strides.empty:
        warnings.append("No walking was found.")
    elif not strides["steady"].any():
        warnings.append(
            "Every stride was a start, a stop or a turn, so there are no typical values."
        )
    if len(strides) and height_m is None:
        warnings.append(
            "No height was given, which makes lengths and speeds a few per cent less sure."
        )
    if method == "published" and standing_flexion_deg is not None:
        warnings.append("The published method has no use for a measured standing angle.")

    paired, files = None, [*as_list(thigh), *as_list(shank)]
    if reference is not None:
        paired, summary["reference"], doubts = compare(angle, strides, reference)
        warnings, files = [*warnings, *doubts], [*files, reference]
    summary["warnings"] = warnings

    flexion = pd.DataFrame({"time_s": angle.time_s, "knee_flexion_deg": angle.flexion_deg})
    texts = {
        "angle.csv": _csv(flexion),
        "strides.csv": _csv(strides),
        "report.html": page(summary, angle, strides, paired, files),
        "summary.json": json.dumps(summary, indent=2, allow_nan=False) + "\n",
    }
    _write(Path(out), texts, files)
    return summary
