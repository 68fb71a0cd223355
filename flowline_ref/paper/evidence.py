"""The audit's long measurements, kept in golden/audit.json. All are on common random numbers."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from statistics import fmean
from typing import Any

from flowline_ref.estimation.difference import paired_difference
from flowline_ref.jobs.job import Runner
from flowline_ref.jobs.runs import replicate
from flowline_ref.model.design import Design
from flowline_ref.model.scenario import Scenario
from flowline_ref.paper import best_known
from flowline_ref.paper.experiments import EXPERIMENTS, Cell
from flowline_ref.paper.sensitivity import (
    HORIZON,
    STREAMS,
    model_readings,
    percent_shift,
    search_readings,
)

Cells = Mapping[str, Sequence[Cell]]  # by experiment
RUNS = 100
STRICT = 0.99  # the confidence for comparing policies, since there are many pairs


def gather(paper: Cells, quick: Cells, runner: Runner, runs: int = RUNS) -> dict[str, Any]:
    """`paper` and `quick` are the cells that those presets found."""
    evidence: dict[str, Any] = {"designs": [], "policies": [], "crews": []}
    for name, cells in paper.items():
        rivals = [_rivals(name, *pair) for pair in zip(cells, quick[name], strict=True)]
        values = _resimulate(name, [each for row in rivals for each in row.values()], runs, runner)
        best: dict[tuple[int | None, int], list[float]] = {}
        for cell, row in zip(cells, rivals, strict=True):
            means = {label: fmean(values[design]) for label, design in row.items()}
            key = {"experiment": name, "policy": cell.policy, "repairmen": cell.design.repairmen}
            evidence["designs"].append(key | means)
            if "best_known" in row:
                best[cell.policy, cell.design.repairmen] = values[row["best_known"]]
        if best:
            alone = {policy: sample for (policy, crew), sample in best.items() if crew == 1}
            evidence["policies"] += [{"experiment": name} | row for row in _policies(alone)]
            full_crew = replace(rivals[-1]["best_known"], repairmen=10)
            full = _resimulate(name, [full_crew], runs, runner)[full_crew]
            curve = [sample for (policy, _), sample in best.items() if policy == cells[-1].policy]
            evidence["crews"] += [{"experiment": name} | row for row in _crews(curve, full)]
    evidence["model_readings"] = model_readings(runner, max(runs * 2 // 5, 2))
    evidence["search_readings"] = search_readings(
        runner, max(runs // 5, 2), runs * 2 // 5 + 1, runs
    )
    return evidence


def _rivals(name: str, paper: Cell, quick: Cell) -> dict[str, Design]:
    designs = {"paper": paper.design, "quick": quick.design}
    if paper.policy is not None:
        known = best_known.BUFFERS[name, paper.policy, paper.design.repairmen]
        designs["even"] = replace(paper.design, buffers=(10,) * 9)
        designs["best_known"] = replace(paper.design, buffers=known)
    return designs


def _resimulate(
    name: str, designs: list[Design], runs: int, runner: Runner
) -> dict[Design, list[float]]:
    designs = list(dict.fromkeys(designs))
    scenarios = [Scenario(EXPERIMENTS[name][0], design, HORIZON) for design in designs]
    return dict(zip(designs, replicate(scenarios, STREAMS, runs, runner), strict=True))


def _policies(samples: dict[int | None, list[float]]) -> list[Any]:
    """Each policy against the leader, and the policies that are significantly better than it."""
    leader, rows = max(samples.values(), key=fmean), []
    for policy, sample in samples.items():
        gaps = {other: paired_difference(samples[other], sample, STRICT) for other in samples}
        better = [other for other, gap in gaps.items() if gap.mean > gap.half_width]
        rows.append({"policy": policy, "beaten_by": better} | percent_shift(sample, leader, STRICT))
    return rows


def _crews(curve: list[list[float]], full: list[float]) -> list[Any]:
    """Each crew size against a repairman for every machine, and against one repairman fewer."""
    return [
        {
            "repairmen": crew,
            "against_full": percent_shift(sample, full),
            "against_one_fewer": percent_shift(sample, curve[crew - 2]) if crew > 1 else None,
        }
        for crew, sample in enumerate(curve, 1)
    ]
