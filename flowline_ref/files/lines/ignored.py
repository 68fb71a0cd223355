"""The columns that are not used: listing them, and objecting where that could mislead."""

import re

from flowline_ref.files.lines.numbers import looks_numeric
from flowline_ref.files.lines.table import Table
from flowline_ref.files.lines.units import unit_in
from flowline_ref.files.tables.sheet import Value, letters, shown

_UNMODELLED = re.compile(
    r"parallel|machines|stations|servers|scrap|yield|reject|rework|batch|per cycle|cavit|set.?up"
    r"|changeover|distribution|actual|crew|technician|mechanic|std|deviation",
    re.I,
)
_COUNTS = re.compile(
    r"(no\W+|number |# ?)?(of )?(failures|breakdowns|stops|repairs)( count)?", re.I
)
_LINES = re.compile(r"(production )?line( name| no\.?| id)?|scenario", re.I)


def list_ignored(table: Table) -> None:
    used = {column.index for column in table.columns if column.index > 0}
    titles = table.sheet.rows.get(table.header_row, {})
    unused: dict[int, list[Value]] = {}
    for cells in table.rows.values():
        for index in cells.keys() - used:
            unused.setdefault(index, []).append(cells[index])
    for index in sorted(index for index in (titles.keys() | unused.keys()) - used if index > 0):
        if index not in unused and index < min(used, default=0):
            table.remarks.append(str(titles[index]))  # the title of a transposed table
        elif index in titles:
            _object(table, str(titles[index]), unused.get(index, []))
            table.ignored.append(shown(titles[index]))
        else:
            table.ignored.append(
                f"{index if table.sheet.transposed else letters(index)} (no header)"
            )


def _object(table: Table, title: str, values: list[Value]) -> None:
    subject = f"the {table.across} {shown(title)}"
    units = [unit_in(value) for value in values]
    if units and "unit" in title.lower() and all(unit and unit.time for unit in units):
        raise ValueError(
            f"{subject} holds units: put each in its header, as in 'MTBF (h)', or after its "
            "number, as in '1.5 h'"
        )
    if _LINES.fullmatch(title) and 1 < len(set(values)) < len(table.rows):
        raise ValueError(f"{subject} names several lines: keep one line to a file or a sheet")
    vague = [column for column in table.having("MTBF", "MTTR") if column.header.is_weak]
    if vague and _COUNTS.fullmatch(title) and any(map(looks_numeric, values)):
        raise ValueError(
            f"beside {subject}, {shown(vague[0].title)} looks like a total: divide it by that "
            f"count, and name it {vague[0].header.quantity}"
        )
    if values and _UNMODELLED.search(title):
        table.warnings.append(f"{subject} is ignored, though it could change the result.")
