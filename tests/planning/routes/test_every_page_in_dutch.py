"""Dutch changes the words and the look of numbers on every page, and nothing else."""

import json
import re

import pytest
from django.apps import apps

from planning.models import ClimateOutlook
from solver import parse_document
from tests.planning.adopting import adopt_document
from tests.planning.fixtures.form_pages import FormPage
from tests.planning.routes.pages import pages
from tests.planning.routes.tables.design_editing import assessed
from tests.planning.routes.tables.standards import regime

FOR_MACHINES = re.compile(r' (?:href|action|hx-get|id|style|d|cx|cy|viewBox|aria-value\w+)="[^"]*"')
BOOKKEEPING = {"revision", "updated_at"}


@pytest.fixture
def world(world):
    """With numbers that a careless format would change."""
    analyst = world.users["analyst"]
    world.climate = ClimateOutlook(pk=12345, ring=world.ring, name="Wet", damage_factor=1.125)
    world.ring.damage_initial = 1234.5
    world.segment.heights_cm, world.segment.fixed_cost = [0, 12.5, 100], 1000
    for row in (world.climate, world.ring, world.segment):
        row.changed_by(analyst).save()
    # The admin would refuse a script as a username.
    world.account.username = "viewer"
    world.account.save()
    return world


def for_machines(page):
    # The ids of rows that are made for one visit differ between visits.
    return [re.sub(r"\d+", "0", found) for found in FOR_MACHINES.findall(page.response.text)]


def test_every_page_is_dutch_and_keeps_its_addresses_and_drawings(world):
    english = [for_machines(page) for page in pages(world)]
    for page, expected in zip(pages(world, "nl"), english, strict=True):
        if page.name != "api:openapi-view":
            assert '<html lang="nl"' in page.response.text, page.name
            assert page.name == "run-report" or 'value="en" lang="en"' in page.response.text
        assert sorted(for_machines(page)) == sorted(expected), page.name
        assert not re.search(r"12[.,]345|\b2[.,]025\b", page.response.text), page.name


def stored():
    return {
        model.__name__: [
            {key: value for key, value in row.items() if key not in BOOKKEEPING}
            for row in model.objects.order_by("pk").values()
        ]
        for model in apps.get_app_config("planning").get_models()
        if hasattr(model, "history")
    }


@pytest.mark.parametrize("case", [None, "small-everything"])
def test_saving_an_untouched_form_in_dutch_changes_nothing(world, cases, case):
    if case:
        document = parse_document(json.loads((cases / f"{case}.json").read_text()))
        world.scenario = adopt_document(document, team=world.team, by=world.users["analyst"])
        world.ring = world.scenario.ring
        world.segment = world.ring.segments.last()
        world.grid, world.schedule = world.scenario.discretization, world.scenario.discount_schedule
    regime(world)
    # The case's damage grows with height, which rules designs out.
    editors = r"(?!design-edit).*(-edit|_change)" if case else r".*(-edit|_change)"
    if not case:
        assessed(world)
    saved = set()
    for page in pages(world, "nl", named=editors):
        form = FormPage(page.response.client, page.path, page.response)
        if "reason" in form.values:
            before = stored()
            answer = form.send(reason="Nothing new").response
            assert answer.status_code == 302, (page.name, answer.context.get("errors"))
            assert stored() == before, page.name
            saved.add(page.name)
    assert {"segments-edit", "scenario-edit", "admin:planning_segment_change"} <= saved


def test_forms_show_dutch_numbers(world):
    shown = {
        page.name: set(FormPage(page.response.client, page.path, page.response).values.values())
        for page in pages(world, "nl", named="segment-edit|admin:planning_segment_change")
    }
    for values in shown.values():
        assert {"1/1.000", "0,035"} <= values
    assert len(shown) == 2
