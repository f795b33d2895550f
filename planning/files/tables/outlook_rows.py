"""The climate and economic outlooks of a ring, from their rows."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from planning.files.columns.definitions import CLIMATES, ECONOMIES
from planning.files.contents import ClimateOutlookData, EconomicOutlookData, SegmentClimateData
from planning.files.fault_log import Findings
from planning.files.tables.joining import RingRows, agree
from planning.files.tables.rows import Row

# In the order of the fields of SegmentClimateData.
CHANGES = ("probability", "alpha", "rise_cm_per_year")


def climate_outlooks(ring: RingRows, findings: Findings) -> tuple[ClimateOutlookData, ...]:
    outlooks = []
    for name, rows in _grouped(ring.rows(CLIMATES), "climate_outlook").items():
        shared: dict[str, Row] = {}
        for row in rows:
            agree(shared, row, ("damage_factor", "extra_growth"), findings)
            if "segment" not in row.values and any(each in row.values for each in CHANGES):
                findings.refuse(row.fault(_("Fill in the segment's name."), "segment"))
        segments = tuple(
            SegmentClimateData(segment, *map(row.values.get, CHANGES))
            for segment, row in _once(rows, "segment", findings).items()
        )
        own = {column: row.values[column] for column, row in shared.items()}
        outlooks.append(ClimateOutlookData(name, segments, **own))
    return tuple(outlooks)


def economic_outlooks(ring: RingRows, findings: Findings) -> tuple[EconomicOutlookData, ...]:
    rows = _once(ring.rows(ECONOMIES), "economic_outlook", findings)
    return tuple(
        EconomicOutlookData(name, row.values["growth"])
        for name, row in rows.items()
        if "growth" in row.values
    )


def _grouped(rows: Iterable[Row], column: str) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = {}
    for row in rows:
        if name := row.values.get(column):
            groups.setdefault(name, []).append(row)
    return groups


def _once(rows: Iterable[Row], column: str, findings: Findings) -> dict[str, Row]:
    groups = _grouped(rows, column)
    for first, *others in groups.values():
        cause = _("This repeats row %(row)s. Remove one.") % {"row": first.number}
        findings.refuse(*(row.fault(cause, column) for row in others))
    return {name: group[0] for name, group in groups.items()}
