"""simulate: what a line makes, and what holds it back."""

from argparse import Namespace

from flowline_ref.advice.explanation import interpret
from flowline_ref.cli import options as shared
from flowline_ref.cli.running import deliver, workers_for
from flowline_ref.cli.terminal import note
from flowline_ref.estimation.sampling import Sampling, sample, with_method
from flowline_ref.reports.simulation import SimulationReport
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
    group.add_argument(
        "--confidence", type=shared.number, default=90, metavar="C", help="80, 90, 95, 98 or 99"
    )
    group.add_argument(
        "--plain", action="store_true", help="as in the paper: the mean of the runs, and Figure 3"
    )
    shared.add_output(parser)
    shared.add_work(parser)


def run(options: Namespace) -> int:
    file = shared.line_file(options)
    scenario = shared.scenario_from(options, file)
    confidence = options.confidence / 100 if options.confidence > 1 else options.confidence
    sampling = Sampling(options.replications, options.precision, confidence, options.seed)
    own_horizon = (options.units, options.time, options.warm_up) != (None, None, None)
    plain = options.plain or begun_plain(options.checkpoint)
    scenario, sampling = with_method(scenario, sampling, own_horizon, plain)
    measured = options.engine is None
    settings = sampling.settings(scenario, measured)
    with workers_for(options, file.line, settings, file.notes) as workers:
        throughput, observations = sample(scenario, sampling, workers, measured)
    explanation = interpret(scenario, throughput, observations) if measured else None
    report = SimulationReport(scenario, throughput, explanation, sampling.seed, file.time_unit)
    deliver(options, report, file)
    if explanation is None:
        note("An engine gives throughputs only; leave out --engine to see where the time goes.")
    return 0
