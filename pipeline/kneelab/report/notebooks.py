"""An executed notebook as a web page that needs no network, equations included."""

import shutil
from pathlib import Path
from typing import Any

import nbformat
from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from kneelab.report import pages


def _mathml(latex: str, options: dict[str, Any]) -> str:
    return convert(latex, display="block" if options["display_mode"] else "inline")


_MARKDOWN = MarkdownIt().enable("table").use(dollarmath_plugin, renderer=_mathml)
_CODE = HtmlFormatter(cssclass="code", style="friendly")


def heading(notebook: Path) -> str:
    return nbformat.read(notebook, as_version=4).cells[0].source.splitlines()[0].lstrip("# ")


def lead(notebook: Path) -> list[str]:
    """The paragraphs under its heading, as plain text."""
    opening = nbformat.read(notebook, as_version=4).cells[0].source
    paragraphs = [
        token.children or [] for token in _MARKDOWN.parse(opening) if token.type == "inline"
    ]
    return [
        "".join(" " if part.type == "softbreak" else part.content for part in parts)
        for parts in paragraphs[1:]
    ]


def export(executed: Path, target: Path, about: dict[str, Any]) -> None:
    """Write `target`, and the notebook itself beside it."""
    cells = nbformat.read(executed, as_version=4).cells
    for cell in cells:
        is_code = cell.cell_type == "code"
        cell.html = (
            highlight(cell.source, PythonLexer(), _CODE)
            if is_code
            else _MARKDOWN.render(cell.source)
        )
    source, code_style = target.with_suffix(".ipynb"), _CODE.get_style_defs(".code")
    pages.write(
        target,
        "notebook.html",
        title=heading(executed),
        cells=cells,
        about=about,
        source=source.name,
        code_style=code_style,
    )
    if executed != source:
        shutil.copyfile(executed, source)
