import pytest

from planning.models import Batch, DikeRing
from planning.operations.documents import presets


@pytest.fixture
def begin(api, team, rings):
    presets.install()
    grid = rings[0].scenarios.get().discretization_id
    return lambda **body: api.post(
        f"/teams/{team.pk}/batches", **{"name": "All", "discretization": grid, **body}
    )


def test_the_totals_take_in_an_invented_ring_only_on_request(api, begin, rings, finish):
    DikeRing.objects.filter(pk=rings[1].pk).update(invented=True)
    DikeRing.objects.filter(pk=rings[2].pk).update(archived=True)
    started = begin(gap=0.001).json()
    path = f"/batches/{started['id']}"
    assert (started["start_year"], started["options"]) == (2025, {"gap": 0.001})
    assert started["progress"]["waiting"] == 2
    assert api.get(f"{path}/result").json()["complete"] is False

    finish(Batch.objects.get())
    result = api.get(f"{path}/result").json()
    invented, real = result["rings"]
    assert (invented["counts"], real["counts"], result["complete"]) == (False, True, True)
    assert result["objective"] == api.get(f"/runs/{real['run']}").json()["objective"]
    assert "invented" in result["notes"][0]
    both = api.get(f"{path}/result?include=invented").json()["objective"]
    assert both == pytest.approx(real["objective"] + invented["objective"])
    assert api.get(f"{path}/result?include=all").status_code == 422


def test_a_batch_like_another_has_its_rings_and_assumptions(api, begin, rings):
    first = begin(rings=[rings[0].pk], first_works_year=2040, risk_rule="independent").json()
    second = begin(like=first["id"]).json()
    assert (second["first_works_year"], second["risk_rule"]) == (2040, "independent")
    assert api.post(f"/batches/{second['id']}/cancel").json()["progress"]["cancelled"] == 1
    assert begin(like=first["id"], rings=None).json()["progress"]["waiting"] == 3


@pytest.mark.parametrize(
    "body",
    [
        {"name": "a\nb"},
        {"rings": []},
        {"rings": [2**40]},
        {"first_works_year": 2000},
        {"climate_outlook": "Unknown"},
        {"gap": 1},
        {"like": 2**40},
    ],
)
def test_a_batch_keeps_to_the_limits_of_its_form(begin, body):
    assert [fault["field"] for fault in begin(**body).json()["errors"]] == list(body)
    assert not Batch.objects.exists()
