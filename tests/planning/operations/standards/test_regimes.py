import json
from io import StringIO

import pytest
from django.core.exceptions import ValidationError
from django.core.management import CommandError, call_command
from django.urls import reverse

from planning.files.contents import Reading, ReadSettings, RingData
from planning.files.optimalisering.access import read_tables
from planning.forms.standards import read_values
from planning.models import Change, DikeRing, Regime, Standard
from planning.operations.documents import build_document
from planning.operations.importing import Delivery, import_rings
from planning.operations.standards.register import Register, Span, install, legal_standards

pytestmark = pytest.mark.django_db


def listed(code):
    out = StringIO()
    call_command("standards", code, "--json", stdout=out)
    return [(item["trajectory"], item["return_period"]) for item in json.loads(out.getvalue())]


def test_migrating_ships_the_tables_and_installing_again_mends_them():
    assert Standard.objects.count() == 98 + 2 * 211
    before = listed("14")
    Standard.objects.filter(ring_code="14").update(return_period=7)
    install()
    assert (Regime.objects.count(), Standard.objects.count(), listed("14")) == (3, 520, before)


@pytest.mark.parametrize("code", ["13a", "13-a/1", "13A", " 13-A "])
def test_every_spelling_of_a_code_finds_its_ring(code):
    assert listed(code) == [(None, 4000), ("13a-1", 300), ("13a-1", 100)]


def test_parts_and_compartments_get_the_values_of_their_ring():
    assert listed("16/1") == listed("16")
    assert listed("36-1/1") == listed("36") != listed("36-a/1")
    assert {name for name, _ in listed("1")} == {None, "1-1", "1-2"}


def test_an_unknown_code_is_bad_input():
    with pytest.raises(CommandError, match="999") as refusal:
        listed("999")
    assert refusal.value.returncode == 2


def test_each_ring_of_optimalisering_finds_the_old_standard_that_it_quotes(shared):
    content = (shared / "outside" / "optimalisering-2011.mdb").read_bytes()
    register = Register(Standard.objects.filter(regime__key="before-2017"))
    for row in read_tables("rings.mdb", content, ["Dijkringen"])["Dijkringen"]:
        found = [s.return_period for v in register.of(f"{row['dijkring']}/1").values() for s in v]
        assert found == ([] if row["dijkring"] == "33" else [row["terugkeertijd"]])


def test_trajectories_narrow_the_range_once_all_segments_have_one(ring, django_assert_num_queries):
    DikeRing.objects.update(code="16/1")
    ring.refresh_from_db()
    ring.segments.filter(name="north").update(trajectory="16-2")
    with django_assert_num_queries(3):
        assert legal_standards([ring])[ring.pk].limit == Span(10_000, 30_000)
    ring.segments.update(trajectory="16-2")
    assert legal_standards([ring])[ring.pk].limit == Span(10_000, 10_000)


def test_a_trajectory_is_outside_the_document_and_survives_an_import(scenario, team, analyst):
    document = build_document(scenario)
    scenario.ring.segments.update(trajectory="13a-1")
    assert build_document(scenario) == document
    north, east = document.segments
    newer = document.model_copy(
        update={"segments": (north.model_copy(update={"damage_factor": 2.0}), east)}
    )
    reading = Reading((RingData("13a", newer.name, newer),))
    import_rings(Delivery(["new.json"], ReadSettings(), reading), team, by=analyst)
    stored = scenario.ring.segments.values_list("trajectory", "damage_factor")
    assert list(stored) == [("13a-1", 2), ("13a-1", 1)]


def test_values_are_read_as_people_paste_them():
    text = "ring\ttrajectory\tyears\n16\t16-1\t30.000\n7\t\t1/4,000\n8; 1250\n9,9-1,300\n"
    expected = {("16", "16-1"): 30_000, ("7", ""): 4000, ("8", ""): 1250, ("9", "9-1"): 300}
    assert read_values(text) == expected


@pytest.mark.parametrize("line", ["8", "8; soon", "8; 0", "8; -5", "8,1,250", "; 300", "07; 300"])
def test_a_bad_row_is_refused_by_its_line(line):
    with pytest.raises(ValidationError, match="Line 2: "):
        read_values(f"7; 4000\n{line}")


def test_a_teams_regime_is_audited_from_start_to_end(client, team, analyst, outsider):
    client.force_login(analyst)
    typed = {"team": team.pk, "name": "Plan", "quantity": "flood", "definition": "d", "source": "s"}
    client.post(reverse("regime-add"), {**typed, "values": "7; 4000\n8; 300"})
    regime = Regime.objects.get(team=team)
    assert "already" in client.post(reverse("regime-add"), {**typed, "values": "7; 40"}).text

    url = reverse("regime-edit", args=[regime.pk])
    edit = {**typed, "seen": client.get(url).context["seen"], "reason": "Stricter"}
    client.post(url, {**edit, "values": "7; 10000"})
    trail = Change.objects.visible_to(analyst).filter(reason="Stricter", user=analyst)
    assert sorted(trail.values_list("action", flat=True)) == ["changed", "deleted"]
    assert trail.values_list("old", "new").get(field="return_period") == (4000, 10_000)
    assert not Change.objects.visible_to(outsider).filter(reason="Stricter")
    assert client.post(url, {**edit, "values": "7; 20"}).status_code == 409

    client.post(reverse("regime-delete", args=[regime.pk]), {"reason": "Dropped"})
    assert Change.objects.filter(reason="Dropped", action="deleted").count() == 2
