"""What varying a parameter does to a document, and what is drawn for it."""

import math
import statistics

import pytest

import solver
from planning.studies.distributions import Range, Shape, draw
from planning.studies.parameters import PARAMETERS, Setting, parameters_of, varied
from tests.planning.conftest import small_document

WORKS = [solver.Works("north", 2040, 0, 60)]


@pytest.fixture
def document():
    return solver.parse_document(small_document())


def tabulated():
    """The same curves, in tables that hold neither the start year nor today's height."""
    data = small_document()
    for segment in data["segments"]:
        curve = segment["probability"]
        points = [
            {
                "year": year,
                "height_cm": height,
                "probability": curve["initial"]
                * math.exp(curve["alpha"] * (curve["rise_cm_per_year"] * (year - 2025) - height)),
            }
            for year in (2035, 2050, 2100)
            for height in (20, 90)
        ]
        segment["probability"] = {"kind": "table", "points": points}
    return solver.parse_document(data)


@pytest.mark.parametrize("key", ["rise", "alpha", "probability"])
def test_a_table_varies_as_the_formula_does(document, key):
    by_table, by_formula = (
        solver.yearly_series(varied(one, [Setting(key, 1.4)]), WORKS).ring_probability
        for one in (tabulated(), document)
    )
    assert by_table == pytest.approx(by_formula)
    assert by_formula != pytest.approx(solver.yearly_series(document, WORKS).ring_probability)


@pytest.mark.parametrize("case", ["small-everything", "small-tables", "van-dantzig"])
def test_exactly_the_parameters_that_change_a_document_are_offered(cases, case):
    document = solver.parse_document((cases / f"{case}.json").read_text())
    data = document.to_json()

    def changes(parameter):
        value = parameter.usual_range(data)[0]
        return varied(document, [Setting(parameter.key, value)]) != document

    assert parameters_of(document) == [one for one in PARAMETERS.values() if changes(one)]


def test_varying_one_segment_leaves_the_others(document):
    north, east = varied(document, [Setting("works", 2, "east")]).segments
    assert north == document.segments[0]
    assert (east.cost.fixed, east.cost.per_cm, east.cost.lambda_) == (24, 1, 0.003)


def test_the_bands_of_a_discount_schedule_keep_their_proportions():
    data = small_document()
    data["discount"]["rates"].append({"after_years": 40, "rate": 0.01})
    bands = varied(solver.parse_document(data), [Setting("discount", 0.02)]).discount.rates
    assert [band.rate for band in bands] == pytest.approx([0.02, 0.005])


def test_a_growth_of_zero_can_be_varied():
    data = small_document()
    data["damage"]["growth"] = 0
    assert varied(solver.parse_document(data), [Setting("growth", 0.01)]).damage.growth == 0.01


@pytest.mark.parametrize(
    ("shape", "expected"),
    [
        (Shape.UNIFORM, [0.855, 1.35, 1.845]),
        (Shape.TRIANGULAR, [0.8 + math.sqrt(0.011), 1.9 - math.sqrt(0.495), 1.9 - 0.0495**0.5]),
        (Shape.NORMAL, [0.8, 1.35, 1.9]),
        (Shape.LOGNORMAL, [0.8, math.sqrt(0.8 * 1.9), 1.9]),
    ],
)
def test_draws_follow_their_distribution(document, shape, expected):
    ranges, data = [Range("damage", 0.8, 1.9, shape=shape)], document.to_json()
    values = [draw(ranges, data, 1, index)[0].value for index in range(4000)]
    assert statistics.quantiles(values, n=20)[::9] == pytest.approx(expected, rel=0.04)


def test_wide_distributions_draw_only_valid_values(document):
    ranges = [
        Range("works", 0.01, 3, shape=Shape.NORMAL),
        Range("discount", 0.002, 0.08, shape=Shape.NORMAL),
        Range("probability", 1, 900, shape=Shape.LOGNORMAL),
    ]
    drawn = [varied(document, draw(ranges, document.to_json(), 1, n)) for n in range(200)]
    assert 0.5 < max(one.segments[0].probability.initial for one in drawn) <= 1
    assert 0 < min(one.segments[0].cost.fixed for one in drawn) < 1


def test_a_value_depends_on_the_seed_but_not_on_the_other_parameters(document):
    data, rise, damage = document.to_json(), Range("rise", 0.5, 2), Range("damage", 0.5, 2)
    first, second = draw([damage, rise], data, 7, 3)
    assert first.value != second.value
    assert draw([rise], data, 7, 3) == [second] != draw([rise], data, 8, 3)
