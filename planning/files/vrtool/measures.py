"""What VRTOOL computed for each measure on each section: a cost, and reliability indices."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto

from django.utils.translation import gettext as _

from planning import formatting
from planning.files.sqlite_files import Value
from planning.files.vrtool.curves import Curve, whole_years
from planning.files.vrtool.sections import Section, Sections
from planning.files.vrtool.tables import Row, Tables, checked, listed, too_many

FULL, COMBINABLE, PARTIAL, OF_REVETMENT = "full", "combinable", "partial", "revetment"
SOIL = "soilreinforcement"
CREST, BERM = "dcrest", "dberm"
NOT_APPLICABLE = -999
MILLION = 1e6
MAX_COST = 1e15  # In euros. A greater cost only says that the measure cannot be built.
MAX_RESULTS = 500_000
MAX_PARAMETERS = 20


class LeftOut(Enum):
    AS_TODAY = auto()
    DELAYED = auto()
    INCOMPLETE = auto()
    UNKNOWN_KIND = auto()


@dataclass(frozen=True)
class Measure:
    name: str
    type: str
    combines: str
    delay: int
    """Old versions computed a measure anew for each year in which it might be built."""


@dataclass(eq=False, slots=True)
class Result:
    """One size of a measure, on one section."""

    section: Section
    measure: Measure
    parameters: dict[str, float] = field(default_factory=dict)
    cost: float | None = None
    """In millions."""
    curves: dict[str, Curve] = field(default_factory=dict)

    @property
    def left_out(self) -> LeftOut | None:
        sizes = [self.parameters.get(name, 0) for name in (CREST, BERM)]
        if self.cost == 0 or (self.measure.type == SOIL and self.parameters and not any(sizes)):
            return LeftOut.AS_TODAY
        if self.measure.delay:
            return LeftOut.DELAYED
        if self.measure.combines not in (FULL, COMBINABLE, PARTIAL, OF_REVETMENT):
            return LeftOut.UNKNOWN_KIND
        return LeftOut.INCOMPLETE if self.cost is None or not self.curves else None


class Results:
    def __init__(self, tables: Tables, sections: Sections) -> None:
        self.by_id: dict[Value, Result] = {}
        self._strays = 0
        self._list(tables, sections)
        self._read_parameters(tables)
        self._read_costs(tables)
        self._read_curves(tables, sections)
        self.usable: dict[Section, list[Result]] = defaultdict(list)
        self._dropped: dict[LeftOut, Counter[str]] = defaultdict(Counter)
        for result in self.by_id.values():
            if reason := result.left_out:
                self._dropped[reason][result.measure.name] += 1
            else:
                self.usable[result.section].append(result)

    def notes(self) -> Iterator[str]:
        reasons = {
            LeftOut.AS_TODAY: _(
                "Left out, since they cost nothing or add no soil, and so are today's dike: "
                "results of %(measures)s."
            ),
            LeftOut.DELAYED: _(
                "Left out, since they are copies for a later year, and Dikesite chooses the year "
                "itself: results of %(measures)s."
            ),
            LeftOut.INCOMPLETE: _(
                "Left out, for lack of a real cost or of reliability indices: results of "
                "%(measures)s."
            ),
            LeftOut.UNKNOWN_KIND: _(
                "Left out, since their CombinableType is unknown: results of %(measures)s."
            ),
        }
        for reason, counts in self._dropped.items():
            named = (f"{name} ({formatting.number(count)})" for name, count in counts.items())
            yield reasons[reason] % {"measures": listed(named)}
        if self._strays:
            yield _(
                "Left out, since their measure is no longer in the database: rows of "
                "MeasureResult (%(count)s)."
            ) % {"count": formatting.number(self._strays)}

    def _list(self, tables: Tables, sections: Sections) -> None:
        measures = _measures(tables)
        places = tables.by_id("MeasurePerSection", "section_id", "measure_id")
        for key, place_id in tables.stream("MeasureResult", "id", "measure_per_section_id"):
            place = places.get(place_id)
            if place is None or place["measure_id"] not in measures:
                self._strays += 1
            elif section := sections.assessed.get(place["section_id"]):
                self.by_id[key] = Result(section, measures[place["measure_id"]])
                if len(self.by_id) > MAX_RESULTS:
                    raise too_many("MeasureResult")

    def _read_parameters(self, tables: Tables) -> None:
        table = "MeasureResultParameter"
        for row, key, name, value in tables.stream(
            table, "id", "measure_result_id", "name", "value"
        ):
            if (result := self.by_id.get(key)) and value not in (None, NOT_APPLICABLE):
                size = checked(value, -1e15, 1e15, table, row, "value")
                result.parameters[str(name)[:50].lower()] = size
                if len(result.parameters) > MAX_PARAMETERS:
                    raise too_many(table)

    def _read_costs(self, tables: Tables) -> None:
        table = "MeasureResultSection"
        for row, key, time, cost in tables.stream(table, "id", "measure_result_id", "time", "cost"):
            if time == 0 and (result := self.by_id.get(key)) and cost is not None:
                euros = checked(cost, 0, math.inf, table, row, "cost")
                result.cost = euros / MILLION if euros <= MAX_COST else None

    def _read_curves(self, tables: Tables, sections: Sections) -> None:
        table = "MeasureResultMechanism"
        columns = ("id", "measure_result_id", "mechanism_per_section_id", "time", "beta")
        wanted = {key: one for key, one in self.by_id.items() if not one.measure.delay}
        for row, key, mechanism_id, time, beta in tables.stream(table, *columns):
            if (result := wanted.get(key)) and (found := sections.mechanisms.get(mechanism_id)):
                section, mechanism = found
                if section is result.section and mechanism in section.today:
                    if mechanism not in result.curves:
                        result.curves[mechanism] = Curve()
                    result.curves[mechanism].add(time, beta, table, row)


def _measures(tables: Tables) -> dict[Value, Measure]:
    types, kinds = tables.by_id("MeasureType", "name"), tables.by_id("CombinableType", "name")
    columns = ("name", "measure_type_id", "combinable_type_id")
    nameless = Row("", {})
    return {
        key: Measure(
            name=row.text("name") or row.text("id"),
            type=types.get(row["measure_type_id"], nameless).key("name"),
            combines=kinds.get(row["combinable_type_id"], nameless).key("name"),
            delay=whole_years(row["year"] or 0, row.table, key, "year"),
        )
        for key, row in tables.by_id("Measure", *columns, optional=["year"]).items()
    }
