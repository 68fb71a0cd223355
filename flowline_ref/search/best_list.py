"""L_best of §4: the best distinct designs that the search has seen."""

from dataclasses import dataclass, field

from flowline_ref.model.design import Design


def exceeds(value: float, other: float) -> bool:
    """Greater by more than rounding, so that every platform and port makes the same choice."""
    return value > other + 1e-9 * abs(other)


@dataclass
class BestList:
    """`entries` holds at most `size` designs, best first; among equals, first seen first."""

    size: int
    entries: list[tuple[Design, float]] = field(default_factory=list)

    def offer(self, design: Design, value: float) -> None:
        if len(self.entries) == self.size and not exceeds(value, self.entries[-1][1]):
            return
        for index, (listed, listed_value) in enumerate(self.entries):
            if listed == design:
                if not exceeds(value, listed_value):
                    return
                del self.entries[index]
                break
        place = len(self.entries)
        while place and exceeds(value, self.entries[place - 1][1]):
            place -= 1
        self.entries.insert(place, (design, value))
        del self.entries[self.size :]
