"""One period on its own: the segments choose levels, and the ring pays for the weakest."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.search.compiled import compiled


class Risks(NamedTuple):
    """The futures whose risk ties segments together. The first axis is the future."""

    weight: Floats
    risk: Floats
    """Further axes: period, segment, level."""
    rank: Ints
    """Further axes: period, segment, level."""
    order: Ints
    """From safest to weakest. Further axes: period, rank, and the pair (segment, level)."""
    height_term: Floats
    """Further axis: level of the reference segment."""
    reference: Ints
    """The segment whose height scales the damage, or -1."""
    independent: Flags


class Choices(NamedTuple):
    """Axes of the first three: segment, level."""

    costs: Floats
    """What a level costs its own segment."""
    best: Floats
    """The least total of costs and risk with a segment at a level."""
    part: Floats
    """What the segment can be charged of that. No choice's parts add up to more than its total.

    A segment gets its portion of the best total for each weakest level, and bears in full what
    it costs to stand elsewhere than that total has it.
    """
    portion: Floats
    """Adds up to 1. Axis: segment."""


def new_choices(portion: Floats, levels: int) -> Choices:
    costs, best, part = np.empty((3, len(portion), levels))
    return Choices(costs, best, part, portion)


@compiled
def settle(risks: Risks, future: int, period: int, choices: Choices) -> int:
    """Fill `best` and `part`. Returns the rank of the best choice's weakest level, or -1."""
    risk, weight = risks.risk[future, period], risks.weight[future]
    reference, term = risks.reference[future], risks.height_term[future]
    choices.best[:] = np.inf
    choices.part[:] = np.inf
    if risks.independent[future]:
        _sum_of_all(risk, weight, reference, term, choices)
        return -1
    return _weakest_link(risk, weight, risks.order[future, period], reference, term, choices)


@compiled
def _weakest_link(
    risk: Floats, weight: float, order: Ints, reference: int, term: Floats, choices: Choices
) -> int:
    """Going up the ranks, price each level as the weakest of the ring."""
    costs, best, part, portion = choices
    segments, levels = costs.shape
    live = np.empty(len(order), dtype=np.int64)
    totals, own_best = np.empty(len(order)), np.empty(len(order))
    cheapest = np.full(segments, np.inf)
    # The reference segment's levels that are safe enough so far.
    seen, seen_count = np.empty(levels, dtype=np.int64), 0
    count, missing, total = 0, segments, 0.0
    least, weakest = np.inf, -1
    for rank in range(len(order)):
        segment, level = order[rank, 0], order[rank, 1]
        cost = costs[segment, level]
        if cost == np.inf:
            continue
        before = cheapest[segment]
        if cost < before:
            cheapest[segment] = cost
            missing -= before == np.inf
            if segment != reference:
                total += cost - (before if before < np.inf else 0.0)
        loss, value = weight * risk[segment, level], np.inf
        if segment == reference:
            seen[seen_count], seen_count = level, seen_count + 1
            if not missing:
                value = total + cost + loss * term[level]
        elif not missing:
            rest = total - cheapest[segment] + cost
            if reference < 0:
                value = rest + loss
            for index in range(seen_count):
                value = min(value, rest + costs[reference, seen[index]] + loss * term[seen[index]])
            for index in range(seen_count):
                height = seen[index]
                option = rest + costs[reference, height] + loss * term[height]
                charge = option - value * (1 - portion[reference])
                best[reference, height] = min(best[reference, height], option)
                part[reference, height] = min(part[reference, height], charge)
        best[segment, level], part[segment, level] = value, value * portion[segment]
        if value < least:
            least, weakest = value, rank
        live[count], totals[count], own_best[count] = rank, value, cheapest[segment]
        count += 1
    _below_the_weakest(order, reference, live[:count], totals, own_best, choices)
    return weakest


@compiled
def _below_the_weakest(
    order: Ints, reference: int, live: Ints, totals: Floats, own_best: Floats, choices: Choices
) -> None:
    """Going down the ranks, price each level while another segment is the weakest.

    A segment's cheapest level changes at its own ranks alone, so between two of those only the
    least total counts. A stack of the suffix minima finds that.
    """
    costs, best, part, portion = choices
    stack, height = np.empty(len(live), dtype=np.int64), 0
    following = np.full(len(costs), len(live))
    others, charge = np.full(len(costs), np.inf), np.full(len(costs), np.inf)
    for position in range(len(live) - 1, -1, -1):
        segment, level = order[live[position], 0], order[live[position], 1]
        if segment != reference:
            low, high = 0, height
            while low < high:
                middle = (low + high) // 2
                if stack[middle] >= following[segment]:
                    low = middle + 1
                else:
                    high = middle
            if low < height:
                total, own = totals[stack[low]], own_best[position]
                others[segment] = min(others[segment], total - own)
                charge[segment] = min(charge[segment], total * portion[segment] - own)
            following[segment], cost = position, costs[segment, level]
            best[segment, level] = min(best[segment, level], others[segment] + cost)
            part[segment, level] = min(part[segment, level], charge[segment] + cost)
        while height and totals[stack[height - 1]] >= totals[position]:
            height -= 1
        stack[height], height = position, height + 1


@compiled
def _sum_of_all(
    risk: Floats, weight: float, reference: int, term: Floats, choices: Choices
) -> None:
    """Once the reference segment's level is chosen, the others choose alone."""
    costs, best, part, portion = choices
    segments, levels = costs.shape
    cheapest = np.empty(segments)
    for height in range(levels):
        scale = weight * term[height]
        total = costs[reference, height] + scale * risk[reference, height]
        for segment in range(segments):
            if segment != reference:
                least = np.inf
                for level in range(levels):
                    least = min(least, costs[segment, level] + scale * risk[segment, level])
                cheapest[segment] = least
                total += least
        best[reference, height], part[reference, height] = total, total * portion[reference]
        for segment in range(segments):
            if segment != reference and total < np.inf:
                for level in range(levels):
                    extra = costs[segment, level] + scale * risk[segment, level] - cheapest[segment]
                    best[segment, level] = min(best[segment, level], total + extra)
                    charge = total * portion[segment] + extra
                    part[segment, level] = min(part[segment, level], charge)
