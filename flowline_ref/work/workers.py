"""The runner behind the commands and the API.

Jobs go forward in slices of about a second. Between slices a job is back in this process, which
is what lets one mechanism show progress, save checkpoints and survive the loss of a remote worker.
"""

import time
from collections.abc import Generator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from typing import Generic

from flowline_ref.files.checkpoint import Checkpoint
from flowline_ref.jobs.engine import Engine, EngineError, cost_of_run, reference_engine
from flowline_ref.jobs.job import AnyJob
from flowline_ref.model import checks
from flowline_ref.model.scenario import Horizon, Scenario
from flowline_ref.model.sources import Streams
from flowline_ref.oracle.client import ExternalEngine
from flowline_ref.real.models import cost_per_unit
from flowline_ref.work.pool import local_pool
from flowline_ref.work.sending import can_be_sent, sent

SLICE_SECONDS = 1.0
TOO_LITTLE_TO_SHARE = 30_000  # in the measure of cost_of_run: about a quarter of a second


class Monitor:
    """Hears how a batch of jobs is going. `begin` may refuse it by raising a ValueError."""

    def begin(self, cpu_seconds: float, workers: int) -> None: ...

    def update(self, share_done: float) -> None: ...

    def end(self) -> None: ...


@dataclass
class Workers:
    """With an `executor`, `count` only serves the estimate of time."""

    count: int = 1
    executor: Executor | None = None
    engine: Engine = reference_engine
    checkpoint: Checkpoint | None = None
    monitor: Monitor | None = None
    engine_name: str = "flowline_ref"
    batches: int = 0

    def __post_init__(self) -> None:
        self.count = checks.whole("jobs", self.count, 1, 1024)

    def __call__(self, jobs: Sequence[AnyJob]) -> list[AnyJob]:
        self.batches += 1
        batch = _Batch(list(jobs), self.batches, self.checkpoint)
        waiting = {index: job for index, job in enumerate(batch.jobs) if not job.finished}
        cost, count = batch.remaining_cost, min(self.count, len(waiting))
        is_small = cost < TOO_LITTLE_TO_SHARE
        monitor = Monitor() if self.monitor is None or is_small else self.monitor
        if monitor is self.monitor:
            self.announce(cost, jobs[0].scenario, count)
        with ExitStack() as stack:
            stack.callback(monitor.end)
            if self.checkpoint and waiting:
                self.checkpoint.save()
                stack.callback(self.checkpoint.save)
            executor, engine = self.executor, self.engine
            if executor is None and count > 1 and not is_small and can_be_sent(engine):
                if isinstance(self.engine, ExternalEngine):
                    self.engine.close()  # a fork beside its threads could inherit a held lock
                engine = stack.enter_context(sent(engine))
                executor = stack.enter_context(local_pool(count))
            if executor is None:
                slices = _slices_here(waiting, engine)
            else:
                slices = _slices_on(executor, waiting, engine, executor is self.executor)
            for index, job in stack.enter_context(closing(slices)):
                batch.record(index, job)
                monitor.update(1 - batch.remaining_cost / cost)
        return batch.jobs

    def announce(self, cost: float, scenario: Scenario, workers: int) -> None:
        """Tell the monitor how long so much work will take, by timing about 5,000 failures."""
        units = 5000 / max(cost_per_unit(scenario.line), 1e-6)
        pilot = replace(scenario, horizon=Horizon(units=max(units, checks.SMALLEST)))
        for _ in range(2):  # the first may include the start of an engine
            started = time.perf_counter()
            self.engine(pilot, Streams(), 1)
        if self.monitor:
            seconds = (time.perf_counter() - started) / cost_of_run(pilot) * cost
            self.monitor.begin(seconds, min(workers, self.count))


class _Batch(Generic[AnyJob]):
    """The latest state of each job. A job's key in the checkpoint is its batch and its place."""

    def __init__(self, jobs: list[AnyJob], number: int, checkpoint: Checkpoint | None) -> None:
        self.jobs, self.checkpoint = jobs, checkpoint
        self.keys = [f"{number}.{place}" for place in range(1, len(jobs) + 1)]
        for key, job in zip(self.keys, jobs, strict=True):
            if checkpoint and key in checkpoint.jobs:
                job.restore(checkpoint.jobs[key])
        self.costs = [job.remaining_cost for job in jobs]

    @property
    def remaining_cost(self) -> float:
        return sum(self.costs)

    def record(self, index: int, job: AnyJob) -> None:
        self.jobs[index], self.costs[index] = job, job.remaining_cost
        if self.checkpoint:
            self.checkpoint.jobs[self.keys[index]] = job.save()
            self.checkpoint.save_if_due()


def work_a_slice(job: AnyJob, engine: Engine, seconds: float) -> AnyJob:
    deadline = time.monotonic() + seconds
    job.advance(engine)
    while not job.finished and time.monotonic() < deadline:
        job.advance(engine)
    return job


def _slices_here(jobs: dict[int, AnyJob], engine: Engine) -> Generator[tuple[int, AnyJob]]:
    for index, job in jobs.items():
        while not job.finished:
            yield index, work_a_slice(job, engine, SLICE_SECONDS)


def _slices_on(
    executor: Executor, jobs: dict[int, AnyJob], engine: Engine, cancel: bool
) -> Generator[tuple[int, AnyJob]]:
    """Each job's next slice joins the back of the queue, so all workers stay busy to the end.

    With `cancel`, a failure withdraws the queued slices; our own pool is killed instead.
    """
    running: dict[Future[AnyJob], int] = {}

    def submit(index: int, job: AnyJob) -> None:
        running[executor.submit(work_a_slice, job, engine, SLICE_SECONDS)] = index

    try:
        for index, job in jobs.items():
            submit(index, job)
        while running:
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                index, job = running.pop(future), _outcome(future)
                yield index, job
                if not job.finished:
                    submit(index, job)
    except BrokenExecutor:
        raise EngineError("a worker process died; was it killed, or out of memory?") from None
    finally:
        for future in running if cancel else ():
            future.cancel()


def _outcome(future: Future[AnyJob]) -> AnyJob:
    try:
        return future.result()
    except (ValueError, EngineError, BrokenExecutor):
        raise
    except Exception as error:  # an executor's own kinds of failure, such as a lost scheduler
        raise EngineError(f"a worker failed: {error!r}") from error
