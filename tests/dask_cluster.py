"""A real Dask scheduler and two workers, each in a process of its own, on loopback."""

from contextlib import contextmanager

from distributed import LocalCluster


@contextmanager
def cluster(folder):
    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        worker_dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(folder),
    ) as running:
        yield running.scheduler_address
