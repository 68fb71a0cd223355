"""One step of a real line: like machines side by side, and what stops them."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from math import fsum, inf

from flowline_ref.model import checks
from flowline_ref.model.distributions import EXPONENTIAL, Distribution
from flowline_ref.model.line import Machine
from flowline_ref.real.cause import Cause
from flowline_ref.real.renewal import renewal_frequencies

MOST_IN_PARALLEL = 100
MOST_CAUSES = 100
MOST_SCRAP = 0.999
SERVICE = "service"
CONSTANT = Distribution("constant")


@dataclass(frozen=True)
class Workstation(Machine):
    """`count` machines, each with this `rate` and these `causes`.

    `failure_rate` and `repair_rate` cannot be set. They sum up the stops of one machine that call a
    repairman, and so are what the repair policies rank by.
    """

    failure_rate: float = field(init=False, repr=False, compare=False)
    repair_rate: float = field(init=False, repr=False, compare=False)
    uptime: Distribution = field(default=EXPONENTIAL, init=False, repr=False, compare=False)
    repair: Distribution = field(default=EXPONENTIAL, init=False, repr=False, compare=False)
    _: KW_ONLY
    causes: Sequence[Cause] = ()
    count: int = 1
    scrap: float = 0.0  # the share of what it processes that leaves the line here
    cycle_cv: float = 0.0
    service_interval: float | None = None  # time at full speed since it was last new
    service_time: float | None = None

    is_plain = False

    def __post_init__(self) -> None:
        checks.instance("name", self.name, str)
        checks.settle(
            self,
            rate=checks.number("rate", self.rate),
            causes=checks.sequence("causes", self.causes),
            count=checks.whole("count", self.count, 1, MOST_IN_PARALLEL),
            scrap=checks.number("scrap", self.scrap, 0, MOST_SCRAP),
            cycle_cv=checks.number("cycle_cv", self.cycle_cv, 0, 10),
        )
        if 0 < self.cycle_cv < 0.01:
            raise ValueError(f"cycle_cv must be 0 or from 0.01 to 10, not {self.cycle_cv:g}")
        if (self.service_interval is None) != (self.service_time is None):
            raise ValueError("service_interval and service_time go together: give both or neither")
        if self.is_serviced:
            for name in ("service_interval", "service_time"):
                checks.settle(self, **{name: checks.number(name, getattr(self, name))})
        self._check_causes()
        calls = [(stop, often) for stop, often in self.frequencies if stop.needs_repairman]
        failure_rate = fsum(often for _, often in calls)
        work = fsum(often * stop.mttr for stop, often in calls)
        idle_rate = 1 / self.causes[0].mttr if self.causes else 1.0
        repair_rate = failure_rate / work if work else idle_rate
        checks.settle(self, failure_rate=failure_rate, repair_rate=repair_rate)

    @property
    def is_serviced(self) -> bool:
        return self.service_interval is not None

    @property
    def stops(self) -> tuple[Cause, ...]:
        """The causes, and then the service as one more, whose times are constant."""
        if self.service_interval is None or self.service_time is None:
            return tuple(self.causes)
        times = self.service_interval, self.service_time
        return *self.causes, Cause(SERVICE, *times, uptime=CONSTANT, repair=CONSTANT)

    @property
    def frequencies(self) -> list[tuple[Cause, float]]:
        """Each of `stops`, with how often it comes in a unit of time at full speed."""
        if self.is_serviced:
            return list(zip(self.stops, renewal_frequencies(self.stops), strict=True))
        return [(cause, 1 / cause.mtbf) for cause in self.causes]

    @property
    def efficiency(self) -> float:
        return 1 / (1 + fsum(often * stop.mttr for stop, often in self.frequencies))

    def _check_causes(self) -> None:
        if len(self.causes) > MOST_CAUSES:
            raise ValueError(f"a station has at most {MOST_CAUSES} causes, not {len(self.causes)}")
        for cause in self.causes:
            checks.instance("a cause", cause, Cause)
        names = [stop.name for stop in self.stops]
        for name in names:
            if names.count(name) > 1:
                raise ValueError(f"two of a station's causes of stops are called {name!r}")


def as_workstation(machine: Machine) -> Workstation:
    """One of the paper's machines is a station of one, with one cause."""
    if isinstance(machine, Workstation):
        return machine
    mtbf = 1 / machine.failure_rate if machine.failure_rate else inf
    cause = Cause("", mtbf, 1 / machine.repair_rate, uptime=machine.uptime, repair=machine.repair)
    return Workstation(machine.rate, machine.name, causes=[cause])
