"""Put small errors into the code with mutmut, and count those that the exact tests catch.

`make mutants` runs this. It works on a copy, in `.mutants/`, and lists each part's survivors there.
A second run tries only the survivors and the changed functions. Delete a part's folder to try all.
"""

import ast
import json
import os
import shutil
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from itertools import takewhile
from operator import eq
from pathlib import Path

ROOT = Path(__file__).parents[1]
PACKAGE = ROOT / "pipeline" / "kneelab"
# A part's modules are tried against its own tests/PART/test_exact_*.py alone.
PARTS = {
    "stats": ["*"],
    "validation": ["**/*"],
    "angle": ["published", "fusion", "hinge"],
    "gait": ["published", "kneepad", "screen", "wavelets"],
    "stretch": ["published", "events", "validation"],
    "tracking": ["marg", "nine_axes"],
    "physiology": ["skin", "sweeps", "cole"],
}
_NOT_PUBLISHED = {"nine_axes": ["_fused", "plain_vqf", "recommended"]}
# By the exit code of a mutant's tests. Any other code is a timeout or a crash.
_OUTCOMES = {1: "caught", 0: "survived", 33: "no test"}
_PYTEST = "--tb=no --assert=plain -p no:cacheprovider -p no:unraisableexception -p no:warnings"
_ALONE = {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "OMP_NUM_THREADS": "1"}


class _Exposed(ast.NodeTransformer):
    """The same module, without what mutmut would skip: decorators, and numbers behind a name."""

    def __init__(self, path: Path) -> None:
        self.tree = ast.parse(path.read_text(encoding="utf-8"))
        self.spared = _NOT_PUBLISHED.get(path.stem, [])
        self.numbers = {
            ast.unparse(node.targets[0]): node.value
            for node in self.tree.body
            if isinstance(node, ast.Assign)
            and type(getattr(node.value, "value", None)) in (int, float)
        }

    def visit_Name(self, node: ast.Name) -> ast.expr:
        return self.numbers.get(node.id, node) if isinstance(node.ctx, ast.Load) else node

    def visit_FunctionDef(self, node: ast.FunctionDef) -> list[ast.stmt]:
        self.generic_visit(node)
        decorators = [ast.unparse(decorator) for decorator in node.decorator_list]
        if node.name in self.spared:
            node.decorator_list = [ast.parse("lambda skipped: skipped", mode="eval").body]
        elif decorators == ["property"]:
            node.decorator_list = []
            return [node, *ast.parse(f"{node.name} = property({node.name})").body]
        elif any(decorator.startswith("njit") for decorator in decorators):
            node.decorator_list = []
        return [node]

    def __str__(self) -> str:
        return ast.unparse(self.visit(self.tree))


def _prepare(part: str, folder: Path) -> list[Path]:
    """Lays the copy out as mutmut wants it, and gives the modules to mutate."""
    modules = sorted(path for name in PARTS[part] for path in (PACKAGE / part).glob(f"{name}.py"))
    sources = [path.relative_to(PACKAGE.parent) for path in modules]
    shutil.copytree(
        PACKAGE,
        folder / "mutants" / "kneelab",
        ignore=lambda parent, names: [name for name in names if Path(parent, name) in modules],
        dirs_exist_ok=True,
    )
    shutil.copytree(ROOT / "tests", folder / "tests", dirs_exist_ok=True)
    for module, source in zip(modules, sources, strict=True):
        copy, text = folder / source, str(_Exposed(module))
        if not copy.exists() or copy.read_text(encoding="utf-8") != text:
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_text(text, encoding="utf-8")
    tests = (ROOT / "tests" / part).glob("test_exact_*.py")
    settings = {
        "source_paths": [str(source) for source in sources],
        "pytest_add_cli_args_test_selection": [str(test.relative_to(ROOT)) for test in tests],
        "pytest_add_cli_args": [*_PYTEST.split(), "-o", "pythonpath=tests"],
        "use_git_change_detection": False,
    }
    lines = [f"{name} = {json.dumps(value)}" for name, value in settings.items()]
    (folder / "pyproject.toml").write_text("\n".join(["[tool.mutmut]", *lines]))
    return [folder / "mutants" / source for source in sources]


def _forget_survivors(folder: Path) -> None:
    # With its record of the tests, mutmut would try a whole file's mutants again after any edit.
    (folder / "mutants" / "mutmut-stats.json").unlink(missing_ok=True)
    for file in folder.rglob("*.meta"):
        meta = json.loads(file.read_bytes())
        codes = meta["exit_code_by_key"]
        codes |= {name: None for name, code in codes.items() if _OUTCOMES.get(code) != "caught"}
        file.write_text(json.dumps(meta))


def _shared(first: str, second: str) -> int:
    return sum(takewhile(bool, map(eq, first, second)))


def _results(mutated: Path) -> Iterator[tuple[str, str]]:
    """Each mutant's outcome, and a line that shows what it changed."""
    lines = mutated.read_text(encoding="utf-8").splitlines()
    spans = json.loads(Path(f"{mutated}.spans").read_bytes())["spans"]

    def text(function: str) -> str:
        first, last = spans[function]
        return " ".join(" ".join(lines[first - 1 : last]).split()).partition(function)[2]

    for name, code in json.loads(Path(f"{mutated}.meta").read_bytes())["exit_code_by_key"].items():
        function, _, number = name.rpartition(".")[2].rpartition("_")
        old, new = text(f"{function}_orig"), text(f"{function}_{number}")
        start = _shared(old, new)
        end = _shared(old[start:][::-1], new[start:][::-1])
        change = f"[{old[start : len(old) - end]} → {new[start : len(new) - end]}]"
        shown = old[:start][-40:] + change + old[len(old) - end :][:20]
        yield _OUTCOMES.get(code, "timeout or crash"), f"{name}: {shown}"


def run(part: str) -> Counter[str]:
    folder = ROOT / ".mutants" / part
    mutated = _prepare(part, folder)
    _forget_survivors(folder)
    with (folder / "log.txt").open("w") as log:
        command = [sys.executable, "-m", "mutmut", "run", "--max-children", "1"]
        if subprocess.call(command, cwd=folder, env=os.environ | _ALONE, stdout=log, stderr=log):
            sys.exit(f"mutmut failed. See {log.name}.")
    results = [result for module in mutated for result in _results(module)]
    left = (f"{outcome}: {line}\n" for outcome, line in results if outcome != "caught")
    (folder / "survivors.txt").write_text("".join(left), encoding="utf-8")
    return Counter(outcome for outcome, _ in results)


def _line(name: str, counts: Counter[str]) -> str:
    each = ", ".join(f"{count} {outcome}" for outcome, count in counts.most_common())
    return f"{name}: {counts['caught'] / counts.total():.1%} of {counts.total()} mutants ({each})"


if __name__ == "__main__":
    total: Counter[str] = Counter()
    for name in sys.argv[1:] or PARTS:
        total += (counts := run(name))
        print(_line(name, counts), flush=True)
    print(_line("All", total))
