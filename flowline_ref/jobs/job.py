"""What a job and a runner are."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any, Protocol, TypeVar

from flowline_ref.jobs.engine import Engine, reference_engine
from flowline_ref.model.scenario import Scenario


class Job(Protocol):
    @property
    def scenario(self) -> Scenario:
        """A run that is typical of it."""

    @property
    def finished(self) -> bool: ...

    @property
    def remaining_cost(self) -> float: ...

    def advance(self, engine: Engine) -> None: ...

    def save(self) -> Any:
        """Its progress, as JSON data."""

    def restore(self, saved: Any) -> None: ...


AnyJob = TypeVar("AnyJob", bound=Job)


class Runner(Protocol):
    def __call__(self, jobs: Sequence[AnyJob]) -> list[AnyJob]: ...


def run_here(jobs: Sequence[AnyJob]) -> list[AnyJob]:
    """The plainest runner: one job after another, on the reference engine."""
    for job in jobs:
        while not job.finished:
            job.advance(reference_engine)
    return list(jobs)


# As JSON data, all that decides a command's result except its line and its engine.
Settings = dict[str, object]


def settings_of(command: str, *requests: Any) -> Settings:
    """The fields of these dataclasses."""
    fields = {name: value for each in requests for name, value in asdict(each).items()}
    return {"command": command} | {name: value for name, value in fields.items() if name != "line"}
