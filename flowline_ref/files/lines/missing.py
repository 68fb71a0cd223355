"""What to say of a table that lacks a quantity which the model needs."""

import re

from flowline_ref.files.lines.glossary import option, unit_in_header
from flowline_ref.files.lines.headers import Grade
from flowline_ref.files.lines.numbers import is_infinite, looks_numeric
from flowline_ref.files.lines.table import Table
from flowline_ref.files.lines.vocabulary import BUFFERS, GROUPS, QUANTITIES
from flowline_ref.files.tables.sheet import A_DATE, shown
from flowline_ref.model.line import MOST_MACHINES

# For each of GROUPS: its name, the headers that would serve, and it as a time and as a rate.
_NEEDS = (
    ("rate", "'rate', 'speed' or 'cycle time'", "cycle_time", "rate"),
    ("failure", "'failure_rate', 'MTBF' or 'availability'", "mtbf", "failure_rate"),
    ("repair", "'repair_rate', 'MTTR' or 'repair time'", "mttr", "repair_rate"),
)
_MOMENT = re.compile(rf"\d{{1,4}}([-/.])\d\d?\1\d{{1,4}}(?![\d.])|{re.escape(A_DATE)}")
_STOPS = re.compile(r"fail|break|repair|down|fault|mt[bt]", re.I)
_WHEN = re.compile(r"start|begin|\bend|stamp|from|until", re.I)


def check_columns(table: Table) -> None:
    if table.columns and not table.rows:
        raise ValueError("it has a header but no machines")
    _refuse_a_log(table)
    if table.is_too_long:
        raise ValueError(f"it has more than {MOST_MACHINES:,} machines, the limit")
    has_speed, has_failures, has_repairs = (bool(table.having(*group)) for group in GROUPS)
    if table.having("availability"):  # it stands in for either
        has_failures, has_repairs = True, has_failures or has_repairs
    lives = [cell for column in table.having(*GROUPS[1]) for cell in table.values(column.index)]
    if lives and all(map(is_infinite, lives)):  # nothing is ever repaired
        has_repairs = True
    present = has_speed, has_failures, has_repairs
    lacking = [need for need, is_there in zip(_NEEDS, present, strict=True) if not is_there]
    unknown = [index for index in table.unplaced if _may_be_needed(table, index)]
    if has_speed and not has_failures and not _hide_failures(table, unknown, has_repairs):
        table.warnings.append(
            f"it has no failure {table.across}, so no machine ever fails. Add 'MTBF' and 'MTTR', "
            f"or name them with {option('HEADER', 'mtbf')}; an MTBF of 'never' says that it is so."
        )
    elif lacking:
        what, headers, *_ = lacking[0]
        message = f"it has no {what} {table.across}: name one {headers}"
        if table.ignored:
            message += f" (not understood: {', '.join(table.ignored[:30])})"
        options = _options(table, unknown, [need[2:] for need in lacking])
        raise ValueError(
            f"{message}, or say which it is, as in {options}. It was read as {table.sheet.kind}"
        )


def _hide_failures(table: Table, unknown: list[int], has_repairs: bool) -> bool:
    """Whether the failures are likely to be among these columns, in words not understood."""
    titles = [table.title(index) for index in unknown]
    timed = [unit for unit, _ in map(unit_in_header, titles) if unit and unit.time]
    return bool(has_repairs and titles) or len(timed) > 1 or any(map(_STOPS.search, titles))


def _may_be_needed(table: Table, index: int) -> bool:
    meanings = table.glossary.meanings(table.title(index))
    is_known = any(QUANTITIES[header.quantity].unmodelled for header in meanings)
    return not is_known and any(map(looks_numeric, table.values(index)))


def _options(table: Table, unknown: list[int], lacking: list[tuple[str, str]]) -> str:
    """Hand out what is lacking to the unknown columns in order, first to those with a unit."""
    units = {index: unit_in_header(table.title(index))[0] for index in unknown[:30]}
    fallback, said = option("HEADER", lacking[0][0]), {}
    wants_buffers = not table.having(*BUFFERS)
    for index in sorted(units, key=lambda index: units[index] is None):
        unit = units[index]
        if lacking:
            as_time, as_rate = lacking.pop(0)
            is_a_rate = unit.kind == "frequency" if unit else as_rate == "rate"
            said[index] = as_rate if is_a_rate else as_time
        elif wants_buffers and not unit:
            said[index], wants_buffers = "buffer", False
    return " ".join(option(table.title(index), said[index]) for index in sorted(said)) or fallback


def _refuse_a_log(table: Table) -> None:
    """A log has moments in time, and no speed but for a "duration"."""
    if any(column.header.grade < Grade.GUESS for column in table.having(*GROUPS[0])):
        return
    names = [name for name in map(table.name, table.rows) if name]
    for index, title in table.titles.items():
        values = [str(value) for value in table.values(index)]
        tells_when = bool(_WHEN.search(str(title)))
        has_dates = all(map(_MOMENT.match, values))
        has_times = tells_when and all(re.search(r"\d:\d\d| (s|min)$", value) for value in values)
        if values and (has_times or (has_dates and (tells_when or len(set(names)) < len(names)))):
            raise ValueError(
                f"it looks like a log of stops or other events, timed by {shown(title)}. A line "
                "file has one row a machine, with its speed, its MTBF (running time ÷ number of "
                "stops), its MTTR (time stopped ÷ number of stops) and the buffer after it"
            )
