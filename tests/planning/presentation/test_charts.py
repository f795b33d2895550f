import json
import math

from django.utils import translation

from planning.presentation.charts import Axis, Chart, Mark, Series, figure

YEAR, PROBABILITY = Axis("Year", "year"), Axis("Probability", "probability")


def chart_of(*series, y=PROBABILITY):
    return Chart("key", "Title", YEAR, y, series)


def test_the_table_holds_every_point_of_every_series():
    table = chart_of(
        Series("a", [2040, 2050], [0.001, 0.00025]), Series("b", [2030, 2050], [0.01, 0.1])
    ).table
    assert table.headings == ["Year", "a", "b"]
    assert table.rows == [
        ["2030", "–", "1/100"],
        ["2040", "1/1,000", "–"],
        ["2050", "1/4,000", "1/10"],
    ]


def test_a_probability_axis_is_logarithmic_and_reads_as_return_periods():
    axis = figure(chart_of(Series("a", [2030, 2040], [0.001, 0.0001])))["layout"]["yaxis"]
    assert axis["type"] == "log"
    assert {"1/1,000", "1/2,000", "1/5,000", "1/10,000"} <= set(axis["ticktext"])


def test_what_a_logarithmic_axis_cannot_show_leaves_a_gap():
    drawn = figure(chart_of(Series("a", [2030, 2040, 2050], [0.0, math.inf, 0.01])))
    assert json.loads(json.dumps(drawn, allow_nan=False))["data"][0]["y"] == [None, None, 0.01]


def test_names_are_never_markup():
    name = "<i>x</i> %{y}"
    bars = Series(name, [2040], [name], Mark.HORIZONTAL_BARS, x_from=[2030], notes=[name])
    drawn = json.dumps(figure(chart_of(bars, y=Axis(name, "category"))))
    assert "&lt;i&gt;x" in drawn
    assert "<i>" not in drawn
    assert "%{" not in drawn


def test_separators_follow_the_language():
    with translation.override("nl"):
        assert figure(chart_of())["layout"]["separators"] == ",."
