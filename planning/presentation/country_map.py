"""The rings of a batch as paths of an SVG, in classes of colour."""

import math
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from planning import formatting
from planning.files.outlines.coordinates import Point
from planning.files.outlines.features import Path, thinned
from planning.models.outline import Outline
from planning.presentation.country import CLOSE, Country, Row

COLOURINGS = {
    "optimal": gettext_lazy("Optimal standard"),
    "works": gettext_lazy("First works"),
    "law": gettext_lazy("Distance from the law"),
}
# Viridis, whose lightness falls steadily, and orange against blue: both suit colour-blind readers.
RISING = ("#d9b300", "#4fb566", "#21918c", "#3b528b", "#440154")
OPPOSED = ("#8c3b00", "#e69f00", "#808080", "#56b4e9", "#08458f")
UNKNOWN = "#c5ced3"
RETURN_PERIODS = (1_000, 3_000, 10_000, 30_000)
YEARS_TO_WORKS = (10, 20, 35, 50)
TIMES_THE_LAW = (1 / 3, 1 / CLOSE, CLOSE, 3)
SIZE, MARGIN = 800, 24
SMALLEST_SHAPE, SMALLEST_UNDER_NAME = 10, 30
# Points closer than this are dropped. It is small, since the map can be zoomed.
DETAIL = 0.4


@dataclass(frozen=True)
class Scale:
    """One more label and colour than bounds. A value on a bound is in the class above it."""

    value: Callable[[Row], float | None]
    bounds: Sequence[float]
    labels: Sequence[str]
    colours: Sequence[str]

    def class_of(self, row: Row) -> tuple[str, str]:
        if (value := self.value(row)) is None:
            return _("Not known"), UNKNOWN
        index = bisect_right(self.bounds, value)
        return self.labels[index], self.colours[index]


@dataclass(frozen=True)
class Shape:
    """`lines` and `areas` are SVG path data. A ring too small to see gets a `dot` too."""

    row: Row
    label: str
    colour: str
    lines: str
    areas: str
    dot: tuple[int, int] | None
    middle: tuple[int, int]
    extent: float

    @property
    def is_small(self) -> bool:
        """Its name would hide it, and so stands above it."""
        return self.extent < SMALLEST_UNDER_NAME


@dataclass(frozen=True)
class Key:
    label: str
    colour: str
    rings: int


@dataclass(frozen=True)
class Map:
    width: int
    height: int
    shapes: list[Shape]
    legend: list[Key]
    missing: int

    @property
    def largest_first(self) -> list[Shape]:
        """The order in which names get room."""
        return sorted(self.shapes, key=lambda shape: -shape.extent)


def country_map(country: Country, colouring: str) -> Map | None:
    """None where no ring has an outline. A ring gives way to its parts, where those have one."""
    stored = list(Outline.objects.filter(ring__in=country.batch.entries.values("ring")))
    outlined = {outline.ring_id for outline in stored}
    hidden = {
        ring.pk
        for ring, others in country.coverage.overlaps.items()
        if ring.pk not in country.counted and any(other.pk in outlined for other in others)
    }
    rows = {row.ring.pk: row for row in country.rows if row.ring.pk not in hidden}
    outlines = [outline for outline in stored if outline.ring_id in rows]
    if not outlines:
        return None
    scale = _scale(colouring, country.batch.start_year)
    place, width, height = _projection(outlines)
    shapes = []
    for outline in sorted(outlines, key=lambda one: rows[one.ring_id].ring.sort_key):
        lines, areas = (
            [thinned([place(point) for point in path], DETAIL) for path in paths]
            for paths in (outline.lines, outline.areas)
        )
        row = rows[outline.ring_id]
        label, colour = scale.class_of(row)
        middle, extent = _middle_and_extent(lines + areas)
        dot = middle if extent < SMALLEST_SHAPE else None
        shapes.append(Shape(row, label, colour, _data(lines), _data(areas), dot, middle, extent))
    counts = Counter(shape.label for shape in shapes)
    legend = [
        Key(label, colour, counts[label])
        for label, colour in zip(scale.labels, scale.colours, strict=True)
    ]
    if unknown := counts[_("Not known")]:
        legend.append(Key(_("Not known"), UNKNOWN, unknown))
    return Map(width, height, shapes, legend, len(rows) - len(shapes))


def _scale(colouring: str, start_year: int) -> Scale:
    if colouring == "works":
        years = [start_year + offset for offset in YEARS_TO_WORKS]
        labels = [
            _("Before %(year)s") % {"year": years[0]},
            *(_("%(low)s to %(high)s") % {"low": a, "high": b - 1} for a, b in pairwise(years)),
            _("From %(year)s, or never") % {"year": years[-1]},
        ]
        return Scale(lambda row: row.first_works_or_never, years, labels, RISING[::-1])
    if colouring == "law":
        labels = [
            _("The law is over 3 times as strict"),
            _("The law is 1.5 to 3 times as strict"),
            _("Within a factor of 1.5"),
            _("The optimum is 1.5 to 3 times as strict"),
            _("The optimum is over 3 times as strict"),
        ]
        return Scale(lambda row: row.times_the_law, TIMES_THE_LAW, labels, OPPOSED)
    marks = [formatting.probability(1 / period) for period in RETURN_PERIODS]
    labels = [
        _("Looser than %(standard)s") % {"standard": marks[0]},
        *(_("%(low)s to %(high)s") % {"low": a, "high": b} for a, b in pairwise(marks)),
        _("%(standard)s or stricter") % {"standard": marks[-1]},
    ]
    return Scale(lambda row: row.optimal_period, RETURN_PERIODS, labels, RISING)


def _projection(outlines: Sequence[Outline]) -> tuple[Callable[[Point], Point], int, int]:
    """Equirectangular around the middle latitude, which is true enough within one country."""
    points = (point for one in outlines for path in one.lines + one.areas for point in path)
    longitudes, latitudes = zip(*points, strict=True)
    west, east, south, north = min(longitudes), max(longitudes), min(latitudes), max(latitudes)
    narrowing = math.cos(math.radians((south + north) / 2))
    zoom = SIZE / max((east - west) * narrowing, north - south, 1e-6)

    def place(point: Point) -> Point:
        return MARGIN + (point[0] - west) * narrowing * zoom, MARGIN + (north - point[1]) * zoom

    right, bottom = place((east, south))
    return place, round(right) + MARGIN, round(bottom) + MARGIN


def _data(paths: Sequence[Path]) -> str:
    return "".join("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in path) for path in paths)


def _middle_and_extent(paths: Sequence[Path]) -> tuple[tuple[int, int], float]:
    xs, ys = zip(*(point for path in paths for point in path), strict=True)
    middle = round((min(xs) + max(xs)) / 2), round((min(ys) + max(ys)) / 2)
    return middle, max(max(xs) - min(xs), max(ys) - min(ys))
