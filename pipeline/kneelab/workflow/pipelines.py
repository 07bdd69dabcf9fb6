"""Pipelines for the studies other than the default, derived from the project's dvc.yaml."""

import hashlib
import os
import re
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML

from kneelab.errors import InputError
from kneelab.params import read_yaml
from kneelab.workflow.layout import DEFAULT_STUDY, Layout

PUBLIC_FOLDER = "data/public/study"
_TRUTH = "data/${study}/truth"
_PUBLIC_DATA = {
    "desc": "Adapt the downloaded public sets into a study folder",
    "cmd": "kneelab _adapt",
    "deps": ["data/public/downloads", "data/public/code/adapt.txt"],
    "outs": ["${folder}"],
}
_SIMULATOR_CHECK = {
    "desc": "The simulator beside the real recordings",
    "cmd": "kneelab _stage 90_simulator_check ${study}",
    "deps": [
        "data/public/code/90_simulator_check.txt",
        *(f"data/public/derived/{name}" for name in ("about", "roster", "imu", "angles", "gait")),
    ],
    "params": ["simulation", "preprocess", "angle", "gait"],
    "outs": ["data/public/chapters/90_simulator_check"],
}


def derive(root: Path, study: str, folder: str) -> dict[str, Any]:
    stages = read_yaml(root / "dvc.yaml")["stages"]
    del stages["simulate"]
    for stage in stages.values():
        stage["deps"] = [path for path in stage["deps"] if path != _TRUTH]
    if study == "public":
        stages |= {"adapt": _PUBLIC_DATA, "90_simulator_check": _SIMULATOR_CHECK}
    stages = {name: {**stage, "wdir": "../.."} for name, stage in stages.items()}
    return {"vars": [{"study": study, "folder": folder}], "stages": stages}


def write(layout: Layout, folder: str) -> None:
    yaml = YAML()
    yaml.width = 200
    layout.pipeline_file.parent.mkdir(parents=True, exist_ok=True)
    with layout.pipeline_file.open("w", encoding="utf-8", newline="\n") as file:
        file.write("# Written by `kneelab run` from the project's dvc.yaml. Edit that one.\n")
        yaml.dump(derive(layout.root, layout.study, folder), file)


def layout_for(root: Path, folder: Path) -> tuple[Layout, str]:
    """Name a user's study after its folder, without taking another study's name."""
    folder = folder.resolve()
    path = (folder.relative_to(root) if folder.is_relative_to(root) else folder).as_posix()
    name = re.sub(r"[^a-z0-9]+", "-", folder.name.lower()).strip("-") or "study"
    layout = Layout(root, name)
    taken = name in (DEFAULT_STUDY, "public") or folder.is_relative_to(layout.data)
    if taken or (layout.pipeline_file.exists() and layout.folder != folder):
        layout = Layout(root, f"{name}-{hashlib.sha256(path.encode()).hexdigest()[:6]}")
    return layout, path


def reproduce(layout: Layout) -> bool:
    """`dvc repro`, with this environment first on the PATH whether or not it is activated."""
    if not (layout.root / ".git").exists():
        raise InputError("DVC needs a git repository. Run `git init` here, or clone the project.")
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ.get("PATH", "")])
    command = [sys.executable, "-m", "dvc", "repro", str(layout.pipeline_file)]
    environment = {**os.environ, "PATH": path, "DVC_NO_ANALYTICS": "1"}
    return subprocess.run(command, cwd=layout.root, env=environment, check=False).returncode == 0
