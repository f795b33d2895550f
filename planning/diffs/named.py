"""Differences in lists of entries that have a name, such as segments and designs."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from planning.diffs.change import Change
from planning.diffs.lists import Entry, Place
from planning.diffs.values import quoted

Compare = Callable[[Place, Entry, Entry], Iterator[Change]]
Pair = tuple[Entry, Entry]
"""An entry before and after. The side on which it does not exist is empty."""


def paired(old: Sequence[Entry], new: Sequence[Entry]) -> list[Pair]:
    """Entries are matched by name, or else by being the same in all but their name."""
    before, after = ({entry["name"]: entry for entry in entries} for entries in (old, new))
    successors = {name: name for name in before if name in after}
    if gone := [name for name in before if name not in after]:
        twins = defaultdict(list)
        for name in reversed(after):
            if name not in before:
                twins[_nameless(after[name])].append(name)
        for name in gone if twins else ():
            if same := twins[_nameless(before[name])]:
                successors[name] = same.pop()
    pairs = [
        (entry, after.pop(successors[name]) if name in successors else {})
        for name, entry in before.items()
    ]
    return [*pairs, *(({}, entry) for entry in after.values())]


def _nameless(entry: Entry) -> str:
    return json.dumps({**entry, "name": ""}, sort_keys=True)


def pair_changes(place: Place, label: str, compare: Compare, pair: Pair) -> Iterator[Change]:
    old, new = pair
    here = (*place, label % (old or new))
    if not (old and new):
        contents = tuple(replace(change, in_passing=True) for change in compare((), old, new))
        yield Change(here, "" if old else None, "" if new else None, details=contents)
    elif old != new:
        yield from compare(here, old, new)


def reordered(pairs: Sequence[Pair], new: Sequence[Entry]) -> bool:
    """What comes last needs no word on its place; what is put in between does."""
    return [after["name"] for _before, after in pairs if after] != [one["name"] for one in new]


def named_changes(
    place: Place,
    label: str,
    order_label: str,
    compare: Compare,
    old: Sequence[Entry],
    new: Sequence[Entry],
) -> Iterator[Change]:
    pairs = paired(old, new)
    for pair in pairs:
        yield from pair_changes(place, label, compare, pair)
    if reordered(pairs, new):
        orders = (", ".join(quoted(entry["name"]) for entry in side) for side in (old, new))
        yield Change((*place, order_label), next(orders), next(orders))
