"""One of the reasons for which a machine stops."""

import reprlib
from dataclasses import KW_ONLY, dataclass
from math import inf

from flowline_ref.model import checks
from flowline_ref.model.distributions import EXPONENTIAL, Distribution

AGES_BY = ("work", "clock")


@dataclass(frozen=True)
class Cause:
    """`mtbf` is time at full speed, or with `ages_by="clock"` time up. If infinite, it never comes.

    Without `needs_repairman` the operator clears the stop, and begins at once.
    """

    name: str
    mtbf: float
    mttr: float
    _: KW_ONLY
    uptime: Distribution = EXPONENTIAL
    repair: Distribution = EXPONENTIAL
    needs_repairman: bool = True
    ages_by: str = "work"

    def __post_init__(self) -> None:
        checks.instance("a cause's name", self.name, str)
        checks.instance("uptime", self.uptime, Distribution)
        checks.instance("repair", self.repair, Distribution)
        checks.instance("needs_repairman", self.needs_repairman, bool)
        if self.ages_by not in AGES_BY:
            raise ValueError(f"ages_by must be work or clock, not {reprlib.repr(self.ages_by)}")
        checks.settle(
            self,
            name=self.name or "failure",
            mtbf=inf if self.mtbf == inf else checks.number("mtbf", self.mtbf),
            mttr=checks.number("mttr", self.mttr),
        )
