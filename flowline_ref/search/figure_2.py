"""Figure 2 (§4): the whole method, from short simulations to the best design.

Here it is joined to the simulator, with §5's settings in miniature. The commands join them in
tuning/optimisation.py.

>>> from flowline_ref import Horizon, Line, Scenario, Simulation, Streams
>>> from flowline_ref.search.moves import neighbour, random_design
>>> from random import Random
>>> line = Line.from_rates(rate=[1, 1, 9], failure_rate=[0.1, 0.1, 0], repair_rate=[0.5] * 3)
>>> def runs(units, purpose):
...     horizon = Horizon(units=units)
...     return lambda design, k: Simulation(
...         Scenario(line, design, horizon), Streams(1, purpose, k)).run()
>>> short, long, fresh = runs(100, purpose=1), runs(4000, purpose=2), runs(4000, purpose=0)
>>> uniform = Random(1).random
>>> start = random_design(Design([3, 3], repairmen=1), uniform, swaps=False)
>>> *_, end = figure_2(
...     lambda design: fmean(short(design, k) for k in range(3)),
...     Stage(long, count=2),
...     Stage(fresh, count=2),
...     lambda design, iteration: neighbour(design, uniform, swaps=False),
...     Schedule(iterations=20),
...     Progress(Position(start)),
... )
>>> start.buffers, end.winner[0].buffers  # machine 3 never fails, so it needs no buffer
((0, 6), (6, 0))
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from statistics import fmean

from flowline_ref.model.design import Design
from flowline_ref.search.best_list import Valued, ranked
from flowline_ref.search.nlta import Neighbour, Objective, Position, Schedule, walk


@dataclass(frozen=True)
class Stage:
    """`count` runs of a design. `run(design, k)` makes the stage's k-th run, counted from 0."""

    run: Callable[[Design, int], float]
    count: int


@dataclass(frozen=True)
class Progress:
    """All that the method has found so far."""

    position: Position
    long: tuple[float, ...] = ()  # throughputs of L_best's designs, one design after another
    fresh: tuple[float, ...] = ()  # throughputs of the winner

    @property
    def winner(self) -> Valued:
        """The design of L_best with the highest mean on its long runs, and that mean."""
        designs = [design for design, _ in self.position.best.entries]
        count = len(self.long) // len(designs)
        means = [fmean(self.long[k : k + count]) for k in range(0, len(self.long), count)]
        return ranked(zip(designs, means, strict=True))[0]


def figure_2(
    short: Objective,
    long: Stage,
    fresh: Stage,
    neighbour: Neighbour,
    schedule: Schedule,
    at: Progress,
) -> Iterator[Progress]:
    """It yields its progress after each design or run, and can start from any such progress."""
    # NLTA proposes designs, short simulations value them, and L_best keeps the best.
    for position in walk(short, neighbour, schedule, at.position):
        at = replace(at, position=position)
        yield at

    # Long simulations: for each finalist of L_best, `count` runs.
    # `len(at.long)` is 0 unless the search is resuming.
    finalists = at.position.best.entries
    for k in range(len(at.long), len(finalists) * long.count):
        design, _ = finalists[k // long.count]
        at = replace(at, long=(*at.long, long.run(design, k)))
        yield at

    # Select the best.
    winner, _ = at.winner

    # Not in the paper: it won partly by luck, so its throughput is measured on fresh runs.
    for k in range(len(at.fresh), fresh.count):
        at = replace(at, fresh=(*at.fresh, fresh.run(winner, k)))
        yield at
