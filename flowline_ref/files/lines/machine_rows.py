"""A machine from its row, whichever of the equivalent quantities the row gives."""

import re
from collections.abc import Iterator
from fractions import Fraction

from flowline_ref.files.lines.glossary import IGNORE, option
from flowline_ref.files.lines.numbers import as_float, is_blank
from flowline_ref.files.lines.quantities import Quantities
from flowline_ref.files.lines.table import Column, Table
from flowline_ref.files.lines.vocabulary import GROUPS
from flowline_ref.files.tables.sheet import shown
from flowline_ref.model.distributions import Distribution
from flowline_ref.model.line import Machine

AGREEMENT = Fraction(1, 100)  # columns that say the same thing may differ by this, for rounding

Found = list[tuple[Column, Fraction]]
_ALIASES = {"exp": "exponential", "expo": "exponential", "lognorm": "lognormal"}
_ALIASES |= dict.fromkeys(("deterministic", "fixed", "const"), "constant")


def machine_in(quantities: Quantities, row: int) -> Machine:
    table = quantities.table
    rate = _agreed(table, row, list(_rates(quantities, row, "rate", "cycle time")))
    if rate is None:
        raise _blank(table, row, GROUPS[0], "; each row is a machine, with the buffer after it")
    shares: Found = []
    failure = _agreed(table, row, list(_failure_rates(quantities, row, rate, shares)))
    share = _agreed(table, row, shares)
    is_silent = not table.having(*GROUPS[1], "availability")
    never_fails = is_silent or failure == 0 or (failure is None and share == 1)
    repair = _agreed(table, row, list(_rates(quantities, row, "repair rate", "MTTR", never_fails)))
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
    uptime, repair_shape = (_distribution(quantities, row, part) for part in ("uptime", "repair"))
    try:
        rates = (as_float(rate), as_float(failure), as_float(repair))
        return Machine(*rates, table.name(row), uptime=uptime, repair=repair_shape)
    except ValueError as error:
        raise table.error(row, None, str(error)) from None


def _rates(
    quantities: Quantities, row: int, direct: str, inverse: str, zero_is_blank: bool = False
) -> Iterator[tuple[Column, Fraction]]:
    for column in (*quantities.table.having(direct), *quantities.table.having(inverse)):
        value, _ = quantities.value(column, row) or (None, None)
        if value:
            yield column, value if column.header.quantity == direct else 1 / value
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
        else:
            yield column, (rate if quantity == "parts to failure" or kind == "count" else 1) / value


def _agreed(table: Table, row: int, found: Found) -> Fraction | None:
    """The first value, provided that the others bear it out."""
    for column, value in found[1:]:
        first_column, first = found[0]
        if abs(value - first) > AGREEMENT * first:
            other = shown(table.rows[row][first_column.index])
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
