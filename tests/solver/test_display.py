"""Results as DataFrames, and as a notebook shows them."""

from dataclasses import replace

import pandas as pd
import pytest

import solver
from tests.solver.cases import case_data

WORKS = (
    solver.Works("28.10", 2040, 0, 60, (), 71.26),
    solver.Works("Lake", 2055, 20, 20, ("berm", "screen"), 0.042),
)
RESULT = solver.Result(
    name="Polder",
    status="optimal",
    objective=100,
    bound=100,
    investment=60,
    expected_damage=40,
    works=WORKS,
)
NO_PLAN = solver.Result(name="Polder", status="infeasible", reason=solver.Message("Too strict."))
ROBUST = solver.RobustResult(
    name="Polder",
    status="optimal",
    objective=2.5,
    bound=2.5,
    works=WORKS,
    criterion="max-regret",
    mean_cost=152,
    futures=(
        solver.Future("dry", 0.5, 100, 1.5, (0, 9), (False, False)),
        solver.Future("wet", 0.5, 200, 2.5, (4, 0), (False, False)),
    ),
)


@pytest.mark.parametrize("result", [RESULT, ROBUST], ids=["plain", "robust"])
def test_the_frame_holds_the_works_of_the_json_result(result):
    frame, works = result.to_frame(), result.summary()["works"]
    assert list(frame.columns) == list(works[0])
    assert frame.to_dict("records") == works


@pytest.mark.parametrize("result", [NO_PLAN, replace(RESULT, works=())])
def test_a_frame_without_works_keeps_its_columns_and_types(result):
    pd.testing.assert_frame_equal(result.to_frame(), RESULT.to_frame().iloc[:0])


def test_a_robust_result_has_a_row_for_each_future():
    assert ROBUST.futures_frame().to_dict("records") == [
        {"name": "dry", "weight": 0.5, "cost": 101.5, "optimum": 100, "regret": 1.5},
        {"name": "wet", "weight": 0.5, "cost": 202.5, "optimum": 200, "regret": 2.5},
    ]
    assert replace(ROBUST, futures=()).futures_frame().shape == (0, 5)


def test_a_series_has_a_row_for_each_year():
    document = solver.parse_document(case_data("van-dantzig"))
    name, year = document.segments[0].name, document.grid.years[0]
    works = [solver.Works(name, year, 0, document.grid.heights_cm[5])]
    series = solver.yearly_series(document, works)
    frame = series.to_frame()
    assert list(frame.index) == list(range(document.start_year, document.end_year))
    assert tuple(frame["ring_probability"]) == series.ring_probability
    assert tuple(frame["middle_probability"]) == series.middle_probability
    assert tuple(frame[f"probability:{name}"]) == series.probability[name]
    assert frame.loc[year, f"height_cm:{name}"] == works[0].to_cm
    without = solver.yearly_series(document, []).to_frame()["middle_probability"]
    assert without.dtype == float and without.isna().all()


@pytest.mark.parametrize(
    ("result", "shown"),
    [
        (RESULT, "In 2040, raise the dike by 60 cm on segment “28.10”, for €71.3 million."),
        (RESULT, "<td>berm, screen</td><td>0.042</td>"),
        (RESULT, "€100.0 million in present value: €60.0 million for works"),
        (
            replace(RESULT, works=(WORKS[0], replace(WORKS[0], segment="28.1"))),
            "Strengthen 2 segments in 2040, for €142.5",
        ),
        (replace(RESULT, works=()), "The plan has no works."),
        (replace(RESULT, status="feasible", bound=95), "a better plan may exist. The gap is 5%."),
        (NO_PLAN, "No plan exists. Too strict."),
        (solver.Result(name="Polder", status="stopped"), "No plan was found."),
        (ROBUST, "largest regret is €2.5 million, and its mean cost €152.0 million"),
        (ROBUST, "<td>2. wet</td><td>202.5</td><td>200.0</td><td>2.5</td>"),
    ],
)
def test_a_notebook_shows_the_advice_and_the_works(result, shown):
    assert shown in result._repr_html_()


def test_users_text_stays_text_in_a_notebook():
    text = "<b>A & B</b>"
    message = solver.Message("%(name)s", name=text)
    result = replace(
        ROBUST,
        name=text,
        works=(solver.Works(text, 2040, 0, 60, (text,), 1),),
        warnings=(message,),
        futures=(replace(ROBUST.futures[0], name=text),),
    )
    html = result._repr_html_() + replace(NO_PLAN, reason=message)._repr_html_()
    assert "<b>" not in html
    assert html.count("&lt;b&gt;A &amp; B&lt;/b&gt;") == 8
