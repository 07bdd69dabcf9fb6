"""DVC does not follow imports, so this lists and hashes the code that each stage uses."""

import ast
import hashlib
import json
import re
from collections.abc import Iterable
from pathlib import Path

from kneelab import _HOMES
from kneelab.workflow.layout import Layout

_PACKAGE = Path(__file__).parents[1]
_RUNNER = "kneelab.workflow.execute"
_COMMANDS = {"simulate": "kneelab.simulate.study", "adapt": "kneelab.datasets.study"}
_MAGIC = re.compile(r"^\s*[%!].*$", re.MULTILINE)


def _imports(source: str) -> set[str]:
    names = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            names |= {str(node.module), *(f"{node.module}.{alias.name}" for alias in node.names)}
        elif isinstance(node, ast.Attribute) and getattr(node.value, "id", "") == "kneelab":
            names.add(f"kneelab.{node.attr}")
    inside = {name.removeprefix("kneelab.") for name in names if name.startswith("kneelab.")}
    return {f"kneelab.{_HOMES.get(name, name)}" for name in inside}


def code_used(modules: Iterable[str]) -> list[Path]:
    """These modules, all that they import from the package, and the templates beside them."""
    found: set[Path] = set()
    waiting = list(modules)
    while waiting:
        path = _PACKAGE.joinpath(*waiting.pop().split(".")[1:]).with_suffix(".py")
        if path.is_file() and path not in found:
            found.add(path)
            waiting += _imports(path.read_text(encoding="utf-8"))
    templates = {file for path in found for file in path.parent.glob("templates/*")}
    return sorted(found | templates)


def _line(name: str, text: str) -> str:
    return f"{hashlib.sha256(text.encode()).hexdigest()[:16]}  {name}\n"


def _listing(modules: Iterable[str]) -> str:
    return "".join(
        _line(path.relative_to(_PACKAGE.parent).as_posix(), path.read_text(encoding="utf-8"))
        for path in code_used(modules)
    )


def write_fingerprints(layout: Layout) -> None:
    """A file for each stage. A notebook's outputs are left out, so trying one by hand is free."""
    listings = {name: _listing([module]) for name, module in _COMMANDS.items()}
    for path in (layout.root / "notebooks").glob("*.ipynb"):
        notebook = json.loads(path.read_text(encoding="utf-8"))
        cells = [(cell["cell_type"], "".join(cell["source"])) for cell in notebook["cells"]]
        code = _MAGIC.sub("", "\n".join(source for kind, source in cells if kind == "code"))
        try:
            modules = _imports(code)
        except SyntaxError:
            modules = set()  # Running the notebook will show where.
        listings[path.stem] = _line(path.name, repr(cells)) + _listing([_RUNNER, *modules])
    (layout.data / "code").mkdir(parents=True, exist_ok=True)
    for name, listing in listings.items():
        (layout.data / "code" / f"{name}.txt").write_text(listing, encoding="utf-8", newline="\n")
