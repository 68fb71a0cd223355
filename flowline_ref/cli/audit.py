"""audit: the paper's claims, each with its evidence, control and verdict."""

from argparse import Namespace

from flowline_ref.cli import options as shared
from flowline_ref.cli.running import deliver, workers_for
from flowline_ref.files.results import stored_cells
from flowline_ref.files.storage import read_golden
from flowline_ref.paper.audit import audit, audit_under
from flowline_ref.paper.published import TABLE_2_LINE
from flowline_ref.paper.readings import READINGS
from flowline_ref.reports.audit import AuditReport


def add_to(commands: shared.Commands) -> None:
    parser = shared.command(commands, "audit", "check the paper's claims, one by one", run)
    parser.add_argument(
        "--reading",
        choices=READINGS,
        metavar="NAME",
        help="simulate Table 3's designs under another reading of the paper, and judge its claims "
        f"again, in some minutes: {', '.join(READINGS)}",
    )
    shared.add_output(parser)
    shared.add_work(parser)


def run(options: Namespace) -> int:
    cells, evidence = stored_cells("paper"), read_golden("audit")
    settings = {"command": "audit", "reading": options.reading}
    with workers_for(options, TABLE_2_LINE, settings) as workers:
        if options.reading is None:
            result = audit(cells, stored_cells("quick"), evidence, workers)
        else:
            result = audit_under(options.reading, cells, evidence, workers)
    deliver(options, AuditReport(result, cells))
    return 0
