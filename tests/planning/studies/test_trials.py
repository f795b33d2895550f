"""One solve of a study."""

import pytest

import solver
from planning.studies.effects import troubles
from planning.studies.kind import Pace
from planning.studies.trials import Chosen, try_out
from tests.solver.cases import ring_data, segment


@pytest.mark.parametrize(
    ("heights", "has_plan"), [(solver.default_heights(), True), ((0, 200, 380), False)]
)
def test_default_heights_alone_are_extended_to_meet_a_standard(heights, has_plan):
    data = ring_data(
        segment(rise=5),
        horizon_years=100,
        grid={"years": [2025, 2060, 2090], "heights_cm": list(heights)},
        standards=[{"from_year": 2050, "max_probability": 0.001}],
    )
    trial = try_out(solver.parse_document(data), [], 1e-6, Chosen((), ()), Pace())
    assert (trial.status != "infeasible") == has_plan


def test_the_chosen_plan_is_priced_with_at_most_one_flood_a_year():
    document = solver.parse_document(ring_data(segment(rise=2), horizon_years=200))
    trial = try_out(document, [], 1e-6, Chosen((), ()), Pace())
    pricing = solver.price_plan(document, ())
    assert trial.chosen_cost == pytest.approx(pricing.objective - pricing.repeated_floods)
    assert "at most one flood a year" in troubles([("Fast rise", trial)])[0]
