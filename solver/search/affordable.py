"""Drop the levels that a limit rules out, however little the other parts use of it."""

import numpy as np

from solver.arrays import Flags, Floats
from solver.problem.damages import TIE
from solver.problem.objective import Problem
from solver.search.compiled import compiled
from solver.search.paths import Paths, look_ahead, new_paths, refresh, through


def affordable(problem: Problem, alive: Flags) -> Flags:
    tables = problem.first
    stand = np.where(alive, 0.0, np.inf)
    for shares in problem.budget_shares:
        weight = np.tile(shares + 1e-300, (len(alive), 1))
        weight[:, : tables.first_works_period] = np.inf
        _drop_past(
            new_paths(tables.price[None], tables.origin, weight, tables.ready, stand), 1 + 2 * TIE
        )
    alive = np.isfinite(stand)
    for standard in problem.shared_standards:
        live = alive[:, standard.period]
        least = np.where(live, standard.share, 2).min(axis=1, keepdims=True)
        peak = np.where(live, standard.peaks, 2).min(axis=2, keepdims=True).max(1, keepdims=True)
        peaks = np.maximum(standard.peaks, peak).sum(axis=0)
        live &= standard.share - least + least.sum() + peaks <= 1 + 2 * TIE
    return alive


@compiled
def _drop_past(paths: Paths, most: float) -> None:
    parts, periods, levels = paths.stand.shape
    room = most - refresh(paths)
    used: Floats = np.empty(levels)
    for part in range(parts):
        look_ahead(paths, part)
        for period in range(periods):
            through(paths, part, period, used)
            for level in range(levels):
                if room < 0 or used[level] > paths.to_go[part, 0, 0] + room:
                    paths.stand[part, period, level] = np.inf
