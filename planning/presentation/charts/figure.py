"""A chart as the JSON that plotly draws."""

import math
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from django.utils.formats import get_format

from planning.presentation.charts.chart import Axis, Chart, Mark, Series, Value

# After Okabe and Ito, without the yellow, which is too faint on white.
PALETTE = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333")
DASHES = ("solid", "dash", "dot", "dashdot")
INK = "#14303f"
MUTED = "#8496a0"
GRID = "#e6eaeb"
NAME_LENGTH = 24
MOST_TICKS = 8

Json = dict[str, Any]


def label(text: str) -> str:
    """Text that plotly shows as it is, though it reads tags, entities and %{fields} in labels."""
    return escape(str(text), quote=False).replace("%{", "%&#123;")


def figure(chart: Chart) -> Json:
    xs = [x for series in chart.series for x in (*series.x, *series.x_from)]
    ys = [y for series in chart.series for y in (*series.y, *series.y_from)]
    layout: Json = {
        "height": chart.height_px,
        "margin": {"l": 8, "r": 16, "t": 8, "b": 8},
        "font": {"family": "system-ui, sans-serif", "size": 13, "color": INK},
        "paper_bgcolor": "white",
        "plot_bgcolor": "white",
        "separators": f"{get_format('DECIMAL_SEPARATOR')}{get_format('THOUSAND_SEPARATOR')}",
        "showlegend": sum(series.in_legend for series in chart.series) > 1,
        "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
        "hovermode": "closest",
        "hoverlabel": {"bgcolor": "white", "font": {"color": INK}, "align": "left"},
        "xaxis": _axis(chart.x, xs),
        "yaxis": _axis(chart.y, ys, upright=True),
    }
    if chart.x_origin is not None:
        place = {"x0": chart.x_origin, "x1": chart.x_origin, "y0": 0, "y1": 1, "yref": "paper"}
        line = {"type": "line", "line": {"color": INK, "width": 1}}
        layout["shapes"] = [line | place]
    traces = [_trace(chart, series, index) for index, series in enumerate(chart.series)]
    return {"data": traces, "layout": _merged(layout, chart.plotly)}


def _merged(base: Json, overrides: Mapping[str, object]) -> Json:
    merged = dict(base)
    for key, value in overrides.items():
        both_nest = isinstance(value, dict) and isinstance(base.get(key), dict)
        merged[key] = {**base[key], **value} if both_nest and isinstance(value, dict) else value
    return merged


def _drawn(axis: Axis, value: Value) -> Value:
    """JSON has no infinity, and a logarithmic axis no zero: both leave a gap."""
    if isinstance(value, str):
        return label(value)
    if value is None or not math.isfinite(value) or (axis.is_logarithmic and value <= 0):
        return None
    return value


def shortened(name: str) -> str:
    """Keeps both ends, since long names often differ only in the last characters."""
    half = NAME_LENGTH // 2
    return name if len(name) <= NAME_LENGTH else f"{name[: half - 1]}…{name[-half:]}"


def _tooltip(chart: Chart, series: Series, point: int) -> str:
    x, y = chart.x.text(series.x[point]), chart.y.text(series.y[point])
    if series.x_from:
        x = f"{chart.x.text(series.x_from[point])} – {x}"
    if series.y_from:
        y = f"{chart.y.text(series.y_from[point])} – {y}"
    lines = [f"{y}: {x}" if chart.y.scale == "category" else f"{x}: {y}"]
    lines += series.notes[point : point + 1]
    return "<br>".join([f"<b>{label(series.name)}</b>", *map(label, lines)])


def _trace(chart: Chart, series: Series, index: int) -> Json:
    colour = series.colour or PALETTE[index % len(PALETTE)]
    trace: Json = {
        "name": label(series.name),
        "x": [_drawn(chart.x, x) for x in series.x],
        "y": [_drawn(chart.y, y) for y in series.y],
        "hovertext": [_tooltip(chart, series, point) for point in range(len(series.x))],
        "hoverinfo": "text",
        "showlegend": series.in_legend,
        "marker": {"color": colour},
    }
    if series.mark in (Mark.BARS, Mark.HORIZONTAL_BARS):
        trace |= {"type": "bar", "orientation": "v" if series.mark is Mark.BARS else "h"}
        if series.x_from:
            spans = zip(series.x_from, trace["x"], strict=True)
            trace |= {"base": list(series.x_from), "x": [end - start for start, end in spans]}
    elif series.mark is Mark.BAND:
        # One outline: out along one edge, and back along the other.
        trace |= {
            "x": trace["x"] + trace["x"][::-1],
            "y": trace["y"] + [_drawn(chart.y, y) for y in series.y_from][::-1],
            "hovertext": trace["hovertext"] + trace["hovertext"][::-1],
            "hoveron": "points",
            "mode": "none",
            "fill": "toself",
            "fillcolor": colour,
        }
    elif series.mark is Mark.POINTS:
        trace |= {"mode": "markers", "cliponaxis": False, "marker": {"color": colour, "size": 9}}
    else:
        line = {
            "color": colour,
            "width": 2.25,
            "shape": "hv" if series.mark is Mark.STEPS else "linear",
            "dash": series.dash or DASHES[index // len(PALETTE) % len(DASHES)],
        }
        trace |= {"mode": "lines", "line": line}
    return _merged(trace, series.plotly)


def _axis(axis: Axis, values: Sequence[Value], *, upright: bool = False) -> Json:
    drawn: Json = {
        "title": {"text": label(axis.title), "standoff": 10},
        "automargin": True,
        "ticklabelstandoff": 5,
        "gridcolor": GRID,
        "zerolinecolor": MUTED,
    }
    if axis.is_logarithmic:
        drawn |= _log_scale(axis, [v for v in values if isinstance(v, int | float)])
    elif axis.scale == "category":
        names = list(dict.fromkeys(value for value in values if isinstance(value, str)))
        drawn |= {
            # Left to itself, plotly reads the names "1" and "16-1" as a number and a date.
            "type": "category",
            "title": {"text": ""},
            "labelalias": {label(name): label(shortened(name)) for name in names},
            "autorange": "reversed" if upright else True,
        }
    elif axis.scale == "year":
        drawn |= {"type": "linear", "tickformat": "d", "zeroline": False}
    else:
        drawn |= {"type": "linear", "tickformat": ",~r", "rangemode": "tozero"}
    return _merged(drawn, axis.plotly)


def _log_scale(axis: Axis, values: Sequence[float]) -> Json:
    """Ticks at round figures or return periods, as many as the range has room for."""
    exponents = [math.log10(value) for value in values if 0 < value < math.inf] or [-3.0]
    margin = max(0.2, 0.04 * (max(exponents) - min(exponents)))
    low, high = min(exponents) - margin, max(exponents) + margin
    factors = (1, 2, 5) if high - low < 2.5 else (1,)
    stride = math.ceil((high - low) / MOST_TICKS)
    ticks = [
        10.0**decade / factor
        for decade in range(math.floor(low), min(math.ceil(high), 300) + 1, stride)
        for factor in factors
    ]
    return {
        "type": "log",
        "range": [low, high],
        "tickvals": ticks,
        "ticktext": list(map(axis.text, ticks)),
    }
