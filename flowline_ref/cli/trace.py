"""trace: one run, event by event."""

import json
from argparse import Namespace
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import islice

from flowline_ref.cli import options as shared
from flowline_ref.cli.running import check_outputs, print_rows
from flowline_ref.cli.terminal import note
from flowline_ref.files.results import stamped
from flowline_ref.files.storage import write_atomically
from flowline_ref.jobs.engine import cost_of_run
from flowline_ref.model import checks
from flowline_ref.model.sources import Streams
from flowline_ref.observation.trace import Record, TracedSimulation
from flowline_ref.reports.text import figure, per
from flowline_ref.reports.trace import (
    record_data,
    record_row,
    record_text,
    trace_heading,
    trace_page,
)

DEFAULT_EVENTS = 40
MOST_DRAWN = 2000  # events in the picture
TOO_MANY_FAILURES = 1e7  # printing them would take about an hour


def add_to(commands: shared.Commands) -> None:
    parser = shared.command(commands, "trace", "print one run, event by event", run)
    shared.add_scenario(parser)
    parser.add_argument(
        "--events", type=shared.number, metavar="N", help="at most; 40 if no horizon is given"
    )
    shared.add_output(parser)


def run(options: Namespace) -> int:
    file = shared.line_file(options)
    scenario, limit = shared.scenario_from(options, file), options.events
    if options.units is None and options.time is None:
        scenario = replace(
            scenario, horizon=replace(scenario.horizon, warm_up=options.warm_up or 0)
        )
        limit = DEFAULT_EVENTS if limit is None else limit
    if limit is not None:
        limit = 1 + checks.whole("events", limit)  # the start is no event
    elif cost_of_run(scenario) > TOO_MANY_FAILURES:
        raise ValueError("this trace would take hours to print: check the units, or give --events")
    simulation, line = TracedSimulation(scenario, Streams(options.seed)), file.line
    check_outputs(options)
    for remark in file.notes:
        note(remark)

    drawn: list[Record] = []
    records = _keeping(islice(simulation.records(), limit), drawn, MOST_DRAWN * bool(options.html))
    try:
        if options.json:
            print(
                json.dumps(stamped("trace", {"time_unit": file.time_unit}))[:-1] + ', "events": ['
            )
            for index, record in enumerate(records):
                print(",\n" * bool(index) + json.dumps(record_data(line, record)), end="")
            throughput = simulation.throughput if simulation.finished else None
            print(f'\n], "throughput": {json.dumps(throughput)}}}')
        elif options.csv:
            print_rows(record_row(line, record) for record in records)
        else:
            print(trace_heading(scenario))
            for record in records:
                print(record_text(line, record))
            if simulation.finished:
                print(f"\nThroughput  {figure(simulation.throughput)} {per(file.time_unit)}")
            else:
                note("The run goes on; --events or --units shows more of it.")
    finally:
        if drawn:
            write_atomically(options.html, trace_page(scenario, drawn, file.time_unit))
    return 0


def _keeping(records: Iterable[Record], kept: list[Record], most: int) -> Iterator[Record]:
    for record in records:
        if len(kept) < most:
            kept.append(record)
        yield record
