"""Who had a hand in a version, and so may not approve it.

Content decides, not time: a value is its setter's until an approved plan has held it, by whatever
way it reached the version. What a version holds is read from its document. The history only says
who set it: see `replay`.
"""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from planning.models import Review, ScenarioVersion
from planning.operations.reviews.design_facts import DesignFacts
from planning.operations.reviews.facts import Fact, Owner, Place
from planning.operations.reviews.past_edits import PastEdit, past_edits
from planning.operations.reviews.replay import Replay


@dataclass(frozen=True)
class NewValue:
    """A value of a version that no approved plan has held."""

    path: str
    """In the document, through lists: `segments.cost.fixed`."""
    within: tuple[tuple[str, str], ...]
    """The path and name of each entry around it, such as a segment and then a measure."""
    value: Any
    """None if it was removed. A removed entry is one whose `name` was removed."""
    setters: dict[int | None, datetime]
    """When each user set it, or a part of it, by id. None stands for a command."""


def contributors(version: ScenarioVersion) -> set[int]:
    """The ids of whoever saved the version, and of all who set one of its new values."""
    setters = {user for value in new_values(version) for user in value.setters if user is not None}
    return setters | {version.author_id}


def new_values(version: ScenarioVersion, before: datetime | None = None) -> list[NewValue]:
    """In the document's order, with removals last. `before` leaves out later approvals."""
    reviews = Review.objects.filter(ring=version.scenario.ring_id).exclude(approved_at=None)
    if before:
        reviews = reviews.filter(approved_at__lt=before)
    approved = frozenset(reviews.values_list("version", flat=True))
    # One page asks several times, and only another approval can change the answer.
    known: dict[frozenset[int], list[NewValue]] = vars(version).setdefault("_new_values", {})
    if approved not in known:
        known[approved] = [] if version.pk in approved else _find(version, approved)
    return known[approved]


def _find(version: ScenarioVersion, approved: frozenset[int]) -> list[NewValue]:
    ring_id = version.scenario.ring_id
    saved = ScenarioVersion.objects.filter(pk__in=[version.pk, *approved]).defer("choices")
    versions = list(saved.order_by("created_at"))
    replay, contents = Replay(_line(version)), {}
    history = list(past_edits(ring_id, versions[-1].created_at))
    designs = DesignFacts(history, versions)
    edits = (PastEdit(one.model, designs.in_data(one.row)) for one in history)
    edit = next(edits, None)
    for one in versions:
        while edit and edit.at <= one.created_at:
            replay.apply(edit)
            edit = next(edits, None)
        contents[one.pk] = replay.content(one, designs.in_data(one.packed))
        if one.pk == version.pk:
            own = contents.pop(one.pk)
            hands = {fact: dict(by) for fact, by in replay.hands.items() if own.holds(fact)}
            names = dict(replay.last_names)

    def is_new(fact: Fact) -> bool:
        return not any(content.holds(fact) for content in reversed(contents.values()))

    setters: dict[Place, dict[int | None, datetime]] = {place: {} for place in own.values}
    for fact in filter(is_new, hands):
        for (user, origin), at in hands[fact].items():
            if origin == fact or is_new(origin):
                found = setters.setdefault(fact.place, {})
                found[user] = max(at, found.get(user, at))
    return [
        NewValue(place.path, _within(place, names), own.values.get(place), found)
        for place, found in setters.items()
        if found
    ]


def _within(place: Place, names: dict[Owner, str]) -> tuple[tuple[str, str], ...]:
    owner = place.owner
    return tuple((path, names.get(owner[: at + 1], "")) for at, (path, _) in enumerate(owner))


def _line(version: ScenarioVersion) -> dict[int, datetime]:
    """The version's scenario and those that it was branched from, each up to its branch."""
    saved = ScenarioVersion.objects.filter(scenario__ring=version.scenario.ring_id)
    rows = {row[0]: row[1:] for row in saved.values_list("pk", "parent", "scenario", "created_at")}
    line: dict[int, datetime] = {}
    pk: int | None = version.pk
    while pk and pk in rows:
        pk, scenario, at = rows.pop(pk)
        line.setdefault(scenario, at)
    return line
