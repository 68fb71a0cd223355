"""Which rows under a header are machines."""

import re

from flowline_ref.files.lines.headers import header_of
from flowline_ref.files.lines.numbers import is_blank, looks_numeric
from flowline_ref.files.lines.table import MEASURED, Column, Table
from flowline_ref.files.tables.sheet import Row, shown
from flowline_ref.model.line import MOST_MACHINES

_SUMMARY = r"(grand |line |whole )?(totals?|sum|summe|gesamt|average|avg|mean|line|overall)"
_NO_MACHINE = re.compile(rf"({_SUMMARY}|notes?|remarks?|comments?)\W*", re.I)
_REMARK = re.compile(
    r"[#*(/]|(notes?|source|end|page|generated|exported)\b|.*:|(\S+ ){3}|\W+$", re.I
)


def take_rows(table: Table, above: list[int], below: list[int]) -> None:
    sheet, measured = table.sheet, [column.index for column in table.having(*MEASURED)]
    titles = sheet.rows.get(table.header_row, {})
    is_ours = bool(table.having("format version"))  # then a machine may have any name
    for row in below:
        cells = sheet.rows[row]
        values = [cells[i] for i in measured if not is_blank(cells.get(i, ""))]
        first = str(cells[min(cells)])
        if _is_crew(cells) or all(re.fullmatch(r"[-=:_ ]+", str(cell)) for cell in cells.values()):
            continue  # the latter is a ruled line
        has_no_data = len(values) < 2 and not any(map(looks_numeric, values))
        follows_a_gap = table.rows and row - 1 not in sheet.rows
        is_remark = has_no_data and (not table.name(row) or _REMARK.match(first) or follows_a_gap)
        if values and all(cells.get(index) == titles[index] for index in measured):
            _check_page_break(table, row)
        elif is_remark or (_NO_MACHINE.fullmatch(table.name(row) or first) and not is_ours):
            table.skipped.append(f"{sheet.place(row)} {shown(first)}")
            table.remarks += [cell for cell in cells.values() if isinstance(cell, str)]
        else:
            table.rows[row] = cells
        if len(table.rows) > MOST_MACHINES:
            raise ValueError(f"it has more than {MOST_MACHINES:,} machines, the limit")
    if table.rows:
        _check_widths(table)
        _check_last_name(table)
        for row in above + below:
            _take_crew(table, sheet.rows[row])


def _is_crew(cells: Row) -> bool:
    header = header_of(str(cells[min(cells)]))
    return len(cells) == 2 and header is not None and header.quantity == "repairmen"


def _take_crew(table: Table, cells: Row) -> None:
    """A row such as "Repairmen, 2" beside the table becomes a column of it."""
    title = str(cells[min(cells)])
    if _is_crew(cells) and (header := header_of(title)):
        index = -len(table.columns)  # no real column has it
        table.columns.append(Column(index, title, header))
        next(iter(table.rows.values()))[index] = cells[max(cells)]


def _check_last_name(table: Table) -> None:
    *others, last = table.rows
    if others and all(map(table.name, others)) and not table.name(last):
        raise table.error(
            last, None, "it has no name: name it or, if it holds totals, call it Total"
        )


def _check_page_break(table: Table, row: int) -> None:
    """A header that comes again is a page break, unless a gap or a title comes before it."""
    if table.rows and row - 1 not in table.rows:
        place = table.sheet.place(row)
        raise ValueError(f"{place} starts a second table: keep one line to a file or a sheet")


def _check_widths(table: Table) -> None:
    """An unquoted decimal comma in a comma-separated row pushes the later cells along."""
    sheet = table.sheet
    if sheet.separator not in (",", " ") or sheet.transposed:
        return
    width = sheet.widths[table.header_row]
    last_title = max(sheet.rows[table.header_row])
    last_is_used = any(column.index == last_title for column in table.columns)
    all_alike = len({sheet.widths[row] for row in table.rows}) == 1
    for row, cells in table.rows.items():
        spilled = [value for index, value in cells.items() if index > width]
        if sheet.widths[row] > width and (
            spilled or (looks_numeric(cells.get(width, "")) and not (last_is_used and all_alike))
        ):
            cause = f"it has {sheet.widths[row]} cells and the header {width}"
            raise table.error(row, None, f"{cause}; quote any value that holds the separator")
