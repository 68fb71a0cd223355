"""A machine's speed and stops, whichever of the equivalent quantities its rows give."""

import re
from collections.abc import Iterator
from fractions import Fraction
from math import inf

from flowline_ref.files.lines.glossary import IGNORE, option
from flowline_ref.files.lines.numbers import as_float, is_blank
from flowline_ref.files.lines.quantities import Quantities
from flowline_ref.files.lines.table import Column, T, Table
from flowline_ref.files.lines.vocabulary import GROUPS
from flowline_ref.files.tables.sheet import shown
from flowline_ref.model.distributions import Distribution
from flowline_ref.model.line import Machine
from flowline_ref.real.cause import Cause

AGREEMENT = Fraction(1, 100)  # columns that say the same thing may differ by this, for rounding

Found = list[tuple[Column, Fraction]]
_ALIASES = {"exp": "exponential", "expo": "exponential", "lognorm": "lognormal"}
_ALIASES |= dict.fromkeys(("deterministic", "fixed", "const"), "constant")
_YES_OR_NO = {"yes": True, "no": False, "true": True, "false": False, "y": True, "n": False}
_YES_OR_NO |= {"1": True, "0": False}
_AGES_BY = {"work": "work", "clock": "clock", "operation": "work", "usage": "work"}
_AGES_BY |= {"time": "clock", "calendar": "clock"}


def speed_in(quantities: Quantities, rows: list[int]) -> Fraction:
    """Of the machine that has these rows."""
    table, found = quantities.table, Found()
    for column in (*table.having("rate"), *table.having("cycle time")):
        if row := quantities.common_row(column, rows):
            value, _ = quantities.value(column, row) or (None, None)
            if not value:
                raise table.error(row, column, "must be above 0")
            is_a_rate = column.header.quantity == "rate"
            speed = value if is_a_rate else quantities.parts_in_one(column, rows) / value
            found.append((column, speed))
    if (agreed := _agreed(table, rows[0], found)) is None:
        raise _blank(table, rows[0], GROUPS[0], "; each row is a machine, with the buffer after it")
    return agreed


def machine_in(quantities: Quantities, row: int) -> Machine:
    name, speed = quantities.table.name(row), speed_in(quantities, [row])
    rate, failure, repair_rate = map(as_float, (speed, *_stop_rates(quantities, row, speed)))
    uptime, repair = (_distribution(quantities, row, part) for part in ("uptime", "repair"))
    return Machine(rate, failure, repair_rate, name, uptime=uptime, repair=repair)


def cause_in(quantities: Quantities, row: int, speed: Fraction, name: str) -> Cause | None:
    """None for a stop that never comes, and has neither a name nor a repair time."""
    table = quantities.table
    failure, repair_rate = _stop_rates(quantities, row, speed)
    uptime, repair = (_distribution(quantities, row, part) for part in ("uptime", "repair"))
    needs_repairman = _chosen(table, row, "needs repairman", _YES_OR_NO)
    ages_by = _chosen(table, row, "ages by", _AGES_BY)
    if not (failure or name or any(table.text(row, each) for each in GROUPS[2])):
        return None
    try:
        return Cause(
            name,
            as_float(1 / failure) if failure else inf,
            as_float(1 / repair_rate),
            uptime=uptime,
            repair=repair,
            needs_repairman=needs_repairman,
            ages_by=ages_by,
        )
    except ValueError as error:
        raise table.error(row, None, str(error)) from None


def _chosen(table: Table, row: int, quantity: str, meanings: dict[str, T]) -> T:
    """The first meaning is the default."""
    for column in table.having(quantity):
        if table.cell(row, column.index) != "":
            return table.choice(row, column, meanings)
    return next(iter(meanings.values()))


def _stop_rates(quantities: Quantities, row: int, rate: Fraction) -> tuple[Fraction, Fraction]:
    """λ and μ."""
    table = quantities.table
    shares: Found = []
    failure = _agreed(table, row, list(_failure_rates(quantities, row, rate, shares)))
    share = _agreed(table, row, shares)
    is_silent = not table.having(*GROUPS[1], "availability")
    never_fails = is_silent or failure == 0 or (failure is None and share == 1)
    repair = _agreed(table, row, list(_repair_rates(quantities, row, never_fails)))
    if never_fails:
        failure, repair = Fraction(0), repair or Fraction(1)
    if share and share < 1:
        if failure is None and repair:
            failure = repair * (1 - share) / share
        elif repair is None and failure:
            repair = failure * share / (1 - share)
    if failure is None:
        raise _blank(
            table,
            row,
            GROUPS[1] | {"availability"},
            "; if it never fails, write an MTBF of 'never', a failure rate of 0, or 100%",
        )
    if repair is None:
        raise _blank(table, row, GROUPS[2] | {"availability"}, "")
    if share and abs(repair / (repair + failure) - share) > AGREEMENT:
        implied = float(repair / (repair + failure))
        cause = f"contradicts the failure and repair columns, which give {implied:.1%}"
        cause += f"; correct it, or {option(shares[0][0].title, IGNORE)}"
        raise table.error(row, shares[0][0], cause)
    return failure, repair


def _repair_rates(
    quantities: Quantities, row: int, zero_is_blank: bool
) -> Iterator[tuple[Column, Fraction]]:
    for column in (*quantities.table.having("repair rate"), *quantities.table.having("MTTR")):
        value, _ = quantities.value(column, row) or (None, None)
        if value:
            yield column, 1 / value if column.header.quantity == "MTTR" else value
        elif value == 0 and not zero_is_blank:
            raise quantities.table.error(row, column, "must be above 0")


def _failure_rates(
    quantities: Quantities, row: int, rate: Fraction, shares: Found
) -> Iterator[tuple[Column, Fraction]]:
    """Availabilities met on the way are added to `shares`."""
    table = quantities.table
    for column in table.having(*GROUPS[1], "availability"):
        if (reading := quantities.value(column, row)) is None:
            continue
        value, unit = reading
        quantity, kind = column.header.quantity, unit.kind if unit else ""
        if value is None or quantity == "failure rate":
            yield column, value or Fraction(0)
        elif value == 0:
            hint = "" if quantity == "availability" else "; if it never fails, write 'never'"
            raise table.error(row, column, f"must be above 0{hint}")
        elif quantity == "availability" or kind == "percent":
            if value > 1:
                raise table.error(row, column, "is above 100%")
            shares.append((column, value))
        elif quantities.is_in_parts(column, row):
            yield column, rate / (value * quantities.parts_in_one(column, table.rows_with(row)))
        else:
            yield column, 1 / value


def _agreed(table: Table, row: int, found: Found) -> Fraction | None:
    """The first value, provided that the others bear it out."""
    for column, value in found[1:]:
        first_column, first = found[0]
        if abs(value - first) > AGREEMENT * first:
            other = shown(table.cell(row, first_column.index))
            cause = f"contradicts {shown(first_column.title)}, which is {other}: correct or drop "
            cause += f"one, as with {option(column.title, IGNORE)}"
            raise table.error(row, column, cause)
    return found[0][1] if found else None


def _blank(table: Table, row: int, quantities: set[str], hint: str) -> ValueError:
    return table.error(row, table.having(*quantities)[0], f"gives no value{hint}")


def _distribution(quantities: Quantities, row: int, part: str) -> Distribution:
    table, name, cv, place = quantities.table, "exponential", None, None
    for column in table.having(f"{part} cv"):
        value, _ = quantities.value(column, row) or (None, None)
        if value is not None:
            cv, place = as_float(value), column
    for column in table.having(f"{part} distribution"):
        if not is_blank(cell := table.rows[row].get(column.index, "")):
            name, place = re.sub(r"[-_ ]", "", str(cell).lower())[:40], column
    try:
        return Distribution(_ALIASES.get(name, name), cv)
    except ValueError as error:
        hint = f"; give {part}_distribution and {part}_cv together"
        raise table.error(row, place, f"will not do: {error}{hint}") from None
