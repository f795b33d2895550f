"""Importing rings with designs over stored ones, and what the trail says of it."""

from copy import deepcopy

import pytest
from django.urls import reverse

from planning.files.contents import FileError
from planning.models import Change, DikeRing
from planning.operations.documents import build_document
from planning.operations.importing import Delivery, import_rings
from planning.operations.importing.if_exists import IfExists
from planning.presentation.changes import wording
from tests.planning.fixtures.designs import NORMS, PLANS
from tests.planning.fixtures.importing import delivery_of, ring_of


@pytest.fixture
def content(design_case):
    return design_case("everything")


@pytest.fixture
def merge(team, analyst):
    def bring(content):
        one = delivery_of(ring_of(content))
        delivery = Delivery(one.names, one.settings, one.reading, IfExists.MERGE)
        return import_rings(delivery, team, by=analyst)

    return bring


def without(content, *keys):
    segments = [{k: v for k, v in one.items() if k not in keys} for one in content["segments"]]
    return {**content, "segments": segments, "committed_works": []}


def test_one_kind_of_ring_replaces_the_other(bring, content, case, design_case):
    for each in (content, case("small-everything"), design_case("year-start"), content):
        data = ring_of(each, complete=True)
        (plan,) = bring(data).rings
        scenarios = DikeRing.objects.get().scenarios
        scenario = plan.stored_scenario or scenarios.get(name=plan.scenario_name)
        assert build_document(scenario) == data.document


def test_a_merge_keeps_the_designs_or_curves_that_a_table_lacks(bring, merge, content):
    data = ring_of(content)
    bring(data)
    for lacking in (["designs"], ["probability", "cost"]):
        assert merge(without(content, *lacking)).keeps_anything
        assert build_document(DikeRing.objects.get().scenarios.first()) == data.document


def test_a_merge_refuses_years_that_the_kept_designs_lack(bring, merge, content):
    bring(ring_of(content))
    table = without(content, "designs")
    table["segments"][0] |= {"reliability_years": [2025], "reliability_index": {"piping": [3.5]}}
    with pytest.raises(FileError, match=r"what is kept does not fit the file\. Segment 1A"):
        merge(table)


def test_a_control_character_in_a_designs_name_is_refused(bring, content):
    content["segments"][0]["designs"][2]["name"] = "berm\0"
    with pytest.raises(FileError, match=r"segment 1A, designs: “berm.”: Leave out"):
        bring(ring_of(content))


def test_the_trail_names_the_design_and_the_figure_that_changed(bring, content):
    bring(ring_of(content, known_plans=PLANS, section_norms=NORMS))
    added = [value for line in Change.objects.all() for value in wording(line).values]
    texts = {value.label: value.text for value in added}
    assert texts["Designs"] == "3 designs"
    assert texts["Known plans"] == "Greedy (1A: berm in 2027)"
    assert texts["Committed works"] == "2.10: berm in 2050"
    content["segments"][0]["designs"][0]["cost"] = 20
    # As a spreadsheet rounds it.
    content["segments"][0]["designs"][1]["cost"] *= 1 + 1e-15
    bring(ring_of(content))
    words = wording(Change.objects.get(field="designs"))
    assert words.old == "3 designs. “berm”: €24.46 million"
    assert words.new == "3 designs. “berm”: €20 million"


def test_a_ring_on_a_date_shows_the_indices_of_that_day(bring, content, client, analyst):
    bring(ring_of(content, known_plans=PLANS))
    client.force_login(analyst)
    page = client.get(reverse("ring-as-of", args=[DikeRing.objects.get().pk])).text
    assert "3.77 → 2.92" in page
    assert "Known plans: Greedy" in page


def test_a_long_import_takes_one_row_of_the_audit_page(bring, content, client, analyst):
    first = content["segments"][0]
    content["segments"] += [{**deepcopy(first), "name": f"s{number}"} for number in range(60)]
    bring(ring_of(content))
    client.force_login(analyst)
    page = client.get(reverse("audit"))
    window = page.context["window"]
    assert len(window.rows) < 25
    assert window.older_than is None
    assert window.changes == list(Change.objects.visible_to(analyst))
    assert "lines of one import" in page.text
    each = client.get(reverse("audit"), {"source": "import"}).context["window"]
    assert len(each.rows) == len(each.changes)
    assert each.older_than
