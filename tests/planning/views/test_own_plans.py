import pytest

import solver
from planning.operations.documents import document_of
from planning.operations.runs import solve_scenario


def steps(*rows):
    names = ("segment", "year", "raise_cm", "measure")
    return {
        f"step-{number}-{name}": text
        for number, row in enumerate(rows)
        for name, text in zip(names, row, strict=False)
    }


@pytest.mark.parametrize("case", ["small-everything", "small-tables"])
def test_a_copy_of_the_optimum_costs_the_optimum(visit, adopt, solve_now, viewer, case):
    run = solve_now(adopt(case))
    page = visit("own-plan", run, user=viewer).send()
    assert page.response.context["comparison"].own.pricing.objective == pytest.approx(run.objective)
    assert "the same as the optimum" in page.text


def test_heightenings_add_up_in_the_order_of_their_years(visit, run):
    typed = steps(("north", "2061", "25"), ("north", "2033", "42.5"))
    page = visit("own-plan", run, query="?blank").send(typed)
    works = [solver.Works("north", 2033, 0, 42.5), solver.Works("north", 2061, 42.5, 67.5)]
    cost = solver.price_plan(document_of(run.version), works).objective
    assert page.response.context["comparison"].extra_cost == pytest.approx(cost - run.objective)
    assert "more than the optimum" in page.text
    assert [one.name for one in page.response.context["chart"].series] == ["Your plan", "Optimum"]


def test_broken_rules_are_listed_also_before_the_run_has_a_plan(visit, queued_run):
    page = visit("own-plan", queued_run).send(steps(("east", "2030", "30"), ("east", "2035", "30")))
    assert "closer than its minimum interval of 10 years" in page.text


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        (("south", "2030", "30"), "no segment with this name"),
        (("north", "1990", "30"), "a year from 2025"),
        (("north", "2030", "1e30"), "too high to price"),
        (("north", "2030", ""), "change nothing"),
    ],
)
def test_works_that_cannot_be_built_are_explained_and_kept(visit, queued_run, row, fault):
    page = visit("own-plan", queued_run).send(steps(row))
    assert fault in page.text
    assert page.values.items() >= steps(row).items()


def test_another_team_cannot_price_against_a_run(visit, queued_run, outsider):
    assert visit("own-plan", queued_run, user=outsider).response.status_code == 404


def test_designs_are_priced_beside_a_heightening(visit, adopt, design_case, analyst):
    run = solve_scenario(adopt(design_case("everything")), by=analyst)
    typed = steps(("1A", "2031", "40"), ("1A", "2060", ""))
    typed |= {"step-0-design": "berm", "step-1-design": "berm and screen"}
    page = visit("own-plan", run, query="?blank").send(typed)
    works = page.response.context["comparison"].own.pricing.works
    assert [(one.year, one.design, one.to_cm) for one in works] == [
        (2031, None, 40),
        (2031, "berm", 40),
        (2060, "berm and screen", 40),
    ]
    assert works[-1].cost == pytest.approx(38.14 - 24.46)
    assert 'the committed design "berm" of segment 2.10' in page.text
    assert 'has no design "wall"' in page.send({"step-0-design": "wall"}).text
