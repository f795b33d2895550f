"""The design by section and the order of work on a long trajectory, and the gains on VRTOOL's."""

import lzma
import time
from pathlib import Path

import solver
from tests.benchmarks import trajectory
from tests.benchmarks.figures import Figure, note
from tests.benchmarks.installation import installation

VRTOOL = Path(__file__).parents[3] / "shared" / "outside" / "vrtool"
DATABASES = ("38-1-river", "31-1-coast", "24-3-tutorial", "38-1-old-schema")
MOST_PRICINGS = 20


def timed(work):
    start = time.process_time()
    return work(), time.process_time() - start


def long_trajectory():
    document = solver.parse_document(trajectory.document())
    limits = [solver.Limit(tuple(segment.name for segment in document.segments), 1e-4)]
    design, designing = timed(lambda: solver.design_by_section(document, limits))
    _, ordering = timed(lambda: solver.order_of_work(document, design.works))
    _, pricing = timed(lambda: solver.price_plan(document, design.works))
    ratio = (designing + ordering) / pricing
    return Figure(
        "The design by section and the order of work, for 82 sections with 10,000 designs",
        f"{MOST_PRICINGS} times the pricing of one plan",
        f"{ratio:.0f} times: {designing + ordering:.2f} s",
        ratio <= MOST_PRICINGS,
    )


def gains(name):
    from planning.files.reading import ReadSettings, read_rings
    from planning.operations.standards.baselines import works_of

    content = lzma.decompress((VRTOOL / f"{name}.db.xz").read_bytes())
    (ring,) = read_rings([(name, content)], ReadSettings()).rings
    document, stored = ring.document, {one.kind: works_of(one) for one in ring.known_plans}
    plans = {
        "by section": solver.design_by_section(document, ring.section_norms).works,
        "stored by section": stored["by_section"],
        "greedy": stored["greedy"],
        "same choices": solver.best_of_same_choices(document, [2025, 2045]).works,
        "optimum": solver.solve(document, solver.Options(gap=1e-6, time_limit=120)).works,
    }
    totals = (f"{k} {solver.price_plan(document, w).true_objective:.3f}" for k, w in plans.items())
    note(f"{name}: {', '.join(totals)}")


def measure():
    yield long_trajectory()
    if VRTOOL.is_dir():
        with installation():
            for name in DATABASES:
                gains(name)
