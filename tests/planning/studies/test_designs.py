"""Studies of rings with mechanisms and designs, against solves of documents changed by hand."""

import json
from xml.etree.ElementTree import fromstring

import pytest
from django.urls import reverse

import solver
from planning.presentation.charts.svg import svg
from planning.studies.futures import thawed
from planning.studies.kind import Pace, Subject
from planning.studies.parameters import Setting, parameters_of, varied
from planning.studies.robust import form as robust_form
from planning.studies.trials import Chosen, FirstWorks, split_trials, try_out
from tests.planning.studies.filling import filled, findings_of, settings_of, studied
from tests.planning.studies.starting import carry_out, filled_in, findings, rows_of


@pytest.fixture
def planned(trajectory, solve_now):
    return solve_now(trajectory)


def by_hand(data, shifts=None, factor=1):
    for segment in data["segments"]:
        for holder in (segment, *segment["designs"]):
            for name, indices in holder["reliability_index"].items():
                indices[:] = [index + (shifts or {}).get(name, 0) for index in indices]
        for design in segment["designs"]:
            design["cost"] *= factor
    return solver.parse_document(data)


def offered(data):
    return {one.key: one.suggested for one in parameters_of(solver.parse_document(data))}


def took(run, seconds):
    run.result["seconds"] = seconds
    return run


def test_a_ring_without_heights_is_offered_no_parameter_of_heights(design_case):
    keys = offered(design_case("builds-on"))
    assert {"beta:piping", "beta:stability", "designs", "damage", "discount"} <= keys.keys()
    assert not {"rise", "probability", "alpha", "depth", "works", "fixed"} & keys.keys()
    assert all(keys.values())


def test_a_mixed_ring_varies_all_works_and_shifts_no_height_curve(design_case):
    keys = offered(design_case("everything"))
    assert (keys["works"], keys["designs"], keys["rise"]) == (True, False, True)
    assert "beta:overflow" not in keys
    document = solver.parse_document(design_case("everything"))
    before, after = document.segments[0], varied(document, [Setting("works", 2)]).segments[0]
    assert after.designs[0].cost == 2 * before.designs[0].cost
    assert after.cost.fixed == 2 * before.cost.fixed


def test_a_shift_for_one_segment_leaves_the_others_and_what_cannot_fail(design_case):
    data = design_case("builds-on")
    data["segments"][0]["reliability_index"]["piping"] = [100, 4, 3]
    document = solver.parse_document(data)
    shifted = varied(document, [Setting("beta:piping", 0.5, document.segments[0].name)])
    assert shifted.segments[0].reliability_index["piping"] == (100, 4.5, 3.5)
    assert shifted.segments[1:] == document.segments[1:]


def test_a_sweep_of_a_shift_moves_todays_dike_and_every_design(planned, design_case):
    form = filled(planned, "sweep")
    key = next(k for k, label in form.fields["parameter"].choices if "(piping)" in label)
    study = studied(planned, "sweep", parameter=key, low="−0.5", high="+0.5", steps=2)
    found = findings_of(study)
    assert found.headline.startswith("Shift in β (piping) from −0.5 to +0.5 takes")
    for shift, cost, *_ in rows_of(found, "steps"):
        document = by_hand(design_case("builds-on"), {"piping": shift})
        assert cost == pytest.approx(solver.solve(document).objective)


def test_a_tornado_puts_a_factor_on_the_designs(planned, design_case):
    low = rows_of(findings_of(studied(planned, "tornado", ["designs"])), "cases")[1]
    document = by_hand(design_case("builds-on"), factor=0.75)
    assert low[:2] == ["Cost of designs × 0.75", pytest.approx(solver.solve(document).objective)]


def test_a_factor_is_not_taken_for_a_shift(planned):
    assert (
        "what to add to β" in filled(planned, "tornado", beta1_low="× 0.5").errors["beta1-low"][0]
    )


def test_monte_carlo_says_what_is_built_and_nothing_of_heights(planned):
    found = findings_of(studied(planned, "monte-carlo", draws=20))
    table = found.tables[0]
    assert table.title == "When and what"
    names = {one.name for one in Subject.of(planned).document.segments[0].designs}
    assert table.rows[0][3] in names
    assert 0 < table.rows[0][4] <= 1
    text = repr([found.headline, found.explanation, found.note, table.columns, found.assumptions])
    assert "(cm)" not in text
    assert "height" not in text
    assert all(fromstring(svg(chart)).get("aria-label") for chart in found.charts)


def test_the_first_works_of_a_segment_are_those_on_all_its_parts():
    works = [
        solver.Works("a", 2030, 0, 40, cost=1),
        solver.Works("a", 2030, 40, 40, cost=2, design="screen"),
        solver.Works("a", 2050, 40, 40, cost=4, design="berm"),
    ]
    assert FirstWorks.of(works) == FirstWorks(2030, 40, 3, ("screen",))


def test_a_solve_that_runs_out_of_time_is_no_proof_and_no_infeasibility(design_case, monkeypatch):
    document = solver.parse_document(design_case("standard"))
    best = solver.solve(document)
    stopped = solver.Result(name="", status="stopped", bound=0.9 * best.objective)
    monkeypatch.setattr(solver, "solve", lambda *_, **__: stopped)
    kept = try_out(document, [], 1e-6, Chosen(best.works, ()), Pace(), 1)
    assert (kept.cost, kept.doubt) == pytest.approx((best.objective, 0.1))
    assert try_out(document, [], 1e-6, Chosen((), ()), Pace(), 1).status == "stopped"


def test_a_slow_ring_gets_few_draws_short_parts_and_a_limit_on_the_whole(planned):
    slow = took(planned, 60)
    settings = settings_of(slow, "monte-carlo")
    assert (settings["draws"], settings["time_limit"]) == (50, 60)
    assert len(split_trials(Subject.of(slow), 50)) == 50
    assert "about 16.7 hours" in filled(slow, "monte-carlo", draws=1000).errors.as_text()
    assert filled(slow, "monte-carlo", draws=1000, time_limit=20).is_valid()


def test_futures_shift_and_price_the_designs_without_storing_them(planned, design_case):
    typed = {"reliability-own": "", "designs-own": "", "designs-scaled2": "1"}
    typed |= {"economy-scaled1": "", "economy-scaled2": ""}
    study = carry_out(planned, "robust", **typed)
    assert "builds_on" not in json.dumps(study.settings)
    document = Subject.of(planned).document
    for future, shift in zip(study.settings["futures"], (-0.3, 0.3), strict=True):
        shifts = {one.name: shift for one in document.mechanisms}
        assert (
            thawed(future, document).segments == by_hand(document.to_json(), shifts, 1.2).segments
        )
    found = findings_of(study)
    assert rows_of(found, "futures")[0][0] == "1. Shift in every β −0.3 · Cost × 1.2"
    assert [one.heading for one in found.tables[-1].columns][2] == "Design"


def test_the_futures_of_a_ring_with_many_designs_are_limited(planned, monkeypatch, client, analyst):
    count = Subject.of(planned).design_count
    monkeypatch.setattr(robust_form, "MOST_DESIGNS", 2 * count)
    assert len(settings_of(planned, "robust")["futures"]) == 2
    assert (
        "from 2 to 2" in filled_in(planned, "robust", **{"reliability-all2": "1"}).errors.as_text()
    )
    monkeypatch.setattr(robust_form, "MOST_DESIGNS", count)
    client.force_login(analyst)
    assert "Remove designs" in client.get(reverse("run-studies", args=[planned.pk])).text


@pytest.mark.parametrize("key", ["robust", "tornado"])
def test_the_defaults_work_for_heights_and_designs_together(adopt, design_case, solve_now, key):
    found = findings(solve_now(adopt(design_case("crest"))), key)
    assert any("Dikesite’s default" in warning for warning in found.warnings)
    assert ("no reliability index" in found.note) == (key == "tornado")


def test_waiting_is_priced_for_designs(planned, design_case):
    year, _delay, _extra, _step, cost, *_ = rows_of(
        findings(planned, "waiting", years="1"), "delays"
    )[1]
    data = design_case("builds-on") | {"first_works_year": year}
    data["grid"]["years"] = sorted({*data["grid"]["years"], year})
    assert cost == pytest.approx(solver.solve(data).objective)


def test_committed_first_works_cannot_wait(adopt, design_case, solve_now, client, analyst):
    data = design_case("builds-on")
    data["committed_works"] = [{"segment": "1A", "year": 2025, "design": "berm"}]
    run = solve_now(adopt(data))
    reason = "The plan starts in 2025 with committed works, which cannot be delayed."
    client.force_login(analyst)
    page = client.get(reverse("run-studies", args=[run.pk])).text
    assert reason in page
    assert reverse("study-new", args=[run.pk, "waiting"]) not in page
    assert reason in filled_in(run, "waiting").errors.as_text()


def test_the_api_says_which_kinds_do_not_apply(adopt, design_case, solve_now, api):
    data = design_case("builds-on") | {"damage": {"initial": 0.001, "growth": 0}}
    offered = api.get(f"/runs/{solve_now(adopt(data)).pk}/study-kinds").json()["kinds"]
    assert [one["kind"] for one in offered if one["obstacle"]] == ["waiting"]
    assert "beta1-low" in {setting["name"] for setting in offered[1]["settings"]}
