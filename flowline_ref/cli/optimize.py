"""optimize: where the slots and the repairmen should go."""

from argparse import Namespace
from dataclasses import replace
from functools import partial
from pathlib import Path

from flowline_ref.advice.effort import budget
from flowline_ref.advice.explanation import interpret
from flowline_ref.advice.goal import Goal
from flowline_ref.advice.recommendation import recommend
from flowline_ref.advice.verdicts import check_ceilings
from flowline_ref.cli import options as shared
from flowline_ref.cli.running import deliver, workers_for
from flowline_ref.estimation.sampling import LONG_RUN, Sampling, sample
from flowline_ref.files.line_file import LineFile
from flowline_ref.files.line_writer import check_line_path, write_line
from flowline_ref.model.design import Design
from flowline_ref.model.scenario import Horizon, Scenario
from flowline_ref.reports.recommendation import RecommendationReport
from flowline_ref.work.resuming import begun_plain

EXPLAINING_RUNS = 3
KEPT_FROM_THE_FILE = ("time_unit", "buffer_min", "buffer_max", "slot_cost")


def add_to(commands: shared.Commands) -> None:
    parser = shared.command(commands, "optimize", "choose buffers, priorities and crew size", run)
    shared.add_line(parser)
    for name, kind, metavar, default, summary in (
        ("--slots", shared.number, "K", None, "to allocate (default: the file's total)"),
        ("--target", shared.number, "TH", None, "find the fewest slots that reach it, K at most"),
        ("--repairmen", shared.ranges, "R", None, "a crew size, or a range such as 1-5"),
        ("--policy", shared.number, "P", None, "1 to 8; without it, priorities are searched"),
        ("--tolerance", shared.number, "D", 1, "percent of throughput to trade for a smaller crew"),
        ("--effort", shared.number, "E", 1, "scales the simulation spent (default 1)"),
    ):
        parser.add_argument(name, type=kind, metavar=metavar, default=default, help=summary)
    parser.add_argument("--service", action="store_true", help="choose service intervals too")
    parser.add_argument("--save", type=Path, metavar="FILE", help="write the design as a line file")
    shared.add_seed(parser)
    shared.add_output(parser)
    shared.add_work(parser)


def run(options: Namespace) -> int:
    file = shared.line_file(options)
    line, goal = file.line, _goal(options, file)
    if options.save:
        check_line_path(options.save)
    with workers_for(options, line, goal.settings, file.notes) as workers:
        if len(line) > 2:
            typical = Scenario(line, Design([1] * (len(line) - 1), goal.crews[0]), Horizon(units=1))
            cost = budget(line, goal.effort) * len(goal.crews) * (2 if goal.target else 1)
            workers.announce(cost, typical, len(goal.crews))
        result = recommend(goal, workers)
        scenario = Scenario(result.line, result.design, result.horizon)
        sampling = Sampling(EXPLAINING_RUNS, seed=goal.seed, method=goal.method)
        _, seen = sample(scenario, sampling, workers, measured=True)
    explained = EXPLAINING_RUNS * (result.horizon.warm_up + result.horizon.length)
    result = replace(result, simulated_units=result.simulated_units + round(explained))
    explanation = interpret(scenario, result.throughput, seen)
    report = RecommendationReport(goal, result, explanation, file.time_unit)
    kept = {name: getattr(file, name) for name in KEPT_FROM_THE_FILE}
    save = partial(write_line, options.save, result.line, result.design, **kept)
    deliver(options, report, file, save=save if options.save else None)
    return 0


def _goal(options: Namespace, file: LineFile) -> Goal:
    """Whatever is wrong or hopeless about the request is said here, before any work."""
    goal = Goal(
        file.line,
        options.slots,
        file.repairmen if options.repairmen is None else options.repairmen,
        options.policy,
        options.target,
        None if file.buffers is None else file.design,
        options.tolerance,
        options.effort,
        options.seed,
        keep_crew=file.repairmen is not None,
        method=None if begun_plain(options.checkpoint) else LONG_RUN,
        service=options.service,
    )
    if goal.target is not None and not goal.service:  # other intervals have other ceilings
        check_ceilings(file.line, goal.crews[-1], goal.target)
    return goal
