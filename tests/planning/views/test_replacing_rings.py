"""What an upload does to a ring that the team has already."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from planning.models import DikeRing, Override
from tests.planning.conftest import small_document
from tests.planning.fixtures.importing import TABLE, ring_of


@pytest.fixture
def upload(client, team, analyst):
    client.force_login(analyst)

    def send(text):
        data = {"team": team.pk, "uploads": SimpleUploadedFile("survey.csv", text.encode())}
        return client.post(reverse("import"), data, follow=True)

    return send


def test_a_file_without_a_scenarios_reference_segment_can_be_a_new_ring(client, upload, adopt):
    scenario = adopt(small_document(), code="901")
    Override.objects.create(scenario=scenario, parameter="reference_segment", value="north")
    page = upload(TABLE)
    assert "the file lacks segment north" in page.text
    assert 'action="?if_exists=new"' in page.text
    previewed = {"previewed": page.context["plan"].fingerprint}
    client.post(page.request["PATH_INFO"] + "?if_exists=new", previewed)
    old, new = DikeRing.objects.order_by("pk")
    assert [one.name for one in old.segments.all()] == ["north", "east"]
    assert [one.name for one in new.segments.all()] == ["01A", "28.10"]


@pytest.mark.parametrize(
    ("names", "source", "invented"),
    [(("a", "b"), "", False), (("north", "east"), "Survey", False), (("north", "b"), "", True)],
)
def test_only_figures_of_another_origin_end_a_rings_being_invented(bring, names, source, invented):
    bring(ring_of())
    DikeRing.objects.update(invented=True)
    content = small_document()
    for segment, name in zip(content["segments"], names, strict=True):
        segment["name"] = name
    content["damage"]["initial"] = 5000.0
    (plan,) = bring(ring_of(content, source=source)).rings
    assert DikeRing.objects.get().invented is invented
    assert any("stays marked as invented" in sentence for sentence in plan.kept) is invented


def test_a_column_of_units_is_shown_as_such(upload):
    header, *rows = TABLE.splitlines()
    page = upload("\n".join([f"{header},damage unit", *(f"{row},M€" for row in rows)]))
    assert "Gives the unit of each row" in page.text
    assert "ot recognised" not in page.text
