"""Saying what a column holds, and having the team remember it. The figures are invented."""

import io
import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.urls import reverse

from planning.models import Change, RememberedColumn, Segment, Upload

TABLE = (
    "Dijkring;Stuk;Kans;Alfa;Stijging;Aanleg;b;lambda;Schade;Groei\n"
    "7;noord;1/1000;0,04;0,5;14000;0,45;0,002;3000;2%\n"
)
CHOICES = {"Stuk": ("segment", ""), "Aanleg": ("fixed_cost", "k€")}


def file_of(text=TABLE):
    return SimpleUploadedFile("ring.csv", text.encode())


@pytest.fixture
def send(client, analyst, team):
    client.force_login(analyst)
    return lambda text=TABLE, to=team: client.post(
        reverse("import"), {"uploads": file_of(text), "team": to.pk}, follow=True
    )


def choose(client, page, choices, *, remember=True):
    form = page.context["columns"]
    data = {"remember": "on"} if remember else {}
    for line in form.lines:
        column, unit = choices.get(line.seen.text, (line.column.value(), line.unit.value()))
        data |= {line.column.name: column, line.unit.name: unit}
    return client.post(reverse("import-columns", args=[form.upload.pk]), data, follow=True)


def confirm(client, page):
    previewed = {"previewed": page.context["plan"].fingerprint}
    client.post(page.context["upload"].get_absolute_url(), previewed)


def test_a_refused_file_is_mended_on_the_page_and_the_team_remembers(client, send, analyst, team):
    refused = send()
    assert refused.context["faults"]
    preview = choose(client, refused, CHOICES)
    values = {line.seen.text: line.first_value for line in preview.context["columns"].lines}
    assert (values["Aanleg"], values["Kans"], values["Groei"]) == ("14 M€", "1/1,000", "2%")
    assert not RememberedColumn.objects.exists()
    confirm(client, preview)
    assert Segment.objects.values_list("name", "fixed_cost").get() == ("noord", 14)
    trail = Change.objects.filter(kind="rememberedcolumn", user=analyst, team=team)
    assert {line.object_name for line in trail} == {"Stuk", "Aanleg"}

    again = send(TABLE.replace("14000", "15000"))
    assert "Read as the team chose for an earlier file: Stuk, Aanleg." in again.text
    address = reverse("remembered-column-forget", args=[RememberedColumn.objects.get(unit="k€").pk])
    after = client.post(address, {"upload": again.context["upload"].pk}, follow=True)
    assert [fault.column for fault in after.context["faults"]] == ["fixed_cost"]
    assert Segment.objects.get().fixed_cost == 14


def test_choices_are_not_remembered_unless_asked(client, send):
    confirm(client, choose(client, send(), CHOICES, remember=False))
    assert Segment.objects.exists()
    assert not RememberedColumn.objects.exists()


def test_a_new_choice_replaces_the_remembered_one(client, send):
    confirm(client, choose(client, send(), CHOICES))
    page = choose(client, send(TABLE.replace("14000", "16")), {"Aanleg": ("fixed_cost", "M€")})
    confirm(client, page)
    assert Segment.objects.get().fixed_cost == 16
    assert RememberedColumn.objects.get(heading="Aanleg").unit == "M€"


def test_a_choice_keeps_the_wish_for_a_new_ring(client, send):
    address = choose(client, send(), CHOICES).context["upload"].get_absolute_url()
    action = f"{address}columns/?if_exists=new"
    assert f'action="{action}"' in client.get(address, {"if_exists": "new"}).text
    assert client.post(action).url == f"{address}?if_exists=new"


def test_another_teams_choice_does_not_apply(send, other_team):
    for heading, (column, unit) in CHOICES.items():
        RememberedColumn.objects.create(team=other_team, heading=heading, column=column, unit=unit)
    assert send().context["faults"]


def test_a_unit_that_does_not_fit_is_named_and_nothing_is_chosen(client, send):
    page = choose(client, send(), {"Aanleg": ("fixed_cost", "cm")})
    assert "“cm” is not a unit of fixed cost" in page.text
    assert not Upload.objects.get().settings["columns"]


def test_the_api_takes_choices_and_remembers_them(api, team):
    client = api.client
    address = f"/api/v1/teams/{team.pk}"
    columns = json.dumps({"Stuk": "segment", "Aanleg": "fixed_cost [k€]"})
    wrong = client.post(f"{address}/imports", {"files": file_of(), "columns": "["})
    assert wrong.json()["errors"][0]["field"] == "columns"
    fields = {"files": file_of(), "columns": columns, "remember_columns": "true"}
    sent = client.post(f"{address}/imports", fields)
    seen = sent.json()["columns"][5]
    assert (seen["unit"], seen["first_value"], seen["chosen_by"]) == ("k€", 14, "sender")
    store = f"/api/v1/imports/{sent.json()['id']}/store"
    client.post(store, headers={"If-Match": sent["ETag"]})
    kept = client.get(f"{address}/remembered-columns").json()
    assert [one["heading"] for one in kept] == ["Aanleg", "Stuk"]
    client.post(f"/api/v1/remembered-columns/{kept[0]['id']}/forget")
    assert RememberedColumn.objects.get().heading == "Stuk"


def test_the_command_takes_choices_and_remembers_them(team, tmp_path):
    file, out = tmp_path / "ring.csv", io.StringIO()
    file.write_text(TABLE)
    flags = ["--column", "Stuk=segment", "--column", "Aanleg=fixed_cost [k€]", "--remember-columns"]
    call_command("import_rings", file, "--team", team.name, *flags, stdout=out)
    file.write_text(TABLE.replace("14000", "15000"))
    call_command("import_rings", file, "--team", team.name, stdout=out)
    assert Segment.objects.get().fixed_cost == 15
    assert "as the team chose before" in out.getvalue()
