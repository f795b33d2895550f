"""Laying a file's outlooks over a ring's. Outlooks match by name, and none is removed."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.utils.translation import gettext as _

from planning.diffs import Change
from planning.diffs.lists import value_changes
from planning.diffs.values import Quantity
from planning.diffs.vocabulary import quantity
from planning.files.contents import ClimateOutlookData, RingData
from planning.models import ClimateOutlook, DikeRing, EconomicOutlook, Segment, SegmentClimate
from planning.models.audited import Audited
from planning.operations.importing.rings import ring_place, segment_place
from planning.operations.importing.rows import Rows, same

ECONOMY = {"growth": quantity("damage_growth")}
CLIMATE = {name: quantity(name) for name in ("damage_factor", "extra_growth")}
SEGMENT_CLIMATE = {name: quantity(name) for name in SegmentClimate.PARAMETERS}


def merge_outlooks(
    ring: DikeRing, data: RingData, segments: Mapping[str, Segment], rows: Rows
) -> tuple[list[Change], list[str]]:
    """Gives the changes, and a sentence on the outlooks that stay although the file lacks them."""
    climates = {one.name: one for one in ring.climate_outlooks.all()} if ring.pk else {}
    economies = {one.name: one for one in ring.economic_outlooks.all()} if ring.pk else {}
    changes: list[Change] = []
    for given in data.climate_outlooks:
        climate = climates.pop(given.name, None) or ClimateOutlook(ring=ring)
        place = (ring_place(data), _("climate outlook %(name)s") % {"name": given.name})
        found = [
            *_put(climate, given, CLIMATE, place, rows, name=given.name),
            *_segment_changes(climate, given, segments, place, rows),
        ]
        changes += found if climate.pk else [Change(place[1:], new="")]
    for economic in data.economic_outlooks:
        economy = economies.pop(economic.name, None) or EconomicOutlook(ring=ring)
        place = (ring_place(data), _("economic outlook %(name)s") % {"name": economic.name})
        found = _put(economy, economic, ECONOMY, place, rows, name=economic.name)
        changes += found if economy.pk else [Change(place[1:], new="")]
    sentence = _("Kept as stored, since the file lacks them: the outlooks %(names)s.")
    others = [*climates, *economies]
    return changes, [sentence % {"names": ", ".join(others)}] if others else []


def _segment_changes(
    climate: ClimateOutlook,
    given: ClimateOutlookData,
    segments: Mapping[str, Segment],
    place: tuple[str, ...],
    rows: Rows,
) -> Iterator[Change]:
    stored = {row.segment_id: row for row in climate.segments.all()} if climate.pk else {}
    for values in given.segments:
        segment = segments[values.segment]
        here = (*place, segment_place(segment.name))
        row = stored.pop(segment.pk, None) or SegmentClimate(outlook=climate)
        row.segment = segment
        changes = _put(row, values, SEGMENT_CLIMATE, here, rows)
        yield from changes if row.pk else [Change(here[1:], new="")]
    for segment in segments.values() if stored else ():
        if segment.pk in stored:
            rows.removed.append(stored[segment.pk])
            yield Change((*place[1:], segment_place(segment.name)), old="")


def _put(
    row: Audited,
    given: object,
    quantities: Mapping[str, Quantity],
    place: tuple[str, ...],
    rows: Rows,
    **more: Any,
) -> list[Change]:
    """`place` starts with the ring, which a fault names and a change does not."""
    old = {name: getattr(row, name) for name in quantities}
    new = {name: getattr(given, name) for name in quantities}
    rows.put(row, new | more, ", ".join(place))
    differing = {name: one for name, one in quantities.items() if not same(old[name], new[name])}
    return list(value_changes(place[1:], differing, old, new)) if row.pk else []
