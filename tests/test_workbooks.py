"""What a workbook's formats, merged cells and formulas mean (ECMA-376 Part 1, chapter 18)."""

import pytest

from tests.reading import BUFFERS, CELLS, RATES, rates_of, read, sheet_with
from tests.workbooks import workbook

TIMED = [["name", "rate/min", "MTBF (min)", "MTTR (min)"], ["A", 40, 90]]


def repair_time(number, code, **options):
    file = read(workbook({"Line": [TIMED[0], [*TIMED[1], (number, code)]]}, **options))
    return 1 / file.line.machines[0].repair_rate


@pytest.mark.parametrize(
    "code", [*range(18, 22), *range(32, 36), 45, 46, 47, 52, 53, 55, 56, 75, 76, 78, 79, 80]
)
def test_built_in_times_are_parts_of_a_day(code):
    assert repair_time(5 / 1440, code) == pytest.approx(5)


@pytest.mark.parametrize(
    "code", [*range(14, 18), 22, *range(27, 32), 34, 35, 36, *range(50, 59), *range(71, 75), 77, 81]
)
def test_built_in_dates_are_refused_and_the_sheet_is_named(code):
    with pytest.raises(ValueError, match=r"sheet 'Line': row 2 .*a date"):
        repair_time(45413, code)


@pytest.mark.parametrize(
    "code", [0, 1, 2, 3, 4, 11, 12, 13, 37, 38, 39, 40, 48, 49, 59, 60, 61, 62, 69, 70]
)
def test_other_built_in_formats_change_nothing(code):
    assert repair_time(5, code) == 5


@pytest.mark.parametrize("code", [9, 10, 67, 68])
def test_built_in_percentages(code):
    rows = [["name", "rate", "uptime", "MTTR"], ["A", 40, (0.9, code), 10]]
    assert rates_of(read(workbook({"Line": rows}))) == RATES[:1]


@pytest.mark.parametrize(
    ("number", "code", "minutes"),
    [
        (12_000, '0.0,"k"', 12_000),
        (12_000, "#,##0,", 12_000),
        (12_000, '0.0," k s"', 200),
        (12_000, '0.0," s"', 0.2),  # milliseconds, shown as seconds
        (3e6, '0,,"M"', 3e6),
        (5, '"ca. "0', 5),
        (2, '"h "0', 120),
        (2, 'General" h"', 120),
        (2, '[Red]0\\ \\h_);"never; not"', 120),
        (5, '[>=1000]0.0,"k";0" h"', 300),
        (5, '[>9]0" h";[<1]0" s"', 5),
        (5, "[$€-407] 0.00", 5),
        (5, "0.0E+00", 5),
        (0.5, '[h]"h "mm"m"', 720),
    ],
)
def test_literals_scaling_and_conditions_in_a_format(number, code, minutes):
    assert repair_time(number, code) == pytest.approx(minutes)


def test_text_before_a_number_is_part_of_a_name():
    file = read(workbook({"Line": sheet_with(1, 0, (10, '"OP"0'))}))
    assert file.line.machines[0].name == "OP10"


@pytest.mark.parametrize(("area", "warnings"), [("H1:H2 J4", 0), ("B:B", 1)])
def test_a_conditional_format_never_changes_a_number(area, warnings):
    rule = f'<conditionalFormatting sqref="{area}"><cfRule dxfId="0"/></conditionalFormatting>'
    rows = sheet_with(1, 1, (40, "0.0"))
    file = read(workbook({"Line": rows}, after_cells=rule, conditional="[h]:mm"))
    assert (rates_of(file), len(file.warnings)) == (RATES, warnings)


@pytest.mark.parametrize(("area", "is_across"), [("D2:D4", False), ("B4:D4", True)])
def test_a_merged_value_reaches_every_machine(area, is_across):
    rows = [CELLS[0], CELLS[1], *([*row[:3], None, row[4]] for row in CELLS[2:])]
    rows = list(zip(*rows, strict=True)) if is_across else rows
    merged = f'<mergeCells><mergeCell ref="{area}"/><mergeCell ref="H1:H2"/></mergeCells>'
    file = read(workbook({"Line": rows}, after_cells=merged))
    assert ([rates[2] for rates in rates_of(file)], file.buffers) == ([0.1] * 3, BUFFERS)


def formulas(first, second, calculation):
    cells = [f"<c><f>1/200</f><v>{value}</v></c>".encode() for value in (first, second)]
    rows = [["name", "rate", "λ", "μ"], ["A", 4, cells[0], 1], ["B", 4, cells[1], 1]]
    return read(workbook({"Line": rows}, calculation=calculation))


def test_formulas_that_were_never_calculated():
    with pytest.raises(ValueError, match=r"row 2 .A., column 'λ'.*never calculated.*save it"):
        formulas(0, 0, 'fullCalcOnLoad="1"')
    assert formulas(0.1, 0.1, 'fullCalcOnLoad="1"').warnings == formulas(0.1, 0, "").warnings == ()


@pytest.mark.parametrize(
    "case",
    [
        (0, 0.1, 'fullCalcOnLoad="true"'),
        (0, 0, ""),
        (0.1, 0.1, 'calcCompleted="0"'),
        (0.1, 0.1, 'calcMode="manual" calcOnSave="0"'),
    ],
)
def test_formulas_that_may_be_out_of_date(case):
    assert "C2 may not have been calculated" in formulas(*case).warnings[0]


def test_two_sheets_of_lines_that_never_fail_need_a_choice():
    rows = [row[:2] for row in CELLS]
    with pytest.raises(ValueError, match="--sheet"):
        read(workbook({"Now": rows, "Then": rows}))
