"""The paper's claims, one by one. Every verdict follows from figures by the rule beside it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import fmean, stdev
from typing import Any

from flowline_ref.jobs.job import Runner
from flowline_ref.jobs.runs import replicate
from flowline_ref.model.sources import Streams
from flowline_ref.paper import best_known, published
from flowline_ref.paper.evidence import Cells
from flowline_ref.paper.experiments import EXPERIMENTS, Cell
from flowline_ref.paper.sensitivity import even_buffers
from flowline_ref.simulation.replications import estimate, figure_3
from flowline_ref.theory.ceilings import repair_ceiling, repair_work

REPRODUCED, NOT_REPRODUCED = "reproduced", "not reproduced"
UNATTAINABLE, UNCHECKABLE = "not attainable under the stated model", "cannot be checked"
NOW, GOLDEN = "computed now", "golden"

TABLE_TOLERANCE = 3.0  # percent, as are the rest
NEAR_OPTIMAL = 1.0
NEGLIGIBLE = 0.5
_TABLES = {"exp1": "Table 1", "exp2": "Table 3"}
_NO_DATA = "Experiment 1's data is reconstructed, so no verdict is given either way."


@dataclass(frozen=True)
class Fact:
    source: str  # NOW or GOLDEN
    text: str


@dataclass(frozen=True)
class Finding:
    claim: str
    evidence: tuple[Fact, ...]
    rule: str
    verdict: str


@dataclass(frozen=True)
class Audit:
    findings: tuple[Finding, ...]
    readings: tuple[dict[str, Any], ...]  # what each other reading would change, in percent
    notes: tuple[Fact, ...]


def audit(cells: Cells, evidence: dict[str, Any], runner: Runner) -> Audit:
    """`cells` are those found at the published budget, and `evidence` is golden/audit.json."""
    [runs] = replicate([even_buffers(2)], Streams(), 30, runner)
    findings = [
        *(finding for name in _TABLES for finding in _columns(name, cells[name])),
        _experiment_3_value(cells["exp3"][0]),
        _experiment_3_solution(),
        *(_best_policies(name, _of(name, evidence["policies"])) for name in _TABLES),
        *_policy_effect(_of("exp2", evidence["policies"]), _of("exp2", evidence["designs"])),
        *(_crew(name, _of(name, evidence["crews"])) for name in _TABLES),
        _replications(runs),
        _near_optimal(evidence["designs"]),
    ]
    readings = [
        {"of": kind} | row for kind in ("model", "search") for row in evidence[f"{kind}_readings"]
    ]
    return Audit(tuple(findings), tuple(readings), tuple(_other_readings(cells, evidence, runs)))


def _of(name: str, rows: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    return [row for row in rows if row["experiment"] == name]


def _finding(name: str, claim: str, facts: list[Fact], rule: str, verdict: str) -> Finding:
    finding = Finding(claim, tuple(facts), rule, verdict)
    return replace(finding, rule=_NO_DATA, verdict=UNCHECKABLE) if name == "exp1" else finding


def _verdict(holds: bool) -> str:
    return REPRODUCED if holds else NOT_REPRODUCED


def _span(values: Sequence[float], form: str) -> str:
    low, high = (format(bound(values), form) for bound in (min, max))
    return low if low == high else f"{low} to {high}"


def _columns(name: str, cells: Sequence[Cell]) -> Iterator[Finding]:
    for crew in sorted({cell.design.repairmen for cell in cells}):
        column = [cell for cell in cells if cell.design.repairmen == crew]
        yield _values(name, f"{_TABLES[name]}, {crew} repairm{'an' if crew == 1 else 'en'}", column)


def _experiment_3_value(cell: Cell) -> Finding:
    return _values("exp3", "Experiment 3 (which names no data; taken as Table 2)", [cell])


def _values(name: str, subject: str, cells: Sequence[Cell]) -> Finding:
    line, table = EXPERIMENTS[name]
    crew = cells[0].design.repairmen
    printed = [table[cell.policy][crew - 1] for cell in cells]
    found = [cell.throughput.mean for cell in cells]
    gaps = [100 * (ours / theirs - 1) for ours, theirs in zip(found, printed, strict=True)]
    limit = repair_ceiling(line, crew)
    above = sum(value > limit for value in printed)
    width = max(cell.throughput.half_width for cell in cells)
    facts = [
        Fact(
            GOLDEN,
            f"The published search finds {_span(found, '.3f')} (±{width:.3f}), which is "
            f"{_span(gaps, '+.1f')}% from the paper.",
        )
    ]
    if above:
        text = f"The repair ceiling is {crew}/{repair_work(line):.6f} = {limit:.4f}."
        facts.insert(0, Fact(NOW, f"{text} Printed values above it: {above} of {len(printed)}."))
    rule = (
        "Not attainable if a value is above the ceiling; otherwise reproduced if all are within "
        f"{TABLE_TOLERANCE:g}%."
    )
    verdict = UNATTAINABLE if above else _verdict(max(map(abs, gaps)) <= TABLE_TOLERANCE)
    return _finding(name, f"{subject}: throughput {_span(printed, '.5g')}.", facts, rule, verdict)


def _experiment_3_solution() -> Finding:
    buffers, ranks = published.EXPERIMENT_3_BUFFERS, published.EXPERIMENT_3_PRIORITY
    machines = len(published.TABLE_2_LINE)
    shape = sorted(ranks), len(buffers), sum(buffers)
    is_feasible = shape == (list(range(1, machines + 1)), machines - 1, published.SLOTS)
    fact = (
        f"It has {len(ranks)} ranks for {machines} machines, and {len(buffers)} buffers that sum "
        f"to {sum(buffers)} where {machines - 1} must sum to {published.SLOTS}."
    )
    claim = f"Experiment 3's solution is RP = {ranks} with B = {buffers}."
    rule = "Reproduced if it is feasible; one that breaks (2)-(4) cannot be simulated."
    return Finding(claim, (Fact(NOW, fact),), rule, REPRODUCED if is_feasible else UNCHECKABLE)


def _best_policies(name: str, rows: list[dict[str, Any]]) -> Finding:
    claimed = published.BEST_POLICIES_WITH_ONE_REPAIRMAN[name]
    ranked = sorted(rows, key=lambda row: -row["mean"])
    gaps = ", ".join(f"{r['policy']}: {r['mean']:+.2f}±{r['half_width']:.2f}" for r in ranked[1:])
    text = (
        f"With each policy's best known buffers, policy {ranked[0]['policy']} leads. The others, "
        f"in percent with paired 99% intervals: {gaps}."
    )
    facts, holds = [Fact(GOLDEN, text)], True
    for row in rows:
        better = [str(other) for other in row["beaten_by"] if other not in claimed]
        if row["policy"] in claimed and better:
            holds = False
            text = f"Significantly better than policy {row['policy']}: {', '.join(better)}."
            facts.append(Fact(GOLDEN, text))
    claim = f"{_TABLES[name]}: with one repairman, policies {claimed[0]} and {claimed[1]} are best."
    rule = "Reproduced if no other policy is significantly better than either."
    return _finding(name, claim, facts, rule, _verdict(holds))


def _policy_effect(policies: list[dict[str, Any]], designs: list[dict[str, Any]]) -> list[Finding]:
    spreads = {}
    for crew in sorted({row["repairmen"] for row in designs}):
        values = [row["best_known"] for row in designs if row["repairmen"] == crew]
        spreads[crew] = 100 * (1 - min(values) / max(values))
    beaten = sum(bool(row["beaten_by"]) for row in policies)
    printed = [row[0] for row in published.TABLE_3.values()]
    alone = (
        f"On Table 2's line, {beaten} of 8 policies are significantly worse than another. The "
        f"worst is {spreads.pop(1):.1f}% below the best; in Table 3 it is "
        f"{100 * (1 - min(printed) / max(printed)):.1f}%."
    )
    rest = ", ".join(f"{spread:.2f}% with {crew}" for crew, spread in spreads.items())
    return [
        Finding(
            "With one repairman, the choice of policy changes the throughput.",
            (Fact(GOLDEN, alone),),
            "Reproduced if some paired difference is significant at 99%.",
            _verdict(beaten > 0),
        ),
        Finding(
            "With more repairmen, the choice of policy hardly matters.",
            (Fact(GOLDEN, f"On Table 2's line the worst policy is below the best by {rest}."),),
            f"Reproduced if every gap is under {NEAR_OPTIMAL:g}%.",
            _verdict(max(spreads.values()) < NEAR_OPTIMAL),
        ),
    ]


def _crew(name: str, rows: list[dict[str, Any]]) -> Finding:
    needed = published.REPAIRMEN_NEEDED[name]
    step, rest = (rows[needed - 1][key] for key in ("against_one_fewer", "against_full"))
    enough = [row["repairmen"] for row in rows if row["against_full"]["mean"] > -NEAR_OPTIMAL]
    text = (
        f"With policy 8, repairman {needed} adds {step['mean']:.2f}±{step['half_width']:.2f}%, and "
        f"leaves the line {-rest['mean']:.2f}±{rest['half_width']:.2f}% short of a crew of 10. "
        f"The smallest crew within {NEAR_OPTIMAL:g}% of that is {min(enough, default=10)}."
    )
    rule = (
        f"Reproduced if that repairman adds a significant amount, and all further ones under "
        f"{NEGLIGIBLE:g}%."
    )
    holds = step["mean"] > step["half_width"] and -rest["mean"] < NEGLIGIBLE
    claim = f"{_TABLES[name]}: it takes {needed} repairmen to reach the highest throughput."
    return _finding(name, claim, [Fact(GOLDEN, text)], rule, _verdict(holds))


def _runs_needed(runs: list[float], confidence: float) -> int:
    return len(figure_3(runs.__getitem__, 10, confidence))


def _replications(runs: list[float]) -> Finding:
    needed, claimed = _runs_needed(runs, 0.90), published.REPLICATIONS_NEEDED
    text = (
        f"On Table 2's line with two repairmen, runs of 20,000 units vary by "
        f"{100 * stdev(runs) / fmean(runs):.1f}%. Figure 3 stops at n = {needed}, with a "
        f"precision of {estimate(runs[:needed]).precision:.1f}%."
    )
    claim = f"A precision of 10% takes at least {claimed} replications."
    rule = (
        f"Reproduced if Figure 3 goes on to {claimed}. Making more runs than it asks does no harm."
    )
    return Finding(claim, (Fact(NOW, text),), rule, _verdict(needed >= claimed))


def _near_optimal(rows: list[dict[str, Any]]) -> Finding:
    tables, facts, means = [row for row in rows if "best_known" in row], [], {}
    labels = {"paper": "The published search", "quick": "The quick preset", "even": "An even split"}
    for key, label in labels.items():
        short = [100 * (1 - row[key] / row["best_known"]) for row in tables]
        means[key] = fmean(short)
        text = f"{label} is {means[key]:.2f}% short on average, and {max(short):.2f}% at worst."
        facts.append(Fact(GOLDEN, text))
    [third] = _of("exp3", rows)
    text = (
        f"In Experiment 3 the published search makes {third['paper']:.3f} and the quick preset "
        f"{third['quick']:.3f}; the best known is {best_known.EXPERIMENT_3_THROUGHPUT}±0.015."
    )
    facts.append(Fact(GOLDEN, text))
    rule = (
        f"Reproduced if, over the {len(tables)} cells of Tables 1 and 3, it is on average within "
        f"{NEAR_OPTIMAL:g}% of the best known designs and nearer than an even split."
    )
    verdict = _verdict(means["paper"] < min(NEAR_OPTIMAL, means["even"]))
    return Finding("The search finds near-optimal designs.", tuple(facts), rule, verdict)


def _other_readings(cells: Cells, evidence: dict[str, Any], runs: list[float]) -> Iterator[Fact]:
    everything = [cell for name in cells for cell in cells[name]]
    excess = fmean(
        100 * (cell.long_run_mean / fmean([cell.throughput.mean, row["paper"]]) - 1)
        for cell, row in zip(everything, evidence["designs"], strict=True)
    )
    yield Fact(
        GOLDEN,
        f"Reporting the winner's own long-run mean would change the values by {excess:+.2f}% on "
        "average, against 200 runs that played no part in choosing it.",
    )
    yield Fact(
        NOW, f"With a one-sided 90% interval, Figure 3 stops at n = {_runs_needed(runs, 0.8)}."
    )
