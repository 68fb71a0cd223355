"""Results as JSON data (docs/formats.md). Goldens of the experiments have the same form."""

from dataclasses import asdict
from math import isfinite
from typing import Any

from flowline_ref.files.storage import read_golden
from flowline_ref.model.design import Design
from flowline_ref.model.distributions import EXPONENTIAL
from flowline_ref.model.line import Line
from flowline_ref.paper.experiments import EXPERIMENTS, Cell, Experiment
from flowline_ref.paper.presets import PRESETS
from flowline_ref.simulation.replications import Estimate

Data = dict[str, Any]


def stamped(kind: str, data: Data) -> Data:
    return {"format": f"flowline_ref {kind}", "version": 1, **plain(data)}


def plain(value: Any) -> Any:
    """Lists for tuples, and null for the infinities that JSON lacks."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    return None if isinstance(value, float) and not isfinite(value) else value


def machines_data(line: Line) -> list[Data]:
    """One row a machine, under the names of the plain line file."""
    rows = []
    for machine in line:
        row: Data = {"machine": machine.name, "rate": machine.rate}
        row |= {"failure_rate": machine.failure_rate, "repair_rate": machine.repair_rate}
        for part in ("uptime", "repair"):
            if any(getattr(other, part) != EXPONENTIAL for other in line):
                shape = getattr(machine, part)
                row |= {f"{part}_distribution": shape.name, f"{part}_cv": shape.cv}
        rows.append(row)
    return rows


def experiment_data(experiment: Experiment, engine: str) -> Data:
    cells = [
        {
            "policy": cell.policy,
            **asdict(cell.design),
            "throughput": asdict(cell.throughput),
            "long_run_mean": cell.long_run_mean,
            "simulated_units": cell.simulated_units,
            "paper": cell.paper,
            "ceiling": cell.ceiling,
            "paper_above_ceiling": cell.paper_above_ceiling,
        }
        for cell in experiment.cells
    ]
    if experiment.name == "exp3":  # the other two would be mostly history
        for data, cell in zip(cells, experiment.cells, strict=True):
            data["history"] = dict(zip(_HISTORY, zip(*cell.history, strict=True), strict=True))
    return stamped(
        "experiment",
        {
            "experiment": experiment.name,
            "preset": experiment.preset,
            "seed": experiment.seed,
            "engine": engine,
            "settings": asdict(PRESETS[experiment.preset]),
            "data": experiment.data,
            "machines": machines_data(experiment.line),
            "slots": experiment.slots,
            "cells": cells,
        },
    )


def stored_cells(preset: str) -> dict[str, tuple[Cell, ...]]:
    """The cells of each experiment's golden."""
    return {name: cells_from(read_golden(f"{name}_{preset}")) for name in EXPERIMENTS}


def cells_from(data: Data) -> tuple[Cell, ...]:
    """The cells of a stored experiment."""
    return tuple(
        Cell(
            cell["policy"],
            Design(cell["buffers"], cell["repairmen"], cell["priority"]),
            Estimate(**cell["throughput"]),
            cell["long_run_mean"],
            cell["simulated_units"],
            cell["paper"],
            float(cell["ceiling"] or "inf"),
            tuple(zip(*(cell.get("history", {}).get(name, ()) for name in _HISTORY), strict=True)),
        )
        for cell in data["cells"]
    )


_HISTORY = ("progress", "current", "best")
