"""One period on its own: the parts choose levels, and the ring pays for the weakest."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.search.compiled import compiled


class Risks(NamedTuple):
    """The risks that tie parts together. The first axis is the link.

    A link is a mechanism in one future: see `Links`.
    """

    weight: Floats
    risk: Floats
    """Further axes: period, part, level."""
    rank: Ints
    """Further axes: period, part, level."""
    order: Ints
    """From safest to weakest. Further axes: period, rank, and the pair (part, level)."""
    height_term: Floats
    """Further axis: level of the reference part."""
    reference: Ints
    """The part whose height scales the damage, or -1."""
    independent: Flags


class Choices(NamedTuple):
    """Axes of the first three: part, level."""

    costs: Floats
    """What a level costs its own part."""
    best: Floats
    """The least total of costs and risk with a part at a level."""
    borne: Floats
    """What the part can be charged of that. No choice's charges add up to more than its total.

    A part gets its portion of the best total for each weakest level, and bears in full what
    it costs to stand elsewhere than that total has it.
    """
    portion: Floats
    """Adds up to 1. Axis: part."""


def new_choices(portion: Floats, levels: int) -> Choices:
    costs, best, borne = np.empty((3, len(portion), levels))
    return Choices(costs, best, borne, portion)


@compiled
def settle(risks: Risks, link: int, period: int, choices: Choices) -> int:
    """Fill `best` and `borne`. Returns the rank of the best choice's weakest level, or -1."""
    risk, weight = risks.risk[link, period], risks.weight[link]
    reference, term = risks.reference[link], risks.height_term[link]
    choices.best[:] = np.inf
    choices.borne[:] = np.inf
    if risks.independent[link]:
        _sum_of_all(risk, weight, reference, term, choices)
        return -1
    return _weakest_link(risk, weight, risks.order[link, period], reference, term, choices)


@compiled
def _weakest_link(
    risk: Floats, weight: float, order: Ints, reference: int, term: Floats, choices: Choices
) -> int:
    """Going up the ranks, price each level as the weakest of the ring."""
    costs, best, borne, portion = choices
    parts, levels = costs.shape
    live = np.empty(len(order), dtype=np.int64)
    totals, own_best = np.empty(len(order)), np.empty(len(order))
    cheapest = np.full(parts, np.inf)
    # The reference part's levels that are safe enough so far.
    seen, seen_count = np.empty(levels, dtype=np.int64), 0
    count, missing, total = 0, parts, 0.0
    least, weakest = np.inf, -1
    for rank in range(len(order)):
        part, level = order[rank, 0], order[rank, 1]
        cost = costs[part, level]
        if cost == np.inf:
            continue
        before = cheapest[part]
        if cost < before:
            cheapest[part] = cost
            missing -= before == np.inf
            if part != reference:
                total += cost - (before if before < np.inf else 0.0)
        loss, value = weight * risk[part, level], np.inf
        if part == reference:
            seen[seen_count], seen_count = level, seen_count + 1
            if not missing:
                value = total + cost + loss * term[level]
        elif not missing:
            rest = total - cheapest[part] + cost
            if reference < 0:
                value = rest + loss
            for index in range(seen_count):
                value = min(value, rest + costs[reference, seen[index]] + loss * term[seen[index]])
            for index in range(seen_count):
                height = seen[index]
                option = rest + costs[reference, height] + loss * term[height]
                charge = option - value * (1 - portion[reference])
                best[reference, height] = min(best[reference, height], option)
                borne[reference, height] = min(borne[reference, height], charge)
        best[part, level], borne[part, level] = value, value * portion[part]
        if value < least:
            least, weakest = value, rank
        live[count], totals[count], own_best[count] = rank, value, cheapest[part]
        count += 1
    _below_the_weakest(order, reference, live[:count], totals, own_best, choices)
    return weakest


@compiled
def _below_the_weakest(
    order: Ints, reference: int, live: Ints, totals: Floats, own_best: Floats, choices: Choices
) -> None:
    """Going down the ranks, price each level while another part is the weakest.

    A part's cheapest level changes at its own ranks alone, so between two of those only the
    least total counts. A stack of the suffix minima finds that.
    """
    costs, best, borne, portion = choices
    stack, height = np.empty(len(live), dtype=np.int64), 0
    following = np.full(len(costs), len(live))
    others, charge = np.full(len(costs), np.inf), np.full(len(costs), np.inf)
    for position in range(len(live) - 1, -1, -1):
        part, level = order[live[position], 0], order[live[position], 1]
        if part != reference:
            low, high = 0, height
            while low < high:
                middle = (low + high) // 2
                if stack[middle] >= following[part]:
                    low = middle + 1
                else:
                    high = middle
            if low < height:
                total, own = totals[stack[low]], own_best[position]
                others[part] = min(others[part], total - own)
                charge[part] = min(charge[part], total * portion[part] - own)
            following[part], cost = position, costs[part, level]
            best[part, level] = min(best[part, level], others[part] + cost)
            borne[part, level] = min(borne[part, level], charge[part] + cost)
        while height and totals[stack[height - 1]] >= totals[position]:
            height -= 1
        stack[height], height = position, height + 1


@compiled
def _sum_of_all(
    risk: Floats, weight: float, reference: int, term: Floats, choices: Choices
) -> None:
    """Once the reference part's level is chosen, the others choose alone."""
    costs, best, borne, portion = choices
    parts, levels = costs.shape
    cheapest = np.empty(parts)
    for height in range(levels):
        scale = weight * term[height]
        total = costs[reference, height] + scale * risk[reference, height]
        for part in range(parts):
            if part != reference:
                least = np.inf
                for level in range(levels):
                    least = min(least, costs[part, level] + scale * risk[part, level])
                cheapest[part] = least
                total += least
        best[reference, height], borne[reference, height] = total, total * portion[reference]
        for part in range(parts):
            if part != reference and total < np.inf:
                for level in range(levels):
                    extra = costs[part, level] + scale * risk[part, level] - cheapest[part]
                    best[part, level] = min(best[part, level], total + extra)
                    charge = total * portion[part] + extra
                    borne[part, level] = min(borne[part, level], charge)
