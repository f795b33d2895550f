import csv
import io

import pytest
from openpyxl import load_workbook

import solver
from planning.operations.runs import result_of
from planning.presentation.comparisons import RunComparison
from planning.presentation.first_years import FirstYears, difference, overall
from tests.planning.conftest import small_document


def address(*runs, path="/compare/"):
    return f"{path}?{'&'.join(f'run={run.pk}' for run in runs)}"


@pytest.fixture
def client(client, analyst):
    client.force_login(analyst)
    return client


@pytest.fixture
def other_run(adopt, solve_now):
    """Of a ring like the small one, but for these parts of its document."""
    return lambda **parts: solve_now(adopt(small_document() | parts, code="other"))


def early(name, *works):
    return FirstYears(name, 2055, [solver.Works("n", y, 0, cm, cost=cm) for y, cm in works])


@pytest.mark.parametrize(
    ("base", "other", "words"),
    [
        ([], [], "neither A nor B has any works"),
        ([(2030, 60)], [], "B has no works, where A starts in 2030 and spends €60 million"),
        ([], [(2030, 60)], "B starts in 2030 and spends €60 million, where A has no works"),
        ([(2030, 60)], [(2030, 60)], "B has the same works as A"),
        ([(2030, 60)], [(2031, 70)], "1 year later than A, in 2031, and spends €70 million"),
        ([(2030, 60)], [(2025, 50)], "5 years earlier than A, in 2025"),
        ([(2030, 60)], [(2030, 90)], "on 1 segment, and spends €90 million against €60 million"),
    ],
)
def test_a_sentence_says_what_changes_in_the_first_years(base, other, words):
    assert words in difference(early("A", *base), early("B", *other))


@pytest.mark.parametrize(
    ("third", "words"),
    [
        ([(2030, 60)], "the same works, starting in 2030"),
        ([], "from no works at all to €60 million"),
        ([(2030, 90)], "all start in 2030, but their works differ"),
        ([(2040, 30)], "between 2030 and 2040, and spend from €30 million to €60 million"),
    ],
)
def test_one_sentence_spans_more_than_two_plans(third, words):
    assert words in overall([early("A", (2030, 60)), early("B", (2030, 60)), early("C", *third)])


def test_a_cross_price_counts_at_most_one_flood_a_year(client, run, other_run):
    segments = small_document()["segments"]
    segments[0]["probability"]["rise_cm_per_year"] = 3.0
    stormy = other_run(segments=segments)
    comparison = RunComparison([run, stormy])
    (_, ((_, own), (_, wrong))), _ = comparison.cross_prices
    pricing = solver.price_plan(comparison.sides[1].document, result_of(run).works)
    assert (own.capped, wrong.capped) == (False, True)
    assert wrong.total == pytest.approx(pricing.objective - pricing.repeated_floods)
    assert "With at most one flood a year" in client.get(address(run, stormy)).text


def test_a_plan_is_priced_under_the_assumptions_of_the_other_run(run, other_run):
    richer = other_run(damage={"initial": 45000.0, "growth": 0.015})
    comparison = RunComparison([run, richer])
    (_, ((_, own), (_, wrong))), _ = comparison.cross_prices
    pricing = solver.price_plan(comparison.sides[1].document, result_of(run).works)
    assert (own.total, own.extra) == (pytest.approx(run.objective), 0)
    # Ten times the damage, for the same works.
    assert wrong.total == pytest.approx(run.investment + 10 * (run.objective - run.investment))
    assert wrong.extra == pytest.approx(pricing.objective - richer.objective)
    assert wrong.extra > 0
    total = dict(comparison.costs)["Total cost"][1]
    assert total.difference == pytest.approx(richer.objective - run.objective)
    assert comparison.cautions == []
    assert all(item.year < 2055 for plan in comparison.first_years for item in plan.works)


def test_a_plan_that_breaks_a_rule_elsewhere_says_which(client, run, strict_run):
    text = client.get(address(run, strict_run)).text
    assert f"Breaks a rule: the plan of {run} under {strict_run}" in text
    assert "The standard of 1/10,000 from 2040 is missed" in text
    assert "Standard from 2040" in text
    assert "Not directly comparable" not in text


def test_another_start_year_is_flagged_and_earlier_works_cannot_be_built(client, run, other_run):
    later = other_run(start_year=2060, grid={"years": [2060, 2080], "heights_cm": [0, 100]})
    text = client.get(address(run, later)).text
    base, other = (f"“{one.version.scenario.ring}”" for one in (run, later))
    assert f"Not directly comparable.</strong> {other} starts in 2060, and {base} in 2025." in text
    assert f"Cannot be built: the plan of {run} under {later}" in text


@pytest.mark.parametrize(
    ("discount", "flagged"),
    [
        ({"rates": [{"after_years": 0, "rate": 0.05}]}, True),
        ({"compounding": "continuous"}, True),
        ({"investment_rates": [{"after_years": 0, "rate": 0.05}]}, True),
        ({"investment_rates": [{"after_years": 0, "rate": 0.04}]}, False),
        ({"rates": [{"after_years": years, "rate": 0.04} for years in (0, 30)]}, False),
    ],
)
def test_only_discounting_that_weighs_differently_is_flagged(run, other_run, discount, flagged):
    other = other_run(discount=small_document()["discount"] | discount)
    assert bool(RunComparison([run, other]).cautions) == flagged


def test_plans_for_other_segments_are_not_priced(client, run, other_run):
    other = other_run(segments=small_document()["segments"][:1])
    response = client.get(f"{address(run, other)}&segment=east")
    assert "no plan can be priced under another’s assumptions" in response.text
    assert [line.name for line in response.context["height_chart"].series] == [
        response.context["comparison"].sides[0].name
    ]


def test_a_run_without_a_plan_lends_its_assumptions_and_is_no_baseline(client, run, variant):
    standards = [{"from_year": 2025, "max_probability": 1e-12}]
    impossible, twin = (variant(name, standards=standards) for name in ("One", "Two"))
    response = client.get(address(impossible, run))
    assert response.context["comparison"].baseline.run == run
    assert "No plan meets all the rules." in response.text
    assert f"Breaks a rule: the plan of {run} under {impossible}" in response.text
    assert "no works to compare" in client.get(address(impossible, twin)).text
    assert client.get(address(impossible, twin, path="/compare/export/")).status_code == 200


def test_ticks_become_an_address_with_the_oldest_run_first(client, run, strict_run):
    response = client.get("/compare/", {"pick": [strict_run.pk, run.pk, run.pk], "picked": 1})
    assert response.url == address(run, strict_run)


def test_a_ring_leads_to_the_comparison_of_its_scenarios(client, ring, run, strict_run):
    link = f"/rings/{ring.pk}/compare/"
    assert link in client.get(ring.get_absolute_url()).text
    assert link in client.get("/compare/").text
    assert client.get(link).url == address(run, strict_run)


@pytest.mark.parametrize("count", [1, 7])
def test_too_few_or_too_many_runs_stay_ticked(client, scenario, solve_now, count):
    response = client.get(address(*(solve_now(scenario) for _ in range(count))))
    assert f"Ticked so far: {count}." in response.text
    assert response.text.count('name="run" checked') == count


@pytest.mark.parametrize("path", ["/compare/", "/compare/choose/", "/compare/export/"])
def test_one_run_that_is_not_visible_hides_the_comparison(client, run, other_run, other_team, path):
    hidden = other_run()
    ring = hidden.version.scenario.ring
    type(ring).objects.filter(pk=ring.pk).update(team=other_team)
    for second in (hidden.pk, 10**6, "x", "9" * 30):
        assert client.get(path, {"run": [run.pk, second]}).status_code == 404


def test_exports_hold_the_figures_of_the_page(client, run, strict_run):
    url = address(run, strict_run, path="/compare/export/")
    book = load_workbook(io.BytesIO(client.get(url).content))
    rows = {row[:2]: row[2:] for row in book["Costs"].values}
    assert rows[str(strict_run), "Total cost"][:2] == pytest.approx(
        (strict_run.objective, strict_run.objective - run.objective)
    )
    assert book["Works"].max_row == 1 + sum(len(result_of(r).works) for r in (run, strict_run))
    content = b"".join(client.get(f"{url}&format=csv&table=cross").streaming_content)
    _, own, wrong, *_ = csv.reader(io.StringIO(content.decode()))
    assert float(own[2]) == pytest.approx(run.objective)
    assert wrong[4].startswith("Breaks a rule: The standard")


def test_a_plan_without_works_keeps_its_row_on_the_timeline(client, run, other_run):
    idle = other_run(damage={"initial": 1.0, "growth": 0.0})
    response = client.get(address(run, idle))
    base, other = (f"“{one.version.scenario.ring}”" for one in (run, idle))
    assert f"Before 2055, {other} has no works, where {base} starts" in response.text
    assert [row.y[0] for row in response.context["works_chart"].series] == [str(run), str(idle)]
