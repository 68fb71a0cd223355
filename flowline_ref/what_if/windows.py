"""A run's output in windows of time that open all along it (spec chapter 11)."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from heapq import merge
from itertools import count, pairwise

from flowline_ref.jobs.engine import Engine, cost_of_run
from flowline_ref.model import checks
from flowline_ref.model.scenario import Horizon, Scenario
from flowline_ref.model.sources import Streams
from flowline_ref.real.models import new_run
from flowline_ref.real.parts import PartsRun
from flowline_ref.theory.ceilings import ceiling

WINDOWS = 1000  # a run, if the line ran at its ceiling
GOLDEN_RATIO = (5**0.5 - 1) / 2  # its multiples spread evenly between whole numbers

Point = tuple[float, float]  # a time, and the output by then


@dataclass
class Windows:
    """The job of one run. A window counts if it opens within the horizon, wherever it closes."""

    scenario: Scenario
    streams: Streams
    length: float
    outputs: list[float] | None = None

    @property
    def stride(self) -> float:
        """The mean time from one window's opening to the next's."""
        pace = ceiling(self.scenario.line, self.scenario.design.repairmen)
        return self.scenario.horizon.length / pace / WINDOWS

    @property
    def finished(self) -> bool:
        return self.outputs is not None

    @property
    def remaining_cost(self) -> float:
        return 0.0 if self.finished else cost_of_run(self.scenario)

    def advance(self, engine: Engine) -> None:
        self.outputs = [float(f"{output:.9g}") for output in self._outputs()]  # past rounding

    def save(self) -> list[float] | None:
        return self.outputs

    def restore(self, saved: list[float] | None) -> None:
        self.outputs = saved

    def _outputs(self) -> Iterator[float]:
        horizon, stride = self.scenario.horizon, self.stride
        curve = _Curve(self.scenario, self.streams)
        start, last = curve.time_of(horizon.warm_up), horizon.warm_up + horizon.length
        openings = ((start + steps * stride, True) for steps in self._steps())
        closings = ((start + steps * stride + self.length, False) for steps in self._steps())
        opened: deque[float] = deque()
        for time, is_opening in merge(openings, closings):
            made = curve.made_by(time)
            if not is_opening:
                yield made - opened.popleft()
            elif made < last:
                opened.append(made)
            if made >= last and not opened:
                return

    def _steps(self) -> Iterator[float]:
        """One point in each, at a place that varies, so that no rhythm of the line is followed."""
        offset = self.streams.replication * 2**0.5
        return (k + (offset + (k + 1) * GOLDEN_RATIO) % 1 for k in count())


class _Curve:
    """The output of an endless run against time. It can only be read forwards."""

    def __init__(self, scenario: Scenario, streams: Streams) -> None:
        endless = replace(scenario, horizon=Horizon(time=checks.LARGEST))
        self._pieces = pairwise(_corners(endless, streams))
        self._start = self._end = (0.0, 0.0)

    def made_by(self, time: float) -> float:
        while self._end[0] <= time:
            self._start, self._end = next(self._pieces)
        (start, before), (end, after) = self._start, self._end
        return before + (after - before) * (time - start) / (end - start)

    def time_of(self, output: float) -> float:
        while self._end[1] <= output:
            self._start, self._end = next(self._pieces)
        (start, before), (end, after) = self._start, self._end
        return start + (end - start) * (output - before) / (after - before)


def _corners(scenario: Scenario, streams: Streams) -> Iterator[Point]:
    """Between two of them the output is a straight line. A whole part is a step."""
    run, made = new_run(scenario, streams), 0
    yield 0.0, 0.0
    while not run.finished:
        run.step()
        if not isinstance(run, PartsRun):
            yield run.now, run.buffers[-1].level_at(run.now)
        elif run.stages[-1].made > made:
            yield run.now, made
            made += 1
            yield run.now, made
    raise ValueError(f"these shifts would take over {checks.LARGEST:g} units of time")
