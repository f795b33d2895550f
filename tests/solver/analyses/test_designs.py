"""Conflicts, costs of rules, futures and limits, for rings with designs."""

import itertools

import pytest

import solver
from tests.solver.cases import ring, segment
from tests.solver.design_cases import design_case, section, trajectory
from tests.solver.design_oracle import DesignRing, best_plan

WALL = {"segment": "14", "year": 2025, "design": "wall"}


def test_conflict_names_the_committed_works_that_are_in_it():
    data = trajectory(
        committed_works=[WALL, WALL | {"year": 2050, "design": "berm"}],
        budgets=[{"from_year": 2025, "to_year": 2030, "amount": 10}],
    )
    reason = solver.solve(data).reason
    assert 'to 2030, the committed design "wall" of segment 14 in 2025.' in reason
    assert "a budget of 20 million would do" in reason
    assert "berm" not in reason


def test_committed_heightenings_can_conflict_with_each_other():
    works = [{"segment": "north", "year": y, "to_cm": cm} for y, cm in ((2025, 100), (2050, 50))]
    reason = solver.solve(ring(committed_works=works)).reason
    assert "to 100 cm in 2025, the committed heightening of segment north to 50 cm" in reason


def test_unreachable_standard_is_named_with_the_strictest_that_can_be_met():
    assert "the strictest that can be met is 1/" in solver.solve(design_case("infeasible")).reason


def test_committed_works_cost_the_difference_from_the_plan_without_them():
    (cost,) = solver.solve(trajectory(committed_works=[WALL])).rule_costs
    free, bound = best_plan(trajectory()), best_plan(trajectory(committed_works=[WALL]))
    assert "wall" in cost.rule
    assert cost.extra_cost == pytest.approx(bound.objective - free.objective)


@pytest.mark.parametrize("criterion", solver.CRITERIA)
def test_plan_for_several_futures_has_the_least_regret_of_all_plans(criterion):
    def future(piping, overflow):
        indices = {"overflow": [4.0, overflow], "piping": [piping, piping - 0.3]}
        sections = (section(reliability_index=indices), section("15"))
        return trajectory(*sections, grid={"years": [2025, 2050]})

    futures = [future(4.4, 3.9), future(3.5, 2.5)]
    columns = []
    for data in futures:
        oracle = DesignRing(data)
        costs = list(map(oracle.cost, itertools.product(*map(oracle.paths, data["segments"]))))
        least = min(costs)
        columns.append([cost - least for cost in costs])
    judge = max if criterion == "max-regret" else lambda regrets: sum(regrets) / 2
    least_regret = min(map(judge, zip(*columns, strict=True)))
    assert least_regret > 0
    assert solver.solve_robust(futures, criterion).objective == pytest.approx(
        least_regret, abs=1e-4
    )


@pytest.mark.parametrize(
    ("other", "path"),
    [
        (trajectory(section(designs=[])), "segments[0].designs"),
        (trajectory(committed_works=[WALL]), "committed_works"),
        (trajectory(mechanisms=trajectory()["mechanisms"][::-1]), "mechanisms"),
    ],
)
def test_futures_share_their_designs_mechanisms_and_committed_works(other, path):
    with pytest.raises(solver.DocumentError) as caught:
        solver.solve_robust([trajectory(), other])
    assert [fault.path for fault in caught.value.faults] == [path]


def test_limit_on_some_segments_is_a_standard_for_those():
    data = trajectory(section(), section("15"), grid={"years": [2025, 2050]})
    document, limits = solver.parse_document(data), [solver.Limit(("15",), 5e-5)]
    standard = {"from_year": 2030, "max_probability": 5e-5, "segments": ["15"]}
    result = solver.solve_within(document, limits, 2030)
    assert result.objective == pytest.approx(best_plan(data | {"standards": [standard]}).objective)
    assert solver.first_year_missed(document, result.works, limits, 2030) is None
    assert solver.first_year_missed(document, solver.solve(document).works, limits, 2030)


@pytest.mark.parametrize(
    ("document", "cause"),
    [
        (trajectory(), "reliability indices"),
        (
            ring(segment(), committed_works=[{"segment": "north", "year": 2025, "to_cm": 50}]),
            "committed",
        ),
    ],
)
def test_raising_just_in_time_says_why_it_does_not_apply(document, cause):
    with pytest.raises(solver.PlanError, match=cause):
        solver.just_in_time(solver.parse_document(document), [], 2050)
