"""`kneelab run`"""

from pathlib import Path
from typing import Annotated

import typer


def command(
    study: Annotated[
        str | None,
        typer.Argument(help="simulated, public or a study folder. Left out, the study here."),
    ] = None,
    source: Annotated[
        Path | None,
        typer.Option("--from", metavar="FOLDER", help="Take the public files from this folder."),
    ] = None,
    workers: Annotated[
        int | None, typer.Option(min=1, help="Cores to use. The default is all.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(help="A Dask scheduler's address, to use its cluster.")
    ] = None,
    verbose: Annotated[bool, typer.Option("--verbose", help="Show DVC's own log.")] = False,
) -> None:
    """Run a study, and say where its report is. Only what has changed runs again."""
    from kneelab.project.run import run

    if (layout := run(study, source, workers, scheduler, verbose)) is None:
        raise typer.Exit(1)
    if (attention := layout.report / "attention.txt").exists():
        print("", attention.read_text(encoding="utf-8"), sep="\n", end="")
    print(f"\nThe report: {layout.front_page}")
