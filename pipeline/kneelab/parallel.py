"""Independent jobs, on this machine's cores or on a Dask cluster.

Where they run is no scientific choice. So it comes from the environment, which DVC does not watch.
"""

import multiprocessing
import os
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from threading import Thread
from typing import Any

from threadpoolctl import threadpool_limits

from kneelab.errors import InputError, WorkerDied

SCHEDULER, WORKERS = "KNEELAB_SCHEDULER", "KNEELAB_WORKERS"
Work = Callable[[Any], Any]
_BATCHES_PER_WORKER = 12
_DIED = (
    "a worker died, most likely for lack of memory. Try fewer, with --workers. "
    "Finished work is kept, so run it again."
)
# A forked worker starts at once, with its parent's imports and data. Only Linux does that safely.
_CAN_FORK = sys.platform == "linux"
_INHERITED: list[Callable[[], list[Any]]] = []  # in a forked worker


def _batch(function: Work, items: Sequence[Any]) -> list[Any]:
    # Sums over several threads round differently, and results must not depend on the machine's size.
    with threadpool_limits(1):
        return [function(item) for item in items]


def _batches(items: Sequence[Any], workers: int) -> list[Sequence[Any]]:
    size = -(-len(items) // (workers * _BATCHES_PER_WORKER))
    return [items[start : start + size] for start in range(0, len(items), size)]


def connect(address: str) -> Any:
    try:
        from distributed import Client

        return Client(address, timeout=10, set_as_default=False)
    except ImportError:
        raise InputError(
            "a cluster needs Dask. Install it with `pip install distributed`."
        ) from None
    except (OSError, ValueError) as error:
        raise InputError(f"no Dask scheduler answers at {address}.") from error


def _workers() -> int:
    from joblib import cpu_count

    chosen = os.environ.get(WORKERS) or str(cpu_count())
    if not chosen.isdecimal() or not int(chosen):
        raise InputError(f"{WORKERS} is '{chosen}', and must be a number of cores.")
    return int(chosen)


def _inherit(work: Work, batches: list[Sequence[Any]]) -> None:
    def end_with_parent() -> None:
        parent = multiprocessing.parent_process()
        assert parent
        parent.join()
        os._exit(1)

    # A kernel's own streams belong to threads that were not copied.
    sys.stdout, sys.stderr = sys.__stdout__, sys.__stderr__
    Thread(target=end_with_parent, daemon=True).start()
    _INHERITED[:] = [partial(work, batch) for batch in batches]


def _inherited(place: int) -> list[Any]:
    return _INHERITED[place]()


def _on_cores(work: Work, batches: list[Sequence[Any]], workers: int) -> list[list[Any]]:
    if not _CAN_FORK:
        from joblib import Parallel, delayed

        return Parallel(workers, max_nbytes=None)(map(delayed(work), batches))
    with ProcessPoolExecutor(
        workers, multiprocessing.get_context("fork"), _inherit, (work, batches)
    ) as pool:
        return list(pool.map(_inherited, range(len(batches))))


def _on_cluster(client: Any, work: Work, batches: list[Sequence[Any]]) -> list[list[Any]]:
    from distributed import KilledWorker

    try:
        return client.gather([client.submit(work, tuple(batch), pure=False) for batch in batches])
    except KilledWorker:  # Dask gave the job to other workers first, and they died too.
        raise WorkerDied(_DIED) from None


def spread(function: Work, items: Sequence[Any], serial_below: int = 2) -> list[Any]:
    """The results, in order. Fewer than `serial_below` jobs are not worth starting workers from cold."""
    workers, work = min(_workers(), len(items)), partial(_batch, function)
    if items and (address := os.environ.get(SCHEDULER)):
        with connect(address) as client:
            batches = _batches(items, max(sum(client.nthreads().values()), 1))
            done = _on_cluster(client, work, batches)
    elif workers > 1 and (_CAN_FORK or len(items) >= serial_below):
        try:
            done = _on_cores(work, _batches(items, workers), workers)
        except BrokenExecutor:
            raise WorkerDied(_DIED) from None
    else:
        done = [work(items)]
    return [result for batch in done for result in batch]


def _two_threads() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(1 if _INHERITED else min(_workers(), 2))


def two_at_a_time(function: Work, items: Iterable[Any]) -> Iterator[Any]:
    """`map` on two threads, which never runs far ahead. So few results wait in memory."""
    with _two_threads() as pool:
        waiting: deque[Future[Any]] = deque()
        for item in items:
            waiting.append(pool.submit(function, item))
            if len(waiting) > 2:
                yield waiting.popleft().result()
        while waiting:
            yield waiting.popleft().result()


def on_two_threads(function: Callable[..., Any], *arguments: Iterable[Any]) -> list[Any]:
    """`map`, for a thigh and a shank, say. Compiled code runs on both at once."""
    with _two_threads() as pool:
        return list(pool.map(function, *arguments))
