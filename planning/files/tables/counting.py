"""Counts a table's rows before their values are read, which takes a hundred times as long.

Cells are compared as they are written, so a count here is never too high. What it misses, such as
rows spread over several sheets, is refused when the ring's document is checked.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

import solver
from planning import formatting
from planning.files import limits
from planning.files.cells.values import Cell, shown
from planning.files.columns import definitions
from planning.files.columns.headings import Heading
from planning.files.contents import FileError
from planning.files.fault_log import Findings
from planning.files.tables.rows import Table

Body = list[tuple[int, list[Cell]]]
Key = tuple[str, ...]

# Under a ring's own cells this says what an empty cell says: the same as above.
DITTO = re.compile(r"[\"“”„″〃]{1,2}|''|,,|idem|ditto|dito", re.IGNORECASE)


@dataclass(frozen=True)
class Counted:
    """How many things a kind of table may list for one ring, or for one segment."""

    most: int | None
    cause: str = ""
    key: Key = ()
    """The columns that tell two of them apart. Without any, each row is one."""
    per_segment: bool = False


_OUTLOOKS = gettext_noop("This ring has %(count)s outlooks of one kind, and the limit is %(most)s.")
_ROWS = gettext_noop("This table has %(count)s rows for one ring, and the limit is %(most)s.")
COUNTED = {
    definitions.SEGMENTS.title: Counted(
        solver.MAX_SEGMENTS,
        gettext_noop("This ring has %(count)s segments, and the limit is %(most)s."),
        ("segment",),
    ),
    definitions.MEASURES.title: Counted(
        solver.MAX_MEASURES,
        gettext_noop("This segment has %(count)s measures, and the limit is %(most)s."),
        ("measure",),
        per_segment=True,
    ),
    definitions.POINTS.title: Counted(None, key=("year", "height_cm"), per_segment=True),
    definitions.STEPS.title: Counted(None, key=("from_cm", "to_cm"), per_segment=True),
    definitions.BANDS.title: Counted(limits.MAX_BAND_ROWS, _ROWS),
    definitions.STANDARDS.title: Counted(limits.MAX_RULE_ROWS, _ROWS),
    definitions.BUDGETS.title: Counted(limits.MAX_RULE_ROWS, _ROWS),
    definitions.MECHANISMS.title: Counted(limits.MAX_RULE_ROWS, _ROWS),
    definitions.COMMITTED.title: Counted(limits.MAX_RULE_ROWS, _ROWS),
    definitions.CLIMATES.title: Counted(limits.MAX_OUTLOOKS, _OUTLOOKS, ("climate_outlook",)),
    definitions.ECONOMIES.title: Counted(limits.MAX_OUTLOOKS, _OUTLOOKS, ("economic_outlook",)),
}


def check_counts(
    table: Table, headings: dict[int, Heading], body: Body, findings: Findings
) -> None:
    """Ends all reading with a `FileError` if the table holds too much of anything."""
    if causes := list(_excesses(table, headings, body, findings)):
        findings.refuse(*(table.fault(cause, row) for row, cause in causes))
        raise FileError(findings.faults)


def _excesses(
    table: Table, headings: dict[int, Heading], body: Body, findings: Findings
) -> Iterator[tuple[int | None, str]]:
    places = {heading.column.name: index for index, heading in headings.items()}

    def column(name: str) -> list[str]:
        if (at := places.get(name)) is None:
            return [""] * len(body)
        return [shown(cells[at]) if at < len(cells) else "" for _number, cells in body]

    rings = column("ring")
    rings = _filled_down(rings if any(rings) else column("ring_name"))
    ring_count = len(set(rings) - {""}) or 1
    if table.layout is definitions.SEGMENTS:
        ring_count = findings.ring_count = findings.ring_count + ring_count
    if ring_count > limits.MAX_RINGS:
        cause = _("With this table there are %(count)s rings, and the limit is %(most)s at a time.")
        yield None, _filled(cause, ring_count, limits.MAX_RINGS)
        return
    for name in (each.column.name for each in headings.values() if each.column.many):
        yield from _long_lists(column(name), body)
    if not (counted := COUNTED.get(table.layout.title)):
        return
    segments = _filled_down(column("segment")) if counted.per_segment else [""] * len(body)
    owners = list(zip(rings, segments, strict=True))
    keys = zip(*map(column, counted.key), strict=True) if counted.key else _each_row(body)
    given = [(owner, key) for owner, key in zip(owners, keys, strict=True) if all(key)]
    distinct = dict.fromkeys(given)
    if counted.most is not None:
        first_rows = {owner: row[0] for owner, row in zip(owners[::-1], body[::-1], strict=True)}
        for owner, count in Counter(owner for owner, _key in distinct).items():
            if count > counted.most:
                yield first_rows[owner], _filled(_(counted.cause), count, counted.most)
    if counted.most is None:
        yield from _long_axes(counted.key, distinct)
    # A climate outlook has a row for each segment.
    repeats = 0 if table.layout is definitions.CLIMATES else len(given) - len(distinct)
    if repeats > limits.MAX_FAULTS:
        cause = _("%(count)s rows of this table repeat an earlier one.")
        yield None, cause % {"count": formatting.number(repeats)}


def _long_lists(texts: list[str], body: Body) -> Iterator[tuple[int, str]]:
    for text, (number, _cells) in zip(texts, body, strict=True):
        if len(text) > limits.MAX_LISTED and (count := _numbers_in(text)) > limits.MAX_LISTED:
            cause = _("A cell in this row lists %(count)s numbers, and the limit is %(most)s.")
            yield number, _filled(cause, count, limits.MAX_LISTED)
            return


def _numbers_in(text: str) -> int:
    parts = re.findall(r"[^\s;|]+", text)
    return len(parts) if len(parts) > 1 else text.count(",") + 1


def _long_axes(
    columns: Key, entries: Iterable[tuple[Key, Key]]
) -> Iterator[tuple[int | None, str]]:
    for at, name in enumerate(columns):
        values = Counter(owner for owner, _value in {(owner, key[at]) for owner, key in entries})
        if (count := max(values.values(), default=0)) > limits.MAX_AXIS:
            cause = _(
                "One segment has %(count)s different values of %(column)s, and the limit is "
                "%(most)s."
            )
            yield None, _filled(cause, count, limits.MAX_AXIS, column=name)


def _each_row(body: Body) -> Iterator[Key]:
    return ((str(position),) for position in range(len(body)))


def _filled_down(texts: list[str]) -> list[str]:
    above = ""
    return [above := text if text and not DITTO.fullmatch(text) else above for text in texts]


def _filled(cause: str, count: int, most: int, **more: str) -> str:
    return cause % {**more, "count": formatting.number(count), "most": formatting.number(most)}
