"""Outlooks, and going back to versions."""

import pytest

from planning.models import Change, Segment
from planning.operations.documents import build_document


def test_outlooks_reach_a_scenarios_document(api, ring, scenario):
    north, east = (segment.pk for segment in ring.segments.all())
    rows = [{"segment": north, "rise_cm_per_year": 0.9}]
    climate = api.post(f"/rings/{ring.pk}/climate-outlooks", name="W", segments=rows, reason="New")
    economy = api.post(f"/rings/{ring.pk}/economic-outlooks", name="G", growth=0.01, reason="New")
    ids = {"climate_outlook": climate.json()["id"], "economic_outlook": economy.json()["id"]}
    api.patch(f"/scenarios/{scenario.pk}", **ids)

    def figures():
        scenario.refresh_from_db()
        document = build_document(scenario)
        return [
            document.damage.growth,
            *(s.probability.rise_cm_per_year for s in document.segments),
        ]

    assert figures() == [0.01, 0.9, 0.6]
    path = f"/climate-outlooks/{ids['climate_outlook']}"
    assert api.patch(path, climate["ETag"], name="Warm").status_code == 200
    assert figures() == [0.01, 0.9, 0.6]
    assert api.patch(path, climate["ETag"], name="Late").status_code == 412
    api.patch(path, segments=[{"segment": east, "rise_cm_per_year": 1.1}])
    api.patch(f"/economic-outlooks/{ids['economic_outlook']}", economy["ETag"], growth=0.02)
    assert figures() == [0.02, 0.45, 1.1]
    line = Change.objects.get(field="growth")
    assert (line.source, line.reason, line.old, line.new) == ("api", "New survey", 0.01, 0.02)


def test_a_faulty_outlook_is_not_stored(api, ring):
    def fields(**body):
        answer = api.post(f"/rings/{ring.pk}/climate-outlooks", **{"name": "B", **body}, reason="r")
        return [fault["field"] for fault in answer.json().get("errors", [])]

    north, east = (segment.pk for segment in ring.segments.all())
    Segment.objects.filter(pk=east).update(probability_kind="table")
    row = {"segment": north, "alpha": 0.1}
    assert fields(name="A") == []
    assert fields(name="A") == ["name"]
    assert fields(segments=[row | {"alpha": -1}]) == ["segments[0].alpha"]
    assert fields(segments=[row, row]) == ["segments[1].segment"]
    assert fields(segments=[row | {"segment": east}]) == ["segments[0].segment"]
    assert fields(segments=[row | {"segment": east + 1}]) == ["segments[0].segment"]
    assert ring.climate_outlooks.count() == 1


def test_a_branch_has_the_old_numbers(api, ring, version):
    api.patch(f"/rings/{ring.pk}", damage_initial=1)
    made = api.post(f"/versions/{version.pk}/branch", name="As it was").json()
    first = api.get(f"/versions/{made['latest_version']}").json()
    assert (first["parent"], first["sha256"]) == (version.pk, version.sha256)


def test_what_a_branch_cannot_have_is_a_conflict_until_it_is_accepted(api, ring, version):
    ring.segments.get(name="east").delete()
    refused = api.post(f"/versions/{version.pk}/branch", name="B")
    assert refused.status_code == 409 and "east" in refused.json()["errors"][1]["message"]
    accepted = api.post(f"/versions/{version.pk}/branch", name="B", accept_differences=True)
    assert accepted.status_code == 201 and ring.scenarios.count() == 2


@pytest.mark.parametrize(("read", "status"), [("never", 428), ("before", 412), ("after", 201)])
def test_restoring_needs_the_scenarios_latest_tag(api, scenario, version, read, status):
    path = f"/scenarios/{scenario.pk}"
    tags = {"never": "", "before": api.get(path)["ETag"]}
    tags["after"] = api.patch(path, first_works_year=2040)["ETag"]
    answer = api.client.post(
        f"/api/v1/versions/{version.pk}/restore",
        {"message": "Back"},
        content_type="application/json",
        headers={"If-Match": tags[read]},
    )
    assert answer.status_code == status
    assert api.get(path).json()["first_works_year"] == (None if status == 201 else 2040)


def test_archiving_and_back(api, scenario):
    assert api.post(f"/scenarios/{scenario.pk}/archive").json()["archived"] is True
    assert api.post(f"/scenarios/{scenario.pk}/unarchive").json()["archived"] is False
