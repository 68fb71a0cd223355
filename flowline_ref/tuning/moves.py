"""A transfer of a few slots, which suits a search with a small budget. It is not in the paper."""

from dataclasses import replace

from flowline_ref.model.design import Design
from flowline_ref.model.distributions import Uniform
from flowline_ref.model.streams import pick
from flowline_ref.search.moves import another


def limited_transfer(design: Design, uniform: Uniform, largest: int) -> Design:
    """From 1 slot up to the `largest`, out of a buffer that has some."""
    buffers = list(design.buffers)
    givers = [index for index, size in enumerate(buffers) if size]
    if len(buffers) < 2 or not givers:
        return design
    giver = givers[pick(len(givers), uniform)]
    taker = another(giver, len(buffers), uniform)
    amount = 1 + pick(min(buffers[giver], largest), uniform)
    buffers[giver] -= amount
    buffers[taker] += amount
    return replace(design, buffers=tuple(buffers))
