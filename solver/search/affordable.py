"""Drop the levels that a limit rules out, however little the other segments use of it."""

import numpy as np

from solver.arrays import Flags, Floats
from solver.problem.objective import Problem
from solver.problem.tables import TIE
from solver.search.compiled import compiled
from solver.search.paths import Paths, look_ahead, new_paths, refresh, through


def affordable(problem: Problem, alive: Flags) -> Flags:
    tables = problem.first
    stand = np.where(alive, 0.0, np.inf)
    for shares in problem.budget_shares:
        weight = np.tile(shares + 1e-300, (len(alive), 1))
        weight[:, : tables.first_works_period] = np.inf
        _drop_past(new_paths(tables.price[None], weight, tables.ready, stand), 1 + 2 * TIE)
    alive = np.isfinite(stand)
    for standard in problem.shared_standards:
        least = np.where(alive[:, standard.period], standard.share, 2).min(axis=1, keepdims=True)
        alive[:, standard.period] &= standard.share - least + least.sum() <= 1 + 2 * TIE
    return alive


@compiled
def _drop_past(paths: Paths, most: float) -> None:
    segments, periods, levels = paths.stand.shape
    room = most - refresh(paths)
    used: Floats = np.empty(levels)
    for segment in range(segments):
        look_ahead(paths, segment)
        for period in range(periods):
            through(paths, segment, period, used)
            for level in range(levels):
                if room < 0 or used[level] > paths.to_go[segment, 0, 0] + room:
                    paths.stand[segment, period, level] = np.inf
