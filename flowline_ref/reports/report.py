"""What a command has to say, in every form that it can be asked for."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence

from flowline_ref.reports.blocks import Block, as_lines
from flowline_ref.reports.page import page

Fields = Mapping[str, object]


class Report(ABC):
    """A new command gives its blocks, and has both its text and its page."""

    @property
    @abstractmethod
    def title(self) -> str: ...

    @abstractmethod
    def blocks(self) -> Iterable[Block]: ...

    @abstractmethod
    def data(self) -> Fields:
        """For --json."""

    @abstractmethod
    def rows(self) -> Iterable[Fields]:
        """For --csv."""

    @property
    def warnings(self) -> Sequence[str]:
        """Reasons to doubt the answer."""
        return ()

    def lines(self) -> Iterator[str]:
        return as_lines(self.blocks())

    def page(self, warnings: Sequence[str]) -> str:
        return page(self.title, self.blocks(), warnings)
