"""`kneelab init`"""

from pathlib import Path
from typing import Annotated

import typer


def command(
    folder: Annotated[
        Path, typer.Argument(help="Your sensors' files and a sheet of participants.")
    ],
    example: Annotated[
        bool, typer.Option("--example", help="First fill a new folder with a simulated trial.")
    ] = False,
) -> None:
    """Start a study from a folder of exports and a participant sheet."""
    from kneelab.project.init import init

    if example:
        from kneelab.simulate.params import Simulation
        from kneelab.simulate.trial import write_example

        write_example(folder, Simulation())
    print(*init(folder), f'Next: kneelab check "{folder}", then kneelab run "{folder}"', sep="\n")
