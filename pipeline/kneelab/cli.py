"""The command line. Each command imports what it needs, so that none waits for another's code.

Commands that begin with an underscore are the pipeline's own, and private.
"""

import sys
from pathlib import Path
from typing import Annotated

import typer

from kneelab import params
from kneelab.errors import InputError, did_you_mean
from kneelab.workflow.layout import DEFAULT_STUDY, Layout, find_root

_app = typer.Typer(
    help="Knee angle and gait from wearable sensors, as one reproducible study.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
_REPORT_STAGE = "99_report"
_PRINTED = (
    "stride_count",
    "gait_speed_m_s",
    "knee_range_deg",
    "click_count",
    "r_extracellular_ohm",
)


@_app.command("run")
def _run(
    study: Annotated[
        str, typer.Argument(help="simulated, public or a study folder")
    ] = DEFAULT_STUDY,
    source: Annotated[
        Path | None, typer.Option("--from", help="Take the public files from this folder.")
    ] = None,
) -> None:
    """Run a study, and say where its report is. Only what has changed runs again."""
    from kneelab.workflow import pipelines

    root = find_root()
    params.complete(root / "params.yaml")
    if source and study != "public":
        raise InputError("--from supplies the public files, so it goes with `kneelab run public`.")
    layout = Layout(root, study)
    if study == "public":
        from kneelab.datasets.download import fetch, manifest

        fetch(manifest(), layout.downloads, source)
        pipelines.write(layout, pipelines.PUBLIC_FOLDER)
    elif study != DEFAULT_STUDY:
        from kneelab.study.folder import Study

        if not Path(study).is_dir():
            advice = did_you_mean(study, [DEFAULT_STUDY, "public", "a study folder"])
            raise InputError(f"There is no folder '{study}'. {advice}")
        Study.open(Path(study))
        layout, folder = pipelines.layout_for(root, Path(study))
        pipelines.write(layout, folder)
    if not pipelines.reproduce(layout):
        raise typer.Exit(1)
    print(f"\nThe report: {layout.report / 'index.html'}")


@_app.command("analyze")
def _analyze(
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
    method: Annotated[str, typer.Option(help="recommended or published")] = "recommended",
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
    )
    for warning in summary["warnings"]:
        print(f"Warning: {warning}", file=sys.stderr)
    for name in (name for name in _PRINTED if name in summary):
        print(f"{name}: {summary[name]:.4g}")
    print(f"The report: {out / 'report.html'}")


@_app.command("_prepare", hidden=True)
def _prepare(study: str) -> None:
    from kneelab.workflow.fingerprint import write_fingerprints

    layout = Layout.find(study)
    params.load(layout.root / "params.yaml")
    write_fingerprints(layout)


@_app.command("_simulate", hidden=True)
def _simulate() -> None:
    from kneelab.simulate.study import write_study

    layout = Layout.find(DEFAULT_STUDY)
    write_study(
        params.load(layout.root / "params.yaml").simulation, layout.folder, layout.data / "truth"
    )


@_app.command("_adapt", hidden=True)
def _adapt() -> None:
    from kneelab.datasets.study import write_study

    layout = Layout.find("public")
    write_study(layout.downloads, layout.folder)


@_app.command("_stage", hidden=True)
def _stage(stage: str, study: str) -> None:
    from kneelab.workflow.execute import run_notebook

    layout = Layout.find(study)
    if stage != _REPORT_STAGE:
        return run_notebook(layout, stage, layout.data / "chapters" / stage / "notebook.ipynb")

    from kneelab.report import notebooks
    from kneelab.report.study import Report

    # The report cannot bind in its own notebook, which is finished only afterwards.
    executed = layout.report / "notebooks" / f"{stage}.ipynb"
    run_notebook(layout, stage, executed)
    notebooks.export(executed, executed.with_suffix(".html"), Report.gather(layout).about)


@_app.command("_publish", hidden=True)
def _publish(study: str, folder: Path) -> None:
    from kneelab.report.study import Report

    layout = Layout.find(study)
    if not (layout.report / "index.html").is_file():
        raise InputError(f"There are no results yet. Start with `kneelab run {study}`.")
    Report.gather(layout).publish(folder)


def main() -> None:
    try:
        _app(prog_name="kneelab")
    except InputError as error:
        sys.exit(f"Error: {error}")
