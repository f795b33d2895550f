"""Who set the values of a plan that no approved plan has held, in the reviewer's words."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Any

from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from planning.diffs import documents, vocabulary
from planning.diffs.lists import LONGEST_LIST, MOST_ROWS, Table, table_changes
from planning.diffs.values import Quantity, whole
from planning.models import Review, Segment, User
from planning.operations.reviews.contributors import NewValue, new_values
from planning.parameters import PARAMETERS
from planning.presentation.design_values import WRITERS

# A first plan of a large ring has thousands of values. The API lists them all.
MOST_SHOWN = 200
FEW = 10
# At 0 these say nothing of a ring without heights.
PER_CM = ("damage.per_cm", "segments.upkeep_per_cm")
TABLES = {
    "discount.rates": documents.RATES,
    "discount.investment_rates": documents.INVESTMENT_RATES,
    "standards": documents.STANDARDS,
    "budgets": documents.BUDGETS,
    "segments.probability.points": documents.POINTS,
    "segments.cost.steps": documents.STEPS,
}
_NAMES = {each.place: each.name for each in PARAMETERS.values()}
_QUANTITIES = {
    "name": vocabulary.RING["name"],
    "grid.years": vocabulary.PERIOD_STARTS,
    "grid.heights_cm": vocabulary.GRID_HEIGHTS,
    "segments.trajectory": Quantity(Segment._meta.get_field("trajectory").verbose_name, "", whole),
    "segments.position": Quantity(Segment._meta.get_field("position").verbose_name, "", whole),
}


@dataclass(frozen=True)
class Line:
    subject: str
    value: str
    at: datetime


@dataclass(frozen=True)
class Setter:
    """`username` is None for a command that named no user."""

    username: str | None
    count: int
    lines: list[Line]

    @property
    def left_out(self) -> int:
        return self.count - len(self.lines)

    @property
    def is_short(self) -> bool:
        return self.count <= FEW


@dataclass(frozen=True)
class Authorship:
    """Of a review that has ended: as it was when the review was decided."""

    review: Review

    @cached_property
    def values(self) -> list[NewValue]:
        review = self.review
        if review.is_open:
            values = new_values(review.version)
        else:
            ended = review.approved_at or review.decisions.latest("pk").created_at
            values = new_values(review.version, before=ended)
        if any("probability" in entry for entry in review.version.packed["segments"]):
            return values
        return [one for one in values if one.value or one.path not in PER_CM]

    @cached_property
    def usernames(self) -> dict[int | None, str]:
        ids = {user for value in self.values for user in value.setters if user}
        return dict(User.objects.filter(pk__in=ids).values_list("pk", "username"))

    @cached_property
    def setters(self) -> list[Setter]:
        """Fewest values first, so that one edited number is not lost behind an import."""
        counts = Counter(user for value in self.values for user in value.setters)
        return [
            Setter(self.usernames.get(user), counts[user], self._lines(user))
            for user in sorted(counts, key=counts.__getitem__)
        ]

    def _lines(self, user: int | None) -> list[Line]:
        own = [value for value in self.values if user in value.setters]
        latest = sorted(own, key=lambda value: value.setters[user], reverse=True)[:MOST_SHOWN]
        shown = set(map(id, latest))
        return [Line(*_in_words(value), value.setters[user]) for value in own if id(value) in shown]


def _in_words(new: NewValue) -> tuple[str, str]:
    entries = {"segments": _("segment %(name)s"), "segments.measures": _("measure %(name)s")}
    place = [entries.get(path, "%(name)s") % {"name": name} for path, name in new.within]
    if new.within and new.path == f"{new.within[-1][0]}.name":
        text = _("removed") if new.value is None else _("added or renamed")
    elif table := TABLES.get(new.path):
        place.append(str(table.label))
        text = _table_text(table, new.value or [])
    elif (name := _NAMES.get(new.path, "")) in WRITERS:
        place.append(str(PARAMETERS[name].label))
        text = WRITERS[name](new.value) if new.value else str(PARAMETERS[name].unset)
    else:
        quantity = _quantity(new.path)
        place.append(str(quantity.label))
        text = _text(quantity, new)
    return str(capfirst(", ".join(place))), text


def _quantity(path: str) -> Quantity:
    if path in _NAMES:
        return vocabulary.quantity(_NAMES[path])
    return _QUANTITIES.get(path) or Quantity(path, write=whole)


def _text(quantity: Quantity, new: NewValue) -> str:
    if new.value is None:
        return str(quantity.unset)
    values = new.value if isinstance(new.value, list) else [new.value]
    if any(isinstance(value, dict | list) for value in values):
        return _rows(len(values))
    texts = quantity.texts(values)
    written = "; ".join(texts[value] for value in values)
    if len(values) > LONGEST_LIST:
        span = {"count": len(values), "first": texts[values[0]], "last": texts[values[-1]]}
        written = _("%(count)s values from %(first)s to %(last)s") % span
    return f"{written} {quantity.unit}".strip()


def _table_text(table: Table, rows: list[dict[str, Any]]) -> str:
    if len(rows) > MOST_ROWS:
        return _rows(len(rows))
    changes = table_changes((), table, [], rows)
    return "; ".join(f"{one.subject}: {one.new} {one.unit}".strip() for one in changes) or _("none")


def _rows(count: int) -> str:
    return ngettext("%(count)s row", "%(count)s rows", count) % {"count": count}
