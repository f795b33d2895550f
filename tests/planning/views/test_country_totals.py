import csv
import io

import pytest
from django.urls import reverse
from openpyxl import load_workbook

from planning.models import Outline, Run
from tests.planning.conftest import small_document


@pytest.fixture
def batch(rings, adopt, start, finish, client, analyst):
    """Ring 16 lies over 16/1, and one ring is invented."""
    whole = adopt(small_document(), code="16").ring
    invented = adopt(small_document(), code="made-up", invented=True).ring
    client.force_login(analyst)
    return finish(start([rings[0], whole, invented]))


def cost(batch, *codes):
    return sum(one.run.objective for one in batch.entries.filter(ring__code__in=codes))


def test_totals_take_in_only_what_was_chosen_and_say_so(batch, client):
    page = client.get(batch.get_absolute_url())
    assert page.context["country"].objective == cost(batch, "16/1")
    assert "Strengthen 1 ring before" in page.text
    assert "since other rings cover their area (1): 16." in page.text
    assert "since they are invented (1): made-up." in page.text
    assert 'href="?include=overlaps"' in page.text

    chosen = client.get(batch.get_absolute_url(), {"include": ["overlaps", "invented", "x"]})
    country = chosen.context["country"]
    assert country.objective == pytest.approx(cost(batch, "16/1", "16", "made-up"))
    assert country.headline.endswith("(with areas counted twice, with invented rings)")
    assert "count the area of these twice (1): 16." in chosen.text


def test_a_ring_counts_where_its_part_has_no_plan(batch, client):
    Run.objects.filter(version__scenario__ring__code="16/1").update(state="cancelled")
    assert client.get(batch.get_absolute_url()).context["country"].objective == cost(batch, "16")


def test_comparisons_and_exports_count_the_same_rings(batch, client):
    compared = reverse("batch-compare", args=[batch.pk])
    page = client.get(compared, {"with": batch.pk})
    early = client.get(batch.get_absolute_url()).context["country"].headline.split(", for ")[1]
    assert f"cost {early} under A" in page.context["comparison"].headline
    assert "its area is counted in 16/1." in page.text
    for url in (batch.get_absolute_url(), compared):
        text = client.get(url, {"with": batch.pk, "format": "csv"}).getvalue().decode("utf-8-sig")
        flags = {row["Code"]: row["In the totals"] for row in csv.DictReader(io.StringIO(text))}
        assert flags == {"16": "0", "16/1": "1", "made-up": "0"}
        workbook = client.get(url, {"with": batch.pk, "format": "xlsx", "include": "invented"})
        totals = list(load_workbook(io.BytesIO(workbook.content))["Totals"].values)
        assert totals[1][1].endswith("(with invented rings)")
        assert totals[4][1] == pytest.approx(cost(batch, "16/1", "made-up"))


def test_the_map_names_its_rings_and_draws_an_area_once(batch, client):
    for entry in batch.entries.all():
        Outline.objects.create(ring=entry.ring, lines=[[[5.0, 52.0], [5.1, 52.1]]])
    page = client.get(batch.get_absolute_url())
    assert page.text.count("data-code=") == 2
    assert 'data-code="16/1" data-name="16/1 Small invented ring"' in page.text
