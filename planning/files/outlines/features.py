"""What every format of outlines is read into, and how much of it a file may hold."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from planning import formatting
from planning.files.limits import MEGABYTE
from planning.files.outlines.coordinates import Point, System, misfit, system_of, to_degrees

MAX_BYTES = 20 * MEGABYTE
MAX_FEATURES = 20_000
MAX_PARTS = 100_000
MAX_POINTS = 1_000_000
MAX_KEPT_POINTS = 400_000  # After thinning.
MAX_PROPERTIES = 500_000  # Of all features together.
# A point is kept if it lies this share of its feature's extent from the one before.
FINEST_DETAIL = 1 / 500

Path = list[Point]
Part = tuple[bool, Path]
"""Whether the path encloses an area, and the path in the file's own coordinates."""


@dataclass(frozen=True)
class Feature:
    """Numbered from 1. Property names are in lower case, and points are longitude and latitude."""

    number: int
    properties: Mapping[str, str]
    lines: list[Path]
    areas: list[Path]
    read_as: System


class Collection:
    """The features of one file. Readers count what they meet before they unpack it."""

    def __init__(self) -> None:
        self.features: list[Feature] = []
        self._features = self._parts = self._points = self._properties = self._kept = 0

    def count(
        self, *, features: int = 0, parts: int = 0, points: int = 0, properties: int = 0
    ) -> None:
        self._features += features
        self._parts += parts
        self._points += points
        self._properties += properties
        if self._features > MAX_FEATURES:
            raise _over(_("The file has more than %(limit)s features. Split it."), MAX_FEATURES)
        if self._parts > MAX_PARTS:
            raise _over(_("The shapes have more than %(limit)s parts. Simplify them."), MAX_PARTS)
        if self._points > MAX_POINTS:
            raise _over(_("The shapes have more than %(limit)s points. Simplify them."), MAX_POINTS)
        if self._properties > MAX_PROPERTIES:
            message = _("The features have more than %(limit)s properties. Export fewer columns.")
            raise _over(message, MAX_PROPERTIES)

    def add(
        self, parts: Iterable[Part], properties: Mapping[str, object], named: System | None
    ) -> None:
        number = len(self.features) + 1
        parts = [(is_area, path) for is_area, path in parts if len(path) > 1]
        points = [point for _is_area, path in parts for point in path]
        system = system_of(points[0], named) if points else System.DEGREES
        if point := misfit(points, system):
            message = _(
                "Feature %(number)s: the point (%(x)s; %(y)s) does not fit the coordinate system. "
                "Export the layer in WGS 84 (EPSG:4326) or RD New (EPSG:28992)."
            )
            x, y = map(formatting.significant, point)
            raise ValidationError(message % {"number": number, "x": x, "y": y})
        axes = ([point[axis] for point in points] for axis in (0, 1))
        step = FINEST_DETAIL * max((max(a) - min(a) for a in axes if a), default=0)
        lines: list[Path] = []
        areas: list[Path] = []
        for is_area, path in parts:
            kept = thinned(path, step)
            self._kept += len(kept)
            if self._kept > MAX_KEPT_POINTS:
                message = _("The shapes have more than %(limit)s points. Simplify them.")
                raise _over(message, MAX_KEPT_POINTS)
            (areas if is_area else lines).append([to_degrees(point, system) for point in kept])
        texts = {
            _text(name).casefold(): _text(value)
            for name, value in properties.items()
            if isinstance(value, str | int | float)
        }
        self.features.append(Feature(number, texts, lines, areas, system))

    def bad_geometry(self) -> ValidationError:
        """For the feature that is being read."""
        message = _("Feature %(number)s: its geometry must be lines or polygons of [x, y] numbers.")
        return ValidationError(message % {"number": len(self.features) + 1})


def thinned(path: Path, step: float) -> Path:
    """Both ends, and the points between that lie at least a step from the last one kept."""
    kept = [path[0]]
    for point in path[1:-1]:
        if math.dist(point, kept[-1]) >= step:
            kept.append(point)
    return [*kept, path[-1]]


def _over(message: str, limit: int) -> ValidationError:
    return ValidationError(message % {"limit": formatting.number(limit)})


def _text(value: object) -> str:
    """A GIS writes the code 16 as 16.0 when its column holds decimals."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    text = str(value)[:200]
    return (text if text.isprintable() else "".join(filter(str.isprintable, text))).strip()
