"""Problem (1)-(4) whole: buffers, priorities and crew size, and what they gain."""

from collections.abc import Iterable
from dataclasses import dataclass

from flowline_ref.advice.designer import Designer
from flowline_ref.advice.service import serviced, with_best_intervals
from flowline_ref.advice.target import fewest_slots
from flowline_ref.advice.verdicts import Unreached, Verdict, confirmed
from flowline_ref.estimation.difference import difference
from flowline_ref.estimation.sampling import DEFAULT_RUNS, LONG_RUN
from flowline_ref.jobs.job import Runner, Settings, settings_of
from flowline_ref.model import checks
from flowline_ref.model.design import Design, check_fit, even_split
from flowline_ref.model.line import Line
from flowline_ref.model.policies import POLICIES, policy_priority
from flowline_ref.model.purposes import REPORTING
from flowline_ref.model.scenario import Horizon
from flowline_ref.model.sources import Streams
from flowline_ref.simulation.replications import Estimate


@dataclass(frozen=True)
class Goal:
    """What is asked. With a `target`, `slots` is the most that may be used."""

    line: Line
    slots: int | None = None
    repairmen: int | Iterable[int] | None = None
    policy: int | None = None
    target: float | None = None
    current: Design | None = None
    tolerance: float = 1.0  # percent
    effort: float = 1.0
    seed: int = 1
    keep_crew: bool = True  # whether the current design's crew size is known, and so compared
    method: str | None = LONG_RUN  # of the estimates
    service: bool = False  # whether to choose the service intervals too

    def __post_init__(self) -> None:
        checks.instance("line", self.line, Line)
        checks.instance("service", self.service, bool)
        if self.service:
            serviced(self.line)
        if self.current is not None:
            check_fit(self.line, self.current)
        if self.slots is not None:
            checks.settle(self, slots=checks.whole("slots", self.slots))
        if self.policy is not None:
            checks.whole("policy", self.policy, 1, len(POLICIES))
        if self.target is not None:
            checks.number("target", self.target)
        elif self.slots is None and self.current is None and len(self.line) > 1:
            raise ValueError("give the slots to allocate, a target, or a design to improve")
        checks.number("tolerance", self.tolerance, 0, 100)
        checks.number("effort", self.effort, 0.001, 10_000)
        checks.settle(self, seed=Streams(self.seed).seed, repairmen=self.crews)

    @property
    def settings(self) -> Settings:
        return settings_of("optimize", self) | {"service": self.service or None}  # as in release 1

    @property
    def crews(self) -> tuple[int, ...]:
        wanted = self.repairmen
        if wanted is None:
            wanted = self.current.repairmen if self.current else self.line.machine_count
        sizes = wanted if isinstance(wanted, Iterable) else [wanted]
        return checks.choices("repairmen", sizes, self.line.machine_count)


@dataclass(frozen=True)
class Option:
    """The best design found for one crew size."""

    design: Design
    throughput: Estimate


@dataclass(frozen=True)
class Recommendation:
    design: Design
    throughput: Estimate
    baseline: str  # "current design" or "even split"
    baseline_design: Design
    baseline_throughput: Estimate
    gain: Estimate  # over the baseline, paired
    options: tuple[Option, ...]
    horizon: Horizon  # of the reported runs
    simulated_units: int
    line: Line  # as given, but for any service intervals that were chosen
    # With a target: "reached", "out of reach" or "cannot tell" for each crew size, and why.
    verdicts: tuple[Verdict, ...] = ()


def recommend(goal: Goal, runner: Runner, ranks: bool = True) -> Recommendation:
    """Without `ranks`, the engine has a repair rule of its own, and no priority is chosen."""
    line = goal.line
    designer = Designer(
        line, goal.policy, goal.current, goal.effort, goal.seed, runner, ranks, goal.method
    )
    verdicts: list[Verdict] = []
    slots = sum(goal.current.buffers) if goal.slots is None and goal.current else goal.slots
    if goal.service:
        known = None if goal.target else slots or 0
        line = designer.line = with_best_intervals(designer, known, goal.crews)
    if goal.target is not None:
        designs, verdicts = _designs_for_target(designer, goal, goal.target)
    else:
        designs = designer.best_designs(slots or 0, goal.crews)

    slots = max(sum(design.buffers) for design in designs)
    count = designer.scaled(DEFAULT_RUNS, fewest=5)
    options = tuple(map(Option, designs, designer.estimates(designs, slots, REPORTING, count)))
    good_enough = max(option.throughput.mean for option in options) * (1 - goal.tolerance / 100)
    chosen = next(o for o in options if goal.target or o.throughput.mean >= good_enough)
    if goal.target is not None:
        verdicts += [confirmed(o.design, o.throughput, goal.target) for o in options]

    horizon = designer.horizon(chosen.design, slots)
    baseline = _baseline(goal, chosen.design)
    designer.line = goal.line
    [before] = designer.estimates([baseline], slots, REPORTING, count)
    return Recommendation(
        chosen.design,
        chosen.throughput,
        "current design" if goal.current else "even split",
        baseline,
        before,
        difference(chosen.throughput, before),
        options,
        horizon,
        round(designer.units),
        line,
        tuple(sorted(verdicts, key=lambda verdict: verdict.repairmen)),
    )


def _designs_for_target(
    designer: Designer, goal: Goal, target: float
) -> tuple[list[Design], list[Verdict]]:
    """One for each crew size that reaches it; if none does, the largest crew's reason is raised."""
    designs, misses = [], []
    for crew in goal.crews:
        try:
            designs.append(fewest_slots(designer, crew, target, goal.slots))
        except Unreached as miss:
            misses.append(Verdict(crew, miss.verdict, str(miss)))
            if crew == goal.crews[-1] and not designs:
                raise
    return designs, misses


def _baseline(goal: Goal, chosen: Design) -> Design:
    """What is not known of the current design is taken as asked for, and so gains nothing."""
    priority = policy_priority(goal.line, goal.policy) if goal.policy else None
    if goal.current is None:
        even = even_split(sum(chosen.buffers), len(chosen.buffers))
        return Design(even, chosen.repairmen, priority)
    crew = goal.current.repairmen if goal.keep_crew else chosen.repairmen
    return Design(goal.current.buffers, crew, goal.current.priority or priority)
