"""The sections that are in the analysis, with their assessments."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from planning.files.sqlite_files import Value
from planning.files.vrtool.curves import Curve
from planning.files.vrtool.tables import Row, Tables, listed

OVERFLOW, PIPING, STABILITY, REVETMENT = "overflow", "piping", "stability", "revetment"
RULES = {
    OVERFLOW: "weakest_link",
    PIPING: "independent",
    STABILITY: "independent",
    REVETMENT: "weakest_link",
}
_MECHANISMS = {name: name for name in RULES} | {"stabilityinner": STABILITY}
_FRACTIONS = {PIPING: "sensitive_fraction_piping", STABILITY: "sensitive_fraction_stability_inner"}
_ASSESSMENTS = "AssessmentMechanismResult"


@dataclass(eq=False)
class Section:
    row: Row
    name: str
    today: dict[str, Curve] = field(default_factory=dict)
    """By mechanism."""

    def sensitive_fraction(self, mechanism: str) -> float | None:
        return self.row.optional(_FRACTIONS[mechanism], 0, 1)


class Sections:
    def __init__(self, tables: Tables, trajectories: Mapping[Value, Row]) -> None:
        self._rows = tables.by_id(
            "SectionData",
            *("dike_traject_id", "section_name", "section_length", "in_analysis"),
            optional=("meas_start", "flood_damage", *_FRACTIONS.values()),
        )
        self._chosen = {
            key: Section(row, _name(row))
            for key, row in self._rows.items()
            if row.number("in_analysis", 0, 1) and row["dike_traject_id"] in trajectories
        }
        self._unknown: dict[str, None] = {}
        self.mechanisms: dict[Value, tuple[Section, str]] = {}
        """By the id in MechanismPerSection."""
        self._assess(tables)
        self.assessed = {key: one for key, one in self._chosen.items() if one.today}

    def along(self, trajectory: Value) -> list[Section]:
        """In their order along the dike, where the file gives that."""
        own = [one for one in self.assessed.values() if one.row["dike_traject_id"] == trajectory]
        if all(isinstance(one.row["meas_start"], int | float) for one in own):
            own.sort(key=lambda one: one.row.number("meas_start", -1e9, 1e9))
        return own

    def notes(self) -> Iterator[str]:
        if idle := [_name(row) for key, row in self._rows.items() if key not in self._chosen]:
            yield _(
                "Left out, since they are not in the analysis: sections %(sections)s. Their risk "
                "is not counted."
            ) % {"sections": listed(idle)}
        if bare := [one.name for one in self._chosen.values() if not one.today]:
            yield _(
                "Left out, since they have no assessment: sections %(sections)s. Their risk is "
                "not counted."
            ) % {"sections": listed(bare)}
        if self._unknown:
            yield _(
                "Left out, since only overflow, piping, inner stability and revetment are read: "
                "the mechanisms %(mechanisms)s."
            ) % {"mechanisms": listed(self._unknown)}
        if own := [one.name for one in self.assessed.values() if one.row["flood_damage"]]:
            yield _(
                "Left out: the own flood damage of sections %(sections)s. The trajectory's damage "
                "holds for all. Give a segment a damage factor to tell them apart."
            ) % {"sections": listed(own)}

    def _assess(self, tables: Tables) -> None:
        kinds = tables.by_id("Mechanism", "name")
        unknown = {}
        for key, row in tables.by_id("MechanismPerSection", "section_id", "mechanism_id").items():
            if section := self._chosen.get(row["section_id"]):
                kind = kinds.get(row["mechanism_id"])
                if kind and (mechanism := _MECHANISMS.get(kind.key("name"))):
                    self.mechanisms[key] = section, mechanism
                else:
                    unknown[key] = kind.text("name") if kind else row.text("mechanism_id")
        columns = ("id", "mechanism_per_section_id", "time", "beta")
        for row_id, key, time, beta in tables.stream(_ASSESSMENTS, *columns):
            if key in self.mechanisms:
                section, mechanism = self.mechanisms[key]
                section.today.setdefault(mechanism, Curve()).add(time, beta, _ASSESSMENTS, row_id)
            elif key in unknown:
                self._unknown[unknown[key]] = None


def _name(row: Row) -> str:
    return row.text("section_name") or row.text("id")
