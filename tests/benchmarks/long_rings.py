"""Invented rings of 30 and 100 segments, and how closely the time limit holds."""

import time

import solver
from tests.benchmarks.figures import Figure, peak_megabytes
from tests.benchmarks.rings import large, on_fine_grid, ring


def measure():
    solver.solve(ring(14))
    for segments, gap, limit in ((30, 1e-4, 10), (100, 0.005, 60)):
        result = solver.solve(large(segments), solver.Options(gap=gap, time_limit=limit))
        memory = peak_megabytes()
        yield Figure(
            f"A ring of {segments} segments",
            f"gap {gap:.2%} in {limit} s and 2 GB",
            f"gap {result.gap:.3%}, {result.seconds:.1f} s, {memory:.0f} MB",
            result.gap <= gap and result.seconds <= limit and memory <= 2000,
        )
    overruns = []
    for data, preprocess in (
        (large(100), "full"),
        (on_fine_grid(ring(21)), "full"),
        (ring(43), "paper"),
        (ring(43), "none"),
    ):
        for limit in (0.1, 4):
            started = time.monotonic()
            result = solver.solve(data, solver.Options(preprocess=preprocess, time_limit=limit))
            assert result.has_plan
            overruns.append(time.monotonic() - started - limit)
    yield Figure(
        "Time limits of 0.1 s and 4 s, in search, model building and HiGHS",
        "2 s late at most",
        f"{max(overruns):.1f} s",
        max(overruns) <= 2,
    )
