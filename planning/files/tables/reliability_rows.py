"""A segment's assessment and designs, from their rows."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django.utils.translation import gettext as _

import solver
from planning import formatting
from planning.files import limits
from planning.files.columns.definitions import ASSESSMENTS, DESIGNS
from planning.files.columns.reliability import INDEX, year_of
from planning.files.fault_log import Findings, quoted
from planning.files.interpolation import indices_in
from planning.files.tables.joining import RingRows, agree
from planning.files.tables.rows import Origins, Place, Row
from planning.parameters.names import read_names

# What a design has once, on any of its rows.
OF_DESIGN = ("cost", "part", "builds_on")


@dataclass
class _Curve:
    first: Row
    points: dict[int | None, float] = field(default_factory=dict)
    """By year. An index without a year holds for all."""


class ReliabilityRows:
    """Gives the fields of one ring's segments, and adds the cells that they came from."""

    def __init__(self, ring: RingRows, start_year: int, origins: Origins, findings: Findings):
        self.ring, self.start_year, self.origins = ring, start_year, origins
        self.findings = findings
        self._room = limits.MAX_INDICES

    def fields(self, at: Place, segment: str) -> dict[str, Any]:
        """Nothing for a segment without such rows."""
        assessed = self.ring.rows(ASSESSMENTS, segment)
        by_design: dict[str, list[Row]] = {}
        for row in self.ring.rows(DESIGNS, segment):
            by_design.setdefault(row.values.get("design") or "", []).append(row)
        if not assessed and not by_design:
            return {}
        first = (assessed or self.ring.rows(DESIGNS, segment))[0]
        for key in ("reliability_years", "reliability_index"):
            self.origins[*at, key] = (first, "mechanism")
        today = self._curves(assessed)
        built = {name: self._curves(rows) for name, rows in by_design.items()}
        curves = [curve for each in (today, *built.values()) for curve in each.values()]
        years = sorted({year for curve in curves for year in curve.points if year is not None})
        years = years or [self.start_year]
        if not self._has_room(len(curves) * len(years), first):
            return {"reliability_index": {}}
        designs = [
            self._design((*at, "designs", index), name, by_design[name], own, years)
            for index, (name, own) in enumerate(built.items())
        ]
        if designs:
            self.origins[*at, "designs"] = (self.ring.rows(DESIGNS, segment)[0], "design")
        return {
            "reliability_years": years,
            "reliability_index": self._indices(at, today, years),
            **({"designs": designs} if designs else {}),
        }

    def _design(
        self, at: Place, name: str, rows: list[Row], curves: Mapping[str, _Curve], years: list[int]
    ) -> dict[str, Any]:
        given: dict[str, Row] = {}
        for row in rows:
            agree(given, row, OF_DESIGN, self.findings)
        self.origins[at] = self.origins[*at, "name"] = (rows[0], "design")
        self.origins |= {(*at, column): (row, column) for column, row in given.items()}
        design = {column: row.values[column] for column, row in given.items()}
        if name and not any("cost" in row.values for row in rows):
            cause = _("The design %(name)s has no cost. Give it in one of its rows.")
            self._refuse(rows[0], cause % {"name": quoted(name)}, "cost")
        if "builds_on" in design:
            design["builds_on"] = read_names(design["builds_on"])
        return {"name": name, **design, "reliability_index": self._indices(at, curves, years)}

    def _indices(
        self, at: Place, curves: Mapping[str, _Curve], years: list[int]
    ) -> dict[str, list[float]]:
        indices = {}
        for mechanism, curve in curves.items():
            self.origins[*at, "reliability_index", mechanism] = (curve.first, "mechanism")
            if points := sorted((year or 0, index) for year, index in curve.points.items()):
                indices[mechanism] = indices_in(years, *zip(*points, strict=True))
        return indices

    def _curves(self, rows: Sequence[Row]) -> dict[str, _Curve]:
        curves: dict[str, _Curve] = {}
        for row in rows:
            points, mechanism = self._points(row), row.values.get("mechanism")
            if None in row.values.values():
                continue
            if not mechanism:
                if points and row.table.layout is DESIGNS:
                    self._refuse(row, _("Name the mechanism that these indices are for."))
                continue
            if not points:
                self._refuse(row, _("This row has no reliability index. Give one, or remove it."))
            curve = curves.setdefault(mechanism, _Curve(row))
            years = [*curve.points, *(year for year, _index in points)]
            if len(set(years)) < len(years) or (None in years and len(years) > 1):
                cause = _("Row %(row)s gives this mechanism's index for the same year. Keep one.")
                self._refuse(row, cause % {"row": curve.first.number})
            else:
                curve.points.update(points)
        return curves

    def _points(self, row: Row) -> list[tuple[int | None, float]]:
        values = row.values
        points = [(year, index) for name, index in values.items() if (year := year_of(name))]
        if INDEX.name in values:
            return [*points, (values.get("year"), values[INDEX.name])]
        if values.get("probability"):
            return [*points, (values.get("year"), solver.index_of(values["probability"]))]
        return [*points]

    def _has_room(self, count: int, row: Row) -> bool:
        """Each curve gets all the years of its segment, which multiplies what the file holds."""
        had_room, self._room = self._room >= 0, self._room - count
        if had_room and self._room < 0:
            cause = _("This ring has more than %(limit)s reliability indices. Use fewer years.")
            self._refuse(row, cause % {"limit": formatting.number(limits.MAX_INDICES)})
        return self._room >= 0

    def _refuse(self, row: Row, cause: str, column: str = "mechanism") -> None:
        self.ring.sound = False
        self.findings.refuse(row.fault(cause, column))
