"""One page of the audit trail. It is found by id: counting or skipping a million rows is slow."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import timedelta
from itertools import islice
from operator import attrgetter

from django.http import HttpRequest

from planning.models import Change, Source
from planning.models.change import ChangeQuerySet
from planning.views.paging import PAGE_SIZE

# An import's lines of one kind share a row, where there are more than these.
FEW = 10
MOST_LINES = 20 * PAGE_SIZE
_SHARED = attrgetter("source", "user_id", "reason", "ring_id", "kind", "action")

Row = list[Change]
"""One line, or many of one import, the latest first."""


@dataclass(frozen=True)
class Window:
    rows: list[Row]
    newer_than: int | None
    older_than: int | None

    @property
    def changes(self) -> list[Change]:
        return [line for row in self.rows for line in row]


def window_of(request: HttpRequest, changes: ChangeQuerySet, *, fold: bool) -> Window:
    before, after = (_cursor(request.GET.get(name, "")) for name in ("before", "after"))
    if after:
        rows, more = _page(_lines(changes, after, rising=True), fold)
        if more:
            rows = [row[::-1] for row in reversed(rows)]
            return Window(rows, rows[0][0].pk, rows[-1][-1].pk)
    rows, more = _page(_lines(changes, before, rising=False), fold)
    return Window(rows, before and before - 1, rows[-1][-1].pk if more else None)


def _cursor(text: str) -> int | None:
    return int(text) if text.isdecimal() and len(text) < 18 else None


def _lines(changes: ChangeQuerySet, beyond: int | None, *, rising: bool) -> Iterator[Change]:
    """Fetched a page at a time, and enough more to tell whether another follows."""
    order, lookup = ("pk", "pk__gt") if rising else ("-pk", "pk__lt")
    while True:
        rest = changes.filter(**{lookup: beyond}) if beyond else changes
        found = list(rest.order_by(order)[: PAGE_SIZE + 2])
        yield from found
        if len(found) < PAGE_SIZE + 2:
            return
        beyond = found[-1].pk


def _page(lines: Iterator[Change], fold: bool) -> tuple[list[Row], bool]:
    """Its rows, and whether more lines follow."""
    rows: list[Row] = []
    for alike in _groups(islice(lines, MOST_LINES), fold):
        rows += [alike] if len(alike) > FEW else [[line] for line in alike]
        if len(rows) > PAGE_SIZE:
            return rows[:PAGE_SIZE], True
    return rows, next(lines, None) is not None


def _groups(lines: Iterator[Change], fold: bool) -> Iterator[Row]:
    group: Row = []
    for line in lines:
        if group and not (fold and _of_one_import(group[-1], line)):
            yield group
            group = []
        group.append(line)
    if group:
        yield group


def _of_one_import(one: Change, other: Change) -> bool:
    alike = _SHARED(one) == _SHARED(other) and abs(one.at - other.at) < timedelta(minutes=1)
    return alike and one.source == Source.IMPORT
