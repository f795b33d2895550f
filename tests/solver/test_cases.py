"""Every reference case gives the figure that was computed outside the project."""

import pytest

import solver
from tests.solver.cases import EXPECTED, SMALL, case_data, case_path, models_for

# Dynamic programming over the joint levels is for few segments.
DP_SEGMENTS = 3


def check(name, **options):
    result = solver.solve(solver.parse_document(case_data(name)), solver.Options(**options))
    expected = EXPECTED[name]
    assert result.status == expected["status"]
    if result.status == "infeasible":
        assert "standard" in result.reason
        assert (result.objective, result.works) == (None, ())
        return result
    assert result.objective == pytest.approx(expected["objective"], rel=1e-6)
    assert result.true_objective == pytest.approx(expected["true_objective"], rel=1e-6)
    assert result.investment + result.expected_damage == pytest.approx(result.objective)
    assert result.gap <= 1e-6
    return result


def test_the_papers_twelve_rings_are_among_the_cases():
    case_path("ring-10")
    assert sum(name.startswith("ring-") for name in EXPECTED) == 12


@pytest.mark.parametrize("name", EXPECTED)
def test_case_gives_its_reference_figure(name):
    check(name)


@pytest.mark.parametrize("preprocess", ["paper", "none"])
@pytest.mark.parametrize("name", SMALL)
def test_preprocessing_does_not_change_the_figure(name, preprocess):
    check(name, preprocess=preprocess, explain=False)


@pytest.mark.parametrize("name", EXPECTED)
def test_every_model_that_applies_gives_the_same_figure(name):
    data = case_data(name)
    for model in models_for(data):
        if model != "c" and (model != "dp" or len(data["segments"]) <= DP_SEGMENTS):
            assert check(name, model=model, explain=False).model == model


@pytest.mark.parametrize(
    ("name", "model"),
    [("small-upkeep", "a"), ("small-segment-damage", "b"), ("large/segments-30", "dp")],
)
def test_model_that_does_not_apply_is_refused(name, model):
    with pytest.raises(solver.NotApplicableError):
        solver.solve(solver.parse_document(case_data(name)), solver.Options(model=model))


def test_van_dantzig_raises_the_dike_once_by_257_cm():
    assert [(works.year, works.to_cm) for works in check("van-dantzig").works] == [(1956, 257)]


def test_anti_piping_comes_alone_and_decades_before_heightening():
    first, second, *_ = check("anti-piping-ring-10").works
    assert (first.measures, first.to_cm) == (("anti-piping",), 0)
    assert second.to_cm > 0
    assert second.year >= first.year + 20
