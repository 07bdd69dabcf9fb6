"""The toolkit's names load, and so do all that the released notebooks used."""

import ast
import json
from importlib import import_module
from types import ModuleType

import pytest

from kneelab._names import offered
from kneelab.project.template import FIRST_RELEASE
from kneelab.workflow.fingerprint import modules_of

RELEASED = sorted(FIRST_RELEASE.glob("notebooks/*.ipynb"))


@pytest.mark.parametrize(
    "part", ["study", "methods", "scores", "questions", "figures", "activities"]
)
def test_every_name_of_the_toolkit_loads(part):
    module = import_module(f"kneelab.toolkit.{part}")
    assert offered(module.__name__)
    for name in offered(module.__name__):
        assert name in dir(module)
        assert getattr(module, name) is not None


@pytest.mark.parametrize("notebook", RELEASED[1:], ids=lambda path: path.stem)
def test_what_a_released_notebook_imported_is_still_there(notebook):
    """If this fails, keep the name or list its new home in kneelab/_moved.py."""
    cells = json.loads(notebook.read_bytes())["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    nodes, names = list(ast.walk(ast.parse(code))), {}
    for node in nodes:
        if isinstance(node, ast.ImportFrom):
            exec(ast.unparse(node), names)
    assigned = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    for node in nodes:
        owner = getattr(node.value, "id", "") if isinstance(node, ast.Attribute) else ""
        if isinstance(names.get(owner), ModuleType) and owner not in assigned:
            assert hasattr(names[owner], node.attr), ast.unparse(node)


def test_a_former_name_is_the_same_object_and_its_code_is_watched(tmp_path):
    code = "import kneelab.scoring.gait\nfrom kneelab.orientation.iron import fit_iron"
    exec(code, names := {})
    assert names["fit_iron"] is import_module("kneelab.tracking.iron").fit_iron
    (notebook := tmp_path / "a.ipynb").write_text(
        json.dumps({"cells": [{"cell_type": "code", "source": code}]})
    )
    assert modules_of(notebook) == ["kneelab.tracking.iron", "kneelab.validation.gait"]


@pytest.mark.parametrize("module", ["kneelab.toolkit.methods", "kneelab.scoring", "kneelab"])
def test_an_unknown_name_is_an_import_error(module):
    with pytest.raises(ImportError, match="nothing"):
        exec(f"from {module} import nothing")
