"""Differences in single values, in lists of numbers and in tables."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _
from django_stubs_ext import StrOrPromise

from planning.diffs.change import Change
from planning.diffs.values import Quantity, decimal, whole

Place = tuple[str, ...]
Entry = Mapping[str, Any]

# Beyond these a summary reads better, with the single values behind it.
LONGEST_LIST = 10
MOST_ROWS = 6


def value_changes(
    place: Place, quantities: Mapping[str, Quantity], old: Entry, new: Entry
) -> Iterator[Change]:
    for key, quantity in quantities.items():
        before, after = old.get(key), new.get(key)
        if before == after:
            continue
        if (before is None and not old) or (after is None and not new):
            yield _one_value((*place, str(quantity.label)), quantity, before, after)
            continue
        was, now = quantity.pair(before, after)
        unit = str(quantity.unit)
        if after is None:
            was, unit = f"{was} {unit}".rstrip(), ""
        yield Change((*place, str(quantity.label)), was, now, unit)


def _one_value(place: Place, quantity: Quantity, old: Any, new: Any) -> Change:
    texts = quantity.texts([old, new])
    return Change(place, texts.get(old), texts.get(new), str(quantity.unit))


def list_changes(
    place: Place, quantity: Quantity, old: Sequence[float], new: Sequence[float]
) -> Iterator[Change]:
    """Short lists are written out. Of long ones only what came and went is."""
    if old == new:
        return
    place, unit = (*place, str(quantity.label)), str(quantity.unit)
    texts = quantity.texts([*old, *new])

    def written(values: Sequence[float]) -> str:
        return "; ".join(texts[value] for value in values) or str(quantity.unset)

    def summary(values: Sequence[float]) -> str:
        if len(values) <= LONGEST_LIST:
            return written(values)
        span = {"count": len(values), "first": texts[values[0]], "last": texts[values[-1]]}
        return _("%(count)s values from %(first)s to %(last)s") % span

    def in_full(values: Sequence[float], side: str) -> tuple[Change, ...]:
        sides: dict[str, Any] = {side: written(values)}
        return (Change(place, unit=unit, **sides),) if len(values) > LONGEST_LIST else ()

    gone, come = sorted(set(old) - set(new)), sorted(set(new) - set(old))
    if max(len(old), len(new)) <= LONGEST_LIST or not (old and new and (gone or come)):
        yield Change(place, written(old), written(new), unit if new else "")
        return
    if gone:
        yield Change(place, old=summary(gone), unit=unit, details=in_full(gone, "old"))
    if come:
        yield Change(place, new=summary(come), unit=unit, details=in_full(come, "new"))


@dataclass(frozen=True)
class Table:
    """Rows in which some columns say where a value holds, and one column holds it."""

    label: StrOrPromise
    row_label: StrOrPromise
    """With a placeholder for each of the `keys`."""
    keys: tuple[str, ...]
    column: str
    quantity: Quantity


def table_changes(
    place: Place, table: Table, old: Sequence[Entry], new: Sequence[Entry]
) -> Iterator[Change]:
    if old == new:
        return
    before, after = _cells(table, old), _cells(table, new)
    texts = {
        key: Quantity("", write=decimal if key.endswith("_cm") else whole).texts(
            row[key] for row in (*old, *new)
        )
        for key in table.keys
    }
    changes = []
    for cell in sorted(before.keys() | after.keys()):
        was, now = before.get(cell), after.get(cell)
        if was == now:
            continue
        where = {key: texts[key][value] for key, value in zip(table.keys, cell, strict=False)}
        row = (*place, str(table.row_label) % where)
        if was is None or now is None:
            changes.append(_one_value(row, table.quantity, was, now))
        else:
            changes.append(Change(row, *table.quantity.pair(was, now), str(table.quantity.unit)))
    whole_table = (*place, str(table.label))
    if not changes:
        yield Change(whole_table, _("the same rows"), _("in another order"))
    elif len(changes) > MOST_ROWS:
        yield Change(whole_table, details=tuple(changes))
    else:
        yield from changes


def _cells(table: Table, rows: Sequence[Entry]) -> dict[tuple[float, ...], float]:
    """Two rules may hold for the same years, so a key ends with how often it came before."""
    seen: Counter[tuple[float, ...]] = Counter()
    cells = {}
    for row in rows:
        key = tuple(row[name] for name in table.keys)
        cells[(*key, seen[key])] = row[table.column]
        seen[key] += 1
    return cells
