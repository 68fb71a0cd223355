"""Random requests, rich in what ports get wrong: ties, zero buffers, equal rates, small crews."""

from collections.abc import Sequence
from typing import TypeVar

from flowline_ref.model.design import Design
from flowline_ref.model.distributions import NAMES, Distribution, Uniform
from flowline_ref.model.line import Line, Machine
from flowline_ref.model.scenario import Horizon, Scenario
from flowline_ref.model.sources import Streams
from flowline_ref.model.streams import CHOICES, pick, uniform_stream
from flowline_ref.oracle.messages import Message, scenario_fields, simulate_request

Option = TypeVar("Option")
MOST_EVENTS = 300
STATISTICAL_RUNS = 100


def random_requests(level: str, seed: int, number: int) -> list[Message]:
    """What to ask about random line `number` at this level."""
    uniform = uniform_stream(seed, 3, number, 0, CHOICES)
    scenario = _scenario(uniform, other_distributions=level == "e")
    count = len(scenario.line)
    if level == "a":
        available = [_one_of([0, machine.rate, machine.rate], uniform) for machine in scenario.line]
        empty, full = ([uniform() < 0.5 for _ in range(count - 1)] for _ in range(2))
        return [{"op": "rates", "available": available, "empty": empty, "full": full}]
    trace = {"op": "trace", **scenario_fields(scenario), "max_events": MOST_EVENTS}
    if level == "b":  # small whole numbers, so that events often coincide
        script = {
            name: [[1 + pick(largest, uniform) for _ in range(6)] for _ in range(count)]
            for name, largest in (("lifetimes", 12), ("repair_times", 5))
        }
        return [trace | script]
    streams = Streams(seed, 3, number * STATISTICAL_RUNS % 2**31)
    if level == "d":
        return [simulate_request(scenario, streams, STATISTICAL_RUNS)]
    trace |= {"seed": seed, "purpose": 3, "replication": streams.replication}
    return [trace, simulate_request(scenario, streams, 2)]


def _scenario(uniform: Uniform, other_distributions: bool) -> Scenario:
    count = 1 + pick(8, uniform)
    speeds = _one_of(
        [[1.0], [1.0, 2.0, 4.0], [1 + pick(300, uniform) / 100 for _ in range(8)]], uniform
    )
    machines = [
        Machine(
            _one_of(speeds, uniform),
            _one_of([0, 0.05, 0.1, 0.2, 0.4], uniform),
            _one_of([0.25, 0.5, 1, 1.5], uniform),
            uptime=_distribution(uniform) if other_distributions else Distribution(),
            repair=_distribution(uniform) if other_distributions else Distribution(),
        )
        for _ in range(count)
    ]
    buffers = [_one_of([0, 1, 2, 3, 5, 12], uniform) for _ in range(count - 1)]
    ranks = sorted(range(1, count + 1), key=lambda _: uniform())
    crew = _one_of([1, 1 + pick(count, uniform)], uniform)
    design = Design(buffers, crew, _one_of([ranks, ranks, None], uniform))
    levels = [size * _one_of([0, 0.5, 1], uniform) for size in buffers] if uniform() < 0.3 else None
    length = {_one_of(["units", "time"], uniform): 30 + pick(200, uniform)}
    horizon = Horizon(**length, warm_up=_one_of([0, 0, 10], uniform))
    whole_pieces = uniform() < 0.25 and not other_distributions
    return Scenario(Line(machines), design, horizon, levels, whole_pieces)


def _distribution(uniform: Uniform) -> Distribution:
    name = _one_of(NAMES, uniform)
    is_fixed = name in ("exponential", "constant")
    return Distribution(name, None if is_fixed else _one_of([0.3, 0.7, 1.5], uniform))


def _one_of(options: Sequence[Option], uniform: Uniform) -> Option:
    return options[pick(len(options), uniform)]
