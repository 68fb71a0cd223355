"""The random start (§4.2.2) and the two moves (§4.2.3). All of them keep constraints (2)-(4)."""

from dataclasses import replace
from itertools import pairwise

from flowline_ref.model.design import Design
from flowline_ref.model.distributions import Uniform
from flowline_ref.model.streams import pick


def random_design(like: Design, uniform: Uniform, *, swaps: bool) -> Design:
    """The same slots cut at random places and, if priorities are searched, shuffled ranks."""
    if not like.buffers:
        return like
    slots = sum(like.buffers)
    cuts = sorted(pick(slots + 1, uniform) for _ in like.buffers[1:])
    design = replace(like, buffers=tuple(end - start for start, end in pairwise([0, *cuts, slots])))
    if not swaps:
        return design
    ranks = list(range(1, len(like.buffers) + 2))
    for index in range(len(ranks) - 1, 0, -1):
        other = pick(index + 1, uniform)
        ranks[index], ranks[other] = ranks[other], ranks[index]
    return replace(design, priority=tuple(ranks))


def neighbour(
    design: Design, uniform: Uniform, *, swaps: bool = False, largest_move: int | None = None
) -> Design:
    if swaps and uniform() <= 0.5:
        return swap_ranks(design, uniform)
    return transfer_slots(design, uniform, largest_move)


def transfer_slots(design: Design, uniform: Uniform, largest_move: int | None) -> Design:
    """As published, any amount from none to all. Under a limit, 1 slot up to the limit."""
    buffers = list(design.buffers)
    givers = [index for index, size in enumerate(buffers) if size or largest_move is None]
    if len(buffers) < 2 or not givers:
        return design
    giver = givers[pick(len(givers), uniform)]
    taker = _another(giver, len(buffers), uniform)
    if largest_move is None:
        amount = pick(buffers[giver] + 1, uniform)
    else:
        amount = 1 + pick(min(buffers[giver], largest_move), uniform)
    buffers[giver] -= amount
    buffers[taker] += amount
    return replace(design, buffers=tuple(buffers))


def swap_ranks(design: Design, uniform: Uniform) -> Design:
    ranks = list(design.priority or ())
    if len(ranks) < 2:
        return design
    first = pick(len(ranks), uniform)
    second = _another(first, len(ranks), uniform)
    ranks[first], ranks[second] = ranks[second], ranks[first]
    return replace(design, priority=tuple(ranks))


def _another(taken: int, count: int, uniform: Uniform) -> int:
    other = pick(count - 1, uniform)
    return other + (other >= taken)
