import pytest
from django.contrib.messages import get_messages
from django.urls import reverse

from planning.models import DikeRing, Override, Segment
from planning.operations.audit.revisions import StaleError
from planning.operations.documents import build_document
from planning.operations.rings.editing import update_ring

NEW_SEGMENT = {
    "name": "west",
    "initial_probability": "1/2,000",
    "alpha": "0.04",
    "rise_cm_per_year": "0.5",
    "cost_kind": "exponential",
    "fixed_cost": "10",
    "cost_per_cm": "0.5",
    "cost_lambda": "0.002",
}


def cell(segment, name):
    return f"segment-{segment.pk}-{name}"


def test_a_ring_can_be_typed_in_from_nothing(visit, team):
    page = visit("ring-new").save(
        code="7", name="Polder", damage_initial="1,200", damage_growth="2%"
    )
    ring = DikeRing.objects.get(team=team, code="7")
    assert page.response.url == reverse("segments-edit", args=[ring.pk])
    assert visit("ring", ring).response.status_code == 200
    visit("segments-edit", ring).save({f"segment-new-{k}": v for k, v in NEW_SEGMENT.items()})
    assert (ring.damage_initial, ring.damage_growth) == (1200, 0.02)
    assert ring.segments.get().initial_probability == 0.0005


def test_an_unreadable_value_is_not_also_called_missing(visit, ring):
    typed = {f"segment-new-{k}": v for k, v in {**NEW_SEGMENT, "fixed_cost": "ten"}.items()}
    page = visit("segments-edit", ring).send(typed)
    causes = [fault.cause for fault in page.faults[1] if "fixed cost" in fault.place]
    assert causes == ["“ten” is not a number."]


def test_a_value_that_suggests_a_wrong_unit_is_saved_with_a_warning_once(visit, ring, scenario):
    def warnings(page):
        told = get_messages(page.response.wsgi_request)
        return " ".join(one.message for one in told if one.level_tag == "warning")

    east = ring.segments.get(name="east")
    in_metres = visit("segments-edit", ring).save({cell(east, "rise_cm_per_year"): "0,006"})
    assert "Segment east, water level rise (cm/year): 0.006" in warnings(in_metres)
    assert not warnings(visit("segments-edit", ring).save({cell(east, "alpha"): "0.051"}))
    in_euros = {"override-new-parameter": "damage_initial", "override-new-value": "6e9"}
    assert "6,000,000,000" in warnings(visit("scenario-edit", scenario).save(in_euros))


def test_a_taken_code_is_refused_at_its_field(visit, ring):
    page = visit("ring-new").send(code=ring.code, name="Twin", damage_initial="1")
    assert "already has a ring" in page.faults[0]["code"][0]


def test_a_form_is_read_in_the_language_in_which_it_was_shown(visit, ring, settings):
    page = visit("ring-edit", ring)
    page.client.cookies[settings.LANGUAGE_COOKIE_NAME] = "nl"
    page.save(damage_initial="23,000")
    ring.refresh_from_db()
    assert ring.damage_initial == 23_000


def test_an_edit_needs_a_reason_and_the_history_keeps_it(visit, ring, analyst):
    east = ring.segments.get(name="east")
    refused = visit("ring-edit", ring).send(damage_per_cm="0.003", reference_segment=east.pk)
    assert ring.history.first().damage_per_cm == 0
    refused.save(reason="Flood depth study")
    latest = ring.history.first()
    assert (latest.damage_per_cm, latest.reference_segment) == (0.003, east)
    assert (latest.history_user, latest.history_change_reason) == (analyst, "Flood depth study")


@pytest.mark.parametrize("case", ["small-everything", "small-tables", "small-own-heights"])
def test_saving_each_page_untouched_changes_no_input(visit, adopt, case):
    scenario = adopt(case)
    before = build_document(scenario)
    visit("ring-edit", scenario.ring).save()
    visit("segments-edit", scenario.ring).save()
    visit("scenario-edit", scenario).save()
    for segment in scenario.ring.segments.all():
        visit("segment-edit", segment).save()
    scenario.refresh_from_db()
    assert build_document(scenario) == before


def test_a_grid_of_100_segments_saves_only_the_changed_row(visit, adopt):
    ring = adopt("large/segments-100").ring
    last, records = ring.segments.last(), Segment.history.count()
    page = visit("segments-edit", ring)
    assert len(page.values) > 1000
    page.save({cell(last, "rise_cm_per_year"): "0.77"})
    assert ring.segments.last().rise_cm_per_year == 0.77
    assert Segment.history.count() == records + 1


def test_the_grid_still_needs_its_csrf_token(visit, ring):
    page = visit("segments-edit", ring).send(csrfmiddlewaretoken="", reason="No token")
    assert page.response.status_code == 403


def test_bad_cells_are_named_and_all_input_is_kept(visit, ring):
    north, east = ring.segments.all()
    typed = {
        cell(north, "alpha"): "steep",
        cell(east, "fixed_cost"): "99",
        "segment-new7-name": "x",
    }
    page = visit("segments-edit", ring).send(typed, reason="Survey")
    assert "Segment north, alpha (per cm)</a>: “steep” is not a number" in page.text
    assert page.values.items() >= {**typed, "reason": "Survey"}.items()
    assert ring.segments.get(name="east").fixed_cost == 12


def test_segments_can_swap_names_but_not_share_one(visit, scenario, ring):
    north, east = ring.segments.all()
    override = Override.objects.create(
        scenario=scenario, parameter="reference_segment", value="east"
    )
    page = visit("segments-edit", ring).send({cell(north, "name"): "east"}, reason="Mixed up")
    assert "Another segment has this name" in page.text
    page.save({cell(east, "name"): "north"})
    override.refresh_from_db()
    assert [segment.name for segment in ring.segments.all()] == ["east", "north"]
    assert override.value == "north"


def test_the_reference_segment_and_the_last_segment_stay(visit, ring):
    north, east = ring.segments.all()
    both = {cell(north, "remove"): "on", cell(east, "remove"): "on"}
    assert "at least one segment" in visit("segments-edit", ring).send(both, reason="Gone").text
    visit("ring-edit", ring).save(reference_segment=east.pk)
    assert "is the reference segment" in visit("segments-edit", ring).send(both, reason="Gone").text
    visit("segments-edit", ring).save({cell(north, "remove"): "on"})
    assert list(ring.segments.all()) == [east]


def test_tables_and_measures_reach_the_document(visit, scenario, ring):
    points = "2025\t0\t1/1000\n2025\t50\t1/5000\n2075\t0\t1/500"
    page = visit("segment-edit", ring.segments.first()).send(
        {"measure-new-name": "sheet pile", "measure-new-cost": "9"},
        probability_kind="table",
        probability_points=points,
        cost_kind="table",
        cost_steps="0; 50; 40",
        heights_cm="0, 50",
        zero_from_cm="50",
        renew_by_year="2050",
    )
    assert "lacks a probability for 2075 at 50 cm" in page.text
    page.save(probability_points=f"{points}\n2075\t50\t1/2500")
    segment = build_document(scenario).segments[0]
    assert [point.probability for point in segment.probability.points] == [1e-3, 2e-4, 2e-3, 4e-4]
    assert (segment.heights_cm, segment.cost.steps[0].cost) == ((0, 50), 40)
    assert (segment.probability.zero_from_cm, segment.renew_by_year) == (50, 2050)
    assert [(measure.name, measure.cost) for measure in segment.measures] == [("sheet pile", 9)]


def test_a_segment_added_on_its_own_page_comes_last(visit, ring):
    visit("segment-new", ring).save(NEW_SEGMENT)
    assert [segment.name for segment in ring.segments.all()] == ["north", "east", "west"]


def test_outlooks_reach_the_document(visit, scenario, ring):
    east = ring.segments.get(name="east")
    visit("climate-new", ring).save({f"climate-{east.pk}-rise_cm_per_year": "1.2"}, name="Warm")
    visit("economy-new", ring).save(name="Boom", growth="3%")
    climate, economy = ring.climate_outlooks.get(), ring.economic_outlooks.get()
    visit("scenario-edit", scenario).save(climate_outlook=climate.pk, economic_outlook=economy.pk)
    scenario.refresh_from_db()
    document = build_document(scenario)
    assert [segment.probability.rise_cm_per_year for segment in document.segments] == [0.45, 1.2]
    assert document.damage.growth == 0.03
    visit("climate-edit", climate).save({f"climate-{east.pk}-rise_cm_per_year": ""})
    assert not climate.segments.exists()


def test_an_operation_refuses_a_copy_that_is_out_of_date(ring, analyst):
    first, second = (DikeRing.objects.get(pk=ring.pk) for _ in range(2))
    update_ring(first, by=analyst, reason="First")
    with pytest.raises(StaleError):
        update_ring(second, by=analyst, reason="Second")


@pytest.mark.parametrize(
    "route", ["ring-edit", "segments-edit", "segment-new", "climate-new", "scenario-new"]
)
def test_only_the_teams_editors_open_edit_pages(visit, ring, viewer, outsider, route):
    assert visit(route, ring, user=viewer).response.status_code == 403
    assert visit(route, ring, user=outsider).response.status_code == 404
