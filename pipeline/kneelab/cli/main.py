"""The command line. Each command imports what it needs, so that none waits for another's code."""

import sys
from typing import Annotated

import typer

from kneelab.cli import analyze, check, example, export, init, inspect, lab, run, steps, verify
from kneelab.cli.help import Command
from kneelab.errors import NO_MEMORY, InputError, WorkerDied, printable

_EXAMPLES = {
    example: "first-visit",
    analyze: "--thigh thigh.csv --shank shank.csv --height 1.72 --out visit",
    inspect: "thigh.csv --column Ch1=acc_x_g",
    init: "pilot",
    check: "pilot",
    run: "public --workers 2",
    lab: "public --port 8890",
    verify: "pilot",
    export: "pilot pilot-bids",
}
_app = typer.Typer(
    help="Knee angle and gait from wearable sensors, as one reproducible study.",
    epilog="Start with `kneelab example`. `kneelab COMMAND --help` explains a command.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"max_content_width": 110},
)
_app.add_typer(steps.app)
for _module, _example in _EXAMPLES.items():
    _app.command(
        _module.__name__.rpartition(".")[2],
        cls=Command,
        epilog=_example,
        context_settings={"ignore_unknown_options": _module is lab},
    )(_module.command)


def _show_version(is_asked: bool) -> None:
    if is_asked:
        from importlib.metadata import version

        print(f"kneelab {version('kneelab')}")
        raise typer.Exit


@_app.callback()
def _options(
    _: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass


def main() -> None:
    for output in (sys.stdout, sys.stderr):
        # A Windows console may lack a character, and that is no reason to fail.
        getattr(output, "reconfigure", dict)(errors="replace")
    try:
        _app(prog_name="kneelab")
    except (InputError, WorkerDied) as error:
        sys.exit(printable(f"Error: {error}"))
    except MemoryError:
        sys.exit(f"Error: {NO_MEMORY}")
    except RuntimeError as error:
        if "start new thread" not in str(error):
            raise
        sys.exit(f"Error: no thread could be started, most likely because {NO_MEMORY}")
    except OSError as error:
        cause = f"{error.strerror or error}: {error.filename or 'a file'}"
        sys.exit(printable(f"Error: {cause}. Put that right, and run it again."))
