"""Executors: worker processes on this machine, or a Dask cluster."""

import multiprocessing
import os
import signal
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager
from multiprocessing.process import BaseProcess
from threading import Thread

from flowline_ref.jobs.engine import EngineError


def usable_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


@contextmanager
def local_pool(workers: int) -> Iterator[Executor]:
    """Processes that leave Ctrl-C to their parent, and never outlive it."""
    with ProcessPoolExecutor(workers, initializer=_prepare_worker) as pool:
        try:
            yield pool
        except BaseException:
            # Before Python 3.14 there is no public way to stop a task that has begun.
            for process in list(pool._processes.values()):
                process.kill()
            raise


def _prepare_worker() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    Thread(target=_exit_after, args=[multiprocessing.parent_process()], daemon=True).start()


def _exit_after(parent: BaseProcess) -> None:
    parent.join()
    os._exit(1)


@contextmanager
def dask_executor(address: str) -> Iterator[tuple[Executor, int]]:
    """The cluster behind a scheduler, and how many workers it has now."""
    try:
        from distributed import Client
    except ImportError:
        raise ValueError("a Dask scheduler needs the extra: pip install '.[dask]'") from None
    try:
        client = Client(address, timeout=10, set_as_default=False)
    except OSError:
        raise EngineError(f"no Dask scheduler answers at {address}") from None
    with client:
        yield client.get_executor(pure=False), len(client.nthreads())
