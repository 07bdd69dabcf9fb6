"""`kneelab inspect`"""

import json
from pathlib import Path
from typing import Annotated

import typer

from kneelab.cli.options import Columns, Rate, column_map


def command(
    file: Annotated[Path, typer.Argument(help="A recording, as its device saved it.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    column: Columns = None,
    rate: Rate = None,
) -> None:
    """Say what is in a file, whether or not it can be analysed."""
    from kneelab.formats.describe import describe
    from kneelab.formats.streams import Hints

    about = describe(file, hints=Hints(column_map(column), rate or float("nan")))
    if as_json:
        return print(json.dumps(about, indent=2))
    for name, value in about.items():
        if isinstance(value, dict):
            print(*(f"{what} from: {origin}\n" for what, origin in value.items()), sep="", end="")
        elif name == "notes":
            print(*(f"note: {note}\n" for note in value), sep="", end="")
        elif value not in (None, []):
            print(f"{name}: {', '.join(value) if isinstance(value, list) else value}")
