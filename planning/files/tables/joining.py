"""Sorts the rows of all tables by ring and segment."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import PurePath

from django.utils.translation import gettext as _

from planning.files.columns.definitions import (
    CLIMATES,
    COMMITTED,
    DESIGNS,
    RING_COLUMNS,
    RINGS,
    SEGMENTS,
    Layout,
)
from planning.files.contents import FileFault
from planning.files.fault_log import Findings, quoted
from planning.files.tables.rows import Row, Table


@dataclass(eq=False)
class RingRows:
    code: str
    first: Row
    segments: dict[str, Row] = field(default_factory=dict)
    shared: dict[str, Row] = field(default_factory=dict)
    """For each column that holds for the whole ring, the first row that fills it."""
    further: dict[tuple[str, str], list[Row]] = field(default_factory=dict)
    """By the title of the layout, and by segment where the rows belong to one."""
    sound: bool = True
    settled: set[Table] = field(default_factory=set)
    """The tables whose settings it has taken."""

    def rows(self, layout: Layout, segment: str = "") -> list[Row]:
        return self.further.get((layout.title, segment), [])


def join(tables: Sequence[Table], findings: Findings) -> list[RingRows]:
    """A ring's segments stand in one file. Its further tables may stand in any."""
    rings: dict[tuple[str, str], RingRows] = {}
    complete = [table for table in tables if _has_columns(table, findings)]
    for table in complete:
        if table.layout is SEGMENTS:
            for code, row in _by_ring(table, findings):
                code = code or PurePath(table.file).stem
                ring = rings.setdefault((table.file, code), RingRows(code, row))
                _add_segment(ring, row, findings)
                _share_settings(ring, table, findings)
    index: dict[tuple[str, str], list[RingRows]] = defaultdict(list)
    for ring in rings.values():
        for code in (ring.code, ""):
            for segment in (*ring.segments, ""):
                index[code, segment].append(ring)
    for table in complete:
        if table.layout is not SEGMENTS and rings:
            _join_further(table, index, findings)
    for ring in rings.values():
        if len(index[ring.code, ""]) > 1:
            remark = _("Ring %(ring)s stands in several files. Each is read as a ring of its own.")
            findings.note(remark % {"ring": ring.code})
    return list(rings.values())


def agree(first: dict[str, Row], row: Row, names: Sequence[str], findings: Findings) -> None:
    """Keeps the first row that fills each of these columns, and refuses another value."""
    for name in names:
        if (value := row.values.get(name)) is None:
            continue
        earlier = first.setdefault(name, row)
        if earlier.values[name] != value:
            cause = _(
                "%(value)s differs from %(other)s (%(place)s). There can be only one: fill it in "
                "once, or the same in every row."
            )
            filled = {
                "value": quoted(value),
                "other": quoted(earlier.values[name]),
                "place": _seen_from(row, earlier),
            }
            findings.refuse(row.fault(cause % filled, name))


def _seen_from(row: Row, other: Row) -> str:
    if row.table is other.table and not row.table.turned:
        return _("row %(row)s") % {"row": other.number}
    return other.fault("").place


def _has_columns(table: Table, findings: Findings) -> bool:
    missing = [name for name in table.layout.required if name not in table.headings]
    findings.refuse(*map(table.lacks, missing))
    return not missing


def _by_ring(table: Table, findings: Findings) -> Iterator[tuple[str, Row]]:
    """An empty ring cell continues the ring above it. The code is empty if no row gives one."""
    named = "ring" if any("ring" in row.values for row in table.rows) else "ring_name"
    any_given = any(named in row.values for row in table.rows)
    code = ""
    for row in table.rows:
        code = row.values.get(named, code)
        if code == "" and any_given:
            findings.refuse(row.fault(_("Fill in the ring: no row above names one."), named))
        elif code is not None:
            yield code, row


def _share(ring: RingRows, row: Row, findings: Findings) -> None:
    agree(ring.shared, row, [column.name for column in RINGS.columns[1:]], findings)


def _share_settings(ring: RingRows, table: Table, findings: Findings) -> None:
    if table.settings and table not in ring.settled:
        ring.settled.add(table)
        for setting in table.settings:
            ring.sound &= None not in setting.values.values()
            _share(ring, setting, findings)


def _add_segment(ring: RingRows, row: Row, findings: Findings) -> None:
    _share(ring, row, findings)
    ring.sound &= None not in row.values.values()
    if "segment" not in row.values:
        # A row with the ring's own cells alone may head its segments.
        if set(row.values) - {"ring", *(column.name for column in RING_COLUMNS)}:
            findings.refuse(row.fault(_("Fill in the segment's name."), "segment"))
            ring.sound = False
    elif (name := row.values["segment"]) in ring.segments:
        cause = _("The segment %(name)s stands twice in this ring: see also %(place)s.")
        filled = {"name": quoted(name), "place": _seen_from(row, ring.segments[name])}
        findings.refuse(row.fault(cause % filled, "segment"))
    elif name is not None:
        ring.segments[name] = row


def _join_further(
    table: Table, index: dict[tuple[str, str], list[RingRows]], findings: Findings
) -> None:
    layout, above = table.layout, ("", "")
    design: str | None = ""
    for code, row in _by_ring(table, findings):
        if "segment" in layout.required and above[0] == code and above[1]:
            row.values.setdefault("segment", above[1])
        segment = row.values.get("segment") or ""
        if layout is DESIGNS:
            if above == (code, segment) and design != "" and "cost" not in row.values:
                row.values.setdefault("design", design)
            design = row.values.get("design", "")
        above = (code, segment)
        empty = [name for name in layout.required if name not in row.values]
        findings.refuse(*(row.fault(_("This cell cannot be empty."), name) for name in empty))
        found = index.get((code, segment), [])
        found = [ring for ring in found if ring.first.table.file == table.file] or found
        if len(found) != 1:
            findings.refuse(_unjoined(row, code, segment, bool(found), (code, "") in index))
            continue
        ring = found[0]
        ring.sound &= not empty and None not in row.values.values()
        _share_settings(ring, table, findings)
        if layout is RINGS:
            _share(ring, row, findings)
        key = (layout.title, "" if layout is CLIMATES or layout is COMMITTED else segment)
        ring.further.setdefault(key, []).append(row)


def _unjoined(row: Row, code: str, segment: str, several: bool, ring_known: bool) -> FileFault:
    if several:
        return row.fault(_("This row fits several rings. Name one, which stands once."), "ring")
    if ring_known:
        cause = _("The table of segments has no segment %(name)s in this ring.")
        return row.fault(cause % {"name": quoted(segment)}, "segment")
    return row.fault(
        _("No table gives segments of ring %(name)s.") % {"name": quoted(code)}, "ring"
    )
