"""Turning a caller's choices of cores, engine and checkpoint into a runner."""

import os
from collections.abc import Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, fields
from pathlib import Path

from flowline_ref.files.checkpoint import Checkpoint
from flowline_ref.files.results import plain
from flowline_ref.jobs.engine import LocalEngine, reference_engine
from flowline_ref.jobs.job import Settings
from flowline_ref.model.line import Line, Machine
from flowline_ref.oracle.client import ExternalEngine
from flowline_ref.oracle.conformance import vet
from flowline_ref.real.line import RealLine
from flowline_ref.real.workstation import Workstation
from flowline_ref.work.sending import can_be_pickled
from flowline_ref.work.workers import Monitor, Workers

FilePath = str | os.PathLike[str]


@contextmanager
def open_workers(
    line: Line,
    settings: Settings,
    jobs: int = 1,
    executor: Executor | None = None,
    engine: str | None = None,
    checkpoint: FilePath | None = None,
    monitor: Monitor | None = None,
    local: LocalEngine = reference_engine,
) -> Iterator[Workers]:
    """`settings` is all else that decides the result: a checkpoint must have been made with it.

    `local` makes the runs unless there is an outside `engine`.
    """
    if engine is not None and not line.is_plain:
        raise ValueError(
            "an engine knows only the paper's model, so it cannot run parallel machines, scrap, "
            "causes of stops, service or whole parts: leave the engine out"
        )
    if local != reference_engine:
        _check_own_rules(local, executor, engine, checkpoint)
    workers = Workers(jobs, executor, local, monitor=monitor)
    if checkpoint is not None:
        own = {"line": _line_settings(line), "engine": engine}
        workers.checkpoint = Checkpoint(Path(checkpoint), settings | own)
    with ExitStack() as stack:
        if engine is not None:
            workers.engine_name = vet(engine, needs_distributions=not line.is_exponential)
            workers.engine = external = ExternalEngine(engine)
            stack.callback(external.close)
        yield workers


def _check_own_rules(
    local: LocalEngine, executor: Executor | None, engine: str | None, checkpoint: FilePath | None
) -> None:
    own = "a repair rule, station or crew of your own"
    if engine is not None:
        raise ValueError(f"an engine knows only the paper's model, so it cannot follow {own}")
    if checkpoint is not None:
        raise ValueError(
            f"a checkpoint cannot record {own}, so it could resume under another: leave it out"
        )
    if isinstance(executor, ProcessPoolExecutor) and not can_be_pickled(local):
        raise ValueError(
            f"this executor cannot be sent {own} unless it is defined at the top of a module: "
            "do that, or use jobs= in place of the executor"
        )


def _line_settings(line: Line) -> object:
    """All that decides its results, which the machines' names do not."""
    if not isinstance(line, RealLine):
        return [_numbers(machine) for machine in line]
    derived = [field.name for field in fields(Workstation) if not field.init]
    stations = [
        {name: value for name, value in asdict(station).items() if name not in ("name", *derived)}
        for station in line
    ]
    return {"model": line.model, "stations": plain(stations)}


def _numbers(machine: Machine) -> list[float | str]:
    shapes: list[float | str] = [
        machine.uptime.name,
        machine.uptime.cv,
        machine.repair.name,
        machine.repair.cv,
    ]
    return [machine.rate, machine.failure_rate, machine.repair_rate, *shapes]
