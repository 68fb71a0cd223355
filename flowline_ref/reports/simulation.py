"""What `simulate` found, as JSON data, text, CSV rows and a page."""

from collections.abc import Iterator
from dataclasses import asdict, astuple, dataclass
from typing import Any

from flowline_ref.advice.explanation import Explanation
from flowline_ref.files.results import machines_data, stamped
from flowline_ref.model.line import Line
from flowline_ref.model.scenario import Scenario
from flowline_ref.observation.measures import STATES
from flowline_ref.reports import line_charts, text
from flowline_ref.reports.page import page, section, verbatim
from flowline_ref.reports.text import blocks, figure, paragraph, table
from flowline_ref.simulation.replications import Estimate
from flowline_ref.theory.ceilings import bottleneck_ceiling, ceiling, repair_ceiling
from flowline_ref.theory.exact import exact_throughput


@dataclass(frozen=True)
class SimulationReport:
    scenario: Scenario
    throughput: Estimate
    explanation: Explanation | None  # an outside engine gives none
    seed: int
    time_unit: str | None

    @property
    def exact(self) -> float | None:
        scenario = self.scenario
        return None if scenario.whole_pieces else exact_throughput(scenario.line, scenario.design)

    def data(self) -> dict[str, Any]:
        line, design = self.scenario.line, self.scenario.design
        return stamped(
            "simulation",
            {
                "throughput": asdict(self.throughput),
                **asdict(design),
                "ceiling": ceiling(line, design.repairmen),
                "repair_ceiling": repair_ceiling(line, design.repairmen),
                "bottleneck_ceiling": bottleneck_ceiling(line),
                "exact": self.exact,
                "explanation": explanation_data(self.explanation),
                "horizon": asdict(self.scenario.horizon),
                "initial_levels": self.scenario.initial_levels,
                "whole_pieces": self.scenario.whole_pieces,
                "seed": self.seed,
                "time_unit": self.time_unit,
                "machines": machines_data(line),
            },
        )

    def text(self) -> str:
        line, design = self.scenario.line, self.scenario.design
        sample = text.sample_text(self.throughput, self.scenario.horizon, self.time_unit)
        summary = [
            paragraph(
                f"{text.interval(self.throughput)} {text.per(self.time_unit)}", "Throughput  "
            ),
            paragraph(f"({sample})", " " * 12),
            ceiling_text(line, design.repairmen, self.throughput),
        ]
        if self.exact is not None:
            summary.append(f"Exact       {figure(self.exact, 6)} in the long run")
        if self.explanation is None:
            return blocks("\n".join(summary), text.design_text(design))
        summary.append(bottleneck_text(line, self.explanation))
        return blocks("\n".join(summary), text.design_text(design), *self._tables(self.explanation))

    def _tables(self, explanation: Explanation) -> Iterator[str]:
        line, sizes = self.scenario.line, self.scenario.design.buffers
        machines = [
            [text.short_name(line, number), *(f"{100 * share:.1f}" for share in astuple(shares))]
            for number, shares in enumerate(explanation.machines, 1)
        ]
        yield table([["% of time", *STATES, "load"], *machines], "<>>>>>>>")
        buffers = [
            [f"{number} after {text.short_name(line, number)}", f"{size:,}"]
            + [f"{value:,.1f}" for value in (use.mean_level, 100 * use.full, 100 * use.empty)]
            for number, (size, use) in enumerate(zip(sizes, explanation.buffers, strict=True), 1)
        ]
        if buffers:
            yield table([["Buffer", "slots", "mean level", "% full", "% empty"], *buffers], "<>>>>")
        yield paragraph(
            f"Work in progress {figure(explanation.work_in_progress)} units; lead time "
            f"{figure(explanation.lead_time)} {self.time_unit or 'units of time'}; "
            f"crew utilisation {explanation.crew_utilisation:.1%}."
        )

    def rows(self) -> Iterator[dict[str, Any]]:
        """One row a machine, each with the line's own result."""
        whole = text.design_row(self.scenario.design, self.throughput)
        if (explanation := self.explanation) is None:
            yield whole
            return
        buffers = [asdict(use) for use in explanation.buffers]
        buffers.append(dict.fromkeys(("mean_level", "full", "empty")))
        for index, machine in enumerate(self.scenario.line):
            shares = asdict(explanation.machines[index])
            is_bottleneck = explanation.bottleneck == index + 1
            yield {
                "machine": machine.name,
                **whole,
                **shares,
                **buffers[index],
                "bottleneck": is_bottleneck,
            }

    def page(self) -> str:
        picture = self.explanation and shares_section(self.scenario, self.explanation)
        return page("The line as it is", picture or "", verbatim("The figures", self.text()))


def explanation_data(explanation: Explanation | None) -> dict[str, Any] | None:
    if explanation is None:
        return None
    return {name: value for name, value in asdict(explanation).items() if name != "throughput"}


def ceiling_text(line: Line, repairmen: int, throughput: Estimate) -> str:
    limit = ceiling(line, repairmen)
    cause = "the weakest machine" if limit == bottleneck_ceiling(line) else "the crew"
    if throughput.mean > limit * (1 + 1e-9):
        cause += "; these runs pass it only by luck, or from their stock"
    return paragraph(f"{figure(limit, 5)} whatever the buffers, set by {cause}", "Ceiling     ")


def bottleneck_text(line: Line, explanation: Explanation) -> str:
    number = explanation.bottleneck
    if number == "crew":
        said = f"the repair crew, busy {explanation.crew_utilisation:.1%} of the time"
    else:
        load = explanation.machines[number - 1].load
        said = f"{line.machines[number - 1].name} (machine {number}), with a load of {load:.1%}"
    if close := [line.machines[other - 1].name for other in explanation.close_behind]:
        said += f"; close behind: {', '.join(close)}"
    return paragraph(said, "Bottleneck  ")


def shares_section(scenario: Scenario, explanation: Explanation) -> str:
    picture = line_charts.state_shares(scenario.line, scenario.design, explanation)
    caption = " ".join(bottleneck_text(scenario.line, explanation).replace("  ", ": ", 1).split())
    return section("Where the time goes", picture, f"Material flows downward. {caption}.")
