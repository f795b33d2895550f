"""The history of all rows that a ring's versions draw on, in the order in which it happened."""

import heapq
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple

from django.db.models import Q

from planning.models import (
    ClimateOutlook,
    CostKind,
    DikeRing,
    DiscountSchedule,
    Discretization,
    EconomicOutlook,
    Measure,
    Override,
    ProbabilityKind,
    RiskSampling,
    Scenario,
    Segment,
    SegmentClimate,
)
from planning.models.audited import Audited
from planning.operations.documents import presets
from planning.parameters import PARAMETERS


@dataclass(frozen=True)
class Part:
    """Rows that stand in a document as a list of named entries."""

    path: str
    parent: type[Audited]
    parent_column: str
    beside: tuple[str, ...] = ()
    """Fields that bear on a plan, though no document has them."""


# Each after its parent. A new kind of entry needs a line here, and its fields in `parameters`.
PARTS: dict[type[Audited], Part] = {
    Segment: Part("segments", DikeRing, "ring_id", beside=("trajectory", "position")),
    Measure: Part("segments.measures", Segment, "segment_id"),
}
# Stored choices that a document states by leaving the field out.
LEFT_OUT: dict[str, str] = {
    "probability_kind": ProbabilityKind.NONE,
    "cost_kind": CostKind.NONE,
    "risk_sampling": RiskSampling.MID_YEAR,
}
SHIPPED = (presets.DEFAULT_GRID, presets.FINE_GRID, *presets.SCHEDULES)


class Stamp(NamedTuple):
    user_id: int | None
    at: datetime


@dataclass(frozen=True)
class PastEdit:
    model: type[Audited]
    row: dict[str, Any]
    """By column, as it was saved or removed."""

    @property
    def at(self) -> datetime:
        moment: datetime = self.row["history_date"]
        return moment

    @property
    def removes(self) -> bool:
        return bool(self.row["history_type"] == "-")

    @property
    def stamp(self) -> Stamp | None:
        """None for a shipped preset, which the history credits to whoever first needed it."""
        row = self.row
        is_preset = self.model in (Discretization, DiscountSchedule)
        installs = is_preset and row["history_type"] == "+" and row["team_id"] is None
        if installs and row["name"] in SHIPPED:
            return None
        return Stamp(row["history_user_id"], self.at)


def paths_of(model: type[Audited]) -> dict[str, str]:
    """For the ring or a part: the path in a document of each field."""
    part = PARTS.get(model)
    within = f"{part.path}." if part else "damage."
    paths = {name: f"{within}{name}" for name in ("name", *part.beside)} if part else {}
    for field in model._meta.fields:
        each = PARAMETERS.get(field.name)
        if each and each.place and each.place.startswith(within):
            paths[field.attname] = each.place
    return paths if part else {"name": "name", "mechanisms": "mechanisms", **paths}


def past_edits(ring_id: int, until: datetime) -> Iterator[PastEdit]:
    # By way of the history, since a parent may have been deleted since.
    wanted: dict[Any, Q] = {DikeRing: Q(id=ring_id)}

    def ids(model: Any, column: str = "id") -> Any:
        return model.history.filter(wanted[model]).order_by().values(column)

    for model, part in PARTS.items():
        wanted[model] = Q((f"{part.parent_column}__in", ids(part.parent)))
    wanted |= dict.fromkeys((ClimateOutlook, EconomicOutlook, Scenario), Q(ring_id=ring_id))
    wanted[SegmentClimate] = Q(outlook_id__in=ids(ClimateOutlook))
    wanted[Override] = Q(scenario_id__in=ids(Scenario))
    wanted[Discretization] = Q(id__in=ids(Scenario, "discretization_id"))
    wanted[DiscountSchedule] = Q(id__in=ids(Scenario, "discount_schedule_id")) | Q(
        id__in=ids(Scenario, "investment_schedule_id")
    )
    tables = [
        [
            PastEdit(model, _as_in_a_document(row))
            for row in model.history.filter(rows, history_date__lte=until)
            .order_by("history_id")
            .values()
        ]
        for model, rows in wanted.items()
    ]
    return heapq.merge(*tables, key=lambda edit: edit.at)


def _as_in_a_document(row: dict[str, Any]) -> dict[str, Any]:
    for name, choice in LEFT_OUT.items():
        column = "value" if row.get("parameter") == name else name
        if row.get(column) == choice:
            row[column] = None
    return row
