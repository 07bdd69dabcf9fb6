"""The errors that users are meant to see."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches

NO_MEMORY = (
    "there is not enough memory. Close other programs, split a long recording, "
    "or give `kneelab run` fewer --workers."
)

# Ends every warning that claims a repair.
CORRECTED = "This was corrected."


class InputError(ValueError):
    """A file, parameter or recording cannot be used. The message says which, and why."""

    def _render_traceback_(self) -> list[str]:
        """A notebook shows the message alone, as the command line does."""
        return [str(self)]


class WorkerDied(RuntimeError):
    """No `InputError`, because that would exclude a trial and let the stage go on."""


def cause_of_death(status: int) -> str:
    """From a process's exit status. Signal N gives -N, or 128 + N through a shell."""
    if status in (-9, 137):
        cause = f"was killed, most likely because {NO_MEMORY}"
    elif status < 0 or 128 < status < 160:
        cause = f"crashed or was stopped (signal {abs(status) % 128})."
    else:
        cause = f"ended early, with status {status}."
    return f"{cause} Finished work is kept, so run it again."


def printable(text: str) -> str:
    """A byte of a file's name that is not UTF-8 cannot be written as text, so it becomes `\\xe9`."""
    return re.sub("[\ud800-\udfff]", lambda byte: f"\\x{ord(byte[0]) & 0xFF:02x}", text)


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """The nearest valid spelling, or else all of them."""
    choices = sorted(choices)
    close = get_close_matches(word, choices, n=1)
    return f"Did you mean '{close[0]}'?" if close else f"Choose from: {', '.join(choices)}."


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put the file's name in front of any complaint about it."""
    try:
        yield
    except InputError as error:
        raise InputError(printable(f"{source}: {error}")) from error
