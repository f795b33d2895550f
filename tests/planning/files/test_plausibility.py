import pytest

import solver
from planning.files.plausibility import doubts


@pytest.mark.parametrize(
    ("change", "field"),
    [
        (lambda one: one.update(upkeep_per_cm=2_000), "upkeep_per_cm"),
        (lambda one: one.update(renew_by_year=4_000), "renew_by_year"),
        (lambda one: one["probability"].update(zero_from_cm=1.5), "probability.zero_from_cm"),
        (
            lambda one: one.update(
                cost={"kind": "quadratic", "fixed": 9, "per_cm": 1, "per_cm2": 30}
            ),
            "cost.per_cm2",
        ),
        (
            lambda one: one.update(
                measures=[{"name": "a", "cost": 8e6, "probability_factor": 0.5}]
            ),
            "measures[0].cost",
        ),
    ],
)
def test_a_document_gets_a_note_where_a_sheet_is_refused(change, field):
    segment = {
        "name": "North",
        "probability": {
            "kind": "exponential",
            "initial": 0.001,
            "alpha": 0.03,
            "rise_cm_per_year": 0.5,
        },
        "cost": {"kind": "exponential", "fixed": 9, "per_cm": 1, "lambda": 0},
    }
    change(segment)
    content = {
        "format": 1,
        "name": "Invented",
        "start_year": 2025,
        "horizon_years": 300,
        "grid": {"years": [2025, 2050], "heights_cm": [0, 50]},
        "discount": {"rates": [{"after_years": 0, "rate": 0.04}]},
        "damage": {"initial": 1000, "growth": 0.01},
        "segments": [segment],
    }
    [note] = doubts(solver.parse_document(content))
    assert note.startswith(f"segments[0].{field} is ")
