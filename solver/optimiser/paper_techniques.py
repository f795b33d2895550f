"""The paper's three preprocessing techniques, each where its proof holds.

Each marks works that a rearrangement makes strictly cheaper in every plan, so none removes an
optimal plan. Where the paper assumes the triangle inequality on costs, which exponential costs
break, these charge the most that a later, merged step could cost instead.
"""

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.messages import Message, gettext_noop
from solver.problem.network import Network
from solver.problem.tables import Tables
from solver.result import Technique
from solver.search.compiled import compiled

TECHNIQUES: tuple[Technique, ...] = ("technique_1", "technique_2", "technique_3")
MARGIN = 1 - 1e-9
"""Keeps rounding from turning a tie into a gain."""


def obstacle(technique: Technique, tables: Tables, *, intervals: bool) -> Message | None:
    """Why a technique's proof does not hold, if so."""
    moves_works = technique != "technique_2"
    if not tables.as_in_paper:
        return Message(gettext_noop("Its proof needs heights alone, and a single mechanism."))
    if not (tables.one_damage or tables.separable):
        return Message(
            gettext_noop("Its proof needs the same damage for all segments and heights.")
        )
    if tables.shared_standards:
        return Message(gettext_noop("Fewer or later works could break the ring's standard."))
    if moves_works and tables.budgets:
        return Message(gettext_noop("Moving works could break a budget."))
    if moves_works and intervals:
        return Message(gettext_noop("Moving works could break a minimum interval."))
    if moves_works and (np.diff(tables.works_weight) > 0).any():
        return Message(gettext_noop("With a negative discount rate, later works are not cheaper."))
    return None


def dominated(technique: Technique, tables: Tables, network: Network) -> Flags:
    """Which arcs are in no optimal plan."""
    test = dict(
        zip(TECHNIQUES, (_later_is_better, _never_pays, _two_steps_are_better), strict=True)
    )
    marked = np.zeros(len(network), dtype=bool)
    works = network.source != network.target
    risk = tables.own_risk(tables.mechanisms[0])
    for segment, part in enumerate(tables.parts):
        own, count = np.flatnonzero(works & (network.part == segment)), len(part)
        if len(own):
            marked[own] = test[technique](
                np.column_stack([network.period[own], network.source[own], network.target[own]]),
                part.levels.price,
                tables.works_weight[segment],
                np.where(tables.allowed[segment], tables.upkeep[segment], np.inf)[:, :count].copy(),
                risk[segment, :, :count].copy(),
            )
    return marked


# The three tests take one segment. `arcs` has rows (period, from level, to level). `upkeep` and
# `risk` run over period and level, and the upkeep is infinite where a rule bans the level.


@compiled
def _later_is_better(
    arcs: Ints, price: Floats, weight: Floats, upkeep: Floats, risk: Floats
) -> Flags:
    """Technique 1: the same works a period later save more than they can add in risk."""
    marked = np.zeros(len(arcs), dtype=np.bool_)
    for arc in range(len(arcs)):
        period, source, target = arcs[arc, 0], arcs[arc, 1], arcs[arc, 2]
        if period + 1 < len(weight):
            later = _dearest_catching_up(price, price, source, target) * weight[period + 1]
            waiting = upkeep[period, source] + max(risk[period, source] - risk[period, target], 0)
            now = price[source, target] * weight[period] + upkeep[period, target]
            marked[arc] = later + waiting < now * MARGIN
    return marked


@compiled
def _never_pays(arcs: Ints, price: Floats, weight: Floats, upkeep: Floats, risk: Floats) -> Flags:
    """Technique 2: no more works at all is cheaper, even with this segment always the weakest."""
    periods, levels = risk.shape
    marked = np.zeros(len(arcs), dtype=np.bool_)
    # A later level that is weaker gives no credit: it may not be the ring's weakest.
    for period in range(periods):
        for source in range(levels):
            for target in range(source + 1, levels):
                if price[source, target] < np.inf and risk[period, target] > risk[period, source]:
                    return marked
    idle, best, built = np.zeros((periods + 1, levels)), np.zeros(levels), np.empty_like(risk)
    for period in range(periods - 1, -1, -1):
        for level in range(levels):
            stand = upkeep[period, level] + risk[period, level]
            idle[period, level] = idle[period + 1, level] + stand
            built[period, level] = best[level] + stand
        for source in range(levels):
            best[source] = built[period, source]
            for target in range(source + 1, levels):
                works = price[source, target] * weight[period] + built[period, target]
                best[source] = min(best[source], works)
    for arc in range(len(arcs)):
        period, source, target = arcs[arc, 0], arcs[arc, 1], arcs[arc, 2]
        works = price[source, target] * weight[period] + built[period, target]
        marked[arc] = idle[period, source] < works * MARGIN
    return marked


@compiled
def _two_steps_are_better(
    arcs: Ints, price: Floats, weight: Floats, upkeep: Floats, risk: Floats
) -> Flags:
    """Technique 3: stop halfway, and rejoin the plan later, wherever it then stands."""
    periods, levels = risk.shape
    route, safest = price.copy(), np.empty(periods)
    for source in range(levels - 1, -1, -1):
        for via in range(source + 1, levels):
            for target in range(via + 1, levels):
                route[source, target] = min(
                    route[source, target], price[source, via] + route[via, target]
                )
    for period in range(periods):
        safest[period] = risk[period].min()
    rejoining = np.full((levels, levels), -1.0)
    marked = np.zeros(len(arcs), dtype=np.bool_)
    for arc in range(len(arcs)):
        period, source, target = arcs[arc, 0], arcs[arc, 1], arcs[arc, 2]
        whole = price[source, target] * weight[period] * MARGIN
        for via in range(source + 1, target):
            if rejoining[via, target] < 0:
                rejoining[via, target] = _dearest_catching_up(price, route, via, target)
            split, later = price[source, via] * weight[period], period + 1
            while later < periods and split < whole and not marked[arc]:
                # Upkeep at the lower level is less, unless a rule bans that level.
                banned = upkeep[later - 1, via] == np.inf
                split += np.inf if banned else risk[later - 1, via] - safest[later - 1]
                marked[arc] = split + rejoining[via, target] * weight[later] < whole
                later += 1
            if marked[arc]:
                break
    return marked


@compiled
def _dearest_catching_up(price: Floats, onward: Floats, behind: int, ahead: int) -> float:
    """The most that one step from `behind` costs beyond going there from `ahead`."""
    most = price[behind, ahead]
    for target in range(ahead + 1, len(price)):
        if onward[ahead, target] < np.inf:
            most = max(most, price[behind, target] - onward[ahead, target])
    return float(most)
