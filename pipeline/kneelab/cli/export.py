"""`kneelab export`"""

from pathlib import Path
from typing import Annotated

import typer


def command(
    folder: Annotated[Path, typer.Argument(help="A study folder.")],
    out: Annotated[Path, typer.Argument(help="A new folder for the data set.")],
) -> None:
    """Write a study's IMUs and knee references as Motion-BIDS. `kneelab init` reads that back."""
    from kneelab.study.export import export
    from kneelab.study.folder import Study

    for reason in export(Study.open(folder), out):
        print(f"Left out {reason}")
    print(f"The data set: {out}")
