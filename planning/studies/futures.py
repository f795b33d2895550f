"""The choices that make up a future, and the document that they give on top of a version's."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

import solver
from planning.models import (
    ClimateOutlook,
    DiscountSchedule,
    ScenarioVersion,
    Segment,
    SegmentClimate,
)
from planning.operations.documents import checked, document_of, rates_as
from planning.operations.documents.heights import high_enough
from planning.studies.kind import Json
from planning.studies.parameters import PARAMETERS, Setting, parameter_of

# From the fields of a climate outlook to those of a probability curve in the document.
CURVE_KEYS = dict(
    zip(SegmentClimate.PARAMETERS, ("initial", "alpha", "rise_cm_per_year"), strict=True)
)


@dataclass
class Draft:
    """A document in the making, whose damage growth is kept apart by its two causes."""

    content: Json
    economic_growth: float
    climate_growth: float


Step = Callable[[Draft], None]


@dataclass(frozen=True)
class Futures:
    """An outlook takes the place of the version's own, which is read from the history."""

    version: ScenarioVersion

    def document(self, name: str, steps: list[Step]) -> solver.Document:
        """Raises ValidationError if the solver would refuse it."""
        content: Json = self._document.to_json() | {"name": name}
        extra = self._own_climate.extra_growth if self._counts("damage_growth") else 0.0
        draft = Draft(content, content["damage"]["growth"] - extra, extra)
        for step in steps:
            step(draft)
        content["damage"]["growth"] = draft.economic_growth + draft.climate_growth
        return checked(content)

    def climate(self, outlook: ClimateOutlook) -> Step:
        rows = list(outlook.segments.all())

        def apply(draft: Draft) -> None:
            own_factor = self._own_climate.damage_factor if self._counts("damage_initial") else 1
            draft.content["damage"]["initial"] *= outlook.damage_factor / own_factor
            draft.climate_growth = outlook.extra_growth
            curves = {
                segment["name"]: segment["probability"]
                for segment in draft.content["segments"]
                if segment.get("probability", {}).get("kind") == "exponential"
            }
            sources = [(row, self._segments.get(row.segment_id)) for row in self._own_rows]
            for row, source in [*sources, *((row, row) for row in rows)]:
                segment = self._segments.get(row.segment_id)
                if segment and segment.name in curves:
                    curves[segment.name] |= {
                        key: getattr(source, field)
                        for field, key in CURVE_KEYS.items()
                        if None not in (getattr(row, field), getattr(source, field))
                        and (source is row or not self._overridden(field, segment))
                    }

        return apply

    @cached_property
    def _document(self) -> solver.Document:
        return document_of(self.version)

    def _as_saved(self, model: Any) -> Any:
        return model.history.as_of(self.version.created_at)

    @cached_property
    def _own_climate(self) -> ClimateOutlook:
        """Without one, a blank outlook, which changes nothing."""
        chosen = self.version.choices["climate_outlook"]
        found = chosen and self._as_saved(ClimateOutlook).filter(id=chosen["id"]).first()
        return found or ClimateOutlook()

    @cached_property
    def _own_rows(self) -> list[SegmentClimate]:
        pk = self._own_climate.pk
        return list(self._as_saved(SegmentClimate).filter(outlook_id=pk)) if pk else []

    @cached_property
    def _segments(self) -> dict[int, Segment]:
        rows = self._as_saved(Segment).filter(ring_id=self.version.scenario.ring_id)
        return {segment.pk: segment for segment in rows}

    def _counts(self, parameter: str) -> bool:
        """Whether the version's own outlook reached the document, or an override hid it."""
        return not self._overridden(parameter)

    def _overridden(self, parameter: str, segment: Segment | None = None) -> bool:
        return any(
            override["parameter"] == parameter
            and (not override["segment"] or (segment and override["segment"]["id"] == segment.pk))
            for override in self.version.choices["overrides"]
        )


def unchanged(_draft: Draft) -> None:
    """The step of what stays as the version has it."""


def rise_times(factor: float) -> Step:
    return lambda draft: PARAMETERS["rise"].apply(draft.content, factor)


@dataclass(frozen=True)
class Varying:
    """A step that reaches the designs. They are too many to store with each future."""

    settings: tuple[Setting, ...]

    def __call__(self, draft: Draft) -> None:
        _apply(self.settings, draft.content)


def varying(*keys: str) -> Callable[[float], Step]:
    return lambda value: Varying(tuple(Setting(key, value) for key in keys))


def _apply(settings: Iterable[Setting], content: Json) -> None:
    for one in settings:
        parameter_of(one.parameter).apply(content, one.value)


def frozen(document: solver.Document, steps: Sequence[Step]) -> Json:
    """A future to store: its document without designs, and how they differ from the version's."""
    content = document.to_json()
    if not any(segment.designs for segment in document.segments):
        return {"document": content}
    for segment in content["segments"]:
        segment.pop("designs", None)
    changes = [asdict(one) for step in steps if isinstance(step, Varying) for one in step.settings]
    return {"document": content, "design_changes": changes}


def thawed(future: Json, own: solver.Document) -> solver.Document:
    """The way back of `frozen`. `own` is the version's document."""
    content = future["document"]
    if "design_changes" in future:
        source = own.to_json()
        _apply((Setting(**one) for one in future["design_changes"]), source)
        pairs = zip(content["segments"], source["segments"], strict=True)
        content = content | {"segments": [a | {"designs": b.get("designs")} for a, b in pairs]}
    return solver.parse_document(content)


def growth_of(rate: float) -> Step:
    def apply(draft: Draft) -> None:
        draft.economic_growth = rate

    return apply


def growth_times(factor: float) -> Step:
    return lambda draft: growth_of(draft.economic_growth * factor)(draft)


def discounted_by(schedule: DiscountSchedule) -> Step:
    """Separate rates for investment stay, as they do when a scenario changes its schedule."""

    def apply(draft: Draft) -> None:
        discount = draft.content["discount"]
        discount["rates"] = rates_as(schedule, discount["compounding"])

    return apply


def with_room_to_grow(documents: list[solver.Document]) -> list[solver.Document]:
    """The default heights were fitted to one future, so they are extended to suit them all."""
    grid = high_enough(documents[0], documents).grid
    return [document.model_copy(update={"grid": grid}) for document in documents]
