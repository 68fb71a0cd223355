"""What the paper concludes about the repair policies."""

from collections.abc import Collection, Sequence
from functools import partial
from math import sqrt

from flowline_ref.paper import published
from flowline_ref.paper.claims.results import Results
from flowline_ref.paper.claims.verdicts import (
    NO_TEST,
    NOT_REPRODUCED,
    REPRODUCED,
    Fact,
    Finding,
    control_of,
    judged,
    reproduced_if,
)
from flowline_ref.paper.comparisons import Row


def best_rule(claimed: Collection[int], rows: Sequence[Row]) -> str:
    """Finding no better policy is not enough, for too few runs would find none."""
    beaten_by = {row["policy"]: set(row["beaten_by"]) for row in rows}
    if any(beaten_by[policy].difference(claimed) for policy in claimed):
        return NOT_REPRODUCED
    others = beaten_by.keys() - set(claimed)
    return REPRODUCED if all(beaten_by[other].issuperset(claimed) for other in others) else NO_TEST


def best_policies(results: Results) -> Finding:
    claimed = published.BEST_POLICIES_WITH_ONE_REPAIRMAN[results.experiment]
    leader, *rest = sorted(results.policies, key=lambda row: -row["mean"])
    gaps = ", ".join(f"{row['policy']}: {row['mean']:+.2f}±{row['half_width']:.2f}" for row in rest)
    facts = [
        f"With each policy's best known buffers, policy {leader['policy']} leads. The others, "
        f"in percent with paired 99% intervals: {gaps}."
    ]
    for row in results.policies:
        better = [str(other) for other in row["beaten_by"] if other not in claimed]
        if row["policy"] in claimed and better:
            facts.append(f"Significantly better than policy {row['policy']}: {', '.join(better)}.")
    first, fourth = leader["policy"], rest[2]["policy"]
    return judged(
        f"{results.table}: with one repairman, policies {claimed[0]} and {claimed[1]} are best.",
        [Fact(results.source, text) for text in facts],
        "Reproduced if both are significantly better than all others; not if another is "
        "significantly better than either.",
        best_rule(claimed, results.policies),
        control_of(
            f"Policies {first} and {fourth}, which come first and fourth.",
            best_rule((first, fourth), results.policies),
        ),
    )


def size_rule(claimed: float, found: float, chance: float) -> str:
    """Each spread lies between two reported values, so their difference involves four."""
    return reproduced_if(claimed > chance and abs(claimed - found) <= sqrt(2) * chance)


def size_of_the_effect(results: Results) -> Finding:
    claimed = _spread(results.printed(1))
    found = _spread([value.reported for value in results.column(1)])
    chance = results.tolerance.one_gap
    rule = partial(size_rule, found=found, chance=chance)
    text = (
        f"The values that the published search reports span {found:.1f}%. With the best known "
        f"buffers, the worst policy is below the best by {_shown(results.spreads[0])}."
    )
    return judged(
        f"Table 3: with one repairman, the choice of policy changes the throughput by "
        f"{claimed:.1f}%.",
        [Fact(results.source, text)],
        f"Reproduced if that is more than chance ({chance:.2f}%), and within sampling error "
        f"({sqrt(2) * chance:.2f} points) of the span found.",
        rule(claimed),
        control_of("No effect; and three times the effect found.", rule(0), rule(3 * found)),
    )


def effect_rule(matters: bool, spreads: Sequence[Row], chance: float) -> str:
    """For the claim that the policy `matters`, or does not, with each of these crews."""
    sign = 1 if matters else -1
    margins = [(sign * (-row["mean"] - chance), row["half_width"]) for row in spreads]
    if any(margin < -error for margin, error in margins):
        return NOT_REPRODUCED
    return REPRODUCED if all(margin > error for margin, error in margins) else NO_TEST


def matters_alone(results: Results) -> Finding:
    alone, *_, largest = results.spreads
    chance = results.tolerance.one_gap
    rule = partial(effect_rule, True, chance=chance)
    return judged(
        "With one repairman, the choice of policy makes a significant difference.",
        [Fact(results.source, f"The worst policy is below the best by {_shown(alone)}.")],
        f"Reproduced if that is clearly over {chance:.2f}%, by which two of the paper's "
        "values can differ by chance.",
        rule([alone]),
        control_of(f"The same said of {largest['repairmen']} repairmen.", rule([largest])),
    )


def hardly_matters(results: Results) -> Finding:
    alone, *more = results.spreads
    chance = results.tolerance.one_gap
    rule = partial(effect_rule, False, chance=chance)
    gaps = ", ".join(f"{_shown(row)} with {row['repairmen']}" for row in more)
    return judged(
        "With more repairmen, the choice of policy hardly matters.",
        [Fact(results.source, f"On Table 2's line the worst policy is below the best by {gaps}.")],
        f"Reproduced if each gap is clearly under {chance:.2f}%, by which two of the "
        "paper's values can differ by chance.",
        rule(more),
        control_of("The same said of one repairman.", rule([alone])),
    )


def _spread(values: Sequence[float]) -> float:
    return 100 * (1 - min(values) / max(values))


def _shown(spread: Row) -> str:
    return f"{abs(spread['mean']):.2f}±{spread['half_width']:.2f}%"
