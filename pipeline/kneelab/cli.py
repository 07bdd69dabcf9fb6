"""The command line. Each command imports what it needs, so that none waits for another's code."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from kneelab import steps
from kneelab.errors import InputError
from kneelab.workflow.layout import find_root

_app = typer.Typer(
    help="Knee angle and gait from wearable sensors, as one reproducible study.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)
_app.add_typer(steps.app)
_PRINTED = (
    "stride_count",
    "gait_speed_m_s",
    "knee_range_deg",
    "click_count",
    "r_extracellular_ohm",
)


Columns = Annotated[
    list[str] | None, typer.Option("--column", help="THEIRS=OURS names a column. Repeat for each.")
]
Rate = Annotated[
    float | None, typer.Option(help="In Hz, for a file that has no time and states no rate.")
]


def _column_map(pairs: list[str] | None) -> dict[str, str]:
    for pair in (pair for pair in pairs or () if "=" not in pair):
        raise InputError(f"--column takes THEIRS=OURS, such as Ch1=acc_x_g, not '{pair}'.")
    return dict(pair.rsplit("=", 1) for pair in pairs or ())


@_app.command("run")
def _run(
    study: Annotated[
        str | None,
        typer.Argument(help="simulated, public or a study folder. Left out, the study here."),
    ] = None,
    source: Annotated[
        Path | None, typer.Option("--from", help="Take the public files from this folder.")
    ] = None,
    workers: Annotated[
        int | None, typer.Option(min=1, help="Cores to use. The default is all.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(help="A Dask scheduler's address, to use its cluster.")
    ] = None,
) -> None:
    """Run a study, and say where its report is. Only what has changed runs again."""
    from kneelab.run import run

    if (layout := run(study, source, workers, scheduler)) is None:
        raise typer.Exit(1)
    print(f"\nThe report: {layout.front_page}")


@_app.command("verify")
def _verify(
    study: Annotated[str | None, typer.Argument(help="As for `kneelab run`.")] = None,
) -> None:
    """Compute a study again without its cache. The exit status is 1 if an input or a table differs."""
    from kneelab.report.compare import ABSOLUTE, RELATIVE
    from kneelab.verify import verify

    differences = verify(study)
    print(
        *differences,
        f"Differences beyond {RELATIVE:.1%} and {ABSOLUTE:g}: {len(differences)}.",
        sep="\n",
    )
    raise typer.Exit(bool(differences))


@_app.command("lab")
def _lab() -> None:
    """Open the notebooks in JupyterLab."""
    from jupyterlab.labapp import main as jupyter_lab

    from kneelab.workflow.upgrade import upgrade_notebooks

    upgrade_notebooks(root := find_root())
    jupyter_lab([str(root / "notebooks" / "00_index.ipynb"), f"--ServerApp.root_dir={root}"])


@_app.command("init")
def _init(folder: Path) -> None:
    """Start a study from a folder of exports and a participant sheet."""
    from kneelab.start import init

    print(*init(folder), f'Next: kneelab check "{folder}", then kneelab run "{folder}"', sep="\n")


@_app.command("check")
def _check(folder: Annotated[Path, typer.Argument()] = Path()) -> None:
    """List everything that is wrong with a study. The exit status is 1 if anything is."""
    from kneelab.study.check import check

    problems, notes = check(folder)
    for kind, lines in (("Problem", problems), ("Note", notes)):
        for line in lines:
            print(f"{kind}: {line}")
    print(f"Problems: {len(problems)}. Notes: {len(notes)}.")
    raise typer.Exit(bool(problems))


@_app.command("inspect")
def _inspect(
    file: Path,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    column: Columns = None,
    rate: Rate = None,
) -> None:
    """Say what is in a file, whether or not it can be analysed."""
    from kneelab.formats.describe import describe
    from kneelab.formats.streams import Hints

    about = describe(file, hints=Hints(_column_map(column), rate or float("nan")))
    if as_json:
        return print(json.dumps(about, indent=2))
    for name, value in about.items():
        if value not in (None, []):
            print(f"{name}: {', '.join(value) if isinstance(value, list) else value}")


@_app.command("export")
def _export(folder: Path, out: Path) -> None:
    """Write a study's IMUs and knee references as Motion-BIDS. `kneelab init` reads that back."""
    from kneelab.study.export import export
    from kneelab.study.folder import Study

    for reason in export(Study.open(folder), out):
        print(f"Left out {reason}")
    print(f"The data set: {out}")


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
        columns=_column_map(column),
        rate_hz=rate,
        side=side,
    )
    for warning in summary["warnings"]:
        print(f"Warning: {warning}", file=sys.stderr)
    for name in (name for name in _PRINTED if name in summary):
        print(f"{name}: {summary[name]:.4g}")
    print(f"The report: {out / 'report.html'}")


def main() -> None:
    for output in (sys.stdout, sys.stderr):
        # A Windows console may lack a character, and that is no reason to fail.
        getattr(output, "reconfigure", dict)(errors="replace")
    try:
        _app(prog_name="kneelab")
    except InputError as error:
        sys.exit(f"Error: {error}")
    except OSError as error:
        sys.exit(
            f"Error: {error.strerror or error}: {error.filename or 'a file'}. Put that right, and run it again."
        )
