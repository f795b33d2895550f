from dataclasses import replace

import pytest

import solver
from planning.studies import waiting
from planning.studies.kind import Subject
from tests.planning.conftest import small_document
from tests.planning.studies.starting import filled_in, findings, rows_of


def test_each_delay_costs_what_the_optimum_without_earlier_works_adds(run):
    rows, first = rows_of(findings(run, "waiting"), "delays"), run.first_works_year
    content = small_document()
    content["grid"]["years"] = sorted({*content["grid"]["years"], *range(first, first + 11)})
    costs = [
        solver.solve(content | {"first_works_year": first + delay}, solver.Options("dp")).objective
        for delay in range(11)
    ]
    assert [row[2] for row in rows] == pytest.approx([cost - costs[0] for cost in costs], abs=1e-3)
    assert rows[-1][2] > 0
    assert all(row[5] >= row[0] for row in rows)


def test_a_solve_cut_short_never_makes_waiting_look_like_a_gain(run):
    subject = Subject.of(run)
    results = [
        replace(subject.result, status="feasible", objective=cost).to_json()
        for cost in (12, 10, 11)
    ]
    combined = waiting.combine(subject, {}, results)
    assert [delay["cost"] for delay in combined["delays"]] == [10, 10, 11]
    found = waiting.present(subject, {"years": 2, "time_limit": 1}, combined)
    assert "The time ran out" in found.warnings[0]


@pytest.mark.parametrize("deadline", [2025, 2028])
def test_a_delay_that_breaks_a_rule_says_which(adopt, solve_now, deadline):
    content = small_document()
    content["segments"][0]["renew_by_year"] = deadline
    found = findings(solve_now(adopt(content)), "waiting", years="5")
    assert f"Waiting until {deadline + 1} or later breaks a rule." in found.warnings[0]
    assert "north" in found.warnings[0]
    assert ("cannot wait" in found.headline) == (deadline == 2025)
    broken = [row[0] for row in rows_of(found, "delays") if row[-1] == "Breaks a rule"]
    assert broken == list(range(deadline + 1, 2031))


def test_a_plan_without_works_has_nothing_to_delay(adopt, solve_now):
    run = solve_now(adopt(small_document() | {"damage": {"initial": 1.0, "growth": 0.0}}))
    assert "nothing to delay" in filled_in(run, "waiting").errors.as_text()
