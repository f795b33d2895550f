import pytest

from planning.models import Assessment, Regime
from planning.operations import jobs


@pytest.fixture
def add(api, team):
    def add(**changes):
        texts = {"name": "Proposal", "definition": "Flooding", "source": "Invented"}
        values = [{"ring_code": "13a", "return_period": 10_000}]
        return api.post(f"/teams/{team.pk}/regimes", **texts | {"values": values} | changes)

    return add


def test_a_regime_is_added_changed_and_deleted(api, add, ring):
    def of_ring(query=""):
        found = api.get(f"/rings/{ring.pk}/standards{query}").json()["standards"]
        return [(one["in_force"], one["values"]) for one in found if one["regime"]["team"]]

    made = add(valid_from="2020-01-01")
    path = f"/regimes/{made.json()['id']}"
    assert api.patch(path, made["ETag"], name="Law").json()["values"] == made.json()["values"]
    assert api.patch(path, made["ETag"], name="Late").status_code == 412
    values = [{"ring_code": "13-A", "trajectory": "", "return_period": 300}]
    api.patch(path, values=values)
    assert (of_ring(), of_ring("?date=2019-12-31")) == ([(True, values)], [(False, values)])
    assert api.post(f"{path}/delete", reason="Repealed").status_code == 204
    assert of_ring() == []


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"values": []}, "values"),
        ({"values": [{"ring_code": c, "return_period": 10} for c in ("13a", "13-A")]}, "values"),
        ({"values": [{"ring_code": "1", "return_period": 0.001}]}, "values[0].return_period"),
        ({"values": [{"ring_code": " ", "return_period": 10}]}, "values[0].ring_code"),
        ({"quantity": "depth"}, "quantity"),
        ({"valid_from": "2030-01-01", "valid_until": "2020-01-01"}, None),
    ],
)
def test_a_faulty_regime_is_refused(add, team, changes, field):
    assert [fault["field"] for fault in add(**changes).json()["errors"]] == [field]
    assert not Regime.objects.filter(team=team).exists()


def test_the_cost_of_a_standard_is_asked_for_and_then_read(api, add, scenario, run):
    regime, path = add(meet_by_year=2050).json()["id"], f"/scenarios/{scenario.pk}/standard-costs"

    def own(answer):
        return next(one for one in answer.json()["costs"] if one["regime"] == regime)

    assert own(api.get(path))["state"] is None
    asked = own(api.post(path))
    assert (asked["state"], asked["from_year"], asked["cheapest"]) == ("queued", 2050, None)
    jobs.perform_here(Assessment.objects.get(pk=asked["assessment"]))
    cost = own(api.get(path))
    cheapest = cost["cheapest"]
    assert cost["optimum"] == pytest.approx(run.objective)
    assert cheapest["extra_cost"] == pytest.approx(cheapest["cost"] - run.objective)
    assert (
        cheapest["extra_cost"] > 0 and cheapest["works"][0].keys() == run.result["works"][0].keys()
    )
