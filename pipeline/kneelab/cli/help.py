"""Help that names no Python type, and ends with an example."""

from typing import Any

from typer.core import TyperCommand


def _row(parameter: Any) -> tuple[str, str]:
    name, words = parameter.opts[-1], parameter.help or ""
    if parameter.param_type_name == "argument":
        return (parameter.metavar or name).upper(), words
    value = "" if parameter.is_flag else parameter.metavar or name.rpartition("-")[2].upper()
    return f"{name} {value}".strip(), words + " Required." * parameter.required


class Command(TyperCommand):
    """Its `epilog` is the example."""

    def format_options(self, context: Any, formatter: Any) -> None:
        for title, kind in (("Arguments", "argument"), ("Options", "option")):
            if rows := [
                _row(own) for own in self.get_params(context) if own.param_type_name == kind
            ]:
                with formatter.section(title):
                    formatter.write_dl(rows)

    def format_epilog(self, context: Any, formatter: Any) -> None:
        with formatter.section("Example"):
            formatter.write(f"  kneelab {context.info_name} {self.epilog}\n")
