"""The audit as text and as a page."""

from collections import Counter
from typing import Any

from flowline_ref.paper.audit import GOLDEN, Audit, Fact, Finding
from flowline_ref.paper.evidence import Cells
from flowline_ref.paper.experiments import EXPERIMENTS
from flowline_ref.paper.presets import PRESETS
from flowline_ref.reports import search_charts
from flowline_ref.reports.experiment import CURVE_CAPTION, DATA_NOTES
from flowline_ref.reports.page import page, section, verbatim
from flowline_ref.reports.text import blocks, paragraph, table

_TITLE = "Audit of Nahas, Nourelfath and Abouheaf (2022)"


def audit_text(audit: Audit) -> str:
    sources = (
        "Evidence marked [computed now] was worked out for this report. Evidence marked [golden] "
        "was read from golden/: the searches at the published budget, and long re-simulations."
    )
    tally = Counter(finding.verdict for finding in audit.findings)
    return blocks(
        _TITLE + "\n" + paragraph(sources),
        *(_finding_text(number, finding) for number, finding in enumerate(audit.findings, 1)),
        paragraph("; ".join(f"{count} {verdict}" for verdict, count in tally.items()), "In all: "),
        readings_text(audit),
    )


def readings_text(audit: Audit) -> str:
    model: dict[str, list[str]] = {}
    for row in audit.readings:
        if row["of"] == "model":
            model.setdefault(row["reading"], []).append(_shift(row))
    search = [[row["reading"], _shift(row)] for row in audit.readings if row["of"] == "search"]
    return blocks(
        paragraph(
            f"[{GOLDEN}] How far other readings of the paper would move the throughput, in percent "
            "with paired 90% intervals, on Table 2's line:"
        ),
        table(
            [["The model", "1 repairman", "3 repairmen"], *([k, *v] for k, v in model.items())],
            "<>>",
        ),
        table([["The published search, on 0.5% of its budget", "3 repairmen"], *search], "<>"),
        "\n".join(_fact_text(note, "") for note in audit.notes),
    )


def _shift(row: dict[str, Any]) -> str:
    return f"{row['mean']:+.2f} ± {row['half_width']:.2f}"


def _fact_text(fact: Fact, lead: str) -> str:
    return paragraph(f"[{fact.source}] {fact.text}", lead)


def _finding_text(number: int, finding: Finding) -> str:
    leads = ["    Evidence  ", *[" " * 14] * len(finding.evidence)]
    return "\n".join(
        [
            paragraph(finding.claim, f"{number:>2}. Claim     "),
            *map(_fact_text, finding.evidence, leads),
            paragraph(finding.rule, "    Rule      "),
            paragraph(finding.verdict, "    Verdict   "),
        ]
    )


def audit_page(audit: Audit, cells: Cells) -> str:
    curves = [
        section(
            title,
            search_charts.cells_curve(EXPERIMENTS[name][0], cells[name]),
            f"At the published budget. {CURVE_CAPTION} Data: {DATA_NOTES[data]}",
        )
        for name, title, data in (
            ("exp2", "Table 3", "published"),
            ("exp1", "Table 1", "reconstructed"),
        )
    ]
    return page(
        _TITLE,
        *curves,
        section(
            "Allocations found for Table 3",
            search_charts.cells_allocations(cells["exp2"]),
            "Darker is larger.",
        ),
        section(
            "The published search in Experiment 3",
            search_charts.search_progress(cells["exp3"][0], PRESETS["paper"].schedule),
            "A neighbour is accepted at H times the current Z or more. The best Z is a lucky mean "
            "of three short runs, which is why it can pass the ceiling.",
        ),
        verbatim("Findings", audit_text(audit)),
    )
