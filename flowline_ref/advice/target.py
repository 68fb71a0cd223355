"""The fewest slots that reach a throughput."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from math import floor

from flowline_ref.advice.designer import Designer
from flowline_ref.estimation.scale import default_horizon
from flowline_ref.model import checks
from flowline_ref.model.design import Design, even_split
from flowline_ref.model.line import Line
from flowline_ref.model.purposes import SIZING
from flowline_ref.model.scenario import Horizon
from flowline_ref.simulation.replications import Estimate, estimate
from flowline_ref.theory.ceilings import ceiling, isolated_throughput, repair_ceiling, repair_work
from flowline_ref.theory.decomposition import allocate, apportion
from flowline_ref.theory.exact import exact_throughput, zero_buffer_throughput

MOST_SEARCHES = 3


class OutOfReach(ValueError):
    """No allocation that was allowed reaches the target."""


def check_ceilings(line: Line, crew: int, target: float) -> None:
    limit = ceiling(line, crew)
    if target < limit or target <= zero_buffer_throughput(line) * (1 + 1e-12):
        return
    remedies = []
    if target >= repair_ceiling(line, crew):
        needed = floor(target * repair_work(line)) + 1
        more = f"at least {needed} repairmen" if needed <= len(line) else "fewer or shorter repairs"
        remedies.append(f"{more} (a crew of {crew} can sustain {repair_ceiling(line, crew):.4g})")
    if weak := [machine for machine in line if isolated_throughput(machine) <= target]:
        weak.sort(key=isolated_throughput)
        names = [f"{each.name} ({isolated_throughput(each):.4g} on its own)" for each in weak[:3]]
        if len(weak) > 3:
            names.append(f"{len(weak) - 3} more")
        remedies.append(f"more speed or availability at {', '.join(names)}")
    raise OutOfReach(
        f"the target {target:g} is at or above the ceiling of {limit:.4g}, which no buffers can "
        f"pass; lifting it takes {', and '.join(remedies)}"
    )


def fewest_slots(designer: Designer, crew: int, target: float, most: int | None) -> Design:
    line = designer.line
    check_ceilings(line, crew, target)
    if most is None:  # beyond this, even the longest default run could not fill a buffer
        longest = default_horizon(line, int(checks.LARGEST))
        most = int(min(longest.length * (len(line) - 1), checks.LARGEST))
    sizing = _Sizing(designer, target, most)

    def plain_designs(slots: int) -> list[Design]:
        allocations = allocate(line, slots), even_split(slots, len(line) - 1)
        return [designer.first_guess(buffers, crew) for buffers in allocations]

    # What a typical repair costs in units: the scale on which buffers begin to help.
    typical = target * repair_work(line) / (line.failures_per_unit or 1)
    slots = sizing.roughly(plain_designs, max(round(typical * (len(line) - 1)), 1))
    for _ in range(MOST_SEARCHES):
        [shape], searched = designer.best_designs(slots, [crew]), slots
        slots = sizing.roughly(partial(_scaled, shape), searched)
        if abs(slots - searched) <= 0.3 * searched:
            break
    return sizing.surely(shape, slots)


def _scaled(shape: Design, slots: int) -> list[Design]:
    return [replace(shape, buffers=apportion(shape.buffers, slots))]


@dataclass
class _Sizing:
    designer: Designer
    target: float
    most: int

    def roughly(self, designs_with: Callable[[int], list[Design]], guess: int) -> int:
        """To a tenth, from a few runs; `most` if even that is too few."""

        def enough(slots: int) -> bool:
            horizon = default_horizon(self.designer.line, slots)
            results = (self._estimate(design, horizon, 3) for design in designs_with(slots))
            return any(result.mean >= self.target for result in results)

        slots = _smallest(enough, guess, self.most, growth=1.5, slack=0.1)
        return self.most if slots is None else slots

    def surely(self, shape: Design, guess: int) -> Design:
        line, runs = self.designer.line, self.designer.scaled(40, fewest=5)
        horizon, assured = default_horizon(line, guess), dict[int, float]()

        def enough(slots: int) -> bool:
            result = self._estimate(_scaled(shape, slots)[0], horizon, runs)
            assured[slots] = result.mean - result.half_width
            return assured[slots] >= self.target

        slots = _smallest(enough, guess, self.most, growth=1.08, slack=0.01 if len(line) > 2 else 0)
        if slots is None:
            raise OutOfReach(
                f"the target {self.target:g} is below the ceiling but was not reached with "
                f"{self.most:,} slots and a crew of {shape.repairmen}, which assure about "
                f"{assured[self.most]:.4g}; if that is close, a higher effort may reach it"
            )
        return _scaled(shape, slots)[0]

    def _estimate(self, design: Design, horizon: Horizon, runs: int) -> Estimate:
        exact = exact_throughput(self.designer.line, design)
        if exact is not None:  # nudged, so that a target met exactly on paper is met here
            return Estimate(exact * (1 + 1e-12), 0.0, 1.0, 0)
        return estimate(self.designer.runs([design], horizon, SIZING, runs)[0])


def _smallest(
    enough: Callable[[int], bool], guess: int, most: int, growth: float, slack: float
) -> int | None:
    """Widen from the guess until the answer is bracketed; then bisect to a relative `slack`."""
    too_few, sufficient, slots = -1, None, min(guess, most)
    while sufficient is None or sufficient - too_few > max(slack * sufficient, 1):
        if enough(slots):
            sufficient = slots
        elif slots == most:
            return None
        else:
            too_few = slots
        if sufficient is None:
            slots = min(int(slots * growth) + 1, most)
        elif too_few < 0:
            slots = int(slots / growth)
        else:
            slots = (too_few + sufficient) // 2
        growth = min(growth**2, 4)
    return sufficient
