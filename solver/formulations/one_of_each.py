"""Choose one option from each group, where risks that the groups share count by their largest.

    minimise   Σ cost[g, o] · x[g, o] + Σ z[m, t]
    such that  Σ_o x[g, o] = 1,  and  z[m, t] ≥ Σ_o risk[g, m, o, t] · x[g, o]  for each group g

Its rows are dense, so they go to HiGHS as arrays.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.document.curves import Floats

GAP = 1e-6
# Of a plan's cost in the model, so that HiGHS's absolute tolerances are small beside it.
SCALE = 1e4


@dataclass(frozen=True)
class Group:
    costs: Floats
    """As [option]."""
    shared: Mapping[int, Floats]
    """By the position of a shared risk, as [option, sample]."""

    def alone(self, floor: Floats) -> Floats:
        """Each option's cost with the shared risks, if the other groups had none."""
        above = (
            np.maximum(risk - floor[link], 0).sum(axis=1) for link, risk in self.shared.items()
        )
        return np.asarray(self.costs + sum(above))

    def worth_trying(self, floor: Floats, slack: float) -> NDArray[np.intp]:
        """Without options that cost more than `slack` extra, or that a cheaper one always beats."""
        risks = [np.maximum(risk, floor[link]) for link, risk in self.shared.items()]
        risk = np.hstack([np.zeros((len(self.costs), 0)), *risks])
        order = np.argsort(self.costs, kind="stable")
        kept: list[int] = []
        for option in order[self.alone(floor)[order] - self.costs.min() <= slack]:
            # Taking the other one instead adds at most this much.
            added = np.maximum(risk[kept] - risk[option], 0).sum(axis=1)
            if not (self.costs[kept] + added <= self.costs[option]).any():
                kept.append(option)
        return np.array(kept)


def cheapest_of_each(
    groups: Sequence[Group], floor: Floats, time_limit: float
) -> tuple[list[int], float]:
    """Each group's option, and a lower bound. `floor` is the least of z, as [risk, sample]."""
    import highspy  # Here, since most programs that import the solver never need it.

    floor = floor.copy()
    for group in groups:
        for link, risk in group.shared.items():
            floor[link] = np.maximum(floor[link], risk.min(axis=0))
    first = [int(group.alone(floor).argmin()) for group in groups]
    ceiling = _cost(groups, first, floor)
    least = float(floor.sum() + sum(group.costs.min() for group in groups))
    if ceiling <= least * (1 + GAP):
        return first, least
    kept = [group.worth_trying(floor, ceiling * (1 + GAP) - least) for group in groups]
    scale = SCALE / ceiling

    highs = highspy.Highs()  # type: ignore[no-untyped-call]
    settings = {"output_flag": False, "threads": 1, "mip_rel_gap": GAP, "time_limit": time_limit}
    for name, value in settings.items():
        highs.setOptionValue(name, value)
    costs = [np.ones(floor.size), *(g.costs[k] * scale for g, k in zip(groups, kept, strict=True))]
    starts = np.cumsum([len(some) for some in costs])
    columns = np.arange(starts[-1], dtype=np.int32)
    is_choice = columns >= floor.size
    highs.addVars(len(columns), np.zeros(len(columns)), np.where(is_choice, 1.0, np.inf))
    highs.changeColsCost(len(columns), columns, np.concatenate(costs))
    highs.changeColsIntegrality(len(columns), columns, is_choice.astype(np.uint8))
    for group, options, start in zip(groups, kept, starts, strict=False):
        own = columns[start : start + len(options)]
        highs.addRow(1.0, 1.0, len(own), own, np.ones(len(own)))
        for link, risk in group.shared.items():
            # The model's z is the part above the floor, so that safe options leave no entry.
            for sample, above in enumerate((risk[options] - floor[link]).T * scale):
                if (used := above > 1e-7).any():
                    where = np.append(own[used], link * floor.shape[1] + sample).astype(np.int32)
                    highs.addRow(-np.inf, 0.0, len(where), where, np.append(above[used], -1.0))
    highs.run()
    solution = highs.getSolution()
    bound = max(least, float(highs.getInfo().mip_dual_bound / scale + floor.sum()))
    if not solution.value_valid:
        return first, least
    parts = np.split(np.array(solution.col_value), starts)[1:-1]
    found = [int(options[part.argmax()]) for options, part in zip(kept, parts, strict=True)]
    return min(found, first, key=lambda chosen: _cost(groups, chosen, floor)), bound


def _cost(groups: Sequence[Group], chosen: Sequence[int], floor: Floats) -> float:
    largest, own = floor.copy(), 0.0
    for group, option in zip(groups, chosen, strict=True):
        own += group.costs[option]
        for link, risk in group.shared.items():
            largest[link] = np.maximum(largest[link], risk[option])
    return float(own + largest.sum())
