"""Run each compiled function once, on the smallest ring that needs them all."""

from functools import cache

from solver.clock import Clock
from solver.document.parsing import parse_document
from solver.optimiser.paper_techniques import TECHNIQUES, dominated
from solver.problem.network import Network
from solver.problem.objective import Problem
from solver.problem.tables import build_tables
from solver.search.affordable import affordable
from solver.search.start import quick_start
from solver.search.tree import Search

_SEGMENT = {
    "probability": {"kind": "exponential", "initial": 0.01, "alpha": 0.05, "rise_cm_per_year": 1},
    "cost": {"kind": "exponential", "fixed": 1, "per_cm": 0.1, "lambda": 0},
}
_INVENTED_RING = {
    "format": 1,
    "name": "Warm-up",
    "start_year": 2000,
    "horizon_years": 20,
    "grid": {"years": [2000, 2010], "heights_cm": [0, 50]},
    "discount": {"rates": [{"after_years": 0, "rate": 0.04}]},
    "damage": {"initial": 1000, "growth": 0},
    "budgets": [{"from_year": 2000, "to_year": 2000, "amount": 8}],
    "segments": [{"name": "a", **_SEGMENT}, {"name": "b", **_SEGMENT}],
}


@cache
def compile_all() -> None:
    problem = Problem.of(build_tables(parse_document(_INVENTED_RING)))
    start = quick_start(problem, Clock()).plan
    assert start is not None
    search = Search(problem, start, 1e-6, Clock(), exhaustive=True)
    search.run()
    search.root_survivors()
    affordable(problem, problem.allowed)
    for technique in TECHNIQUES:
        dominated(technique, problem.first, Network.whole(problem))
