"""`kneelab analyze`"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from kneelab.cli.options import Columns, Rate, column_map

_PRINTED = (
    "stride_count",
    "repetition_count",
    "worn_h",
    "tug_total_s",
    "gait_speed_m_s",
    "knee_range_deg",
    "click_count",
    "r_extracellular_ohm",
)


def command(
    out: Annotated[Path, typer.Option(help="The folder for the results.")],
    thigh: Annotated[
        list[Path] | None, typer.Option(help="The thigh IMU. Repeat for each of its files.")
    ] = None,
    shank: Annotated[
        list[Path] | None, typer.Option(help="The shank IMU. Repeat for each of its files.")
    ] = None,
    audio: Annotated[
        Path | None, typer.Option(help="Joint sounds: WAV, FLAC or a brace file.")
    ] = None,
    impedance: Annotated[Path | None, typer.Option(help="Bioimpedance sweeps, in ohms.")] = None,
    reference: Annotated[Path | None, typer.Option(help="A knee angle to score against.")] = None,
    height: Annotated[float | None, typer.Option(help="The person's height in metres.")] = None,
    standing_flexion: Annotated[
        float | None, typer.Option(help="Knee flexion measured in standing, in degrees.")
    ] = None,
    held_flexion: Annotated[
        float | None,
        typer.Option(help="Knee flexion measured in a still pose, in degrees. Lying flat is 0."),
    ] = None,
    held_at: Annotated[
        float | None,
        typer.Option(help="When that pose was held, in seconds, if there are several."),
    ] = None,
    held_in: Annotated[
        tuple[Path, Path] | None,
        typer.Option(metavar="THIGH SHANK", help="That pose's files, if it was recorded apart."),
    ] = None,
    task: Annotated[
        str | None, typer.Option(help="What was done, such as walk, squat or sit_to_stand.")
    ] = None,
    calibration: Annotated[
        tuple[Path, Path] | None,
        typer.Option(
            metavar="THIGH SHANK", help="Another recording with the straps unmoved, best a walk."
        ),
    ] = None,
    soft_tissue_share: Annotated[
        float | None,
        typer.Option(
            help="Of the bend in walking, in place of the fitted one. 0 suits a rigid brace."
        ),
    ] = None,
    utc_offset: Annotated[
        float,
        typer.Option(help="Hours to add to the files' dates, so that days start at midnight."),
    ] = 0.0,
    method: Annotated[str, typer.Option(help="recommended or published")] = "recommended",
    side: Annotated[str | None, typer.Option(help="left or right, for a file with both.")] = None,
    column: Columns = None,
    rate: Rate = None,
) -> None:
    """Analyse one visit, with no pipeline."""
    from kneelab.visit.analysis import analyze

    summary = analyze(
        thigh=thigh or (),
        shank=shank or (),
        audio=audio,
        impedance=impedance,
        out=out,
        reference=reference,
        height_m=height,
        standing_flexion_deg=standing_flexion,
        method=method,
        columns=column_map(column),
        rate_hz=rate,
        side=side,
        task=task,
        calibration=calibration,
        held_flexion_deg=held_flexion,
        held_at_s=held_at,
        held_in=held_in,
        soft_tissue_share=soft_tissue_share,
        utc_offset_h=utc_offset,
    )
    for warning in summary["warnings"]:
        print(f"Warning: {warning}", file=sys.stderr)
    for name in (name for name in _PRINTED if name in summary):
        print(f"{name}: {summary[name]:{'.4g' if summary[name] < 9999 else ',.0f'}}")
    if "zero" in summary:
        print(summary["zero"])
    print(f"The report: {out / 'report.html'}")
