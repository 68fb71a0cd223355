"""Finding the table of machines on a sheet: its direction, its header and its columns."""

from collections.abc import Iterator
from dataclasses import replace

from flowline_ref.files.lines.headers import Header, header_of
from flowline_ref.files.lines.ignored import list_ignored
from flowline_ref.files.lines.numbers import is_blank, looks_numeric
from flowline_ref.files.lines.rows import take_rows
from flowline_ref.files.lines.table import BUFFERS, GROUPS, MEASURED, Column, Table
from flowline_ref.files.lines.units import unit_in, words_of
from flowline_ref.files.tables.sheet import Row, Sheet

HEADER_WITHIN = 200  # rows with content


def score(sheet: Sheet) -> int:
    """How many different quantities its best header names."""
    return _best_header(sheet)[0]


def find_table(sheet: Sheet) -> Table:
    _, sheet, header_row = _best_header(sheet)
    _join_second_header_row(sheet, header_row)
    table = Table(sheet, header_row, list(_columns(sheet.rows.get(header_row, {}))))
    above = [row for row in sorted(sheet.rows) if row < header_row]
    below = [row for row in sorted(sheet.rows) if row > header_row]
    if sheet.transposed and not below:  # the labels are on the right
        above, below = [], above
    for rows, end in ((below, 0), (above, -1), (below, -1)):
        if rows and _take_units(table, sheet.rows[rows[end]]):
            del rows[end]
            break
    table.remarks = [str(value) for row in above for value in sheet.rows[row].values()]
    _choose_columns(table, below)
    take_rows(table, above, below)
    list_ignored(table)
    return table


def _join_second_header_row(sheet: Sheet, header_row: int) -> None:
    """Merged cells leave some titles a row higher or lower. What those replace is a remark."""
    titles = sheet.rows.get(header_row, {})
    taken = {column.index for column in _columns(titles)}
    for row in (header_row - 1, header_row + 1):
        cells = sheet.rows.get(row, {})
        found = [column for column in _columns(cells) if column.index not in taken]
        quantities = {column.header.quantity for column in found}
        if quantities & MEASURED and not any(map(looks_numeric, cells.values())):
            for column in found:
                if column.index in titles:
                    sheet.rows.setdefault(0, {})[column.index] = titles[column.index]
                titles[column.index] = cells.pop(column.index)
            if not cells:
                del sheet.rows[row]


def _best_header(sheet: Sheet) -> tuple[int, Sheet, int]:
    best = 0, sheet, 0
    for side in (sheet, sheet.turned()):
        for row in sorted(side.rows)[:HEADER_WITHIN]:
            count = len({column.header.quantity for column in _columns(side.rows[row])} & MEASURED)
            if count > best[0]:
                best = count, side, row
    return best


def _columns(titles: Row) -> Iterator[Column]:
    for index, title in sorted(titles.items())[:HEADER_WITHIN]:
        if isinstance(title, str) and (header := header_of(title)):
            yield Column(index, title, header)


def _take_units(table: Table, cells: Row) -> bool:
    """If this row holds the units of the header, move them into it."""
    measured = [column for column in table.having(*MEASURED) if column.index in cells]
    units = {column: unit_in(cells[column.index]) for column in measured}
    if not any(unit and unit.time for unit in units.values()) or any(
        looks_numeric(cells[column.index]) and not unit for column, unit in units.items()
    ):
        return False
    for column, unit in units.items():
        text = str(cells[column.index])
        if words_of(text) and not is_blank(text):
            clashes = column.header.unit not in (None, unit)
            header = replace(column.header, unit=unit, unknown_unit=text * (clashes or not unit))
            table.columns[table.columns.index(column)] = replace(column, header=header)
    return True


def _choose_columns(table: Table, below: list[int]) -> None:
    """Drop empty columns and those that a surer one outranks; find the names."""
    filled = {
        index for row in below for index, x in table.sheet.rows[row].items() if not is_blank(x)
    }
    needed = set[str]().union(*GROUPS)
    present = {index for row in below for index in table.sheet.rows[row]}
    filled |= present & {each.index for each in table.having("machine")}
    columns = [each for each in table.columns if each.index in filled]
    for group in (*GROUPS, BUFFERS, {"availability"}):
        rivals = [each for each in columns if each.header.quantity in group]
        if not all(each.header.is_weak for each in rivals):
            columns = [each for each in columns if each not in rivals or not each.header.is_weak]
        elif not rivals and group <= needed:  # keep an empty one, to point at its first blank
            columns += table.having(*group)[:1]
    table.columns = columns
    names = sorted(table.having("machine"), key=lambda column: column.header.rank)
    table.columns = [each for each in columns if each not in names[1:]]
    for column in names[1:]:  # a "Step" that is not the name is a position, if it holds numbers
        cells = [table.sheet.rows[row].get(column.index, 0.0) for row in below]
        if column.title.lower() in ("step", "stage") and all(
            str(x).isdigit() or isinstance(x, float) for x in cells
        ):
            table.columns.append(replace(column, header=Header("position")))
    first = min((each.index for each in table.having(*MEASURED)), default=0)
    free = [index for index in filled if index < first and index not in {c.index for c in columns}]
    if not names and free:
        index = max(free, key=lambda i: (sum(i in table.sheet.rows[row] for row in below), i))
        title = str(table.sheet.rows[table.header_row].get(index, "names"))
        table.columns.insert(0, Column(index, title, Header("machine")))
