"""An approximation of a long line by two-machine lines, to give a search a good start."""

from collections.abc import Sequence
from math import exp, fsum, log

from flowline_ref.model.line import Line
from flowline_ref.real.equivalent import equivalent_line
from flowline_ref.theory.two_machines import Rates, SteadyState, steady_state

STEPS = 40
_NUDGE = 1e-4  # of the finite differences, relative
_TINY = 1e-12  # a slope below this is rounding noise


class Decomposition:
    """Buffer i sees the line as `upstream[i]` and `downstream[i]`. A solution starts the next."""

    def __init__(self, line: Line) -> None:
        self.machines = [Rates(each.rate, each.failure_rate, each.repair_rate) for each in line]
        self.upstream, self.downstream = self.machines[:-1], self.machines[1:]

    def solve(self, buffers: Sequence[float], sweeps: int = 30) -> float:
        """The approximate throughput."""
        for _ in range(sweeps):
            for i in range(len(buffers) - 1):
                state = self._pair(i, buffers[i])
                self.upstream[i + 1] = _stand_in(
                    self.machines[i + 1], self.downstream[i], self.upstream[i], state.starved, state
                )
            for i in range(len(buffers) - 1, 0, -1):
                state = self._pair(i, buffers[i])
                self.downstream[i - 1] = _stand_in(
                    self.machines[i], self.upstream[i], self.downstream[i], state.blocked, state
                )
            values = [self._pair(i, size).throughput for i, size in enumerate(buffers)]
            if max(values) - min(values) < 1e-6 * min(values):
                break
        return min(values)

    def worths(self, buffers: Sequence[float]) -> list[float]:
        """What a slot adds in each buffer, relative to the best place for it."""
        logs, log_weight = [], 0.0
        step = _NUDGE * fsum(buffers) / len(buffers)
        for i, size in enumerate(buffers):
            up, down = self.upstream[i], self.downstream[i]
            base = steady_state(up, down, size).throughput
            log_weight -= _log_slope(base, steady_state(_delayed(up, base), down, size))
            logs.append(log_weight + _log_slope(base, steady_state(up, down, size + step)))
            log_weight += _log_slope(base, steady_state(up, _delayed(down, base), size))
        best = max(logs)
        return [exp(value - best) for value in logs]

    def _pair(self, i: int, size: float) -> SteadyState:
        return steady_state(self.upstream[i], self.downstream[i], size)


def allocate(line: Line, slots: int) -> tuple[int, ...]:
    """The best allocation that the approximation finds."""
    count = len(line) - 1
    if count < 2 or slots == 0:
        return apportion([1.0] * count, slots)
    model, mean = Decomposition(equivalent_line(line)), slots / count
    buffers = best = [mean] * count
    best_value = 0.0
    for step in range(STEPS):
        if (value := model.solve(buffers)) > best_value * (1 + 1e-9):
            best, best_value = buffers, value
        pairs = list(zip(buffers, model.worths(buffers), strict=True))
        average = max(fsum(size * worth for size, worth in pairs) / slots, _TINY)
        pace = 0.3 * (1 - step / STEPS)
        buffers = [
            max(size + pace * (size + mean / 4) * min(worth / average - 1, 1), 0.0)
            for size, worth in pairs
        ]
        scale = slots / fsum(buffers)
        buffers = [size * scale for size in buffers]
    return apportion(best, slots)


def apportion(weights: Sequence[float], slots: int) -> tuple[int, ...]:
    """Whole sizes in proportion to the weights; the largest remainders get the odd slots."""
    if not any(weights):
        weights = [1.0] * len(weights)
    total = fsum(weights)
    shares = [round(slots * weight / total, 4) for weight in weights]
    sizes = [int(share) for share in shares]
    by_remainder = sorted(range(len(sizes)), key=lambda i: round(sizes[i] - shares[i], 4))
    for i in by_remainder[: slots - sum(sizes)]:
        sizes[i] += 1
    return tuple(sizes)


def _stand_in(real: Rates, near: Rates, far: Rates, stopped: float, state: SteadyState) -> Rates:
    """A real machine, seen in the last pair as `near`, with what `far` does to it added in."""
    slowing = state.slowed * max(1 - far.rate / near.rate, 0.0)
    running = 1 / real.rate + slowing / state.throughput
    own_stops = real.failure_rate / real.rate
    down = own_stops / real.repair_rate + stopped / state.throughput
    stops = own_stops + stopped * far.repair_rate / state.throughput
    if stops < 1e-30 or down < 1e-30:
        return Rates(1 / running, 0.0, real.repair_rate)
    return Rates(1 / running, stops / running, stops / down)


def _delayed(machine: Rates, throughput: float) -> Rates:
    """With a little more down time per unit."""
    extra = _NUDGE / throughput * machine.rate * machine.repair_rate
    return machine._replace(failure_rate=machine.failure_rate + extra)


def _log_slope(base: float, changed: SteadyState) -> float:
    return log(max(abs(changed.throughput / base - 1), _TINY))
