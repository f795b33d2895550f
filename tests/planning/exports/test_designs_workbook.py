import io
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils import translation
from openpyxl import load_workbook

import solver
from planning.exports.designs_template import designs_template
from planning.exports.ring_workbook import ring_workbook
from planning.files.contents import ReadSettings, RingData
from planning.files.reading import read_rings
from planning.models import DikeRing
from tests.planning.files.vrtool.invented import database, read
from tests.planning.fixtures.importing import traces


def read_back(content):
    return read_rings([("ring.xlsx", content)], ReadSettings())


def assert_survives(content):
    ring = RingData("7", "7", solver.parse_document({**content, "name": "7"}))
    reading = read_back(ring_workbook(ring))
    assert (reading.rings, reading.notes) == ((ring,), ())


def test_every_case_with_designs_survives_a_workbook(shared):
    paths = [path for path in (shared / "cases/designs").glob("*.json") if path.stem != "expected"]
    assert len(paths) > 10
    for path in paths:
        assert_survives(json.loads(path.read_text()))


@pytest.mark.parametrize("years", [[2025, 2050, 2075], [2025, 2050, 3200]])
def test_unusual_names_and_values_survive_a_workbook(years):
    content = read().rings[0].document.to_json()
    content["segments"][1] |= {
        "length_m": 1.5,
        "reliability_years": years,
        "designs": [
            {"name": '=1; "berm"', "cost": 0, "reliability_index": {}},
            {"name": "28.10", "cost": 1e-5, "reliability_index": {"piping": [-0.01, 0, 99]}},
            {
                "name": "#3",
                "cost": 2,
                "reliability_index": {},
                "builds_on": ['=1; "berm"', "28.10"],
            },
        ],
    }
    assert_survives(content)


def test_the_template_imports_in_both_languages_to_the_same_plan():
    objectives = []
    for language, sheet in (("en", "Designs"), ("nl", "Ontwerpen")):
        with translation.override(language):
            content = designs_template()
        assert sheet in load_workbook(io.BytesIO(content)).sheetnames
        reading = read_back(content)
        assert len(reading.notes) == 1, "only about the sheet with the explanation"
        result = solver.solve(reading.rings[0].document)
        assert result.works
        objectives.append(result.objective)
    assert objectives[0] == pytest.approx(objectives[1], rel=1e-12)


def test_a_database_is_imported_and_its_workbook_then_changes_nothing(client, analyst, team):
    def send(content):
        form = {"uploads": [SimpleUploadedFile("file", content)], "team": team.pk}
        preview = client.post(reverse("import"), form, follow=True)
        previewed = {"previewed": preview.context["plan"].fingerprint}
        client.post(preview.request["PATH_INFO"], previewed)

    client.force_login(analyst)
    send(database())
    ring, before = DikeRing.objects.get(), traces()
    workbook = client.get(reverse("ring-workbook", args=[ring.pk])).content
    (expected,), (found,) = read().rings, read_back(workbook).rings
    assert found.document.segments == expected.document.segments
    assert found.trajectories == expected.trajectories
    send(workbook)
    assert (traces(), len(DikeRing.objects.get().known_plans)) == (before, 2)


def test_the_import_page_offers_the_template(client, analyst):
    client.force_login(analyst)
    address = reverse("import-template") + "?for=designs"
    assert address in client.get(reverse("import")).text
    assert read_back(client.get(address).content).rings[0].document.mechanisms


def test_only_databases_may_pass_the_limit_of_an_upload(client, analyst, team, monkeypatch):
    def send(*contents):
        files = [SimpleUploadedFile("file", content) for content in contents]
        return client.post(reverse("import"), {"uploads": files, "team": team.pk})

    monkeypatch.setattr("planning.forms.imports.MAX_FILE_BYTES", 100)
    client.force_login(analyst)
    assert send(database()).status_code == 302
    assert "which only VRTOOL" in send(b"a" * 60, b"b" * 60).text
