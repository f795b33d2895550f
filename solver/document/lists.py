"""Checks that many of a document's lists share."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import pairwise

from solver.document.faults import Fault, Location
from solver.messages import Message, gettext_noop

EMPTY = Message(gettext_noop("This list cannot be empty."))


def ascending(location: Location, values: Sequence[float], start: int | None) -> Iterator[Fault]:
    if not values:
        yield Fault(location, EMPTY)
    elif start is not None and values[0] != start:
        template = gettext_noop("The list must start at %(start)s, not at %(value)s.")
        yield Fault(location, Message(template, start=start, value=values[0]))
    for earlier, later in pairwise(values):
        if later <= earlier:
            template = gettext_noop("The list must ascend, but %(later)s follows %(earlier)s.")
            yield Fault(location, Message(template, earlier=earlier, later=later))
            return


def repeats(keys: Iterable[tuple[int, Hashable]]) -> Iterator[tuple[int, Hashable]]:
    seen = set()
    for index, key in keys:
        if key in seen:
            yield index, key
        seen.add(key)


def unique_names(location: Location, names: Iterable[tuple[int, str]]) -> Iterator[Fault]:
    for index, name in repeats(names):
        template = gettext_noop('The name "%(name)s" is used twice. Choose another.')
        yield Fault((*location, index, "name"), Message(template, name=name))
