"""The twelve rings on a grid of 1 year by 5 cm."""

from statistics import mean

import solver
from tests.benchmarks.figures import Figure, note, peak_megabytes
from tests.benchmarks.rings import TWELVE, on_fine_grid, ring


def measure():
    results, savings = [], []
    for number in TWELVE:
        coarse = solver.solve(ring(number))
        fine = solver.solve(on_fine_grid(ring(number)), solver.Options(gap=0.005, time_limit=60))
        results.append(fine)
        savings.append(1 - fine.true_objective / coarse.true_objective)
        note(f"ring {number}: {fine.seconds:.1f} s, gap {fine.gap:.2%}, {savings[-1]:.2%} cheaper")
    slowest, memory = max(result.seconds for result in results), peak_megabytes()
    widest = max(result.gap for result in results)
    yield Figure(
        "The twelve on 1 year by 5 cm, to 400 cm",
        "gap 0.5% in 60 s and 2 GB each",
        f"gap {widest:.2%}, {mean(result.seconds for result in results):.1f} s on average, "
        f"{slowest:.1f} s at worst, {memory:.0f} MB",
        widest <= 0.005 and slowest <= 60 and memory <= 2000,
    )
    yield Figure(
        "Their true objective against the default grid's",
        "never dearer",
        f"{min(savings):.2%} to {max(savings):.2%} cheaper",
        min(savings) >= -1e-9,
    )
