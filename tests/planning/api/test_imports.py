import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from planning.models import Change, DikeRing, Upload
from tests.planning.conftest import small_document

TABLE = (
    "ring,segment,probability,alpha,rise_cm_per_year,fixed_cost,cost_per_cm,lambda,damage,growth\n"
    "7,north,1/1000,0.03,0.5,8,0.5,0.003,{damage},1.5%\n"
)


@pytest.fixture
def send(api, team):
    def send(text=None, damage=6000, **fields):
        file = SimpleUploadedFile("ring.csv", (text or TABLE.format(damage=damage)).encode())
        return api.client.post(f"/api/v1/teams/{team.pk}/imports", {"files": file, **fields})

    return send


@pytest.fixture
def store(api):
    def store(preview, tag=None):
        headers = {"If-Match": preview["ETag"] if tag is None else tag}
        return api.client.post(f"/api/v1/imports/{preview.json()['id']}/store", headers=headers)

    return store


def test_files_change_nothing_until_they_are_stored(send, store, analyst):
    preview = send(start_year=2030, discount_rate=0.0225)
    assert preview.status_code == 201, preview.content
    [shown] = preview.json()["rings"]
    assert (shown["id"], shown["code"], shown["outcome"]) == (None, "7", "added")
    assert store(preview, "").status_code == 428
    assert not DikeRing.objects.exists()

    [stored] = store(preview).json()["rings"]
    scenario = DikeRing.objects.get(pk=stored["id"]).scenarios.get()
    assert (scenario.start_year, scenario.discount_schedule.rates[0]["rate"]) == (2030, 0.0225)
    line = Change.objects.get(kind="segment")
    assert (line.user, line.reason) == (analyst, "ring.csv")
    assert store(preview).status_code == 404


def test_a_preview_that_is_out_of_date_stores_nothing(api, send, store):
    ring = store(send()).json()["rings"][0]["id"]
    preview = send(damage=7000)
    assert "6,000 → 7,000" in preview.json()["rings"][0]["changes"][0]
    api.patch(f"/rings/{ring}", damage_initial=6500)
    assert store(preview).status_code == 412
    assert store(api.get(f"/imports/{preview.json()['id']}")).status_code == 200
    assert DikeRing.objects.get().damage_initial == 7000


def test_discarding_removes_the_files(api, send):
    assert api.post(f"/imports/{send().json()['id']}/discard").status_code == 204
    assert not Upload.objects.exists()


@pytest.mark.parametrize(
    ("sent", "field", "cause"),
    [
        ({"damage": "much"}, "files", "ring.csv, row 2, column"),
        ({"text": json.dumps(small_document() | {"name": "a\x1bb"})}, "files", "control character"),
        ({"discount_rate": 4}, "discount_rate", "below 100%"),
        ({"start_yaer": 2030}, "start_yaer", "no such field"),
        ({"climate": 99}, "climate", "valid choice"),
        ({"files": "a text"}, "files", "multipart/form-data"),
    ],
)
def test_a_fault_names_its_place(send, sent, field, cause):
    first = send(**sent).json()["errors"][0]
    assert first["field"] == field and cause in first["message"]
    assert not Upload.objects.exists()


def test_too_much_is_refused_by_its_length(send, monkeypatch):
    monkeypatch.setattr("planning.api.imports.MAX_UPLOAD_BYTES", 100)
    assert send().status_code == 413
