"""Runs with their measures, and the measures of a blend."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import fsum
from typing import Any, cast

from flowline_ref.estimation.blend import Blend
from flowline_ref.jobs.engine import Engine, LocalEngine, following, reference_engine
from flowline_ref.jobs.runs import Runs
from flowline_ref.observation.measures import Observation
from flowline_ref.real.models import observe


@dataclass
class ObservedRuns(Runs):
    """Runs with their measures, which an outside engine cannot give."""

    observations: list[Observation] = field(default_factory=list)

    def advance(self, engine: Engine) -> None:
        local = engine if isinstance(engine, LocalEngine) else reference_engine
        run = local.simulator(self.scenario, following(self.first, len(self.observations)))
        self.restore([*self.observations, observe(run)])

    def save(self) -> list[Any]:
        return self.observations

    def restore(self, saved: list[Any]) -> None:
        self.observations = list(saved)
        self.throughputs = [observation["throughput"] for observation in self.observations]


def blended(blend: Blend, by_part: Sequence[Observation]) -> Observation:
    """One run's totals for the line itself, from those of its parts."""
    weights = [part.weight for part in blend.parts]
    totals = {name: _weighted(weights, [dict(run)[name] for run in by_part]) for name in by_part[0]}
    run = cast(Observation, totals)
    # A buffer that was cut down holds the rest of its slots as often as it is full and not empty.
    sizes = zip(blend.scenario.design.buffers, blend.parts[0].scenario.design.buffers, strict=True)
    for index, (size, simulated) in enumerate(sizes):
        full, empty = run["full_times"][index], run["empty_times"][index]
        share = full / (full + empty) if full + empty else 0.5
        run["level_areas"][index] += (size - simulated) * share * run["duration"]
    return run


def _weighted(weights: Sequence[float], values: Sequence[Any]) -> Any:
    """The weighted sum of numbers, or of lists of them, entry by entry."""
    if isinstance(values[0], list):
        return [_weighted(weights, column) for column in zip(*values, strict=True)]
    return fsum(weight * value for weight, value in zip(weights, values, strict=True))
