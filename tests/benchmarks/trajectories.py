"""Real trajectories with their catalogues of designs, from VRTOOL's test and tutorial data."""

import lzma
import tempfile
import time
import warnings
from pathlib import Path

import dikesite
import solver
from tests.benchmarks.figures import Figure, note, peak_megabytes
from tests.benchmarks.rings import CASES

FOLDER = CASES.parent / "outside" / "vrtool"
DATABASES = {
    "38-1-river": (8.589419, 0.5),
    "31-1-coast": (71.625413, 0.5),
    "24-3-tutorial": (38.804016, 10),
    "38-1-old-schema": (60.416995, 10),
}
"""The objective that was computed outside the project, and the seconds allowed."""
WHOLE = {"16-1-whole": 160.758, "38-1-whole": 149.203, "53-1-whole": 56.349}
"""The true objective of the best plan among the choices that VRTOOL's run was offered."""


def trajectory(name):
    [packed] = FOLDER.glob(f"{name}.*.xz")
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        path = Path(folder) / packed.stem
        path.write_bytes(lzma.decompress(packed.read_bytes()))
        [document] = dikesite.read_rings(path)
    return document


def solved(name, **options):
    document, started = trajectory(name), time.process_time()
    result = solver.solve(document, solver.Options(**options))
    note(
        f"{name}: objective {result.objective:.6f}, true {result.true_objective:.6f}, gap "
        f"{result.gap:.1e}, {result.nodes} nodes, {result.seconds:.2f} s; "
        f"{time.process_time() - started:.2f} s of processor time with checking the document"
    )
    return result


def measure():
    solver.solve(trajectory("38-1-river"))
    for name, (objective, limit) in DATABASES.items():
        result = solved(name, time_limit=60)
        right = abs(result.objective / objective - 1) <= 1e-5
        yield Figure(
            f"VRTOOL's `{name}`",
            f"{objective}, proven to 1e-6 in {limit} s",
            f"{result.objective:.6f}, {result.status}, {result.seconds:.2f} s",
            right and result.status == "optimal" and result.seconds <= limit,
        )
    for name, same_choices in WHOLE.items():
        result, exact = solved(name, gap=0.01, time_limit=60), solved(name, time_limit=60)
        memory = peak_megabytes()
        yield Figure(
            f"The trajectory `{name}`",
            f"gap 1% in 60 s and 2 GB, at most {same_choices}",
            f"gap {result.gap:.2%}, {result.seconds:.1f} s, {memory:.0f} MB, "
            f"{result.true_objective:.3f}; gap {exact.gap:.0e} in {exact.seconds:.1f} s",
            result.status == "optimal"
            and result.seconds <= 60
            and memory <= 2000
            and result.true_objective <= same_choices,
        )
