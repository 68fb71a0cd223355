"""How far each other reading of the paper would move the result, on Table 2's line."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from statistics import fmean
from typing import Any

from flowline_ref.estimation.difference import paired_difference
from flowline_ref.jobs.engine import Simulator
from flowline_ref.jobs.job import Runner
from flowline_ref.jobs.runs import Runs, replicate
from flowline_ref.model.design import Design
from flowline_ref.model.line import Line
from flowline_ref.model.policies import policy_priority
from flowline_ref.model.purposes import AUDIT
from flowline_ref.model.scenario import Horizon, Scenario
from flowline_ref.model.sources import Streams
from flowline_ref.paper import best_known, variants
from flowline_ref.paper.presets import PRESETS
from flowline_ref.paper.published import RECONSTRUCTED_LINE, SLOTS, TABLE_2_LINE
from flowline_ref.search.figure_2 import Progress
from flowline_ref.simulation.simulator import Simulation
from flowline_ref.tuning.optimisation import Optimisation
from flowline_ref.tuning.settings import Sample

STREAMS = Streams(seed=1, purpose=AUDIT)
HORIZON = Horizon(units=20_000)

Change = tuple[str, Scenario, Scenario, Simulator]  # name, as read, otherwise, simulator


def even_buffers(crew: int, policy: int = 8, line: Line = TABLE_2_LINE) -> Scenario:
    return Scenario(line, Design([10] * 9, crew, policy_priority(line, policy)), HORIZON)


def percent_shift(other: Sequence[float], base: Sequence[float], confidence: float = 0.9) -> Any:
    """The paired difference in percent of the base's mean, as an estimate's data."""
    scale = 100 / fmean(base)
    scaled = ([scale * value for value in values] for values in (other, base))
    return asdict(paired_difference(next(scaled), next(scaled), confidence))


def model_readings(runner: Runner, runs: int, crews: Sequence[int] = (1, 3)) -> list[Any]:
    changes = [change for crew in crews for change in _changes(crew)]
    bases = list(dict.fromkeys(base for _, base, _, _ in changes))
    as_read = dict(zip(bases, replicate(bases, STREAMS, runs, runner), strict=True))
    jobs = [
        Runs(other, STREAMS, runs)
        if simulator is Simulation
        else variants.VariantRuns(other, STREAMS, runs, variant=simulator)
        for _, _, other, simulator in changes
    ]
    return [
        {"reading": name, "repairmen": base.design.repairmen}
        | percent_shift(job.throughputs, as_read[base])
        for (name, base, _, _), job in zip(changes, runner(jobs), strict=True)
    ]


def _changes(crew: int) -> Iterator[Change]:
    base = even_buffers(crew)
    yield "wear by the clock while slowed", base, base, variants.wear_by_the_clock
    yield "lifetimes rounded up to whole pieces", base, base, variants.lifetimes_rounded_up
    yield "repairs can be pre-empted", base, base, variants.preemption
    pieces = replace(base, whole_pieces=True)
    yield "simultaneous events in reverse order", pieces, pieces, variants.TiesReversed

    ranks = policy_priority(TABLE_2_LINE, 8)
    as_order = [ranks.index(number) + 1 for number in range(1, 11)]
    inverted = Line(replace(each, repair_rate=1 / each.repair_rate) for each in TABLE_2_LINE)
    for name, other in {
        "failures on whole pieces (geometric)": pieces,
        "mu as the mean repair time": replace(base, line=inverted),
        "the priority vector as an order": _with(base, priority=as_order),
        "buffers full at the start": replace(base, initial_levels=[10] * 9),
        "a warm-up of 2,000 units": replace(base, horizon=replace(HORIZON, warm_up=2000)),
        "Experiment 3 on Experiment 1's line": even_buffers(crew, line=RECONSTRUCTED_LINE),
    }.items():
        yield name, base, other, Simulation

    tied = even_buffers(crew, policy=3)  # machines 5 and 8 share a failure rate
    swapped = list(policy_priority(TABLE_2_LINE, 3))
    swapped[4], swapped[7] = swapped[7], swapped[4]
    yield "policy 3's tie going downstream", tied, _with(tied, priority=swapped), Simulation

    with_zeros = _with(even_buffers(crew, policy=2), buffers=best_known.BUFFERS["exp2", 2, crew])
    positive = [max(size, 1) for size in with_zeros.design.buffers]
    positive[positive.index(max(positive))] -= sum(positive) - SLOTS
    yield "no buffer of size 0", with_zeros, _with(with_zeros, buffers=positive), Simulation

    fitted = even_buffers(crew, line=RECONSTRUCTED_LINE)
    lower = Line(replace(each, failure_rate=0.7 * each.failure_rate) for each in TABLE_2_LINE)
    yield "Experiment 1 with 0.70 for 0.75", fitted, replace(fitted, line=lower), Simulation


def search_readings(runner: Runner, seeds: int, runs: int, iterations: int = 100) -> list[Any]:
    """The published search on a small budget (100 iterations: 0.5%), with three repairmen."""
    scenario, paper = even_buffers(3), PRESETS["paper"]
    schedule = replace(paper.schedule, iterations=iterations)
    long = Sample(HORIZON.length, max(iterations // 20, 1))
    small = replace(paper, schedule=schedule, finalists=5, long=long, fresh=replace(long, runs=0))

    def searches(kind: type[Optimisation] = Optimisation, **change: Any) -> list[Optimisation]:
        settings = replace(small, schedule=replace(schedule, **change))
        return [kind(scenario, settings, seed, label=0) for seed in range(1, seeds + 1)]

    repeating = searches()
    for search in repeating:
        best = variants.ListWithRepeats(small.finalists)
        search.at = Progress(replace(search.at.position, best=best))
    groups = {
        "as read": searches(),
        "the search minimises": searches(variants.Minimising),
        "a schedule from theta = 1": searches(frequency=1),
        "moves of at least one slot": searches(largest_move=(SLOTS, SLOTS)),
        "repeats allowed in L_best": repeating,
    }
    finished = runner([search for group in groups.values() for search in group])
    trials = [scenario, *(replace(scenario, design=search.winner) for search in finished)]
    even, *values = map(fmean, replicate(trials, STREAMS, runs, runner))
    by_name = {name: values[i * seeds : (i + 1) * seeds] for i, name in enumerate(groups)}
    by_name["no search: an even split"] = [even] * seeds
    base = by_name.pop("as read")
    return [
        {"reading": name, "repairmen": 3} | percent_shift(other, base)
        for name, other in by_name.items()
    ]


def _with(scenario: Scenario, **changes: Any) -> Scenario:
    return replace(scenario, design=replace(scenario.design, **changes))
