"""From the rows of one ring to its document, with each of the solver's faults at its cell."""

from collections.abc import Mapping, Sequence
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

import solver
from planning.files.columns import definitions
from planning.files.columns.trajectories import LEGAL_CODE, is_legal_trajectory
from planning.files.contents import FileFault, ReadSettings, RingData
from planning.files.fault_log import Findings
from planning.files.overrides import apply_settings, replaced
from planning.files.tables.joining import RingRows
from planning.files.tables.outlook_rows import climate_outlooks, economic_outlooks
from planning.files.tables.reliability_rows import ReliabilityRows
from planning.files.tables.rows import Origins, Place, Row
from planning.formatting import message, percent
from planning.parameters import headings, in_part
from planning.parameters.names import read_names

DEFAULT_DISCOUNT_RATE = 0.04
DEFAULT_HORIZON_YEARS = 300
LONGEST = {"ring": 50, "ring_name": 200}


# The column for each field of a part of the document.
TOP = headings(in_part(""))
GRID = {"years": "grid_years", "heights_cm": "grid_heights_cm"}
DAMAGE = headings(in_part("damage"))
SEGMENT = {"name": "segment", **headings(in_part("segments")), "length_m": "length_m"}
PROBABILITY = {**headings(in_part("segments.probability")), "mechanism": "height_mechanism"}
CURVE = headings(each for each in in_part("segments.probability") if each.curves)
COST = headings(in_part("segments.cost"))
PRICES = {key: COST[key] for key in ("fixed", "per_cm")}
MEASURE = {"name": "measure", **headings(in_part("segments.measures"))}
MECHANISM = {"name": "mechanism", "rule": "rule"}
COMMITTED = {"segment": "segment", "year": "committed_year", "design": "design", "to_cm": "to_cm"}
DUTCH_RULES = {"zwakste_schakel": "weakest_link", "onafhankelijk": "independent"}
ASSUMPTIONS = {*TOP.values(), *GRID.values(), "discount_rate", "compounding"}
RULE_TABLES = (definitions.BANDS, definitions.STANDARDS, definitions.BUDGETS, definitions.COMMITTED)


class Assembly:
    """Builds one ring, and remembers the cell that each field came from."""

    def __init__(self, ring: RingRows, settings: ReadSettings, findings: Findings) -> None:
        self.ring, self.settings, self.findings = ring, settings, findings
        self.origins: Origins = {(): (ring.first, "")}
        self.given = {name: row.values[name] for name, row in ring.shared.items()}

    def ring_data(self) -> RingData | None:
        """None for a ring with faults, which are then among the findings."""
        ring, content = self.ring, self._content()
        climates = climate_outlooks(ring, self.findings)
        economies = economic_outlooks(ring, self.findings)
        name = self.given.get("ring_name", ring.code)
        for column, text in (("ring", ring.code), ("ring_name", name)):
            if len(text) > LONGEST[column]:
                cause = _("The text is longer than %(limit)s characters.")
                self._refuse(ring.first.fault(cause % {"limit": LONGEST[column]}, column))
        if not ring.sound:
            return None
        try:
            stated = solver.parse_document(content)
            document = apply_settings(stated, self.settings)
        except solver.DocumentError as error:
            self.findings.refuse(*map(self._located, error.faults))
            return None
        for remark in replaced(stated, self.settings):
            self.findings.note(FileFault(ring.first.table.file, remark))
        if "grid_heights_cm" not in self.given and self.settings.max_height_cm is None:
            document = solver.fit_heights(document)
        source = self.given.get("source", "")
        stated_here = bool(self.given.keys() & ASSUMPTIONS) or any(map(ring.rows, RULE_TABLES))
        return RingData(
            ring.code,
            name,
            document,
            climates,
            economies,
            source,
            trajectories=self._trajectories(),
            by_default=not stated_here,
        )

    def _trajectories(self) -> dict[str, str]:
        found: dict[str, str] = {}
        for name, row in self.ring.segments.items():
            headings = row.table.headings
            if "trajectory" not in headings and is_legal_trajectory(headings["segment"]):
                found |= {name: name} if LEGAL_CODE.fullmatch(name) else {}
            elif trajectory := row.values.get("trajectory"):
                found[name] = trajectory
        return found

    def _content(self) -> dict[str, Any]:
        ring = self.ring
        for name in ("damage", "growth"):
            if name not in self.given and ring.sound:
                self._missing(ring.first, [name])
        ring.sound &= "damage" in self.given and "growth" in self.given
        top = {"horizon_years": DEFAULT_HORIZON_YEARS, **self._shared((), TOP)}
        if "start_year" not in top:
            top["start_year"] = self.settings.start_year or timezone.localdate().year
            if self.settings.start_year is None:
                remark = _("Where no start year is given, plans start in %(year)s.")
                self.findings.note(remark % {"year": top["start_year"]})
        reliability = ReliabilityRows(ring, top["start_year"], self.origins, self.findings)
        segments = [
            self._segment(("segments", index), name, row, reliability)
            for index, (name, row) in enumerate(ring.segments.items())
        ]
        committed = self._parts(("committed_works",), ring.rows(definitions.COMMITTED), COMMITTED)
        grid = {"years": _default_years(top, committed), "heights_cm": _default_heights(segments)}
        return {
            "format": 1,
            "name": ring.code,
            **top,
            "grid": grid | self._shared(("grid",), GRID),
            "discount": self._discount(),
            "damage": self._shared(("damage",), DAMAGE),
            "segments": segments,
            "standards": self._standards(),
            "budgets": self._list(("budgets",), definitions.BUDGETS),
            "mechanisms": self._mechanisms(),
            "committed_works": committed,
        }

    def _mechanisms(self) -> list[dict[str, Any]]:
        rows = self.ring.rows(definitions.MECHANISMS)
        mechanisms = self._parts(("mechanisms",), rows, MECHANISM)
        for each in mechanisms:
            each["rule"] = DUTCH_RULES.get(each.get("rule", ""), each.get("rule"))
        if not rows and "risk_rule" not in self.given:
            assessed = (self.ring.rows(definitions.ASSESSMENTS, one) for one in self.ring.segments)
            if row := next((own[0] for own in assessed if own), None):
                cause = _(
                    "Add a table with the columns mechanism and rule, which says for each "
                    "mechanism whether it is a weakest link or independent."
                )
                self._refuse(row.table.fault(cause, column="mechanism"))
        return mechanisms

    def _discount(self) -> dict[str, Any]:
        discount = self._shared(("discount",), headings(in_part("discount")))
        for key, column in (("rates", "rate"), ("investment_rates", "investment_rate")):
            rows = [row for row in self.ring.rows(definitions.BANDS) if column in row.values]
            fields = {"after_years": "after_years", "rate": column}
            discount[key] = self._parts(("discount", key), rows, fields)
        flat = self._shared(("discount", "rates", 0), {"rate": "discount_rate"})
        if flat and discount["rates"]:
            cause = _("This ring has a table of discount rates too. Keep one of the two.")
            self._refuse(self.ring.shared["discount_rate"].fault(cause, "discount_rate"))
        if not discount["rates"]:
            rate = self.settings.discount_rate or DEFAULT_DISCOUNT_RATE
            discount["rates"] = [{"after_years": 0, "rate": rate, **flat}]
            if not flat and self.settings.discount_rate is None:
                remark = _("Where no discount rate is given, it is %(rate)s a year.")
                self.findings.note(remark % {"rate": percent(DEFAULT_DISCOUNT_RATE)})
        return discount

    def _segment(
        self, at: Place, name: str, row: Row, reliability: ReliabilityRows
    ) -> dict[str, Any]:
        assessed = reliability.fields(at, name)
        segment = self._part(at, row, SEGMENT) | assessed
        measures = self.ring.rows(definitions.MEASURES, name)
        segment["measures"] = self._parts((*at, "measures"), measures, MEASURE)
        tabled = any(self.ring.rows(one, name) for one in (definitions.POINTS, definitions.STEPS))
        if tabled or row.values.keys() & {*PROBABILITY.values(), *COST.values()}:
            return self._with_height_curve(at, name, row, segment)
        if assessed:
            return segment
        if any(title == definitions.ASSESSMENTS.title for title, _name in self.ring.further):
            cause = _("This segment has no assessment and no height curve. Give it one.")
            self._refuse(row.fault(cause, "segment"))
            return segment
        return self._with_height_curve(at, name, row, segment)

    def _with_height_curve(
        self, at: Place, name: str, row: Row, segment: dict[str, Any]
    ) -> dict[str, Any]:
        curve = self._part((*at, "probability"), row, PROBABILITY)
        if points := self._list((*at, "probability", "points"), definitions.POINTS, name):
            self._not_both(row, CURVE)
            self._note_level_curve(name)
            segment["probability"] = {**curve, "kind": "table", "points": points}
        else:
            self._missing(row, list(CURVE.values()))
            segment["probability"] = {**curve, "kind": "exponential"}

        cost = self._part((*at, "cost"), row, COST)
        if steps := self._list((*at, "cost", "steps"), definitions.STEPS, name):
            self._not_both(row, COST)
            segment["cost"] = {"kind": "table", "steps": steps}
            heights = {0, *(step.get(end, 0) for step in steps for end in ("from_cm", "to_cm"))}
            on_grid = heights <= set(solver.default_heights(max(heights)))
            if not on_grid and "grid_heights_cm" not in self.given:
                segment.setdefault("heights_cm", sorted(heights))
            return segment
        if cost.get("per_cm2") and cost.get("lambda"):
            cause = _("A cost is exponential or quadratic. Fill in lambda or cost_per_cm2.")
            self._refuse(row.fault(cause, "cost_per_cm2"))
        if "cost_per_cm2" in row.values and (cost.get("per_cm2") or "lambda" not in cost):
            self._missing(row, list(PRICES.values()))
            cost.pop("lambda", None)
            segment["cost"] = {**cost, "kind": "quadratic"}
        else:
            self._missing(row, list(PRICES.values()))
            if "lambda" not in row.values:
                cost["lambda"] = 0
                remark = _("Lambda is not given, and is 0: a cm costs the same at any height.")
                place = row if "lambda" in row.table.headings else row.table
                self.findings.note(place.fault(remark, column="lambda"))
            cost.pop("per_cm2", None)
            segment["cost"] = {**cost, "kind": "exponential"}
        return segment

    def _part(self, at: Place, row: Row, fields: Mapping[str, str]) -> dict[str, Any]:
        self.origins[at] = (row, "")
        part = {key: row.values.get(column) for key, column in fields.items()}
        part = {key: value for key, value in part.items() if value is not None}
        self.origins |= {(*at, key): (row, fields[key]) for key in part}
        return part

    def _parts(self, at: Place, rows: list[Row], fields: Mapping[str, str]) -> list[dict[str, Any]]:
        if rows:
            self.origins[at] = (rows[0], "")
        return [self._part((*at, index), row, fields) for index, row in enumerate(rows)]

    def _list(self, at: Place, layout: definitions.Layout, name: str = "") -> list[dict[str, Any]]:
        fields = {column: column for column in layout.required if column != "segment"}
        return self._parts(at, self.ring.rows(layout, name), fields)

    def _standards(self) -> list[dict[str, Any]]:
        standards = self._list(("standards",), definitions.STANDARDS)
        rows = self.ring.rows(definitions.STANDARDS, "")
        for index, (standard, row) in enumerate(zip(standards, rows, strict=True)):
            if names := read_names(str(row.values.get("for_segments") or "")):
                standard["segments"] = names
                self.origins["standards", index, "segments"] = (row, "for_segments")
        return standards

    def _shared(self, at: Place, fields: Mapping[str, str]) -> dict[str, Any]:
        given = {key: column for key, column in fields.items() if column in self.given}
        self.origins |= {(*at, key): (self.ring.shared[name], name) for key, name in given.items()}
        return {key: self.given[column] for key, column in given.items()}

    def _missing(self, row: Row, names: list[str]) -> None:
        for name in names:
            if name not in row.table.headings:
                self._refuse(row.table.lacks(name))
            elif name not in row.values:
                self._refuse(row.fault(_("This cell cannot be empty."), name))

    def _note_level_curve(self, segment: str) -> None:
        rows = self.ring.rows(definitions.POINTS, segment)
        remark = _("This curve has one value in this column, which then holds for all values.")
        for column in ("year", "height_cm"):
            if len({row.values.get(column) for row in rows}) == 1:
                self.findings.note(rows[0].fault(remark, column))

    def _not_both(self, row: Row, fields: Mapping[str, str]) -> None:
        cause = _("A table gives this segment's curve too. Empty this cell, or remove those rows.")
        for name in fields.values():
            if name in row.values:
                self._refuse(row.fault(cause, name))

    def _refuse(self, fault: FileFault) -> None:
        self.ring.sound = False
        if fault not in self.findings.faults:
            self.findings.refuse(fault)

    def _located(self, fault: solver.Fault) -> FileFault:
        at = fault.location
        while at not in self.origins:
            at = at[:-1]
        row, column = self.origins[at]
        field = next((step for step in reversed(fault.location) if isinstance(step, str)), "")
        return row.fault(message(fault.message), column or field)


def _default_years(top: Mapping[str, Any], committed: list[dict[str, Any]]) -> list[int]:
    """Committed works start a period."""
    start, horizon = top["start_year"], min(top["horizon_years"], 9999)
    own = {works.get("year") for works in committed}
    within = (year for year in range(start, start + horizon) if year in own)
    return sorted({*solver.default_years(start, horizon), *within})


def _default_heights(segments: list[dict[str, Any]]) -> Sequence[float]:
    costs = [each["cost"] for each in segments if "cost" in each]
    tops = [step.get("to_cm", 0) for cost in costs for step in cost.get("steps", ())]
    return solver.default_heights(max([solver.default_heights()[-1], *tops])) if costs else ()
