"""The best plan with few years and no rebuilding, against trying every such plan."""

import random
from itertools import chain, product

import pytest

import solver
from tests.solver.cases import ring
from tests.solver.design_cases import design, section, trajectory

BODY = [
    [],
    *([(name, year)] for name in ("berm", "screen") for year in (2025, 2047)),
    [("both", 2025)],
    [("screen", 2025), ("both", 2047)],
]
CREST = [[], [("wall", 2025)], [("wall", 2047)]]


def drawn(name, rng, parts):
    def curve(low):
        first = rng.uniform(low, low + 0.7)
        return [first, first - rng.uniform(0, 1)]

    def made(name, mechanism, low, cost, **fields):
        return design(name, cost, **fields) | {"reliability_index": {mechanism: curve(low)}}

    berm, screen = rng.uniform(1, 25), rng.uniform(1, 25)
    body = [
        made("berm", "piping", 3.7, berm),
        made("screen", "piping", 3.7, screen),
        made("both", "piping", 4.8, berm + screen, builds_on=["berm", "screen"]),
    ]
    crest = made("wall", "overflow", 4, rng.uniform(1, 30), part="crest")
    indices = {"overflow": curve(3.3), "piping": curve(3.1)}
    designs = [*body, crest] if BODY in parts else [crest]
    return section(name, reliability_index=indices, designs=designs, upkeep_share=0.01)


@pytest.mark.parametrize("seed", range(8))
def test_it_equals_trying_every_plan(seed):
    rng, parts = random.Random(seed), {"a": [BODY, CREST], "b": [CREST], "c": [CREST]}
    document = solver.parse_document(trajectory(*(drawn(n, rng, own) for n, own in parts.items())))
    options = [
        [[solver.Works(name, year, design=one) for one, year in path] for path in part]
        for name, own in parts.items()
        for part in own
    ]
    plans = (chain(*paths) for paths in product(*options))
    least = min(solver.price_plan(document, plan).true_objective for plan in plans)
    found = solver.best_of_same_choices(document, [2047, 2025])
    assert (found.true_objective, found.bound) == pytest.approx((least, least), rel=2e-6)


def test_height_curves_and_unequal_damage_are_refused():
    with pytest.raises(solver.NotApplicableError, match="height curves"):
        solver.best_of_same_choices(ring(), [2025])
    unequal = solver.parse_document(trajectory(section("a"), section("b", damage_factor=2)))
    with pytest.raises(solver.NotApplicableError, match="damage factor"):
        solver.best_of_same_choices(unequal, [2025])
