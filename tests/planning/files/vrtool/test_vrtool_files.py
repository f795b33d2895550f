"""VRTOOL's own test and tutorial data, against figures that were computed outside the project."""

import lzma

import pytest

import solver
from planning.files.contents import FileError, ReadSettings
from planning.files.reading import read_rings


@pytest.fixture
def ring_in(shared):
    def read(name):
        content = lzma.decompress((shared / "outside" / "vrtool" / f"{name}.db.xz").read_bytes())
        return read_rings([(name, content)], ReadSettings()).rings[0]

    return read


@pytest.mark.parametrize(
    ("name", "sections", "prices"),
    [
        ("38-1-river", 2, {"greedy": 8.793, "by_section": 22.267}),
        ("31-1-coast", 7, {"greedy": 79.159, "by_section": 226.692}),
        ("24-3-tutorial", 9, {"greedy": 41.727}),
        ("38-1-old-schema", 26, {"greedy": 69.018}),
    ],
)
def test_the_stored_plans_have_their_known_prices(ring_in, name, sections, prices):
    ring = ring_in(name)
    plans = {plan.kind: plan for plan in ring.known_plans}
    assert len(ring.document.segments) == sections
    for kind, price in prices.items():
        works = [solver.Works(w.segment, w.year, design=w.design) for w in plans[kind].works]
        priced = solver.price_plan(ring.document, works)
        assert priced.true_objective == pytest.approx(price, abs=5e-4)


@pytest.mark.parametrize(
    ("name", "objective"),
    [
        ("38-1-river", 8.589419),
        ("31-1-coast", 71.625413),
        ("24-3-tutorial", 38.804016),
        ("38-1-old-schema", 60.416995),
    ],
)
def test_the_optimum_is_the_known_one(ring_in, name, objective):
    assert solver.solve(ring_in(name).document).objective == pytest.approx(objective, rel=1e-5)


def test_a_database_of_inputs_alone_says_so(ring_in):
    with pytest.raises(FileError, match="has no computed measures"):
        ring_in("31-1-inputs-only")
