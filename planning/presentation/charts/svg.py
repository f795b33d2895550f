"""A chart as inline SVG, for documents that run no script."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

from django.utils.safestring import SafeString

from planning.presentation.charts.chart import Axis, Chart, Mark, Value
from planning.presentation.charts.figure import GRID, INK, Json, figure, shortened

WIDTH, LINE, LETTER = 680, 16, 6.4
TALLEST, ROW, NAMED_ROW = 800, 22, 8
DASH_ARRAYS = {"solid": "none", "dash": "7 4", "dot": "2 3", "dashdot": "7 3 2 3"}


@dataclass(frozen=True)
class Scale:
    """The ends are logarithms on a logarithmic axis, and positions on a category axis."""

    axis: Axis
    low: float
    high: float
    ticks: Mapping[float | str, str]
    positions: Mapping[str, int]

    def share(self, value: Value) -> float | None:
        """How far along the axis a value lies. None for what it cannot show."""
        if isinstance(value, str):
            value = self.positions[value] + 0.5
        elif value is not None and self.axis.is_logarithmic:
            value = math.log10(value) if value > 0 else None
        if value is None or not math.isfinite(value):
            return None
        return (value - self.low) / (self.high - self.low)


@dataclass(frozen=True)
class Plot:
    x: Scale
    y: Scale
    left: float
    top: float
    width: float
    height: float

    def across(self, value: Value) -> float | None:
        share = self.x.share(value)
        return None if share is None else self.left + share * self.width

    def down(self, value: Value) -> float | None:
        share = self.y.share(value)
        if share is None:
            return None
        return self.top + (share if self.y.positions else 1 - share) * self.height


def svg(chart: Chart, width: int = WIDTH) -> SafeString:
    """Colours, dashes and the probability scale are those of the same chart on a page."""
    drawn = figure(chart)
    xs = [value for one in chart.series for value in (*one.x, *one.x_from)]
    x = _scale(chart.x, xs, drawn["layout"]["xaxis"])
    ys = [value for one in chart.series for value in (*one.y, *one.y_from)]
    y = _scale(chart.y, ys, drawn["layout"]["yaxis"])
    root = Element("svg", {"role": "img", "aria-label": str(chart.title), "font-size": "11"})
    top = _legend(root, chart, drawn["data"], width) + (6 if y.positions else LINE + 14)
    left = 14 + LETTER * max(map(len, y.ticks.values()), default=0)
    height = min(ROW * len(y.positions), TALLEST) or chart.height_px / 2
    plot = Plot(x, y, left, top, width - left - 18, height)
    _axes(root, plot)
    for index, trace in enumerate(drawn["data"]):
        draw = _bars if trace.get("type") == "bar" else _band if "fill" in trace else _line
        draw(root, plot, chart, index, trace)
    if (origin := plot.across(chart.x_origin)) is not None:
        _add(root, "line", x1=origin, x2=origin, y1=top, y2=top + height, stroke=INK)
    root.set("viewBox", f"0 0 {width} {top + height + 2 * LINE + 4:.0f}")
    # ElementTree has escaped all text.
    return SafeString(tostring(root, encoding="unicode"))


def _add(root: Element, tag: str, text: str = "", **attributes: float | str) -> None:
    written = {
        name.replace("_", "-"): value if isinstance(value, str) else f"{value:.1f}"
        for name, value in ({"fill": INK} | attributes).items()
    }
    SubElement(root, tag, written).text = str(text)


def _scale(axis: Axis, values: Sequence[Value], layout: Json) -> Scale:
    if axis.scale == "category":
        names = list(dict.fromkeys(value for value in values if isinstance(value, str)))
        named = names[:: math.ceil(len(names) * NAMED_ROW / TALLEST) or 1]
        positions = {name: index for index, name in enumerate(names)}
        return Scale(axis, 0, len(names), {name: shortened(name) for name in named}, positions)
    if axis.is_logarithmic:
        low, high = layout["range"]
        ticks = [tick for tick in layout["tickvals"] if tick and low <= math.log10(tick) <= high]
    else:
        numbers = [v for v in values if isinstance(v, int | float) and math.isfinite(v)]
        numbers += [] if numbers and axis.scale == "year" else [0]
        low, high = layout.get("range") or (min(numbers), max(numbers))
        high = high if high > low else low + 1
        unit = 10.0 ** math.floor(math.log10((high - low) / 7))
        step = next(
            unit * factor for factor in (1, 2, 5, 10, 20) if high - low <= 7 * unit * factor
        )
        if axis.scale == "year":
            step = max(step, 1)
        elif "range" not in layout:
            low, high = step * math.floor(low / step), step * math.ceil(high / step)
        ticks = [n * step for n in range(math.ceil(low / step), math.floor(high / step + 1e-9) + 1)]
    return Scale(axis, low, high, {tick: axis.text(tick) for tick in ticks}, {})


def _axes(root: Element, plot: Plot) -> None:
    foot, right = plot.top + plot.height, plot.left + plot.width
    for tick, text in plot.x.ticks.items():
        if (x := plot.across(tick)) is not None:
            _add(root, "line", x1=x, x2=x, y1=plot.top, y2=foot, stroke=GRID)
            _add(root, "text", text, x=x, y=foot + LINE, text_anchor="middle")
    size = min(11, plot.height / (len(plot.y.ticks) or 1))
    for tick, text in plot.y.ticks.items():
        if (y := plot.down(tick)) is not None:
            _add(root, "line", x1=plot.left, x2=right, y1=y, y2=y, stroke=GRID)
            place: dict[str, Any] = {"x": plot.left - 8, "y": y + size / 3, "font_size": size}
            _add(root, "text", text, text_anchor="end", **place)
    middle = (plot.left + right) / 2
    _add(root, "text", plot.x.axis.title, x=middle, y=foot + 2 * LINE, text_anchor="middle")
    if not plot.y.positions:
        _add(root, "text", plot.y.axis.title, x=0, y=plot.top - 12, font_weight="600")


def _legend(root: Element, chart: Chart, traces: Sequence[Json], width: int) -> float:
    """Draws it along the top, and gives the height that it takes."""
    entries: list[tuple[str, Json]] = []
    for series, trace in zip(chart.series, traces, strict=True):
        marker = trace["marker"]
        if "colorscale" in marker:
            highest, unit = max(marker["color"]), marker["colorbar"]["title"]["text"]
            for value in (highest * quarter / 4 for quarter in range(5)):
                swatch = {"marker": {"color": _shade(marker["colorscale"], value / (highest or 1))}}
                entries.append((f"{value:.0f} {unit}", swatch))
        elif series.in_legend and len(traces) > 1:
            name = series.name if len(series.name) < 45 else shortened(series.name)
            entries.append((name, trace))
    x, y = 0.0, LINE / 2
    for name, trace in entries:
        room = 40 + 0.9 * LETTER * len(name)
        if x + room > width:
            x, y = 0, y + LINE
        if "line" in trace:
            _add(root, "path", d=f"M{x:.1f} {y}h22", **_stroke(trace))
        elif trace.get("mode") == "markers":
            _add(root, "circle", cx=x + 16, cy=y, r=4, fill=_colour(trace, 0))
        else:
            _add(root, "rect", x=x, y=y - 5, width=22, height=10, fill=_colour(trace, 0))
        _add(root, "text", name, x=x + 27, y=y + 4)
        x += room
    return y + LINE / 2 if entries else 0


def _stroke(trace: Json) -> dict[str, Any]:
    line = trace["line"]
    dashes = DASH_ARRAYS[line["dash"]]
    return {"fill": "none", "stroke": line["color"], "stroke_width": 2, "stroke_dasharray": dashes}


def _colour(trace: Json, point: int) -> str:
    colour = trace["marker"]["color"]
    if "colorscale" in trace["marker"]:
        return _shade(trace["marker"]["colorscale"], colour[point] / (max(colour) or 1))
    return colour if isinstance(colour, str) else str(colour[point])


def _shade(stops: Sequence[Sequence[Any]], share: float) -> str:
    (start, light), (end, dark) = next(pair for pair in pairwise(stops) if share <= pair[1][0])
    channels = zip(bytes.fromhex(light[1:]), bytes.fromhex(dark[1:]), strict=True)
    mixed = (round(a + (b - a) * (share - start) / (end - start)) for a, b in channels)
    return f"#{bytes(mixed).hex()}"


def _line(root: Element, plot: Plot, chart: Chart, index: int, trace: Json) -> None:
    series, path, joined = chart.series[index], [], False
    points = zip(map(plot.across, series.x), map(plot.down, series.y), strict=True)
    for point, (x, y) in enumerate(points):
        if x is None or y is None:
            joined = False
        elif series.mark is Mark.POINTS:
            _add(root, "circle", cx=x, cy=y, r=4, fill=_colour(trace, point))
        else:
            onward = "H{:.1f}V{:.1f}" if series.mark is Mark.STEPS else "L{:.1f} {:.1f}"
            path.append((onward if joined else "M{:.1f} {:.1f}").format(x, y))
            joined = True
    if path:
        _add(root, "path", d="".join(path), **_stroke(trace))


def _band(root: Element, plot: Plot, chart: Chart, index: int, trace: Json) -> None:
    outline = zip(map(plot.across, trace["x"]), map(plot.down, trace["y"]), strict=True)
    points = " ".join(f"{x:.1f},{y:.1f}" for x, y in outline if x is not None and y is not None)
    _add(root, "polygon", points=points, fill=trace["fillcolor"])


def _bars(root: Element, plot: Plot, chart: Chart, index: int, trace: Json) -> None:
    """The bars of several series stand side by side, unless the layout overlays them."""
    series = chart.series[index]
    alike = [n for n, one in enumerate(chart.series) if one.mark is series.mark]
    if chart.plotly.get("barmode") == "overlay":
        alike = [index]
    upright = series.mark is Mark.BARS
    band = plot.width / (len(series.x) or 1) if upright else plot.height / plot.y.high
    thickness = 0.8 * band / len(alike)
    offset = alike.index(index) * thickness - 0.4 * band
    points = zip(map(plot.across, series.x), map(plot.down, series.y), strict=True)
    for point, (x, y) in enumerate(points):
        start = series.x_from[point] if series.x_from else 0
        base = plot.down(start) if upright else plot.across(start)
        if x is None or y is None or base is None:
            continue
        if upright:
            x, y, width, height = x + offset, min(y, base), thickness, abs(y - base)
        else:
            x, y, width, height = min(x, base), y + offset, abs(x - base), thickness
        _add(root, "rect", x=x, y=y, width=width, height=height, fill=_colour(trace, point))
