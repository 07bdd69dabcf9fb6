"""`kneelab lab`"""

import os
from typing import Annotated

import typer

from kneelab.study.layout import CHOSEN, find_root


def command(
    words: Annotated[
        list[str] | None,
        typer.Argument(
            metavar="STUDY ...", help="As for `kneelab run`. Any options after it go to JupyterLab."
        ),
    ] = None,
) -> None:
    """Open a study's notebooks in JupyterLab."""
    from jupyterlab.labapp import main as jupyter_lab

    from kneelab.project.locks import alone
    from kneelab.project.run import locate
    from kneelab.project.upgrade import conflicts, is_current, upgrade

    options = list(words or [])
    if options and not options[0].startswith("-"):
        layout, _ = locate(options.pop(0))
        root, os.environ[CHOSEN] = layout.root, layout.study
    else:
        root = find_root()
    if not is_current(root):
        with alone(root):
            upgrade(root)
    for line in conflicts(root):
        print(line)
    jupyter_lab(
        [str(root / "notebooks" / "00_index.ipynb"), f"--ServerApp.root_dir={root}", *options]
    )
