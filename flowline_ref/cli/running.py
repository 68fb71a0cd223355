"""What the commands do alike: set up their workers, and deliver their results."""

from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from flowline_ref.cli.terminal import TerminalMonitor, note
from flowline_ref.files.results import plain
from flowline_ref.files.safe_text import csv_line
from flowline_ref.files.storage import check_writable, readable_json, write_atomically
from flowline_ref.model.line import Line
from flowline_ref.work.pool import dask_executor, usable_cores
from flowline_ref.work.setup import open_workers
from flowline_ref.work.workers import Workers


def check_outputs(options: Namespace) -> None:
    """Before any work: each output can be written, and overwrites no other file of this command."""
    given = {name: vars(options).get(name) for name in ("line", "checkpoint", "html", "save")}
    seen: dict[Path, str] = {}
    for name, path in given.items():
        if path is None:
            continue
        if name != "line":
            check_writable(path)
        if (other := seen.setdefault(Path(path).resolve(), name)) != name:
            raise ValueError(f"--{name} {path} would overwrite the {other} file")


@contextmanager
def workers_for(
    options: Namespace, line: Line, settings: dict[str, Any], notes: Sequence[str] = ()
) -> Iterator[Workers]:
    """`notes` are held back until the input has passed, so that an error in it stands alone."""
    check_outputs(options)
    monitor = TerminalMonitor(options.yes, notes)
    jobs, executor = usable_cores() if options.jobs is None else options.jobs, None
    with ExitStack() as stack:
        if options.scheduler:
            executor, count = stack.enter_context(dask_executor(options.scheduler))
            jobs = min(max(count, 1), 1024)
            if not count:
                note("The scheduler has no workers yet; waiting for one.")
        engine, checkpoint = options.engine, options.checkpoint
        yield stack.enter_context(
            open_workers(line, settings, jobs, executor, engine, checkpoint, monitor)
        )
    monitor.introduce()


def deliver(
    options: Namespace,
    text: Callable[[], str],
    data: Callable[[], Any],
    rows: Callable[[], Iterable[dict[str, Any]]],
    page: Callable[[], str],
) -> None:
    """The page is written even if printing fails, and the other way round."""
    try:
        if options.json:
            print(readable_json(data()))
        elif options.csv:
            print_rows(rows())
        else:
            print(text())
    finally:
        if options.html:
            write_atomically(options.html, page())


def print_rows(rows: Iterable[dict[str, Any]]) -> None:
    for index, row in enumerate(rows):
        if index == 0:
            print(csv_line(row))
        print(csv_line(plain(list(row.values()))))
