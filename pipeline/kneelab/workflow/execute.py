"""Run one stage's notebook with papermill, never in place."""

import logging
import re
import sys
from pathlib import Path

import nbformat
import papermill

from kneelab import params
from kneelab.errors import InputError
from kneelab.workflow.layout import Layout

_SUFFIX = "_params"


def _parameters(layout: Layout, stage: str) -> dict[str, object]:
    """Papermill only warns when a notebook lacks a parameter, and DVC would never know."""
    tracked = set(layout.pipeline["stages"][stage].get("params", []))
    names = papermill.inspect_notebook(layout.notebook(stage))
    declared = {name.removesuffix(_SUFFIX) for name in names if name.endswith(_SUFFIX)}
    if declared != tracked or not {"study", "by_hand"} <= set(names):
        wanted = ", ".join(["study", "by_hand", *(name + _SUFFIX for name in sorted(tracked))])
        raise InputError(f"{stage}.ipynb: to match dvc.yaml, its parameters must be {wanted}.")
    values = params.load(layout.root / "params.yaml").model_dump()
    sections = {name + _SUFFIX: values[name] for name in sorted(tracked)}
    return {"study": layout.study, "by_hand": False, **sections}


def _tidy(path: Path) -> None:
    """Drop papermill's error banners, the cells that never ran, and this machine's paths."""
    notebook = nbformat.read(path, as_version=4)
    notebook.metadata.pop("papermill", None)
    notebook.cells = [
        cell
        for cell in notebook.cells
        if "papermill-error-cell-tag" not in cell.metadata.get("tags", [])
        and cell.metadata.pop("papermill", {}).get("status") != "pending"
    ]
    for cell in notebook.cells:
        cell.metadata.pop("execution", None)
        if cell.cell_type == "code":
            cell.outputs = [output for output in cell.outputs if output.output_type != "error"]
    nbformat.write(notebook, path)


def run_notebook(layout: Layout, stage: str, executed: Path) -> None:
    parameters = _parameters(layout, stage)
    # DVC wants every declared output, also from a stage that has nothing to work on.
    for declared in layout.pipeline["stages"][stage]["outs"]:
        if not Path(declared).suffix:
            (layout.root / declared.replace("${study}", layout.study)).mkdir(
                parents=True, exist_ok=True
            )
    logging.getLogger("papermill").setLevel(logging.ERROR)
    try:
        papermill.execute_notebook(
            layout.notebook(stage),
            executed,
            parameters,
            cwd=layout.root,
            kernel_name="python3",
            progress_bar={"desc": stage, "disable": not sys.stderr.isatty()},
            request_save_on_cell_execute=False,
            extra_arguments=["--log-level=ERROR"],
        )
    except papermill.PapermillExecutionError as error:
        if error.ename == "InputError":
            raise InputError(error.evalue) from None
        if error.ename == "OSError":
            raise InputError(
                f"{stage}: {error.evalue}. Put that right, and run it again."
            ) from None
        if error.ename != "NothingToDo":
            trace = re.sub(r"\x1b\[[0-9;]*m", "", "\n".join(error.traceback))
            sys.exit(f"{trace}\n\n{stage} failed. Its notebook so far: {executed}")
    _tidy(executed)
