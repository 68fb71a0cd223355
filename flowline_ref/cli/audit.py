"""audit: the paper's claims, each with its evidence and verdict."""

from argparse import Namespace
from dataclasses import asdict

from flowline_ref.cli import options as shared
from flowline_ref.cli.running import check_outputs, deliver
from flowline_ref.files.results import stamped, stored_cells
from flowline_ref.files.storage import read_golden
from flowline_ref.paper.audit import audit
from flowline_ref.reports.audit import audit_page, audit_text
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
    rows = [
        asdict(finding) | {"evidence": " ".join(f"[{f.source}] {f.text}" for f in finding.evidence)}
        for finding in result.findings
    ]
    deliver(
        options,
        lambda: audit_text(result),
        lambda: stamped("audit", asdict(result)),
        lambda: rows,
        lambda: audit_page(result, cells),
    )
    return 0
