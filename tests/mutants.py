"""Plausible wrong simulators: the spec's naive model, each with one rule mistaken."""

from math import inf

from spec.naive import NaiveLine


class WearByTheClock(NaiveLine):
    def wear(self, i):
        return self.machines[i].rate if self.rate[i] else 0


class FailingWhileIdle(NaiveLine):
    def wear(self, i):
        return (self.rate[i] or self.machines[i].rate) if self.state[i] == "up" else 0


class Preemption(NaiveLine):
    def on_failure(self, i):
        served = [j for j in range(self.count) if self.state[j] == "repair"]
        if self.rank and not self.free:
            last = max(served, key=self.rank.__getitem__)
            if self.rank[last] > self.rank[i]:
                rest, later = self.repair_ends[last] - self.now, self.repair_times[last]
                self.repair_times[last] = (time for part in ([rest], later) for time in part)
                self.repair_ends[last] = inf
                super().on_failure(last)
                self.free = 1
        super().on_failure(i)


class PriorityAsAnOrder(NaiveLine):
    def ranks(self):
        order = super().ranks()
        return order and [order.index(i + 1) + 1 for i in range(self.count)]


class FirstComeFirstServed(NaiveLine):
    def choose(self):
        return self.waiting[0]


class LostRepairman(NaiveLine):
    """One who has worked off a queue never comes back, unless he is the last."""

    had_queue = False

    def on_repair(self, i):
        has_queue = bool(self.waiting)
        super().on_repair(i)
        if self.had_queue and not has_queue and (self.free > 1 or "repair" in self.state):
            self.free -= 1
        self.had_queue = has_queue


class NoUpstreamPropagation(NaiveLine):
    def holds_back(self, i):
        return [j for j in super().holds_back(i) if j <= i + 1]


class NoDownstreamPropagation(NaiveLine):
    def holds_back(self, i):
        return [j for j in super().holds_back(i) if j >= i - 1]


class CapacityOffByOne(NaiveLine):
    def capacities(self):
        return [size + 1 for size in super().capacities()]


class MuAsAMean(NaiveLine):
    def repair_time(self, i):
        return super().repair_time(i) * self.machines[i].repair_rate ** 2


class TiesReversed(NaiveLine):
    def next_instant(self):
        time, events = super().next_instant()
        return time, events[::-1]


class OvershootingTheLastUnit(NaiveLine):
    """It notices the end only at the next event, if there is one."""

    def next_instant(self):
        time, events = super().next_instant()
        later = min(due for due, kind, _ in self.candidates() if kind != "end")
        if events[0][0] == "end" and self.horizon.units and later < inf:
            return later, events[:1]
        return time, events


class TiesByTheLastBit(NaiveLine):
    def next_instant(self):
        time, _ = super().next_instant()
        return time, [(kind, i) for due, kind, i in self.candidates() if due == time]


class LastInFirstOut(NaiveLine):
    def choose(self):
        return super().choose() if self.rank else self.waiting[-1]


# Each with words from the mistake that some vector which it fails must name.
MUTANTS = {
    WearByTheClock: "wear by the clock",
    FailingWhileIdle: "failing while idle",
    Preemption: "pre-emption",
    PriorityAsAnOrder: "read as an order",
    FirstComeFirstServed: "in place of rank",
    LostRepairman: "lost repairman",
    NoUpstreamPropagation: "no upstream propagation",
    NoDownstreamPropagation: "no downstream propagation",
    CapacityOffByOne: "capacity off by one",
    MuAsAMean: "mu taken as a mean",
    TiesReversed: "ties reversed",
    OvershootingTheLastUnit: "overshooting",
    TiesByTheLastBit: "last bit",
    LastInFirstOut: "last in, first out",
}
