"""Saving a line with its design."""

import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

from flowline_ref.files.line_file import TIME_UNITS, VERSION
from flowline_ref.files.results import machines_data, stamped
from flowline_ref.files.safe_text import csv_line
from flowline_ref.files.storage import readable_json, write_atomically
from flowline_ref.model.design import Design, check_fit
from flowline_ref.model.line import Line


def write_line(
    path: str | os.PathLike[str], line: Line, design: Design, *, time_unit: str | None = None
) -> None:
    """Write a .csv, .tsv or .json file that `read_line` gives back exactly."""
    path = Path(path)
    check_line_path(path)
    check_fit(line, design)
    if time_unit not in (None, *TIME_UNITS):
        raise ValueError(f"the time unit must be s, min or h, not {time_unit!r}")
    rows, suffix = machines_data(line), path.suffix.lower()
    if suffix == ".json":
        data = {"time_unit": time_unit, "machines": rows, **asdict(design)}
        write_atomically(path, readable_json(stamped("line", data)) + "\n")
        return
    design_columns: dict[str, list[Any]] = {
        "buffer": list(design.buffers),
        "priority": list(design.priority or ()),
        "repairmen": [design.repairmen],
        "time_unit": [time_unit],
        "format_version": [VERSION],
    }
    for index, row in enumerate(rows):
        for name, values in design_columns.items():
            row[name] = values[index] if index < len(values) else None
    separator = "\t" if suffix == ".tsv" else ","
    lines = [csv_line(cells, separator) for cells in (rows[0], *(row.values() for row in rows))]
    write_atomically(path, "\n".join(lines) + "\n")


def check_line_path(path: Path) -> None:
    if path.suffix.lower() not in (".csv", ".tsv", ".json"):
        raise ValueError(f"cannot write {path}: a line file's name ends in .csv, .tsv or .json")
