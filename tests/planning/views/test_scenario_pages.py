import pytest
from django.urls import reverse

import solver
from planning.models import DiscountSchedule, Run
from planning.operations.documents import build_document, document_of, presets
from planning.operations.scenarios.branching import restore
from planning.operations.scenarios.versions import save_version


def override(key, parameter, value, segment=""):
    row = {"parameter": parameter, "value": value, "segment": segment}
    return {f"override-{key}-{name}": text for name, text in row.items()}


def solve(page, scenario, **options):
    return page.send(options, to=reverse("scenario-solve", args=[scenario.pk]))


@pytest.mark.parametrize("case", ["small-everything", "small-tables", "small-own-heights"])
def test_a_name_is_enough_to_solve(visit, adopt, case):
    page = visit("scenario-new", adopt(case).ring).save(name="First try", solve="")
    run = Run.objects.get(version__scenario__name="First try")
    assert page.response.url == run.get_absolute_url()
    assert document_of(run.version).start_year == 2025


def test_a_new_scenario_discounts_as_the_rings_first(visit, scenario):
    scenario.discount_schedule = presets.named_schedule("Constant 2.25%")
    scenario.save()
    visit("scenario-new", scenario.ring).save(name="Second")
    assert scenario.ring.scenarios.last().discount_schedule == scenario.discount_schedule


def test_every_choice_reaches_the_document(visit, ring):
    east = ring.segments.get(name="east")
    visit("scenario-new", ring).save(
        {
            "standard-new-from_year": "2050",
            "standard-new-max_probability": "1/4,000",
            "budget-new-from_year": "2030",
            "budget-new-to_year": "2050",
            "budget-new-amount": "1,250.5",
            **override("a", "rise_cm_per_year", "0.9"),
            **override("b", "initial_probability", "1/500", east.pk),
            **override("c", "reference_segment", "east"),
            **override("d", "cost_kind", "Quadratic"),
            **override("e", "cost_per_cm2", "0.001"),
        },
        name="All",
        start_year="2030",
        first_works_year="2040",
        risk_rule="independent",
        discretization="own",
        discretization_horizon_years="60",
        discretization_year_offsets="0; 10; 30",
        discretization_heights_cm="0 40 80",
        discount_schedule="own",
        discount_schedule_rates="0; 3.5%\n30; 0.03",
        discount_schedule_compounding="continuous",
        investment_schedule="own",
        investment_schedule_rates="0; 2%",
        investment_schedule_compounding="continuous",
    )
    document = build_document(ring.scenarios.get(name="All")).to_json()
    assert document["grid"] == {"years": [2030, 2040, 2060], "heights_cm": [0, 40, 80]}
    assert (document["horizon_years"], document["first_works_year"]) == (60, 2040)
    assert document["discount"] == {
        "rates": [{"after_years": 0, "rate": 0.035}, {"after_years": 30, "rate": 0.03}],
        "investment_rates": [{"after_years": 0, "rate": 0.02}],
        "compounding": "continuous",
    }
    assert document["risk_rule"] == "independent"
    assert document["standards"] == [{"from_year": 2050, "max_probability": 0.00025}]
    assert document["budgets"] == [{"from_year": 2030, "to_year": 2050, "amount": 1250.5}]
    assert document["damage"]["reference_segment"] == "east"
    curves = [segment["probability"] for segment in document["segments"]]
    assert [(c["initial"], c["rise_cm_per_year"]) for c in curves] == [(0.001, 0.9), (0.002, 0.9)]
    assert document["segments"][0]["cost"]["per_cm2"] == 0.001


@pytest.mark.parametrize(
    ("typed", "fault"),
    [
        ({"discount_schedule": "own", "discount_schedule_rates": "0; 5.5"}, "as a fraction"),
        ({"discretization": "own", "discretization_year_offsets": "0; 20; 10"}, "must ascend"),
        ({"discretization": "own", "discretization_heights_cm": ""}, "required"),
        ({"standard-new-from_year": "2050", "standard-new-max_probability": "1/0"}, "divide by"),
        (override("new", "alpha", "-1"), "0 or more"),
        (override("new", "cost_per_cm2", "1"), "has no effect"),
        (override("new", "reference_segment", "south"), "one of the ring's segments"),
        ({**override("a", "alpha", "0.1"), **override("b", "alpha", "0.2")}, "Another row"),
    ],
)
def test_bad_input_is_explained_kept_and_not_saved(visit, ring, typed, fault):
    page = visit("scenario-new", ring).send(typed, name="Bad")
    assert fault in page.text
    assert page.values.items() >= typed.items()
    assert not ring.scenarios.filter(name="Bad").exists()


def test_another_teams_schedule_cannot_be_chosen(visit, scenario, other_team):
    rates = [{"after_years": 0, "rate": 0.01}]
    theirs = DiscountSchedule.objects.create(team=other_team, name="Secret", rates=rates)
    page = visit("scenario-edit", scenario).send(discount_schedule=theirs.pk, reason="Try")
    assert "discount_schedule" in page.faults[0]
    assert "Secret" not in page.text


def test_overrides_can_be_changed_and_removed(visit, scenario):
    visit("scenario-edit", scenario).save(
        {**override("a", "alpha", "0.05"), **override("b", "heights_cm", "0; 50")}
    )
    alpha, heights = scenario.overrides.all()
    assert "0; 50" in visit("scenario", scenario).text
    visit("scenario-edit", scenario).save(
        {f"override-{alpha.pk}-value": "0.06", f"override-{heights.pk}-remove": "on"}
    )
    assert list(scenario.overrides.values_list("pk", "value")) == [(alpha.pk, 0.06)]


def test_solve_passes_on_its_options_and_message(visit, scenario):
    options = {"model": "dp", "preprocess": "paper", "gap": "0.1%", "time_limit": "30"}
    solve(visit("scenario", scenario), scenario, message="For the board", **options)
    run = Run.objects.get()
    assert solver.Options(**run.options) == solver.Options("dp", "paper", 0.001, 30)
    assert run.version.message == "For the board"


def test_a_model_that_does_not_apply_is_refused_with_the_reason(visit, scenario):
    page = solve(visit("scenario", scenario), scenario, model="a")
    assert "Model A is for one segment, and this ring has 2." in page.text
    assert page.values["model"] == "a"
    assert not Run.objects.exists()


def test_a_bad_option_starts_no_run_and_is_kept(visit, scenario):
    page = solve(visit("scenario", scenario), scenario, gap="5", time_limit="30")
    assert "Enter a gap from 0 to below 100%" in page.text
    assert (page.values["gap"], page.values["time_limit"]) == ("5", "30")
    assert not Run.objects.exists()


def test_the_page_says_when_its_answer_is_out_of_date(visit, run, scenario, analyst):
    assert "out of date" not in visit("scenario", scenario).text
    visit("ring-edit", scenario.ring).save(damage_initial="9000")
    assert "out of date" in visit("scenario", scenario).text
    save_version(scenario, by=analyst, message="More damage")
    assert "out of date" in visit("scenario", scenario).text
    restore(run.version, by=analyst, message="Back")
    assert "out of date" not in visit("scenario", scenario).text


def test_a_viewer_reads_but_cannot_solve(visit, version, viewer, outsider):
    page = visit("scenario", version.scenario, user=viewer)
    assert "First figures" in page.text
    assert solve(page, version.scenario).response.status_code == 403
    for route in ("version", "version-document"):
        assert visit(route, version, user=outsider).response.status_code == 404


@pytest.mark.parametrize(
    ("case", "shown"), [("small-everything", "grass cover"), ("small-tables", "cost table")]
)
def test_a_version_shows_its_inputs_and_downloads_them(visit, adopt, analyst, case, shown):
    version = save_version(adopt(case), by=analyst, message="<b>First</b>")
    page = visit("version", version)
    assert shown in page.text
    assert "<b>First" not in page.html
    download = visit("version-document", version).response
    assert solver.parse_document(download.content.decode()) == document_of(version)
