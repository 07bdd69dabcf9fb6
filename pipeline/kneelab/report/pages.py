"""Fill the templates. No page asks anything of a network."""

from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, select_autoescape

from kneelab.errors import printable

_TEMPLATES = Environment(
    loader=PackageLoader("kneelab.report"),
    autoescape=select_autoescape(["html"]),
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)


def render(template: str, **values: Any) -> str:
    return printable(_TEMPLATES.get_template(template).render(**values))


def write(path: Path, template: str, **values: Any) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.draft")
    draft.write_text(render(template, **values), encoding="utf-8", newline="\n")
    draft.replace(path)
