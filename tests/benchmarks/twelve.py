"""The paper's twelve rings, against the model as printed."""

from statistics import mean

import solver
from tests.benchmarks.figures import Figure, note, peak_megabytes
from tests.benchmarks.rings import TWELVE, ring

BASELINE = solver.Options(preprocess="none", gap=1e-4, time_limit=300)


def measure():
    solver.solve(ring(14))
    results = [solver.solve(ring(number)) for number in TWELVE]
    seconds, memory = [result.seconds for result in results], peak_megabytes()
    proven = all(result.status == "optimal" for result in results)
    yield Figure(
        "The twelve rings, proven to 1e-6",
        "0.5 s on average, 2 s at worst, 500 MB",
        f"{mean(seconds):.2f} s, {max(seconds):.2f} s, {memory:.0f} MB",
        proven and mean(seconds) <= 0.5 and max(seconds) <= 2 and memory <= 500,
    )
    removed = [1 - result.variables.after / result.variables.before for result in results]
    by_paper = [
        sum(step.removed for step in result.reductions if step.technique.startswith("technique"))
        / result.variables.before
        for result in results
    ]
    yield Figure(
        "Their variables, removed with bounding",
        "95%",
        f"{mean(removed):.1%} on average, {min(removed):.1%} at least; "
        f"{mean(by_paper):.0%} by the paper's techniques",
        min(removed) >= 0.95,
    )

    baselines = []
    for number, result in zip(TWELVE, results, strict=True):
        baselines.append(baseline := solver.solve(ring(number), BASELINE))
        assert baseline.bound <= result.objective * (1 + 1e-6)
        assert result.bound <= baseline.objective * (1 + 1e-6)
        note(
            f"ring {number}: {result.seconds:.2f} s; without preprocessing {baseline.seconds:.0f} s"
            f" ({baseline.status}), {baseline.seconds / result.seconds:,.0f} times as long"
        )
    total = sum(baseline.seconds for baseline in baselines)
    stopped = sum(baseline.status != "optimal" for baseline in baselines)
    yield Figure(
        "Against `--preprocess none` (gap 1e-4, 300 s a ring)",
        "100 times as fast",
        f"{total / sum(seconds):,.0f} times: {total:,.0f} s, with {stopped} rings cut off",
        total >= 100 * sum(seconds),
    )
