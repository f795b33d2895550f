"""Counts before anything is validated, since a million faults would take gigabytes to list."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from operator import itemgetter
from typing import Any

from pydantic import TypeAdapter, ValidationError

from solver.document import designs, limits, schema
from solver.document.faults import Fault, Location, cut_short, from_pydantic
from solver.document.values import Height, Name, Part, Year
from solver.messages import Message, gettext_noop

_BATCH = 200
_FEW_ENTRIES = 5_000  # All their faults together take little time and memory.
_VALUES_OF_A_DESIGN = limits.MAX_MECHANISMS * limits.MAX_RELIABILITY_YEARS
_STRING = re.compile(r'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)


@dataclass(frozen=True)
class Counted:
    """A list of the document. In its `path`, * is each entry of a list, and ? each of an object."""

    path: str
    limit: int | None
    entry: Any = None
    """The type of its entries, unless they hold lists of their own."""
    key: tuple[str, ...] = ()
    """In a list without a limit, the fields in which its entries must differ."""

    @cached_property
    def adapter(self) -> TypeAdapter[Any]:
        return TypeAdapter(list[self.entry], config=Part.model_config)  # type: ignore[name-defined]


# A list stands before the lists within it.
LISTS = (
    Counted("grid.years", limits.MAX_HORIZON_YEARS, Year),
    Counted("grid.heights_cm", limits.MAX_HEIGHTS, Height),
    Counted("discount.rates", limits.MAX_BANDS, schema.DiscountBand),
    Counted("discount.investment_rates", limits.MAX_BANDS, schema.DiscountBand),
    Counted("budgets", limits.MAX_RULES, schema.Budget),
    Counted("standards", limits.MAX_RULES),
    Counted("standards.*.segments", limits.MAX_SEGMENTS, Name),
    Counted("mechanisms", limits.MAX_MECHANISMS, designs.Mechanism),
    Counted("committed_works", limits.MAX_RULES, designs.CommittedWorks),
    Counted("segments", limits.MAX_SEGMENTS),
    Counted("segments.*.reliability_years", limits.MAX_RELIABILITY_YEARS, Year),
    Counted("segments.*.reliability_index.?", limits.MAX_RELIABILITY_YEARS, designs.Index),
    Counted("segments.*.designs", limits.MAX_DESIGNS, designs.Design),
    Counted("segments.*.designs.*.builds_on", limits.MAX_DESIGNS),
    Counted("segments.*.designs.*.reliability_index.?", limits.MAX_RELIABILITY_YEARS),
    Counted("segments.*.heights_cm", limits.MAX_HEIGHTS, Height),
    Counted("segments.*.measures", limits.MAX_MEASURES, schema.Measure),
    Counted("segments.*.probability.points", None, schema.ProbabilityPoint, ("year", "height_cm")),
    Counted("segments.*.cost.steps", None, schema.CostStep, ("from_cm", "to_cm")),
)


def too_long(count: int, limit: int) -> Message:
    template = gettext_noop("The list has %(count)s entries, and the limit is %(limit)s.")
    return Message(template, count=count, limit=limit)


def crowded(text: str) -> Message | None:
    """Why JSON text is not even loaded: it would take thirty times its size in memory."""
    indices = min(limits.MAX_DESIGN_VALUES, _VALUES_OF_A_DESIGN * text.count('"reliability_index"'))
    cause = _crowded(text, len(text), indices)
    if cause is None or text.count('"') > 2 * limits.MAX_OBJECTS:
        return cause
    # Marks within names do not count. Taking the names out is slow, so it comes last.
    return _crowded(_STRING.sub("", text), len(text), indices)


def _crowded(marks: str, length: int, indices: int) -> Message | None:
    objects, values = marks.count("{"), marks.count(",") + 1
    nested = objects + marks.count("[")
    # Tables may have any length. Each of their entries has three values and over 32 characters.
    if nested > max(limits.MAX_OBJECTS, length // 32):
        template = gettext_noop(
            "This JSON has %(count)s objects and lists, far more than a ring can have."
        )
        return Message(template, count=nested)
    if values > limits.MAX_LOOSE_VALUES + 3 * objects + indices:
        template = gettext_noop("This JSON has %(count)s values, far more than a ring can have.")
        return Message(template, count=values)
    return None


def excesses(raw: object) -> Iterator[Fault]:
    """Lists with too many entries, and objects with too many fields."""
    refused: set[str] = set()
    seen: set[Location] = set()
    for counted in LISTS:
        if any(counted.path.startswith(f"{path}.") for path in refused):
            continue
        for location, value in _along(raw, counted.path.split(".")):
            if location in seen:
                continue
            seen.add(location)
            if isinstance(value, Mapping):
                yield from _too_wide(location, value)
            elif _is_list(counted, location, value):
                if counted.limit is not None and len(value) > counted.limit:
                    refused.add(counted.path)
                    yield Fault(location, too_long(len(value), counted.limit))
                    continue
                yield from _mostly_repeats(counted, location, value)
                for index, entry in enumerate(value):
                    if isinstance(entry, dict) and len(entry) > limits.MAX_FIELDS:
                        seen.add((*location, index))
                        yield from _too_wide((*location, index), entry)
    for name, value in raw.items() if isinstance(raw, Mapping) else ():
        if isinstance(value, Mapping) and (name,) not in seen:
            yield from _too_wide((name,), value)


def faults_in_long_lists(raw: object) -> Iterator[Fault]:
    """The faults of a large document's entries, a few at a time, so that the caller can stop."""
    lists = [
        (counted, location, value)
        for counted in LISTS
        if counted.entry
        for location, value in _along(raw, counted.path.split("."))
        if _is_list(counted, location, value)
    ]
    if sum(len(entries) for _, _, entries in lists) <= _FEW_ENTRIES:
        return
    for counted, location, entries in lists:
        for start in range(0, len(entries), _BATCH):
            try:
                counted.adapter.validate_python(entries[start : start + _BATCH])
            except ValidationError as error:
                for details in error.errors(include_url=False):
                    fault = from_pydantic(details, schema_fields())
                    index, *within = fault.location
                    yield Fault((*location, start + int(index), *within), fault.message)


@cache
def schema_fields() -> list[str]:
    parts = Part.__subclasses__()
    return sorted({each.alias or name for p in parts for name, each in p.model_fields.items()})


def _too_wide(location: Location, fields: Mapping[Any, Any]) -> Iterator[Fault]:
    if len(fields) > limits.MAX_FIELDS:
        template = gettext_noop("This object has %(count)s fields, far more than belong here.")
        yield Fault(location, Message(template, count=len(fields)))


def _mostly_repeats(
    counted: Counted, location: Location, entries: Sequence[Any]
) -> Iterator[Fault]:
    if not counted.key or len(entries) <= _FEW_ENTRIES:
        return
    try:
        repeats = len(entries) - len(set(map(itemgetter(*counted.key), entries)))
    except (KeyError, TypeError):  # Validation names the faulty entry.
        return
    if repeats > limits.MAX_FAULTS:
        template = gettext_noop("%(count)s entries of this list repeat an earlier one.")
        yield Fault(location, Message(template, count=repeats))


def _is_list(counted: Counted, location: Location, value: object) -> bool:
    return len(location) > counted.path.count(".") and isinstance(value, list | tuple)


def _along(
    value: Any, steps: Sequence[str], location: Location = ()
) -> Iterator[tuple[Location, Any]]:
    """All that lies on a path, its end included. Where the shape is wrong, validation says so."""
    yield location, value
    if not steps:
        return
    step, *rest = steps
    if step == "*" and isinstance(value, list | tuple):
        for index, entry in enumerate(value):
            yield from _along(entry, rest, (*location, index))
    elif step == "?" and isinstance(value, Mapping) and len(value) <= limits.MAX_FIELDS:
        for name, entry in value.items():
            yield from _along(entry, rest, (*location, cut_short(str(name))))
    elif isinstance(value, Mapping) and step in value:
        yield from _along(value[step], rest, (*location, step))
