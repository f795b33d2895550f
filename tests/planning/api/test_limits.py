"""What a form refuses, the API, the admin and an import refuse too."""

import pytest
from django.core.exceptions import ValidationError

import solver
from planning.models import DikeRing, Measure, Regime, Scenario, Segment
from planning.operations.scenarios.branching import branch
from planning.operations.scenarios.versions import save_version

SEGMENT = {
    "initial_probability": 0.001,
    "alpha": 0.03,
    "rise_cm_per_year": 0.5,
    "fixed_cost": 1,
    "cost_per_cm": 0.1,
    "cost_lambda": 0,
}


def fault(response):
    assert response.status_code == 422, response.content
    [only] = response.json()["errors"]
    return only["field"], only["message"]


def measures(count):
    return [{"name": f"m{number}", "cost": 1} for number in range(count)]


def test_a_ring_takes_no_more_segments_than_the_solver(api, ring):
    segments = [{"name": f"s{number}", **SEGMENT} for number in range(999)]
    assert fault(api.patch(f"/rings/{ring.pk}", segments=segments)) == (
        "segments",
        "A ring has at most 1,000 segments, and this would make 1,001.",
    )
    assert ring.segments.count() == 2


def test_a_full_segment_takes_a_measure_only_in_the_place_of_another(api, ring):
    def send(*rows):
        return api.patch(f"/rings/{ring.pk}", segments=[{"id": north.pk, "measures": rows}])

    north, extra = ring.segments.first(), {"name": "extra", "cost": 1}
    assert send(*measures(8)).status_code == 200
    assert fault(send(extra))[0] == "segments[0].measures"
    assert send(extra, {"id": north.measures.first().pk, "remove": True}).status_code == 200


@pytest.mark.parametrize("character", ["\n", "\t", "\x1b", "\x7f", "\x85", "\u2028", "\u202e"])
def test_a_name_is_one_line_without_control_characters(api, ring, version, character):
    name, north = f"a{character}b", ring.segments.first().pk
    refusals = [
        api.patch(f"/rings/{ring.pk}", name=name),
        api.patch(f"/rings/{ring.pk}", code=name),
        api.patch(f"/rings/{ring.pk}", segments=[{"id": north, "trajectory": name}]),
        api.post(f"/rings/{ring.pk}/scenarios", name=name),
        api.post(f"/rings/{ring.pk}/climate-outlooks", name=name, reason="New"),
        api.post(f"/versions/{version.pk}/branch", name=name),
    ]
    fields = ["name", "code", "segments[0].trajectory", "name", "name", "name"]
    cause = "Leave out the line break, tab or other control character at position 2."
    assert list(map(fault, refusals)) == [(field, cause) for field in fields]


def test_accents_and_a_source_of_several_lines_pass(api, ring):
    assert api.patch(f"/rings/{ring.pk}", name="Súdwest\xa0’t Ø", source="a\nb").status_code == 200


def test_a_name_from_before_the_limit_does_not_block_other_edits(api, ring):
    DikeRing.objects.update(name="old\tname")
    assert api.patch(f"/rings/{ring.pk}", damage_initial=1).status_code == 200


def test_a_table_of_probabilities_must_be_full(api, ring):
    corners = [(2025, 0), (2025, 100), (2125, 0)]
    points = [{"year": y, "height_cm": h, "probability": 0.001} for y, h in corners]
    segment = {"id": ring.segments.first().pk, "probability_points": points}
    assert fault(api.patch(f"/rings/{ring.pk}", segments=[segment])) == (
        "segments[0].probability_points",
        "The table lacks a probability for 2125 at 100 cm.",
    )


@pytest.mark.parametrize(
    ("field", "row"),
    [
        ("standards", {"from_year": 30, "max_probability": 0.001}),
        ("standards", {"from_year": 2050, "max_probability": 4000}),
        ("budgets", {"from_year": 2030.5, "to_year": 2040, "amount": 1}),
        ("budgets", {"from_year": 2050, "to_year": 2040, "amount": 1}),
    ],
)
def test_rules_are_held_to_the_limits_of_their_rows(api, scenario, field, row):
    place, cause = fault(api.patch(f"/scenarios/{scenario.pk}", **{field: [row]}))
    assert place == field and cause.startswith("Row 1: ")


def test_a_version_with_a_rule_from_year_zero_can_still_be_branched(scenario, analyst):
    rules = [{"from_year": 0, "max_probability": 0.01}]
    Scenario.objects.update(standards=rules)
    version = save_version(scenario, by=analyst, message="From a document")
    assert branch(version, by=analyst, name="Branch").standards == rules


def test_a_regime_keeps_to_the_days_of_its_form(team):
    regime = Regime(team=team, name="a", definition="b", source="c", valid_from="0001-01-01")
    with pytest.raises(ValidationError, match="1900"):
        regime.full_clean()


@pytest.fixture
def admin_post(client, superuser):
    """Sends an admin page's form back with some changes, and gives its faults."""
    client.force_login(superuser)

    def post(path, **changes):
        page = client.get(f"/admin/planning/{path}/").context
        forms = [page["adminform"].form]
        for inline in page["inline_admin_formsets"]:
            forms += [inline.formset.management_form, *inline.formset.forms]
        data = {f.html_name: f.value() for form in forms for f in form if f.value() is not None}
        answer = client.post(f"/admin/planning/{path}/", data | {"reason": "Why"} | changes)
        return "" if answer.status_code == 302 else str(answer.context["errors"])

    return post


def test_the_admin_counts_segments_and_measures(admin_post, ring, monkeypatch):
    monkeypatch.setattr(solver, "MAX_SEGMENTS", 2)
    monkeypatch.setattr(solver, "MAX_MEASURES", 1)
    north = ring.segments.first()
    assert "at most 2 segments" in admin_post("segment/add", ring=ring.pk, name="x", **SEGMENT)
    assert admin_post("measure/add", segment=north.pk, name="one", cost=1) == ""
    assert "at most 1 measures" in admin_post("measure/add", segment=north.pk, name="two", cost=1)
    row = {"name": "two", "cost": 1, "probability_factor": 1, "equivalent_cm": 0}
    inline = {f"measures-1-{name}": value for name, value in row.items()}
    inline["measures-TOTAL_FORMS"] = 2
    assert "at most 1 measures" in admin_post(f"segment/{north.pk}/change", **inline)
    assert (Segment.objects.count(), Measure.objects.count()) == (2, 1)


def test_the_admin_refuses_a_scenario_that_the_solver_would(admin_post, scenario):
    path, budget = f"scenario/{scenario.pk}/change", {"from_year": 2030, "to_year": 2040}
    too_much = str([budget | {"amount": 1e16}]).replace("'", '"')
    assert admin_post(path, budgets=too_much)
    assert Scenario.objects.get().budgets == []
    assert admin_post(path, first_works_year=2030) == ""


def test_the_admin_refuses_a_regime_without_values(admin_post, team):
    texts = {"name": "a", "definition": "b", "source": "c"}
    assert "at least one value" in admin_post("regime/add", team=team.pk, **texts)
