import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from planning.forms.batches import BatchForm
from planning.models import Change
from planning.operations.rings.archiving import set_archived
from planning.presentation.country import Country
from tests.planning.conftest import small_document
from tests.planning.fixtures.importing import ring_of


def listed(client, **query):
    return [row[0] for row in client.get(reverse("rings"), query).context["rows"]]


def test_an_archived_ring_leaves_the_list_and_comes_back_on_record(ring, client, analyst):
    client.force_login(analyst)
    page = client.post(reverse("ring-archive", args=[ring.pk]), follow=True)
    assert "This ring is archived" in page.text
    assert (listed(client), listed(client, archived=1)) == ([], [ring])
    assert "Show 1 archived ring" in client.get(reverse("rings"), {"q": ring.code}).text
    for _twice in range(2):
        client.post(reverse("ring-unarchive", args=[ring.pk]))
    assert (listed(client), listed(client, archived=1)) == ([ring], [])
    lines = Change.objects.filter(kind="dikering", field="archived").order_by("pk")
    assert list(lines.values_list("user", "new")) == [(analyst.pk, True), (analyst.pk, False)]


def test_new_batches_leave_it_out_and_old_ones_keep_their_totals(
    rings, team, start, finish, analyst
):
    batch = finish(start())
    before = Country(batch).objective
    set_archived(rings[0], True, by=analyst)
    assert Country(batch).objective == before
    again = BatchForm(team, None, like=batch)
    typed = {field.name: field.value() for field in again if field.value() is not None}
    form = BatchForm(team, typed | {"name": "Again"})
    assert form.is_valid(), form.errors
    assert set(form.cleaned_data["rings"]) == set(rings[1:])
    with pytest.raises(ValidationError, match="archived: 16/1"):
        start()


def test_an_import_updates_it_and_leaves_it_archived(ring, bring, analyst):
    set_archived(ring, True, by=analyst)
    bring(ring_of(small_document() | {"damage": {"initial": 77.0, "growth": 0.015}}))
    ring.refresh_from_db()
    assert (ring.damage_initial, ring.archived) == (77, True)


def test_the_api_archives_with_a_reason(ring, api):
    assert api.post(f"/rings/{ring.pk}/archive", reason="Replaced").json()["archived"]
    assert Change.objects.get(kind="dikering", field="archived").reason == "Replaced"
    assert api.patch(f"/rings/{ring.pk}", name="Renamed").json()["archived"]
    assert not api.post(f"/rings/{ring.pk}/unarchive").json()["archived"]
