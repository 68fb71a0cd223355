"""The audit: its verdicts follow its figures, and the findings page follows the audit."""

import copy
import re
from dataclasses import replace
from statistics import fmean

import pytest

from flowline_ref import Design, Horizon, Line, Scenario, Script
from flowline_ref.files.results import stored_cells
from flowline_ref.files.storage import read_golden
from flowline_ref.jobs.job import run_here
from flowline_ref.jobs.runs import replicate
from flowline_ref.oracle.client import ExternalEngine
from flowline_ref.paper import audit, evidence, published, sensitivity, variants
from flowline_ref.paper.experiments import EXPERIMENTS
from flowline_ref.paper.presets import PRESETS
from flowline_ref.reports.audit import AuditReport, readings_blocks
from flowline_ref.reports.blocks import as_text
from flowline_ref.reports.search_charts import cells_curve
from flowline_ref.tuning.settings import Sample
from flowline_ref.work.workers import Workers
from spec.cases import random_scenario
from tests import mutants
from tests.support import ROOT
from tests.test_cli import pictures_in


def run_audit(cells=None, measured=None):
    return audit.audit(cells or stored_cells("paper"), measured or read_golden("audit"), run_here)


def verdict(result, words):
    [finding] = [finding for finding in result.findings if words in finding.claim]
    return finding.verdict


def test_the_command(cli, tmp_path, monkeypatch):
    monkeypatch.setattr(sensitivity, "HORIZON", Horizon(units=500))
    outcome = cli("audit", "--html", tmp_path / "audit.html")
    assert outcome.status == 0
    assert max(map(len, outcome.out.splitlines())) <= 80
    assert all(words in outcome.out for words in ("[computed now]", "[golden]", "2.8186"))
    assert len(pictures_in(tmp_path / "audit.html")) == 4


def test_verdicts_change_with_the_figures(monkeypatch):
    monkeypatch.setattr(sensitivity, "HORIZON", Horizon(units=1000))
    before = run_audit()
    assert verdict(before, "Table 3, 1 repairman") == audit.UNATTAINABLE
    assert verdict(before, "Table 3, 5 repairmen") == audit.REPRODUCED

    cells, measured = stored_cells("paper"), copy.deepcopy(read_golden("audit"))
    worse = replace(cells["exp2"][4], throughput=replace(cells["exp2"][4].throughput, mean=5.0))
    cells["exp2"] = (*cells["exp2"][:4], worse, *cells["exp2"][5:])
    monkeypatch.setitem(EXPERIMENTS["exp3"][1], None, (2.75,))
    monkeypatch.setattr(published, "REPLICATIONS_NEEDED", 3)
    monkeypatch.setattr(published, "EXPERIMENT_3_PRIORITY", tuple(range(1, 11)))
    monkeypatch.setattr(published, "EXPERIMENT_3_BUFFERS", (10,) * 9)
    monkeypatch.setitem(published.REPAIRMEN_NEEDED, "exp2", 3)
    for row in measured["policies"]:
        row["beaten_by"] = []
    for row in measured["designs"][:-1]:
        row["paper"] *= 0.98
        row["best_known"] *= 1 + 0.002 * row["policy"]
    after = run_audit(cells, measured)
    for words in (
        "Table 3, 5 repairmen",
        "Experiment 3 (",
        "Experiment 3's solution",
        "replications",
        "Table 3: it takes",
        "Table 3: with one repairman",
        "changes the throughput",
        "hardly matters",
        "near-optimal",
    ):
        assert verdict(after, words) != verdict(before, words), words


@pytest.mark.long
def test_the_findings_page_and_the_readme_are_true():
    result = run_audit()
    text = as_text(AuditReport(result, stored_cells("paper")).blocks())
    page = (ROOT / "docs" / "findings.md").read_text(encoding="utf-8")
    headline = (ROOT / "README.md").read_text(encoding="utf-8").split("## What it finds")[1]
    figure = r"\d+\.\d+"
    quoted = re.findall(figure, page + headline.split("## ")[0])
    assert len(quoted) > 50
    assert set(quoted) <= set(re.findall(figure, text))
    rows = re.findall(r"^\| (\d+) \|.*\| \**([a-z ]+)\** \|$", page, re.MULTILINE)
    assert rows == [(str(n), finding.verdict) for n, finding in enumerate(result.findings, 1)]
    assert as_text(readings_blocks(result)) in page


def test_the_readmes_picture_is_current():
    picture = cells_curve(published.TABLE_2_LINE, stored_cells("paper")["exp2"])
    assert (ROOT / "docs" / "table3.svg").read_text(encoding="utf-8").strip() == picture


def test_a_sample_of_the_stored_evidence(port):
    stored, workers = read_golden("audit"), Workers(engine=ExternalEngine(port))
    for preset in ("paper", "quick"):
        trial = Scenario(
            published.TABLE_2_LINE, stored_cells(preset)["exp2"][7].design, sensitivity.HORIZON
        )
        [values] = replicate([trial], sensitivity.STREAMS, evidence.RUNS, workers)
        assert stored["designs"][32 + 7][preset] == pytest.approx(fmean(values), rel=1e-9)


def test_gathering_the_evidence_in_miniature(monkeypatch):
    for module in (evidence, sensitivity):
        monkeypatch.setattr(module, "HORIZON", Horizon(units=60))
    tiny = replace(PRESETS["paper"], short=Sample(60, 1))
    monkeypatch.setitem(PRESETS, "paper", tiny)
    cells = {name: cells[-5:] for name, cells in stored_cells("smoke").items() if name != "exp1"}
    small = evidence.gather(cells, cells, run_here, runs=3)
    stored = read_golden("audit")
    assert all(row["paper"] == row["quick"] for row in small["designs"])
    assert [row["repairmen"] for row in small["crews"]] == [1, 2, 3, 4, 5]
    for part in ("model_readings", "search_readings"):
        assert [row["reading"] for row in small[part]] == [row["reading"] for row in stored[part]]


@pytest.mark.parametrize("seed", range(25))
@pytest.mark.parametrize(
    ("variant", "twin"),
    [
        (variants.wear_by_the_clock, mutants.WearByTheClock),
        (variants.preemption, mutants.Preemption),
    ],
)
def test_a_variant_agrees_with_the_naive_model_changed_in_the_same_way(variant, twin, seed):
    scenario = replace(random_scenario(seed), whole_pieces=False)
    naive = twin(scenario, sensitivity.STREAMS)
    list(naive.records())
    [job] = run_here([variants.VariantRuns(scenario, sensitivity.STREAMS, 1, variant=variant)])
    assert job.throughputs == pytest.approx([naive.throughput])


def test_the_other_variants_on_paper():
    scenario = Scenario(Line.from_rates([1, 1], [0, 0], [1, 1]), Design([0], 1), Horizon(units=9))
    rounded = variants.lifetimes_rounded_up(scenario, Script([[2.2], []], [[1], []]))
    assert (rounded.step().number, rounded.now) == (1, 3)
    assert variants.TiesReversed(scenario, Script([[2], [2]], [[1], [1]])).step().number == 2
