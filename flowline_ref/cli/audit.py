"""audit: the paper's claims, each with its evidence and verdict."""

from argparse import Namespace

from flowline_ref.cli import options as shared
from flowline_ref.cli.running import check_outputs, deliver
from flowline_ref.files.results import stored_cells
from flowline_ref.files.storage import read_golden
from flowline_ref.paper.audit import audit
from flowline_ref.reports.audit import AuditReport
from flowline_ref.work.pool import usable_cores
from flowline_ref.work.workers import Workers


def add_to(commands: shared.Commands) -> None:
    parser = shared.command(commands, "audit", "check the paper's claims, one by one", run)
    shared.add_output(parser)
    parser.add_argument("--jobs", type=shared.number, metavar="J", help="default: all cores")


def run(options: Namespace) -> int:
    check_outputs(options)
    cells = stored_cells("paper")
    workers = Workers(usable_cores() if options.jobs is None else options.jobs)
    result = audit(cells, read_golden("audit"), workers)
    deliver(options, AuditReport(result, cells))
    return 0
