"""What scenarios lay over their ring, at one moment of its history, and who wrote each value.

`Layers.drawn` follows `documents.effective_values` and `documents.building`, one value at a time.
"""

import operator
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from planning.models import (
    ClimateOutlook,
    DiscountSchedule,
    Discretization,
    EconomicOutlook,
    Override,
    Scenario,
    Segment,
    SegmentClimate,
)
from planning.operations.documents import SCENARIO_FIELDS, rates_as
from planning.operations.reviews.facts import (
    HEIGHTS,
    NOTHING,
    REFERENCE,
    RING,
    YEARS,
    Fact,
    Gone,
    Names,
    Owner,
    Place,
    atoms_of,
    news,
)
from planning.operations.reviews.past_edits import PastEdit, Stamp
from planning.parameters import PARAMETERS

DAMAGE, GROWTH = Place(RING, "damage.initial"), Place(RING, "damage.growth")
RATES, COMPOUNDING = Place(RING, "discount.rates"), Place(RING, "discount.compounding")
INVESTMENT_RATES = Place(RING, "discount.investment_rates")
# The heights of a grid that leaves them to each ring.
FITTED = "fitted"

# Each value that a chosen row replaces: the scenario's column, and the row's model and field.
CHOSEN: dict[Place, tuple[str, type, str]] = {
    Place(RING, "horizon_years"): ("discretization_id", Discretization, "horizon_years"),
    YEARS: ("discretization_id", Discretization, "year_offsets"),
    HEIGHTS: ("discretization_id", Discretization, "heights_cm"),
    RATES: ("discount_schedule_id", DiscountSchedule, "rates"),
    COMPOUNDING: ("discount_schedule_id", DiscountSchedule, "compounding"),
    INVESTMENT_RATES: ("investment_schedule_id", DiscountSchedule, "rates"),
    GROWTH: ("economic_outlook_id", EconomicOutlook, "growth"),
}
CLIMATE = "climate_outlook_id"
# Each value that a climate adjusts: by which field, how, and the figure that changes nothing.
ADJUSTED: dict[Place, tuple[str, Callable[[float, float], float], float]] = {
    DAMAGE: ("damage_factor", operator.mul, 1),
    GROWTH: ("extra_growth", operator.add, 0),
}
CHOICES = {column: model for column, model, _ in CHOSEN.values()} | {CLIMATE: ClimateOutlook}
WHOLE_RING = (*CHOSEN, DAMAGE, *(Place(RING, name) for name in SCENARIO_FIELDS))

Holder = tuple[type, int]
"""A row. Overrides count as values of their scenario, and segments' climates of their outlook."""


@dataclass
class Cell:
    value: Any
    setters: dict[Hashable, Stamp | None] = field(default_factory=dict)
    """By atom."""


class Drawn(NamedTuple):
    value: Any
    cell: Cell | None
    """The cell that it starts from. None: the ring's own value."""
    adjustment: Fact | None = None
    adjusters: tuple[Cell, ...] = ()


class Layers:
    """It reads, and never writes, the three maps of the ring that it is given."""

    def __init__(
        self, ring: Mapping[Place, Any], owners: Mapping[Holder, Owner], names: Names
    ) -> None:
        self.ring, self.owners, self.names = ring, owners, names
        self.scenarios: set[int] = set()
        self._cells: dict[Holder, dict[str | Place, Cell]] = defaultdict(dict)
        self._written: dict[Holder, set[str | Place]] = {}

    def apply(self, edit: PastEdit) -> dict[int, set[Place]]:
        """Returns, for each scenario, the places whose value this edit may have moved."""
        holder, values = self._read(edit)
        cells, key = self._cells[holder], (edit.model, edit.row["id"])
        if edit.removes:
            values = {}
        written = self._written.get(key, set())
        self._written[key] = set(values)
        climate = self._climate_places(holder)
        for name in written - values.keys():
            cells.pop(name, None)
        for name, value in values.items():
            _write(cells, name, value, edit)
        if edit.model is Scenario:
            (self.scenarios.discard if edit.removes else self.scenarios.add)(holder[1])
        places = {name for name in written | values.keys() if isinstance(name, Place)}
        moved = set(self._spread(places)) if places else set(WHOLE_RING)
        moved |= climate | self._climate_places(holder) if edit.model is Scenario else set()
        return dict.fromkeys(self._users(holder), moved)

    def drawn(self, scenario: int, place: Place) -> Drawn:
        """The value that a version of the scenario would get now."""
        own = self._cells[Scenario, scenario]
        if cell := own.get(place) or own.get(Place(RING, place.path)) or own.get(place.path):
            return Drawn(cell.value, cell)
        climate = self._chosen(scenario, CLIMATE)
        cell = climate.get(place)
        if place in CHOSEN:
            column, _, name = CHOSEN[place]
            cell = self._chosen(scenario, column).get(name)
        value = cell.value if cell else self.ring.get(place)
        if cell and place == INVESTMENT_RATES:
            given = self._chosen(scenario, "investment_schedule_id")["compounding"].value
            schedule = DiscountSchedule(rates=value, compounding=given)
            value = rates_as(schedule, self.drawn(scenario, COMPOUNDING).value)
        if place in ADJUSTED and value is not None:
            name, combine, neutral = ADJUSTED[place]
            if (by := climate.get(name)) and by.value != neutral:
                adjustment = Fact(Place(RING, f"climate.{name}"), by.value)
                return Drawn(combine(value, by.value), cell, adjustment, (by, own[CLIMATE]))
        return Drawn(value, cell)

    def for_every_segment(self, scenario: int) -> list[str]:
        """The paths that the scenario overrides in all segments at once."""
        places = (name for name in self._cells[Scenario, scenario] if isinstance(name, Place))
        return [place.path for place in places if _is_for_all(place)]

    def _read(self, edit: PastEdit) -> tuple[Holder, dict[str | Place, Any]]:
        row, model = edit.row, edit.model
        if model is Override:
            return (Scenario, row["scenario_id"]), self._override(row)
        if model is SegmentClimate:
            owner = self.owners.get((Segment, row["segment_id"]))
            return (ClimateOutlook, row["outlook_id"]), {
                Place(owner, str(PARAMETERS[name].place)): row[name]
                for name in SegmentClimate.PARAMETERS
                if owner and row[name] is not None
            }
        names = [name for _, kind, name in CHOSEN.values() if kind is model]
        if model is Scenario:
            names = [*SCENARIO_FIELDS, *CHOICES]
        elif model is ClimateOutlook:
            names = [name for name, *_ in ADJUSTED.values()]
        values: dict[str | Place, Any] = {name: row[name] for name in names}
        if model is Discretization and not row["heights_cm"]:
            values["heights_cm"] = FITTED
        return (model, row["id"]), values

    def _override(self, row: Mapping[str, Any]) -> dict[str | Place, Any]:
        owner = self.owners.get((Segment, row["segment_id"])) if row["segment_id"] else RING
        if owner is None or row["parameter"] not in PARAMETERS:
            return {}
        place, value = Place(owner, str(PARAMETERS[row["parameter"]].place)), row["value"]
        if place == REFERENCE and value:
            # It learns a segment's new name just before the segment does.
            before = self._cells[Scenario, row["scenario_id"]].get(place)
            value = self.names.get((RING, "segments", value), before.value if before else value)
        return {place: value}

    def _chosen(self, scenario: int, column: str) -> dict[str | Place, Cell]:
        choice = self._cells[Scenario, scenario].get(column)
        return self._cells[CHOICES[column], choice.value] if choice else {}

    def _climate_places(self, holder: Holder) -> set[Place]:
        climate = self._chosen(holder[1], CLIMATE) if holder[0] is Scenario else {}
        return {name for name in climate if isinstance(name, Place)}

    def _spread(self, places: Iterable[Place]) -> Iterable[Place]:
        for place in places:
            if _is_for_all(place):
                segments = (owner for (kind, _), owner in self.owners.items() if kind is Segment)
                yield from (Place(owner, place.path) for owner in segments)
            else:
                yield place

    def _users(self, holder: Holder) -> list[int]:
        model, pk = holder
        if model is Scenario:
            return [pk]
        columns = [column for column, kind in CHOICES.items() if kind is model]
        return [
            scenario
            for scenario in self.scenarios
            if any(self._cells[Scenario, scenario][column].value == pk for column in columns)
        ]


def _is_for_all(place: Place) -> bool:
    return not place.owner and place.path.startswith("segments.")


def _write(cells: dict[str | Place, Cell], name: str | Place, value: Any, edit: PastEdit) -> None:
    before = cells.get(name)
    if before and before.value == value:
        return
    atoms = atoms_of(value)
    stated = news(atoms_of(before.value) if before else NOTHING, atoms)
    if edit.model is Override and not atoms:
        stated.add(Gone())
    kept = {
        atom: stamp
        for atom, stamp in (before.setters if before else {}).items()
        if atom in atoms or (isinstance(atom, Gone) and atom.item and atom.item not in atoms)
    }
    cells[name] = Cell(value, kept | dict.fromkeys(stated, edit.stamp))
