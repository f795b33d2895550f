"""The twelve rings with one more part of the model each time."""

import solver
from tests.benchmarks import rings
from tests.benchmarks.figures import Figure

VARIATIONS = (
    ("a measure on every segment", rings.with_measures, 1e-6, 5),
    ("a standard that binds", rings.with_standard, 1e-6, 5),
    ("damage per segment", rings.with_damage_per_segment, 1e-6, 5),
    ("model D", rings.with_model_d, 1e-6, 5),
    ("a budget that binds", rings.with_budget, 1e-3, 60),
)


def measure():
    solver.solve(rings.ring(14))
    for name, vary, gap, limit in VARIATIONS:
        options = solver.Options(gap=gap, time_limit=limit)
        results = [solver.solve(vary(rings.ring(number)), options) for number in rings.TWELVE]
        slowest = max(result.seconds for result in results)
        widest = max(result.gap for result in results)
        yield Figure(
            f"The twelve with {name}",
            f"gap {gap:.0e} in {limit} s each",
            f"gap {widest:.1e}, {slowest:.1f} s at worst",
            widest <= gap and slowest <= limit,
        )
