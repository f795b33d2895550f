"""The user's own word on what a heading means, which goes before the reader's."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

BRACKETS = re.compile(r"[\[({]([^\])}]*)[\])}]")


@dataclass(frozen=True)
class ColumnChoice:
    heading: str
    column: str | None
    """None has the column passed over."""
    unit: str = ""
    """Empty for the unit that the file gives."""
    table: str = ""
    """The title of a layout. Empty for each that has the column."""
    remembered: bool = False
    """The team made it for an earlier file."""
    keep: bool = False
    """The team is to remember it."""
    insists: bool = False
    """The heading was typed, so it is a fault if no table has it."""

    @property
    def key(self) -> tuple[str, str]:
        return self.table, folded(self.heading)

    def is_for(self, text: str) -> bool:
        """Whether it was made for this very heading, with the same unit or none."""
        return folded(text) == folded(self.heading)


@dataclass(frozen=True)
class _Index:
    whole: dict[tuple[str, str], ColumnChoice]
    bare: dict[tuple[str, str], ColumnChoice]


_in_force: ContextVar[_Index | None] = ContextVar("column_choices", default=None)


@contextmanager
def in_force(choices: Iterable[ColumnChoice]) -> Iterator[None]:
    """Headings are looked at in each step of reading, from the guess of a separator onwards.

    So the choices hold for a whole reading, as its language does. Of two, the later counts.
    """
    whole = {choice.key: choice for choice in choices}
    bare = {(each.table, _bare(each.heading)): each for each in whole.values()}
    token = _in_force.set(_Index(whole, bare) if whole else None)
    try:
        yield
    finally:
        _in_force.reset(token)


def choice_for(text: str, table: str) -> ColumnChoice | None:
    """A choice for Kosten also holds for Kosten [k€], where a row of units adds the brackets."""
    if not (index := _in_force.get()):
        return None
    keys = ((scope, name) for name in (folded(text), _bare(text)) for scope in (table, ""))
    found = [index.whole[key] for key in keys if key in index.whole]
    return min(found, key=lambda choice: choice.remembered, default=None)


def foreseen_column(text: str, table: str) -> str | None:
    """The column chosen for this heading with a unit, which may yet follow in the next row."""
    if not (index := _in_force.get()):
        return None
    choice = index.bare.get((table, folded(text))) or index.bare.get(("", folded(text)))
    return choice.column if choice else None


def passed_over(text: str, table: str) -> bool:
    choice = choice_for(text, table)
    return choice is not None and choice.column is None


def folded(heading: str) -> str:
    """Case and spacing do not count. Signs do, since they may be a unit."""
    return " ".join(heading.casefold().split())


def _bare(heading: str) -> str:
    return folded(BRACKETS.sub(" ", heading))
