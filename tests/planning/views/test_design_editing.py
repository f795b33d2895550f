"""Mechanisms, assessments, designs and committed works on the pages. All figures are invented."""

from urllib.parse import urlencode

import pytest
from django.utils import translation

from planning.forms.fields import IndexListField
from planning.forms.rows import key_of
from planning.models import Change, DikeRing, Override
from planning.operations.documents import build_document
from tests.planning.fixtures.designs import NORMS, PLANS

PIPING, OVERFLOW = (f"index_{key_of(name)}" for name in ("piping", "overflow"))


@pytest.fixture
def mixed(adopt, design_case):
    """Height curves and designs. Segment 2.10 is committed to its berm."""
    return adopt(design_case("everything"), code="7-2")


@pytest.fixture
def design_page(visit):
    def open_page(scenario, name, segment="1A"):
        owner = scenario.ring.segments.get(name=segment)
        page = visit("design-edit", owner, query="?" + urlencode({"name": name}))
        page.url += "?" + urlencode({"name": name})
        return page

    return open_page


def document(scenario):
    scenario.refresh_from_db()
    return build_document(scenario).to_json()


def designs(scenario, segment=0):
    return {one["name"]: one for one in document(scenario)["segments"][segment]["designs"]}


def mechanism(name, field):
    return f"mechanism-{key_of(name)}-{field}"


def test_a_ring_without_height_curves_is_made_by_hand(visit, team):
    rows = {"mechanism-new-name": "piping", "mechanism-new-rule": "independent"}
    page = visit("ring-new").save(rows, name="Bank", code="9-1", damage_initial="900", team=team.pk)
    ring = DikeRing.objects.get(code="9-1")
    assert page.response.url == f"/rings/{ring.pk}/segments/new/"
    visit("segment-new", ring).save(
        {PIPING: "3.1\t2.9"}, name="1", length_m="450", reliability_years="2025; 2075"
    )
    visit("design-new", ring.segments.get()).save({PIPING: "5; 4.8"}, name="screen", cost="2.5")
    content = document(ring.scenarios.get())
    assert content["mechanisms"] == [{"name": "piping", "rule": "independent"}]
    (segment,) = content["segments"]
    assert "probability" not in segment
    assert (segment["length_m"], segment["reliability_index"]) == (450, {"piping": [3.1, 2.9]})
    assert segment["designs"] == [
        {
            "name": "screen",
            "cost": 2.5,
            "reliability_index": {"piping": [5, 4.8]},
            "part": "body",
            "builds_on": [],
        }
    ]


@pytest.mark.parametrize("case", ["everything", "builds-on", "year-start"])
def test_saving_any_editor_unchanged_keeps_everything(adopt, design_case, visit, design_page, case):
    scenario = adopt(design_case(case), code="7-3")
    ring, before, trail = scenario.ring, document(scenario), Change.objects.count()
    segment = ring.segments.first()
    visit("ring-edit", ring).save()
    visit("segments-edit", ring).save()
    visit("segment-edit", segment).save()
    visit("scenario-edit", scenario).save()
    design_page(scenario, segment.designs[-1]["name"], segment.name).save()
    assert document(scenario) == before
    assert Change.objects.count() == trail


def test_the_table_of_segments_edits_one_without_a_height_curve(trajectory, visit):
    segment, before = trajectory.ring.segments.first(), designs(trajectory)
    visit("segments-edit", trajectory.ring).save({f"segment-{segment.pk}-length_m": "75"})
    assert document(trajectory)["segments"][0]["length_m"] == 75
    assert designs(trajectory) == before


def test_the_table_of_a_mixed_ring_keeps_a_segment_without_a_height_curve(mixed, visit):
    segment = mixed.ring.segments.first()
    visit("segment-edit", segment).save(probability_kind="none")
    before = document(mixed)["segments"][0]
    assert not {"probability", "cost"} & before.keys()
    visit("segments-edit", mixed.ring).save({f"segment-{segment.pk}-name": "First"})
    assert document(mixed)["segments"][0] == before | {"name": "First"}


def test_an_index_that_is_left_alone_keeps_its_digits(mixed, design_page):
    segment = mixed.ring.segments.first()
    segment.designs[1]["reliability_index"]["piping"] = [4.123456789, 4.123456788, 4.1]
    segment.save()
    page = design_page(mixed, "screen")
    assert page.values[PIPING] == "4.1235; 4.1235; 4.1"
    page.save({PIPING: "4.1235; 4.1235; 4"})
    assert designs(mixed)["screen"]["reliability_index"]["piping"] == [4.123456789, 4.123456788, 4]


def test_a_changed_design_is_in_the_trail_with_its_reason(mixed, design_page, analyst):
    design_page(mixed, "screen").save(cost="12")
    assert designs(mixed)["screen"]["cost"] == 12
    change = Change.objects.first()
    assert (change.field, change.user, change.reason) == ("designs", analyst, "New survey")


@pytest.mark.parametrize(
    ("typed", "fault"),
    [
        ({"reason": ""}, "This field is required."),
        ({"name": "berm"}, "Another design has this name."),
        ({PIPING: "4; 4"}, "Give one index for each year: 3, not 2."),
        ({PIPING: "4; 4; 4000"}, "too large for a reliability index"),
        ({PIPING: ""}, "at least one mechanism"),
        ({"cost": "50"}, 'design berm and screen: The design costs less than "screen"'),
        ({"builds_on": "wall"}, 'The segment has no design "wall"'),
        ({"part": "toe"}, 'both change "piping"'),
        ({"remove": "on"}, "“berm and screen” builds on “screen”"),
    ],
)
def test_a_design_that_does_not_fit_is_refused(mixed, design_page, typed, fault):
    before = document(mixed)
    assert fault in design_page(mixed, "screen").send({"reason": "Why", **typed}).text
    assert document(mixed) == before


def test_what_names_a_design_follows_its_new_name(mixed, design_page):
    DikeRing.objects.update(known_plans=[plan.to_json() for plan in PLANS])
    design_page(mixed, "berm", "2.10").save(name="wide berm")
    assert designs(mixed, 1)["berm and screen"]["builds_on"] == ["wide berm", "screen"]
    assert mixed.committed_works[0]["design"] == "wide berm"
    assert DikeRing.objects.get().known_plans[0]["works"][0]["design"] == "berm"
    design_page(mixed, "berm").save(name="low berm")
    assert document(mixed)["committed_works"][0]["design"] == "wide berm"
    assert DikeRing.objects.get().known_plans[0]["works"][0]["design"] == "low berm"


def test_a_design_is_removed_unless_a_scenario_commits_to_it(mixed, design_page):
    design_page(mixed, "berm and screen", "2.10").save(remove="on", cost="no matter")
    refused = design_page(mixed, "berm", "2.10").send(remove="on", reason="Why")
    assert "commits to design “berm”" in refused.text
    assert list(designs(mixed, 1)) == ["berm", "screen"]


def test_two_editors_clash_on_one_design_and_not_on_two(mixed, design_page):
    mine, other, same = (design_page(mixed, name) for name in ("screen", "berm", "screen"))
    mine.save(cost="12")
    other.save(cost="20")
    clash = same.send({PIPING: "5; 5; 5"}, reason="Why")
    assert clash.response.status_code == 409
    clash.save()
    after = designs(mixed)
    assert (after["screen"]["cost"], after["berm"]["cost"]) == (12, 20)
    assert after["screen"]["reliability_index"] == {"piping": [5, 5, 5]}


def test_what_was_typed_for_a_design_that_went_comes_back(mixed, design_page):
    mine = design_page(mixed, "berm and screen")
    design_page(mixed, "berm and screen").save(remove="on")
    clash = mine.send(cost="41", reason="Why")
    assert (clash.response.status_code, clash.values["cost"]) == (409, "41")
    assert design_page(mixed, "berm and screen").response.status_code == 404


def test_designs_are_read_off_in_new_years(mixed, visit):
    page = visit("segment-edit", mixed.ring.segments.first())
    four = {name: "4; 4; 4; 4" for name in page.values if "index_" in name and page.values[name]}
    page.save(four, reliability_years="2025; 2075; 2100; 2150")
    # It had 4.822, 4.598 and 4.075 in 2025, 2050 and 2100.
    expected = [4.822, 4.3365, 4.075, 3.552]
    assert designs(mixed)["screen"]["reliability_index"]["piping"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("typed", "fault"),
    [
        ({PIPING: ""}, 'no reliability indices for "piping"'),
        ({OVERFLOW: "4; 4; 4"}, 'The height curve already stands for "overflow"'),
        ({"reliability_years": ""}, "Give the years"),
        ({"reliability_years": "2025; 2100; 2050"}, "reliability_years"),
        ({"length_m": "0"}, "must be above 0"),
    ],
)
def test_an_assessment_that_does_not_fit_is_refused(mixed, visit, typed, fault):
    before = document(mixed)
    page = visit("segment-edit", mixed.ring.segments.first()).send(typed, reason="Why")
    assert fault in str(page.faults)
    assert document(mixed) == before


def test_all_that_names_a_mechanism_follows_its_new_name(mixed, visit):
    DikeRing.objects.update(section_norms=NORMS.to_json())
    first = mixed.ring.segments.first()
    Override.objects.create(scenario=mixed, segment=first, parameter="designs", value=first.designs)
    before = str(document(mixed))
    names = {mechanism("piping", "name"): "heave", mechanism("overflow", "name"): "waves"}
    visit("ring-edit", mixed.ring).save(names)
    assert "piping" not in str(after := document(mixed))
    assert after["segments"][0]["probability"]["mechanism"] == "waves"
    assert str(after).count("heave") == before.count("piping")
    norms = DikeRing.objects.get().section_norms["mechanisms"]
    assert [one["mechanism"] for one in norms] == ["waves", "heave"]


@pytest.mark.parametrize("name", ["piping", "overflow"])
def test_a_mechanism_in_use_cannot_be_removed(mixed, visit, name):
    mixed.ring.segments.update(height_mechanism="")
    page = visit("ring-edit", mixed.ring).send({mechanism(name, "remove"): "on"}, reason="Why")
    assert f'No mechanism is named "{name}"' in page.text
    assert len(document(mixed)["mechanisms"]) == 4


def test_a_scenario_takes_sampling_and_committed_works(mixed, visit):
    typed = {"committed-new-segment": "1A", "committed-new-year": "2035", "name": "Decided"}
    page = visit("scenario-new", mixed.ring)
    assert "Give either a design or a height" in page.send(typed).text
    unknown = page.send({**typed, "committed-new-design": "wall"})
    assert 'Committed works on 1A in 2035: The segment has no design "wall"' in unknown.text
    page.save({**typed, "committed-new-design": "screen"}, risk_sampling="year_start")
    content = document(mixed.ring.scenarios.get(name="Decided"))
    assert content["risk_sampling"] == "year_start"
    assert content["committed_works"] == [{"segment": "1A", "year": 2035, "design": "screen"}]


def test_overrides_that_cannot_be_typed_are_shown_kept_and_removable(mixed, visit):
    segment = mixed.ring.segments.first()
    rows = [
        Override.objects.create(scenario=mixed, segment=segment, parameter=name, value=value)
        for name in ("designs", "reliability_index", "reliability_years", "length_m")
        if (value := getattr(segment, name))
    ]
    Override.objects.create(scenario=mixed, parameter="mechanisms", value=mixed.ring.mechanisms)
    assert "3 designs" in visit("scenario", mixed).text
    before = document(mixed)
    visit("scenario-edit", mixed).save({f"override-{rows[0].pk}-remove": "on"})
    assert mixed.overrides.count() == 4
    assert document(mixed) == before


@pytest.mark.parametrize("language", ["en", "nl"])
def test_an_index_has_no_thousands_in_any_language(language):
    with translation.override(language):
        assert IndexListField().clean("3.766; 3,766\t-0,5") == [3.766, 3.766, -0.5]
