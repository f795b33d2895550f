"""One plan for fifteen futures of ring 16."""

import solver
from tests.benchmarks.figures import Figure
from tests.benchmarks.rings import fifteen_futures, ring


def measure():
    solver.solve(ring(14))
    for criterion in solver.CRITERIA:
        options = solver.Options(gap=1e-3, time_limit=30)
        result = solver.solve_robust(fifteen_futures(ring(16)), criterion, options)
        yield Figure(
            f"Ring 16, 15 futures, `{criterion}`",
            "0.1% of the mean cost in 30 s",
            f"{result.gap:.3%}, {result.seconds:.1f} s",
            result.status == "optimal" and result.seconds <= 30,
        )
