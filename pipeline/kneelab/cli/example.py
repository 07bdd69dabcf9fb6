"""`kneelab example`"""

import os
from pathlib import Path
from typing import Annotated

import typer


def command(
    folder: Annotated[
        Path, typer.Argument(help="A new folder for its files. Left out, it is named example.")
    ] = Path("example"),
) -> None:
    """Try `analyze` on a simulated walk."""
    # Compiling would take far longer than this short walk does without it.
    os.environ["NUMBA_DISABLE_JIT"] = "1"
    from kneelab.simulate.example import write_walk
    from kneelab.visit.analysis import analyze

    files, height_m = write_walk(folder)
    summary = analyze(**files, height_m=height_m, out=folder, simulated=True)
    options = " ".join(f'--{name} "{path}"' for name, path in files.items())
    print(
        f"Simulated: this person does not exist. They took {summary['stride_count']} strides at "
        f"{summary['gait_speed_m_s']:.2f} m/s, and their knee moved through {summary['knee_range_deg']:.0f}°.",
        f"The report: {folder / 'report.html'}",
        "Give your own files in the same way:",
        f"  kneelab analyze {options} --height {height_m:g} --out visit",
        sep="\n",
    )
