"""Imports of 1,000 and 10,000 invented segments, from the bytes of a CSV file to the commit."""

import random
import time
from itertools import count
from statistics import mean

from tests.benchmarks.figures import Figure
from tests.benchmarks.installation import installation

HEADER = (
    "ring,segment,probability,alpha,rise_cm_per_year,fixed_cost,cost_per_cm,lambda,damage,growth"
)
SIZES = (1_000, 10_000)
# For each size, the number of segments in a ring.
SHAPES = {"in rings of ten": (10, 10), "in ten rings": (100, 1_000)}
TEAMS = count(1)


def table(segments, per_ring):
    draw = random.Random(segments).uniform
    lines = [
        f"{n // per_ring + 1},s{n},{draw(1e-4, 1e-3):.6f},{draw(0.02, 0.05):.4f},"
        f"{draw(0.2, 0.9):.2f},{draw(5, 30):.2f},{draw(0.2, 0.9):.2f},0.002,4500,0.019"
        for n in range(segments)
    ]
    return "\n".join([HEADER, *lines]).encode()


def seconds_to_import(content):
    from planning.files.contents import ReadSettings
    from planning.files.reading import read_rings
    from planning.models import Team
    from planning.operations.importing import Delivery, import_rings

    team, settings = Team.objects.create(name=f"Benchmark {next(TEAMS)}"), ReadSettings()
    # Processor time, which other work on the machine disturbs least.
    start = time.process_time()
    reading = read_rings([("invented.csv", content)], settings)
    import_rings(Delivery(["invented.csv"], settings, reading), team, by=None)
    return time.process_time() - start


def measure():
    with installation():
        seconds_to_import(table(10, 10))
        for shape, per_ring in SHAPES.items():
            few, many = map(table, SIZES, per_ring)
            # A single short import is at the mercy of a machine whose speed drifts.
            times = [seconds_to_import(content) for content in (few, few, many, few, few)]
            large, small = times.pop(2), mean(times)
            yield Figure(
                f"Importing 10,000 segments against 1,000, {shape}",
                "12 times as long at most",
                f"{large / small:.1f} times: {large:.1f} s",
                large <= 12 * small,
            )
