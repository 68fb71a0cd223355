"""Nonlinear threshold accepting (§4.2.1): a random walk that grows ever choosier.

It maximises whatever objective it is given, and knows nothing of simulation.
"""

from collections.abc import Callable
from dataclasses import dataclass

from flowline_ref.equations.eq14_acceptance import threshold
from flowline_ref.model.design import Design
from flowline_ref.model.distributions import Uniform
from flowline_ref.search.best_list import BestList, exceeds
from flowline_ref.search.moves import neighbour


@dataclass(frozen=True)
class Schedule:
    """Steps 1 and 2. `progress` is the share of the search that is behind it, from 0 to 1."""

    iterations: int  # N_iter
    frequency: float  # ϑ at the start
    cutoff: float  # ϑ₀
    largest_move: tuple[int, int] | None = None  # at the start and at the end; the paper has none

    def threshold_at(self, progress: float) -> float:
        """Steps 4(c) and 4(e): ϑ falls evenly to 0."""
        return threshold(self.frequency * (1 - progress), self.cutoff)

    def largest_move_at(self, progress: float) -> int | None:
        if self.largest_move is None:
            return None
        first, last = self.largest_move
        return int(first + (last - first) * progress + 0.5)


def accepts(value: float, current_value: float, threshold: float) -> bool:
    """Steps 4(b) and 4(d): Z(S′) / Z(S) ≥ H, which includes Z(S′) / Z(S) ≥ 1."""
    return not exceeds(threshold * current_value, value)


@dataclass
class Walk:
    """Where a search stands. Iteration 0 values the start; each later one tries a neighbour."""

    current: Design
    best: BestList
    swaps: bool = False  # whether priorities are searched too
    value: float = 0.0
    iteration: int = 0

    def step(
        self,
        schedule: Schedule,
        progress: float,
        objective: Callable[[Design], float],
        uniform: Uniform,
    ) -> bool:
        """Make the next iteration, and say whether its design was accepted."""
        is_start, candidate = self.iteration == 0, self.current  # Step 3
        if not is_start:  # Step 4(a)
            limit = schedule.largest_move_at(progress)
            candidate = neighbour(self.current, uniform, swaps=self.swaps, largest_move=limit)
        value = objective(candidate)
        is_accepted = is_start or accepts(value, self.value, schedule.threshold_at(progress))
        if is_accepted:
            self.current, self.value = candidate, value
        self.best.offer(candidate, value)
        self.iteration += 1
        return is_accepted
