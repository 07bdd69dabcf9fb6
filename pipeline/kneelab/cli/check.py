"""`kneelab check`"""

from pathlib import Path
from typing import Annotated

import typer


def command(
    folder: Annotated[Path, typer.Argument(help="A study folder. Left out, this one.")] = Path(),
) -> None:
    """Show a study's design, and all that is wrong with it. The exit status is 1 if anything is."""
    from kneelab.progress import shown_progress
    from kneelab.study.check import check
    from kneelab.study.design import Design
    from kneelab.study.folder import Study
    from kneelab.study.summary import describe

    print(*describe(Design(Study.survey(folder)[0])), sep="\n", flush=True)
    with shown_progress() as progress:
        problems, notes = check(folder, progress)
    for kind, lines in (("Problem", problems), ("Note", notes)):
        for line in lines:
            print(f"{kind}: {line}")
    print(f"Problems: {len(problems)}. Notes: {len(notes)}.")
    raise typer.Exit(bool(problems))
