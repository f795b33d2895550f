"""One period on its own: the segments choose levels, and the ring pays for the weakest.

Each function takes `costs`, what each level costs its segment, and fills `best` with the least
total of costs and risk, given that a segment stands at a level. Axes of both: segment, level.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.search.compiled import compiled


class Risks(NamedTuple):
    """The futures whose risk ties segments together. The first axis is always the future."""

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


@compiled
def settle(risks: Risks, future: int, period: int, costs: Floats, best: Floats) -> int:
    """Fill `best`, and return the rank of the weakest level in the best choice, or -1."""
    risk, weight = risks.risk[future, period], risks.weight[future]
    reference, term = risks.reference[future], risks.height_term[future]
    best[:] = np.inf
    if risks.independent[future]:
        _sum_of_all(risk, weight, reference, term, costs, best)
        return -1
    return _weakest_link(risk, weight, risks.order[future, period], reference, term, costs, best)


@compiled
def _weakest_link(
    risk: Floats,
    weight: float,
    order: Ints,
    reference: int,
    term: Floats,
    costs: Floats,
    best: Floats,
) -> int:
    """One pass up prices each level as the weakest; one down, as safer than another."""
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
                best[segment, level] = value
        elif not missing:
            rest = total - cheapest[segment] + cost
            if reference < 0:
                value = rest + loss
            for height in seen[:seen_count]:
                option = rest + costs[reference, height] + loss * term[height]
                best[reference, height] = min(best[reference, height], option)
                value = min(value, option)
        if value < least:
            least, weakest = value, rank
        live[count], totals[count], own_best[count] = rank, value, cheapest[segment]
        count += 1

    # A segment's cheapest level only changes at its own ranks, so between two of those the
    # least total is what counts. A stack of the suffix minima answers that.
    stack, height = np.empty(count, dtype=np.int64), 0
    following, others = np.full(segments, count), np.full(segments, np.inf)
    for position in range(count - 1, -1, -1):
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
                others[segment] = min(others[segment], totals[stack[low]] - own_best[position])
            following[segment] = position
            best[segment, level] = min(totals[position], others[segment] + costs[segment, level])
        while height and totals[stack[height - 1]] >= totals[position]:
            height -= 1
        stack[height], height = position, height + 1
    return weakest


@compiled
def _sum_of_all(
    risk: Floats, weight: float, reference: int, term: Floats, costs: Floats, best: Floats
) -> None:
    """Once the reference segment's level is chosen, the others choose alone."""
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
        best[reference, height] = total
        for segment in range(segments):
            if segment != reference and total < np.inf:
                for level in range(levels):
                    own = costs[segment, level] + scale * risk[segment, level]
                    option = total - cheapest[segment] + own
                    best[segment, level] = min(best[segment, level], option)
