"""Independent jobs, on this machine's cores or on a Dask cluster.

Where they run is no scientific choice. So it comes from the environment, which DVC does not watch.
"""

import os
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from joblib import Parallel, cpu_count, delayed
from threadpoolctl import threadpool_limits

from kneelab.errors import InputError

SCHEDULER, WORKERS = "KNEELAB_SCHEDULER", "KNEELAB_WORKERS"
_BATCHES_PER_WORKER = 6


def _batch(function: Callable[[Any], Any], items: Sequence[Any]) -> list[Any]:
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


def spread(
    function: Callable[[Any], Any], items: Sequence[Any], serial_below: int = 2
) -> list[Any]:
    """The results, in order. Fewer than `serial_below` jobs are not worth starting workers for."""
    workers, work = int(os.environ.get(WORKERS) or cpu_count()), partial(_batch, function)
    if items and (address := os.environ.get(SCHEDULER)):
        with connect(address) as client:
            batches = _batches(items, max(sum(client.nthreads().values()), 1))
            # Dask gives the jobs of a worker that dies to the others.
            done = client.gather(
                [client.submit(work, tuple(batch), pure=False) for batch in batches]
            )
    elif workers > 1 and len(items) >= serial_below:
        done = Parallel(workers, max_nbytes=None)(
            delayed(work)(batch) for batch in _batches(items, workers)
        )
    else:
        done = [work(items)]
    return [result for batch in done for result in batch]
