"""Times imports of 1,000 and 10,000 invented segments, from the bytes of a CSV file to the commit.

Run by hand: python -m tests.benchmarks.importing. It works in a temporary data folder.
"""

import os
import random
import tempfile
import time
from itertools import count

import django

HEADER = (
    "ring,segment,probability,alpha,rise_cm_per_year,fixed_cost,cost_per_cm,lambda,damage,growth"
)
SIZES = (1_000, 10_000)
# For each size, the number of segments in a ring.
SHAPES = {"many rings": (10, 10), "ten large rings": (100, 1_000)}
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
    """For each shape: the seconds for both sizes, and their ratio. Needs a database to fill."""
    seconds_to_import(table(10, 10))
    figures = {}
    for shape, per_ring in SHAPES.items():
        small, large = map(seconds_to_import, map(table, SIZES, per_ring))
        figures[shape] = {"small_seconds": small, "large_seconds": large, "ratio": large / small}
    return figures


def main():
    with tempfile.TemporaryDirectory() as home:
        os.environ.pop("DATABASE_URL", None)
        os.environ |= {"DIKESITE_HOME": home, "DJANGO_SETTINGS_MODULE": "dikesite.settings"}
        django.setup()
        from django.core.management import call_command

        call_command("migrate", verbosity=0)
        print(f"{'':<18}{SIZES[0]:>10,}{SIZES[1]:>10,}{'ratio':>8}")
        for shape, figures in measure().items():
            small, large, ratio = figures.values()
            print(f"{shape:<18}{small:>8.2f} s{large:>8.2f} s{ratio:>8.1f}")


if __name__ == "__main__":
    main()
