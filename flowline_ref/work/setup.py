"""Turning a caller's choices of cores, engine and checkpoint into a runner."""

import os
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from flowline_ref.files.checkpoint import Checkpoint
from flowline_ref.model.line import Line, Machine
from flowline_ref.oracle.client import ExternalEngine
from flowline_ref.oracle.conformance import vet
from flowline_ref.work.workers import Monitor, Workers

FilePath = str | os.PathLike[str]


@contextmanager
def open_workers(
    line: Line,
    settings: dict[str, Any],
    jobs: int = 1,
    executor: Executor | None = None,
    engine: str | None = None,
    checkpoint: FilePath | None = None,
    monitor: Monitor | None = None,
) -> Iterator[Workers]:
    """`settings` is all else that decides the result: a checkpoint must have been made with it."""
    workers = Workers(jobs, executor, monitor=monitor)
    if checkpoint is not None:
        own = {"line": [_numbers(machine) for machine in line], "engine": engine}
        workers.checkpoint = Checkpoint(Path(checkpoint), settings | own)
    with ExitStack() as stack:
        if engine is not None:
            workers.engine_name = vet(engine, needs_distributions=not line.is_exponential)
            workers.engine = external = ExternalEngine(engine)
            stack.callback(external.close)
        yield workers


def _numbers(machine: Machine) -> list[Any]:
    shapes = [machine.uptime.name, machine.uptime.cv, machine.repair.name, machine.repair.cv]
    return [machine.rate, machine.failure_rate, machine.repair_rate, *shapes]
