"""Scenarios that stand in for a line whose long run is too long to simulate (spec chapter 10).

An ordinary line stands for itself. A buffer too large to settle is cut down. Stops too rare to be
met are made frequent in a scenario of their own, whose weight is lowered to match.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import ceil, fsum

from flowline_ref.estimation.scale import default_horizon, rounded
from flowline_ref.estimation.settling import wanders
from flowline_ref.estimation.stops import Stop, rare_stops, with_frequencies
from flowline_ref.model.design import Design
from flowline_ref.model.line import Line
from flowline_ref.model.scenario import Horizon, Scenario
from flowline_ref.real.line import model_of
from flowline_ref.real.models import cost_per_unit
from flowline_ref.theory.ceilings import ceiling

LONGEST_RUN, LONGEST_WARM_UP = 30_000, 15_000  # in failures; with rare stops, half of each
STOPS_A_RUN, FEWEST_STOPS_A_RUN = 24, 4  # of a rare kind, once it is made frequent
BAND = 4  # rare stops within this factor in frequency share a scenario
FEWEST_PLACES = 20  # in a buffer of whole parts that is cut down


@dataclass(frozen=True)
class Part:
    weight: float
    scenario: Scenario
    hastened: tuple[
        tuple[int, int], ...
    ] = ()  # the places of the rare stops that it makes frequent


@dataclass(frozen=True)
class Blend:
    """The line's time for a unit is the weighted sum of its parts'."""

    scenario: Scenario  # what they stand for
    parts: tuple[Part, ...]
    doubt: float = (
        0.0  # the most by which rare stops can be misjudged, as a share of the throughput
    )
    shortfall: float = 0.0  # the most that the cut buffers can cost, likewise
    notes: tuple[str, ...] = ()

    @property
    def units(self) -> float:
        """Simulated for one run of it."""
        return len(self.parts) * (self.scenario.horizon.warm_up + self.scenario.horizon.length)


def as_it_is(scenario: Scenario) -> Blend:
    return Blend(scenario, (Part(1.0, scenario),))


def long_run_horizon(line: Line, design: Design) -> Horizon:
    """The line's own scale, with a warm-up in which its buffers settle if any can."""
    horizon = default_horizon(line, sum(design.buffers))
    if line.failures_per_unit == 0:
        return horizon
    a_failure = 1 / line.failures_per_unit
    if rare_stops(line, min(horizon.length, LONGEST_RUN * a_failure)):
        a_failure /= 2
    units = min(horizon.length, LONGEST_RUN * a_failure)
    settling = _settling(line, design, rare_stops(line, units))
    longest = LONGEST_WARM_UP * a_failure
    affordable = longest * line.failures_per_unit / cost_per_unit(line)
    warm_up = min(max(horizon.warm_up, min(settling, affordable)), longest)
    return Horizon(units=rounded(max(units, warm_up)), warm_up=warm_up and rounded(warm_up))


def blend_for(scenario: Scenario) -> Blend:
    """The scenario has a horizon in units, such as `long_run_horizon` gives."""
    line, horizon = scenario.line, scenario.horizon
    rare = rare_stops(line, horizon.length)
    settled, shortfall, notes = _settled(scenario, rare)
    if not rare:
        return Blend(scenario, (Part(1.0, settled),), 0.0, shortfall, notes)

    # Hastened stops should still leave the buffers time to settle between them.
    settling = _settling(line, settled.design, rare)
    spacing = max(horizon.length / STOPS_A_RUN, 3 * settling)
    spacing = min(spacing, horizon.length / FEWEST_STOPS_A_RUN)
    rare = [stop for stop in rare if stop.spacing > 1.5 * spacing]
    as_they_come = [stop for stop in rare if not stop.can_hasten]
    doubt = _most_missed(scenario, as_they_come)
    if as_they_come:
        notes += (f"the runs meet few stops of {_names(as_they_come)}",)
    rare = [stop for stop in rare if stop.can_hasten]
    never, parts = dict.fromkeys(rare, 0.0), []
    for band in _bands(rare):
        factor = band[0].spacing / spacing
        hastened = replace(
            settled, line=with_frequencies(line, never | dict.fromkeys(band, factor))
        )
        parts.append(Part(1 / factor, hastened, tuple(stop.place for stop in band)))
        crowding = min(settling * fsum(factor / stop.spacing for stop in band), 1.0)
        doubt += crowding * (1 - 1 / factor) * _most_absorbed(settled, band)
        often = f"{rounded(factor):,.12g} times as often"
        notes += (f"the rare stops of {_names(band)} were run {often}, and weighted",)
    without = replace(settled, line=with_frequencies(line, never))
    rest = Part(1 - fsum(part.weight for part in parts), without)
    return Blend(scenario, (rest, *parts), doubt, shortfall, notes)


def _settling(line: Line, design: Design, rare: Sequence[Stop]) -> float:
    moves = wanders(line, ceiling(line, design.repairmen), rare)
    pairs = zip(moves, design.buffers, strict=True)
    return max((wander.settling(size) for wander, size in pairs), default=0.0)


def _settled(scenario: Scenario, rare: Sequence[Stop]) -> tuple[Scenario, float, tuple[str, ...]]:
    """With buffers that settle in the warm-up, and start half full; and what cutting may cost."""
    line, design = scenario.line, scenario.design
    throughput = ceiling(line, design.repairmen)
    has_parts = model_of(line) == "parts"
    sizes, cut, moves = list(design.buffers), [], wanders(line, throughput, rare)
    for index, wander in enumerate(moves):
        largest = ceil(1.05 * wander.largest_settled(scenario.horizon.warm_up))  # past rounding
        largest = max(largest, FEWEST_PLACES) if has_parts else largest
        if sizes[index] > largest:
            sizes[index] = largest
            cut.append(index)
    levels = scenario.initial_levels or [size // 2 if has_parts else size / 2 for size in sizes]
    settled = replace(
        scenario,
        design=replace(design, buffers=tuple(sizes)),
        initial_levels=list(map(min, levels, sizes)),
    )
    if not cut or not (rare or moves[0].whole_variance):
        return settled, 0.0, ()
    smallest = max(min(sizes[index] for index in cut), 1)
    shortfall = moves[0].whole_variance / (2 * smallest) + fsum(
        min(stop.variance(throughput) / (2 * smallest), throughput * stop.work) for stop in rare
    )
    note = ", ".join(f"buffer {index + 1} as {sizes[index]:,}" for index in cut)
    return settled, shortfall, (f"to let the levels settle, they ran {note} slots",)


def _bands(rare: Sequence[Stop]) -> Iterator[list[Stop]]:
    while rare:
        band = [stop for stop in rare if stop.spacing <= BAND * rare[0].spacing]
        yield band
        rare = rare[len(band) :]


def _names(stops: Sequence[Stop]) -> str:
    names = [stop.name for stop in stops[:5]]
    return ", ".join(names if len(stops) <= 5 else [*names, f"{len(stops) - 5} more"])


def _most_missed(scenario: Scenario, stops: Sequence[Stop]) -> float:
    """The share of the output that these cost, as far as 20 runs can leave it unknown."""
    throughput = ceiling(scenario.line, scenario.design.repairmen)
    met = (20 * scenario.horizon.length / stop.spacing for stop in stops)
    pairs = zip(stops, met, strict=True)
    return fsum(throughput * stop.work * min(3 / count, 1.0) for stop, count in pairs)


def _most_absorbed(scenario: Scenario, stops: Sequence[Stop]) -> float:
    """The share of the output that the buffers can save from these stops."""
    slots = sum(scenario.design.buffers)
    throughput = ceiling(scenario.line, scenario.design.repairmen)
    return fsum(min(slots, throughput * stop.duration) / stop.spacing for stop in stops)
