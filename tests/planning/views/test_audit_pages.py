import csv
import io
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils import timezone
from openpyxl import load_workbook

from planning.exports.spreadsheets import Sheet, write_csv, write_xlsx
from planning.models import ClimateOutlook, Measure, Override, Segment, SegmentClimate
from planning.models.change import Change
from planning.operations import audit

AUDIT, EXPORT = "/audit/", "/audit/export/"
HOSTILE = '=HYPERLINK("x")<script>alert(1)</script>'


@pytest.fixture
def edited(client, ring, manager, viewer):
    north = ring.segments.first()
    north.rise_cm_per_year = 0.7
    north.changed_by(manager, HOSTILE).save()
    client.force_login(viewer)
    return north


def shown(client, **query):
    return client.get(AUDIT, query).context["window"]


def test_the_page_filters_by_ring_user_field_and_date(client, edited, ring):
    edit, tomorrow = Change.objects.get(reason=HOSTILE), timezone.localdate() + timedelta(days=1)
    assert shown(client, ring=ring.pk, user="manager").changes == [edit]
    assert [one.action for one in shown(client, field="rise_cm_per_year").changes] == [
        *("changed", "created", "created")
    ]
    assert shown(client, since=tomorrow).changes == []
    text = client.get(AUDIT).text
    assert "0.45 cm/year" in text
    assert "<script>alert" not in text


def test_what_workers_did_is_shown_when_asked_for(client, run, edited, viewer):
    every = list(Change.objects.visible_to(viewer))
    workers = [one for one in every if one.source == "worker"]
    assert [one.new for one in workers] == ["finished", "running"]
    assert shown(client).changes == [one for one in every if one not in workers]
    assert shown(client, workers="yes").changes == every
    assert shown(client, source="worker").changes == workers
    assert f"{EXPORT}?format=csv&amp;workers=no" in client.get(AUDIT).text
    assert b",Worker," not in client.get(EXPORT, {"workers": "no"}).getvalue()
    assert client.get(EXPORT).getvalue().count(b",Worker,") == 2


def test_another_team_sees_nothing_of_the_ring(client, edited, ring, outsider):
    client.force_login(outsider)
    for url in (AUDIT, EXPORT):
        assert client.get(url, {"ring": ring.pk}).status_code == 404
    assert client.get(reverse("ring-as-of", args=[ring.pk])).status_code == 404
    assert b"north" not in client.get(EXPORT).getvalue()


@pytest.mark.parametrize(
    "query",
    [
        {"since": "soon"},
        {"until": "9999-12-31"},
        {"ring": "9" * 30},
        {"user": "\0"},
        {"field": "x"},
    ],
)
def test_a_bad_filter_is_explained_and_exports_nothing(client, edited, query):
    assert "Correct the filter" in client.get(AUDIT, query).text
    assert client.get(EXPORT, query).status_code == 302


def test_paging_shows_each_change_once_in_constant_queries(client, edited, ring, viewer, analyst):
    with CaptureQueriesContext(connection) as few:
        shown(client)
    count = len(few)
    audit.save_all([Segment(ring=ring, name=f"s{n}") for n in range(110)], by=analyst, reason="")
    with CaptureQueriesContext(connection) as many:
        pages = [shown(client)]
    assert len(many) == count
    while pages[-1].older_than:
        pages.append(shown(client, before=pages[-1].older_than))
    assert [one for page in pages for one in page.changes] == list(
        Change.objects.visible_to(viewer)
    )
    assert [shown(client, after=page.newer_than) for page in pages[1:]] == pages[:-1]


def test_exports_hold_the_filtered_changes_as_text(client, edited):
    text = client.get(EXPORT, {"user": "manager"}).getvalue().decode("utf-8-sig")
    _, row = csv.reader(io.StringIO(text))
    assert row[-4:] == ["Water level rise", "0.45 cm/year", "0.7 cm/year", f"'{HOSTILE}"]
    content = client.get(EXPORT, {"user": "manager", "format": "xlsx"}).content
    _, cells = load_workbook(io.BytesIO(content)).active
    assert (cells[-1].value, cells[-1].data_type, cells[1].is_date) == (HOSTILE, "s", True)


def test_too_long_a_workbook_is_refused_not_cut(client, edited, monkeypatch):
    monkeypatch.setattr("planning.views.audit.MOST_IN_XLSX", 2)
    assert "at most 2 changes" in client.get(EXPORT, {"format": "xlsx"}, follow=True).text


def test_text_never_becomes_a_formula_and_numbers_stay_numbers():
    cells = ["=1+1", " @x", "-2+3", "a;=1", "#N/A", "bell\a", -1.5, None]
    sheet = Sheet(["+h"] * len(cells), [cells])
    head, row = csv.reader(io.StringIO("".join(write_csv(sheet))[1:]))
    assert head[0] == "'+h"
    assert row == ["'=1+1", "' @x", "'-2+3", "a;'=1", "#N/A", "bell\a", "-1.5", ""]
    _, row = load_workbook(io.BytesIO(write_xlsx({"a/b": sheet}))).active
    assert [cell.value for cell in row] == [*cells[:5], "bell\ufffd", -1.5, None]
    assert {cell.data_type for cell in row[:6]} == {"s"}


def test_a_ring_is_shown_as_it_stood(client, ring, scenario, viewer):
    north, east = ring.segments.all()
    Measure.objects.create(segment=east, name="berm", cost=3)
    outlook = ClimateOutlook.objects.create(ring=ring, name="warm")
    SegmentClimate.objects.create(outlook=outlook, segment=east, rise_cm_per_year=1.25)
    Override.objects.create(scenario=scenario, segment=east, parameter="fixed_cost", value=77)
    then = timezone.now() - timedelta(days=10)
    for model in audit.audited_models():
        if hasattr(model, "history"):
            model.history.update(history_date=then)
    north.name = "polder"
    north.save()
    east.delete()
    client.force_login(viewer)

    def page(days):
        day = timezone.localdate(then) + timedelta(days=days)
        return client.get(reverse("ring-as-of", args=[ring.pk]), {"date": day}).text

    old = ("north", "berm", "Water level rise (east)", "1.25 cm/year", "77 million")
    past, present = page(0), page(20)
    assert [word for word in (*old, "polder") if word in past] == list(old)
    assert [word for word in (*old, "polder") if word in present] == ["polder"]
    assert "had not been added yet" in page(-1)


def test_no_two_fields_of_the_filter_read_alike(client, analyst):
    client.force_login(analyst)
    labels = [label for _name, label in client.get(AUDIT).context["form"].fields["field"].choices]
    assert len(set(labels)) == len(labels)
