"""The known plans and the order of work: on the pages, in the files and in the API."""

import io
import lzma
from datetime import date

import pytest
from openpyxl import load_workbook

import solver
from planning.files.baselines import KnownPlan, KnownWorks
from planning.files.reading import ReadSettings, read_rings
from planning.models import DikeRing, Regime
from planning.operations.reviews import decisions
from planning.operations.standards.baselines import Baselines, works_of
from planning.operations.standards.editing import save_regime
from planning.presentation import RunReport
from tests.planning.studies.starting import filled_in, findings, rows_of
from tests.solver.design_cases import design, section, trajectory

NORMS = solver.SectionNorms(
    1e-4, 9000.0, (solver.MechanismNorm("overflow", 0.24), solver.MechanismNorm("piping", 0.24))
)
DESIGNS = [design("berm", 3, piping=3.7), design("<b>screen</b>", 70, piping=5)]


def plan(name, *works, kind="greedy"):
    return KnownPlan(name, tuple(KnownWorks(*one) for one in works), kind)


@pytest.fixture
def solved(adopt, solve_now):
    """Both sections are best off with a berm at once, and need the screen by their limits."""

    def solve(*plans, norms=NORMS, legal="", length_m=800, **fields):
        indices = {"overflow": [5, 5], "piping": [3, 3]}
        sections = [
            section(name, reliability_index=indices, designs=DESIGNS, length_m=length_m)
            for name in ("a", "b")
        ]
        scenario = adopt(trajectory(*sections, **fields), code="X")
        scenario.ring.segments.update(trajectory=legal)
        ring = scenario.ring
        ring.known_plans = [one.to_json() for one in plans]
        ring.section_norms = norms and norms.to_json()
        ring.save()
        return solve_now(scenario)

    return solve


def said(report):
    return " ".join([report.headline, *report.warnings, *report.notes])


def test_works_off_the_grid_are_priced_in_their_year(solved):
    late = plan("Late", ("a", 2025, "berm"), ("b", 2031, "berm"))
    report = RunReport(solved(late))
    stored = report.baselines.every[1]
    price = solver.price_plan(report.plan.document, works_of(late)).true_objective
    assert stored.baseline.extra_cost == pytest.approx(price - report.result.true_objective)
    assert stored.rows == [("b", ["2025: berm"], ["2031: berm"], 0)]
    assert "Its works in 2031 are priced in those years" in said(stored)
    assert "the gain is from better search alone" in said(stored)


def test_the_design_by_section_says_what_its_extra_cost_buys(solved):
    same = plan("Old", *[(name, 2025, "<b>screen</b>") for name in "ab"], kind="by_section")
    other = plan("Older", ("a", 2025, "<b>screen</b>"), kind="by_section")
    known = RunReport(solved(same, other)).baselines
    ours, older = known.shown
    assert "more than this plan" in ours.headline
    assert "does not miss the trajectory’s standard of 1/10,000, which this plan" in said(ours)
    assert "“Old” has the same works" in said(ours) and "defaults" not in said(ours)
    assert "above them on 2 segments" in said(ours)
    assert "that Dikesite works out on: b." in said(older)
    assert "1.6 km of a trajectory of 9 km" in known.notes[-1]


def test_a_plan_that_is_cheaper_by_breaking_a_rule_says_so(solved):
    early = plan("Early", ("a", 2025, "berm"), ("b", 2025, "berm"))
    stored = RunReport(solved(early, first_works_year=2035)).baselines.every[1]
    assert "less than this plan" in stored.headline
    assert "breaks rules" in said(stored) and "before the first works year" in said(stored)


def test_a_stored_plan_with_a_design_that_is_gone_is_not_priced(solved):
    stored = RunReport(solved(plan("Gone", ("a", 2025, "dune")))).baselines.every[1]
    assert "cannot be built in this version" in stored.headline and "dune" in said(stored)


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        (
            {"standards": [{"from_year": 2050, "max_probability": 1e-3}]},
            "1/1,000 is the scenario’s. The shares and length effects are the usual defaults",
        ),
        (
            {"legal": "38-1"},
            "1/10,000 is the legal one. The shares and length effects are the usual",
        ),
        ({"legal": "38-1"}, "does not miss the legal standard, which this plan misses from 2050"),
        ({"legal": "38-1", "length_m": None}, "these segments have none: a, b"),
        ({}, "cannot be worked out. It needs a standard for every segment"),
    ],
)
def test_without_norms_of_its_own_a_ring_takes_a_standard_or_says_why_not(solved, fields, words):
    assert words in said(RunReport(solved(norms=None, **fields)).baselines.every[0])


def test_a_teams_own_regime_is_not_given_away(solved, team, analyst):
    regime = Regime(
        team=team,
        name="Ours",
        definition="Invented",
        source="Invented",
        valid_from=date(2020, 1, 1),
    )
    save_regime(regime, {("X", ""): 7777}, by=analyst)
    report = RunReport(solved(norms=None))
    assert report.law.verdict.findings and report.baselines.baselines.basis is None


def test_run_page_review_and_report_show_both_with_names_as_text(solved, client, analyst):
    run = solved(plan("<i>Greedy</i>", ("a", 2025, "berm")))
    review = decisions.submit(run, by=analyst, comment="Invented")
    client.force_login(analyst)
    for url in (run.get_absolute_url(), review.get_absolute_url(), f"/runs/{run.pk}/report/"):
        text = client.get(url).text
        assert "“&lt;i&gt;Greedy&lt;/i&gt;” costs" in text and "2025: &lt;b&gt;screen" in text
        assert "The order of work in 2025" in text and "Risk against investment" in text
        assert "<i>Greedy" not in text and "<b>screen" not in text


def test_workbook_and_api_hold_the_same_figures(solved, client, analyst, api):
    run = solved(plan("Greedy", ("a", 2025, "berm")))
    client.force_login(analyst)
    book = load_workbook(io.BytesIO(client.get(f"/runs/{run.pk}/export/").content))
    found = api.get(f"/runs/{run.pk}/baselines").json()
    totals = [one["plan"]["true_objective"] for one in (found, *found["baselines"])]
    assert [cell.value for cell in book["Known plans"]["D"][1:]] == pytest.approx(totals)
    assert totals[0] == pytest.approx(run.result["true_objective"])
    assert [one["differing_segments"] for one in found["baselines"]] == [["a", "b"], ["b"]]
    assert found["baselines"][1]["plan"]["works"][0]["design"] == "berm"
    assert [cell.value for cell in book["Differences"]["B"][1:]] == ["a", "b", "b"]
    piping = [cell.value for cell in book["Limits by section"][3]]
    assert piping == ["a", "Piping", 2075, pytest.approx(2.4e-5), "Met", "Missed"]
    steps = api.get(f"/runs/{run.pk}/order-of-work").json()["steps"]
    ratios = [cell.value for cell in book["Order of work"]["G"][2:]]
    assert ratios == pytest.approx([step["ratio"] for step in steps])
    assert steps[-1]["invested"] + steps[-1]["risk_left"] == pytest.approx(totals[0])


def test_a_run_without_a_plan_has_nothing_to_compare(queued_run, api):
    for route in ("baselines", "order-of-work"):
        assert api.get(f"/runs/{queued_run.pk}/{route}").status_code == 409


def test_the_study_splits_the_gain_without_remainder(solved):
    run = solved(plan("Greedy", ("a", 2025, "berm")), damage={"initial": 90, "growth": 0.03})
    (_, total, search, choice), _, (_, ours, *_) = rows_of(
        findings(run, "search-or-choice"), "steps"
    )
    assert search > 0 and choice > 0
    assert total - search - choice == pytest.approx(ours)
    assert ours == pytest.approx(run.result["true_objective"])
    assert "Not all of this need be better search" in said(RunReport(run).baselines.every[1])


def test_the_study_does_not_apply_to_height_curves(run):
    assert "has height curves" in str(filled_in(run, "search-or-choice").errors)


@pytest.mark.parametrize(
    ("name", "by_section", "greedy", "same_choices"),
    [("38-1-river", 22.267, 8.793, 8.793), ("31-1-coast", 226.692, 79.159, 71.824)],
)
def test_vrtools_own_plans_are_found_again(db, shared, name, by_section, greedy, same_choices):
    content = lzma.decompress((shared / "outside" / "vrtool" / f"{name}.db.xz").read_bytes())
    (data,) = read_rings([(name, content)], ReadSettings()).rings
    ring = DikeRing(
        pk=0,
        code=data.code,
        known_plans=[one.to_json() for one in data.known_plans],
        section_norms=data.section_norms.to_json(),
    )
    found = Baselines(ring, data.document, ())
    assert found.repeats_the_design(found.stored[1])
    totals = [one.priced.total for one in (found.by_section, found.stored[0])]
    totals.append(solver.best_of_same_choices(data.document, [2025, 2045]).true_objective)
    assert totals == pytest.approx([by_section, greedy, same_choices], abs=5e-4)
