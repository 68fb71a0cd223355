"""The fewest slots that reach a throughput."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from flowline_ref.advice.designer import Designer
from flowline_ref.advice.verdicts import CANNOT_TELL, OUT_OF_REACH, Unreached, check_ceilings
from flowline_ref.estimation.scale import default_horizon
from flowline_ref.model import checks
from flowline_ref.model.design import Design, even_split
from flowline_ref.model.purposes import SIZING
from flowline_ref.simulation.replications import Estimate
from flowline_ref.theory.ceilings import repair_work
from flowline_ref.theory.decomposition import allocate, apportion
from flowline_ref.theory.exact import exact_throughput

MOST_SEARCHES = 3
CONFIDENCE = 0.99  # of the interval that must lie above a target, or below it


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
            results = (self._estimate(design, slots, 3) for design in designs_with(slots))
            return any(result.mean >= self.target for result in results)

        slots = _smallest(enough, guess, self.most, growth=1.5, slack=0.1)
        return self.most if slots is None else slots

    def surely(self, shape: Design, guess: int) -> Design:
        line, results = self.designer.line, dict[int, Estimate]()

        def enough(slots: int) -> bool:
            result = results[slots] = self._estimate(_scaled(shape, slots)[0], guess, self._runs)
            return result.mean - result.half_width >= self.target

        slots = _smallest(enough, guess, self.most, growth=1.08, slack=0.01 if len(line) > 2 else 0)
        if slots is None:
            raise self._why_not(shape, results[self.most])
        return _scaled(shape, slots)[0]

    def _why_not(self, shape: Design, best: Estimate) -> Unreached:
        """Out of reach only if it would be so with all the slots in every buffer at once."""
        designer = self.designer
        said = (
            f"the target {self.target:g} is below the ceiling but was not reached with "
            f"{self.most:,} slots and a crew of {shape.repairmen}, whose best design found makes "
            f"{best.mean:.5g} ± {best.half_width:.2g}"
        )
        ranks_are_free = designer.policy is None and shape.priority is not None
        if not ranks_are_free:
            lavish = replace(shape, buffers=(self.most,) * len(shape.buffers))
            bound = self._estimate(lavish, self.most, self._runs)
            if bound.mean + bound.half_width < self.target and not bound.warnings:
                return Unreached(OUT_OF_REACH, f"{said}; it is out of reach for any allocation")
        return Unreached(
            CANNOT_TELL,
            f"{said}; the search cannot tell whether another would reach it, so if that is close, "
            "try a higher effort or more slots",
        )

    @property
    def _runs(self) -> int:
        return self.designer.scaled(40, fewest=10 if self.designer.method else 5)

    def _estimate(self, design: Design, slots: int, runs: int) -> Estimate:
        designer = self.designer
        exact = exact_throughput(designer.line, design)
        if exact is not None:  # nudged, so that a target met exactly on paper is met here
            return Estimate(exact * (1 + 1e-12), 0.0, 1.0, 0)
        confidence = CONFIDENCE if designer.method else 0.90  # as plain runs were begun
        return designer.estimates([design], slots, SIZING, runs, confidence)[0]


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
