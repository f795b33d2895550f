"""The order of work, against the separate pricing."""

import random
from itertools import pairwise

import pytest

import solver
from tests.solver.design_cases import design, section, trajectory
from tests.solver.design_oracle import DesignRing
from tests.solver.random_rings import random_design_ring, random_ring


def ordered(**sections):
    """Each keyword gives a section's β for overflow and piping, and its one design."""
    listed = [
        section(name, reliability_index={"overflow": [a, a], "piping": [b, b]}, designs=[one])
        for name, (a, b, one) in sections.items()
    ]
    works = [solver.Works(name, 2025, design=one["name"]) for name, (*_, one) in sections.items()]
    order = solver.order_of_work(solver.parse_document(trajectory(*listed)), works)
    return [{one.segment for one in step.works} for step in order.steps]


def test_risk_for_each_euro_counts_and_not_risk_alone():
    large, small = design("x", 100, piping=6), design("x", 1, piping=6)
    assert ordered(a=(6, 2.5, large), b=(6, 3, small)) == [{"b"}, {"a"}]


def test_two_equally_weak_links_come_first_together_though_neither_helps_alone():
    crest, screen = design("crest", 5, overflow=6), design("screen", 5, piping=6)
    assert ordered(a=(6, 3.5, screen), b=(2.5, 6, crest), c=(2.5, 6, crest)) == [{"b", "c"}, {"a"}]


def test_a_link_that_is_far_the_weakest_stands_alone():
    crest = design("crest", 5, overflow=6)
    assert ordered(a=(3.5, 6, crest), b=(2, 6, crest)) == [{"b"}, {"a"}]


def test_what_is_free_comes_first_and_what_does_harm_last():
    free, harmful = design("x", 0, piping=4.1), design("x", 1, piping=3)
    found = ordered(a=(6, 4, harmful), b=(6, 3, design("x", 1, piping=6)), c=(6, 4, free))
    assert found == [{"c"}, {"b"}, {"a"}]


@pytest.mark.parametrize("draw", [random_design_ring, random_ring])
@pytest.mark.parametrize("seed", range(20))
def test_every_point_of_the_curve_is_the_price_of_the_works_so_far(draw, seed):
    data, rng = draw(seed), random.Random(seed)
    ring = DesignRing(data | {"committed_works": [], "first_works_year": 0})
    document = solver.parse_document(data)
    paths = [rng.choice(own) for own in map(ring.paths, data["segments"]) if own]
    works = [solver.Works(**one) for path in paths for one in path.works]
    order, built = solver.order_of_work(document, works), []
    assert order.risk_without_works == pytest.approx(solver.price_plan(document, ()).true_objective)
    for step in order.steps:
        built += step.works
        pricing, series = solver.price_plan(document, built), solver.yearly_series(document, built)
        assert step.invested == pytest.approx(pricing.investment)
        assert step.invested + step.risk_left == pytest.approx(pricing.true_objective)
        assert step.probability == pytest.approx(
            series.ring_probability[step.year - document.start_year]
        )
    assert len(built) == len(works)
    for one, later in pairwise(order.steps):
        assert one.risk_left - later.risk_removed == pytest.approx(later.risk_left)
        if one.year == later.year and None not in (one.ratio, later.ratio):
            assert later.ratio <= one.ratio + 1e-8 * abs(one.ratio)
