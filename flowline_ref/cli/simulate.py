"""simulate: what a line makes, and what holds it back."""

from argparse import Namespace

from flowline_ref.advice.explanation import interpret
from flowline_ref.cli import options as shared
from flowline_ref.cli.running import deliver, workers_for
from flowline_ref.cli.terminal import note
from flowline_ref.estimation.sampling import Sampling, sample, with_method
from flowline_ref.files.changes.values import duration_of
from flowline_ref.files.line_file import LineFile
from flowline_ref.model.scenario import Scenario
from flowline_ref.reports.shift import WithShift
from flowline_ref.reports.simulation import SimulationReport
from flowline_ref.what_if.shift import ShiftQuestion, shift_of
from flowline_ref.work.resuming import begun_plain


def add_to(commands: shared.Commands) -> None:
    parser = shared.command(commands, "simulate", "what a line makes, and what holds it back", run)
    shared.add_scenario(parser)
    group = parser.add_argument_group("how many runs")
    amount = group.add_mutually_exclusive_group()
    amount.add_argument("--replications", type=shared.number, metavar="N", help="default 20")
    amount.add_argument(
        "--precision",
        type=shared.number,
        metavar="D",
        help="until the interval is within D percent",
    )
    shared.add_confidence(group)
    group.add_argument(
        "--plain", action="store_true", help="as in the paper: the mean of the runs, and Figure 3"
    )
    shift = parser.add_argument_group("one shift")
    shift.add_argument("--shift", metavar="8h", help="also give the spread of its output")
    shift.add_argument("--target", type=shared.number, metavar="U", help="and the chance of U")
    shared.add_output(parser)
    shared.add_work(parser)


def run(options: Namespace) -> int:
    file = shared.line_file(options)
    scenario = shared.scenario_from(options, file)
    sampling = Sampling(options.replications, options.precision, options.confidence, options.seed)
    question = _shift_question(options, scenario, file)
    plain = options.plain or begun_plain(options.checkpoint)
    scenario, sampling = with_method(scenario, sampling, shared.has_horizon(options), plain)
    measured = options.engine is None
    settings = sampling.settings(scenario, measured)
    if question:
        settings["shift"] = question.length
    with workers_for(options, file.line, settings, file.notes) as workers:
        throughput, observations = sample(scenario, sampling, workers, measured)
        shift = shift_of(question, workers) if question else None
    explanation = interpret(scenario, throughput, observations) if measured else None
    report = SimulationReport(scenario, throughput, explanation, sampling.seed, file.time_unit)
    deliver(options, WithShift(report, shift, file.time_unit) if shift else report, file)
    if explanation is None:
        note("An engine gives throughputs only; leave out --engine to see where the time goes.")
    return 0


def _shift_question(options: Namespace, scenario: Scenario, file: LineFile) -> ShiftQuestion | None:
    if options.shift is None:
        if options.target is not None:
            raise ValueError("here --target is the output of one shift, and goes with --shift")
        return None
    if options.engine is not None:
        raise ValueError("an engine gives throughputs only: for --shift, leave out --engine")
    try:
        length = duration_of(options.shift, file.time_unit)
    except ValueError as error:
        raise ValueError(f"--shift: {error}") from None
    sampling = Sampling(options.replications, None, options.confidence, options.seed)
    return ShiftQuestion(scenario, length, options.target, sampling)
