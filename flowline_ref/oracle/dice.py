"""Choices for making up random cases, from one stream."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

from flowline_ref.model.distributions import Uniform
from flowline_ref.model.streams import pick

Option = TypeVar("Option")


@dataclass(frozen=True)
class Dice:
    uniform: Uniform

    def chance(self, probability: float) -> bool:
        return self.uniform() < probability

    def one_of(self, *options: Option) -> Option:
        return options[pick(len(options), self.uniform)]

    def whole(self, low: int, high: int) -> int:
        return low + pick(high - low + 1, self.uniform)

    def magnitude(self, low: float, high: float) -> float:
        """From 10^low to 10^high, evenly in the exponent, and cut to four digits."""
        return float(f"{10 ** (low + (high - low) * self.uniform()):.4g}")

    def shuffled(self, items: Sequence[Option]) -> list[Option]:
        return sorted(items, key=lambda _: self.uniform())
