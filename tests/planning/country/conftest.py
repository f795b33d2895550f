import pytest

from planning.models import Batch, Run
from planning.operations import jobs
from planning.operations.runs.batches import start_batch
from tests.planning.conftest import small_document


@pytest.fixture
def rings(adopt):
    """Three invented rings, each with ten times the damage of the one before."""
    return [
        adopt({**small_document(), "damage": {"initial": damage, "growth": 0.015}}, code=code).ring
        for code, damage in (("16/1", 900.0), ("13-a/1", 9_000.0), ("x", 90_000.0))
    ]


@pytest.fixture
def start(rings, team, analyst):
    def start(chosen=rings, by=analyst, **assumptions):
        model = rings[0].scenarios.first()
        usual = {
            "discretization": model.discretization,
            "discount_schedule": model.discount_schedule,
        }
        batch = Batch(team=team, name="All", start_year=2025, **usual, **assumptions)
        return start_batch(batch, chosen, by=by)

    return start


@pytest.fixture
def finish():
    def finish(batch):
        jobs.perform_here(batch)
        for run in Run.objects.active():
            jobs.perform_here(run)
        return batch

    return finish
