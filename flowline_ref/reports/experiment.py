"""An experiment as text, CSV rows and a page."""

from collections.abc import Iterator
from typing import Any

from flowline_ref.model.policies import POLICIES
from flowline_ref.paper.experiments import Cell, Experiment
from flowline_ref.paper.presets import PRESETS
from flowline_ref.reports import search_charts
from flowline_ref.reports.page import page, section, verbatim
from flowline_ref.reports.text import (
    blocks,
    design_row,
    figure,
    interval,
    listed,
    paragraph,
    per,
    table,
)
from flowline_ref.search.optimisation import Sample, Settings

_TITLES = {
    "exp1": "Experiment 1 (Table 1): buffers for each repair policy and crew size",
    "exp2": "Experiment 2 (Table 3): buffers for each repair policy and crew size",
    "exp3": "Experiment 3: buffers and repair priorities together",
}
DATA_NOTES = {
    "reconstructed": "RECONSTRUCTED. The paper omits this line, so it is Table 2's with 0.75 x the "
    "failure rates, a factor fitted to Table 1. Agreement with Table 1 is therefore no evidence "
    "for the model.",
    "published": "Table 2.",
    "own": "your own line or slots, so there are no published values to compare with.",
}
CURVE_CAPTION = "Within each crew size the policies run from left to right."


def experiment_text(experiment: Experiment, time_unit: str | None) -> str:
    cells = experiment.cells
    data = DATA_NOTES[experiment.data]
    if experiment.name == "exp3" and experiment.data == "published":
        data += " The paper names no data for this experiment."
    rows = [["policy", "crew", "throughput", "paper ", "differs", "buffers"], *map(_row, cells)]
    notes = [
        f"Throughput is in {per(time_unit)}, with its 90% interval, from fresh runs that the "
        f"search never saw. All cells share those runs' luck, so they err to the same side. "
        f"{experiment.slots} slots; seed {experiment.seed}."
    ]
    if above := [cell for cell in cells if cell.paper_above_ceiling]:
        notes.append(
            f"* Above the repair ceiling of {figure(above[0].ceiling, 5)}: no buffers or "
            "priorities reach it under the stated model. See `python -m flowline_ref audit`."
        )
    if policies := sorted({cell.policy for cell in cells if cell.policy}):
        names = "; ".join(f"{policy} {POLICIES[policy][0]}" for policy in policies)
        notes.append(f"Repaired first, by policy: {names}.")
    for cell in cells if not policies else ():
        ranks = listed(cell.design.priority or ())
        notes.insert(0, f"Priority found for a crew of {cell.design.repairmen}, as ranks: {ranks}")
    return blocks(
        _TITLES[experiment.name] + "\n" + paragraph(data, "Data: "),
        _preset_text(experiment.preset),
        table(rows, ">>>>><"),
        "\n".join(map(paragraph, notes)),
    )


def _row(cell: Cell) -> list[str]:
    paper, gap = "- ", "-"
    if cell.paper is not None:
        paper = f"{cell.paper:.4f}{'*' if cell.paper_above_ceiling else ' '}"
        gap = f"{cell.throughput.mean / cell.paper - 1:+.1%}"
    numbers = [str(cell.policy or "-"), str(cell.design.repairmen), interval(cell.throughput)]
    return [*numbers, paper, gap, listed(f"{size:2}" for size in cell.design.buffers)]


def _preset_text(preset: str) -> str:
    ours, theirs = _settings_text(PRESETS[preset]), _settings_text(PRESETS["paper"])
    if preset == "paper":
        listing = "; ".join(f"{name} {value}" for name, value in ours.items())
        return paragraph(f"Preset: paper. As published, plus the fresh estimate: {listing}.")
    rows = [[f"  {name}", value, theirs[name]] for name, value in ours.items()]
    heading = f"Preset: {preset}. It is the paper's search with other settings:"
    return heading + "\n" + table([["", preset, "paper"], *rows], "<<<")


def _settings_text(settings: Settings) -> dict[str, str]:
    def runs(sample: Sample) -> str:
        return f"{sample.runs} x {sample.units:,} units"

    schedule, moves = settings.schedule, "any number of slots"
    if schedule.largest_move:
        moves = "up to {} slots, falling to {}".format(*schedule.largest_move)
    return {
        "start": "random" if settings.random_start else "even split",
        "iterations": f"{schedule.iterations:,}" + "+ (losers are dropped early)" * settings.racing,
        "moves": moves,
        "threshold H": f"{schedule.threshold_at(0):.4g} to 1 (theta = {schedule.frequency:g})",
        "random numbers": "common" if settings.common_random_numbers else "independent",
        "short runs": runs(settings.short),
        "L_best": f"{settings.finalists} at {runs(settings.long)}",
        "units a cell": f"{settings.units:,.0f}",
    }


def experiment_rows(experiment: Experiment) -> Iterator[dict[str, Any]]:
    for cell in experiment.cells:
        yield {
            "experiment": experiment.name,
            "preset": experiment.preset,
            "data": experiment.data,
            "seed": experiment.seed,
            "policy": cell.policy,
            **design_row(cell.design, cell.throughput),
            "paper": cell.paper,
            "ceiling": cell.ceiling,
            "paper_above_ceiling": cell.paper_above_ceiling,
            "simulated_units": cell.simulated_units,
        }


def experiment_page(experiment: Experiment, time_unit: str | None) -> str:
    cells, last = experiment.cells, experiment.cells[-1]
    schedule, data = PRESETS[experiment.preset].schedule, f"Data: {DATA_NOTES[experiment.data]}"
    return page(
        _TITLES[experiment.name],
        section(
            "Throughput against crew size",
            search_charts.cells_curve(experiment.line, cells, time_unit),
            f"{CURVE_CAPTION} Preset: {experiment.preset}. {data}",
        ),
        section("Allocations", search_charts.cells_allocations(cells), "Darker is larger."),
        section(
            "The search's progress",
            search_charts.search_progress(last, schedule, time_unit),
            f"For {search_charts.cell_name(last)}. Z is the mean of a design's short runs; a "
            "neighbour is accepted at H times the current Z or more.",
        ),
        verbatim("The figures", experiment_text(experiment, time_unit)),
    )
