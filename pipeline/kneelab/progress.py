"""Progress of work that may take long. It says nothing in the first seconds."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from threading import Event, Thread

_QUIET_S = 3.0
# A terminal's line is written over. A log gets a new one, so it gets fewer.
_TERMINAL_S, _LOG_S = 0.5, 5.0


@dataclass
class Progress:
    what: str = "Starting"
    total: float = 0.0
    done: float = 0.0

    def begin(self, what: str, total: float = 0.0) -> None:
        self.what, self.total, self.done = what, total, 0.0

    def __str__(self) -> str:
        return (
            f"{self.what}: {min(self.done / self.total, 1):.0%}"
            if self.total
            else f"{self.what} ..."
        )


@contextmanager
def shown_progress() -> Iterator[Progress]:
    progress, ended = Progress(), Event()
    is_terminal = bool(sys.stderr and sys.stderr.isatty())

    def show() -> None:
        wait_s, width = _QUIET_S, 0
        while not ended.wait(wait_s):
            width, wait_s = (
                max(width, len(line := str(progress))),
                _TERMINAL_S if is_terminal else _LOG_S,
            )
            print(line.ljust(width), end="\r" if is_terminal else "\n", file=sys.stderr, flush=True)
        if is_terminal and width:
            print(" " * width, end="\r", file=sys.stderr, flush=True)

    (thread := Thread(target=show, daemon=True)).start()
    try:
        yield progress
    finally:
        ended.set()
        thread.join()
