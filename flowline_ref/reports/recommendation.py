"""What `optimize` found, as JSON data, text, CSV rows and a page."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

from flowline_ref.advice.explanation import Explanation
from flowline_ref.advice.recommendation import Goal, Option, Recommendation
from flowline_ref.files.results import machines_data, stamped
from flowline_ref.model.scenario import Scenario
from flowline_ref.reports import line_charts, search_charts, text
from flowline_ref.reports.page import page, section, verbatim
from flowline_ref.reports.simulation import (
    bottleneck_text,
    ceiling_text,
    explanation_data,
    shares_section,
)
from flowline_ref.reports.text import blocks, interval, listed, paragraph, table
from flowline_ref.theory.ceilings import ceiling


@dataclass(frozen=True)
class RecommendationReport:
    goal: Goal
    result: Recommendation
    explanation: Explanation  # of the recommended design
    time_unit: str | None

    def data(self) -> dict[str, Any]:
        result = self.result
        baseline = _option_data(Option(result.baseline_design, result.baseline_throughput))
        return stamped(
            "recommendation",
            {
                **_option_data(Option(result.design, result.throughput)),
                "simulated_units": result.simulated_units,
                "ceiling": ceiling(self.goal.line, result.design.repairmen),
                "baseline": {"kind": result.baseline, **baseline},
                "gain": asdict(result.gain),
                "gain_is_significant": result.gain.mean > result.gain.half_width,
                "options": [_option_data(option) for option in result.options],
                "target": self.goal.target,
                "tolerance": self.goal.tolerance,
                "explanation": explanation_data(self.explanation),
                "horizon": asdict(result.horizon),
                "effort": self.goal.effort,
                "seed": self.goal.seed,
                "time_unit": self.time_unit,
                "machines": machines_data(self.goal.line),
            },
        )

    def text(self) -> str:
        result, line = self.result, self.goal.line
        sample = text.sample_text(result.throughput, result.horizon, self.time_unit)
        summary = [
            paragraph(f"{interval(result.throughput)} {text.per(self.time_unit)}", "Throughput  "),
            paragraph(f"({sample})", " " * 12),
            paragraph(self._gain(), "Gain        "),
            ceiling_text(line, result.design.repairmen, result.throughput),
            bottleneck_text(line, self.explanation),
        ]
        footer = f"Simulated {result.simulated_units:,} units at effort {self.goal.effort:g}."
        design = text.design_text(result.design)
        return blocks(self._choice(), self._options(), design, "\n".join(summary), footer)

    def _choice(self) -> str:
        goal, design = self.goal, self.result.design
        if goal.target is not None:
            said = (
                f"The fewest slots found to reach {goal.target:g}: {sum(design.buffers):,}, with "
                f"{text.crew(design.repairmen)}."
            )
            reached = {option.design.repairmen for option in self.result.options}
            if missed := sorted(set(goal.crews) - reached):
                said += f" It is out of reach for a crew of {', '.join(map(str, missed))}."
            if self.result.throughput.mean < goal.target:
                said += " The fresh estimate is below the target, so allow a margin."
            return paragraph(said)
        if len(goal.crews) == 1:
            return "The best design found:"
        return paragraph(
            f"Recommended: {text.crew(design.repairmen)}, the smallest crew within "
            f"{goal.tolerance:g}% of the best."
        )

    def _options(self) -> str:
        if len(self.result.options) == 1:
            return ""
        best = max(option.throughput.mean for option in self.result.options)
        rows = [
            [
                f"{'>' * (option.design == self.result.design)} {option.design.repairmen}",
                interval(option.throughput),
                f"{option.throughput.mean / best:.1%}",
                f"{sum(option.design.buffers):,}",
                listed(option.design.buffers),
            ]
            for option in self.result.options
        ]
        return table([["crew", "throughput", "of best", "slots", "buffers"], *rows], ">>>><")

    def _gain(self) -> str:
        result, before = self.result, self.result.baseline_design
        gain, base = result.gain, result.baseline_throughput.mean
        order = "its priorities" if before.priority else "first come, first served"
        other = (
            f"the {result.baseline} ({text.counted(sum(before.buffers), 'slot')}, "
            f"{text.crew(before.repairmen)}, {order}), which makes {text.figure(base)}"
        )
        size = f"{interval(gain, like=base)} ({gain.mean / base:+.1%}, paired)"
        if gain.mean > gain.half_width:
            return f"{size} over {other}"
        if gain.significant:
            return f"no significant gain, and a significant loss: {size} against {other}"
        keep = "; it is as good as this one" * (sum(before.buffers) == sum(result.design.buffers))
        return f"no significant gain: {size} against {other}{keep}"

    def rows(self) -> Iterator[dict[str, Any]]:
        for option in self.result.options:
            is_chosen = option.design == self.result.design
            yield text.design_row(option.design, option.throughput) | {"recommended": is_chosen}

    def page(self) -> str:
        result, line = self.result, self.goal.line
        before, after = result.baseline_design.buffers, result.design.buffers
        points = [search_charts.CrewPoint(o.design.repairmen, o.throughput) for o in result.options]
        return page(
            "The recommended design",
            verbatim("The figures", self.text()),
            shares_section(Scenario(line, result.design, result.horizon), self.explanation),
            section(
                "The allocation, before and after",
                line_charts.before_and_after(before, after, result.baseline),
                "Buffer i follows machine i.",
            ),
            section(
                "Throughput against crew size",
                search_charts.crew_curve(line, points, self.time_unit),
                "The best design found for each crew size that was asked for.",
            ),
        )


def _option_data(option: Option) -> dict[str, Any]:
    slots = sum(option.design.buffers)
    return {"throughput": asdict(option.throughput), **asdict(option.design), "slots": slots}
