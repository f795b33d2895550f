"""Going through a ring's history, and noting who set which value.

You set a value when you write it into the ring, or when a scenario of the version's line gets it
from a cell that you wrote or by an edit that you made. In any other scenario you set it only if
you brought it in: those who try the same figures beside a plan have no hand in that plan.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Mapping
from datetime import datetime
from typing import Any, NamedTuple

from planning.models import DikeRing, ScenarioVersion, Segment
from planning.operations.reviews.facts import (
    HEIGHTS,
    NOTHING,
    REFERENCE,
    RING,
    Atoms,
    Content,
    Fact,
    Gone,
    Item,
    Owner,
    Place,
    atoms_of,
    content_of,
    name_place,
    news,
)
from planning.operations.reviews.layers import ADJUSTED, FITTED, Drawn, Holder, Layers
from planning.operations.reviews.past_edits import PARTS, PastEdit, Stamp, paths_of


class Hand(NamedTuple):
    user_id: int | None
    origin: Fact
    """What they set: the fact itself, or one that it was computed or copied from."""


class Replay:
    def __init__(self, line: Mapping[int, datetime]) -> None:
        """`line` has the scenarios that a version descends from, each up to a moment."""
        self.line = line
        self.hands: dict[Fact, dict[Hand, datetime]] = defaultdict(dict)
        self.last_names: dict[Owner, str] = {}
        self._ring: dict[Place, Any] = {}
        self._owners: dict[Holder, Owner] = {}
        self._names: dict[tuple[Owner, str, str], Owner] = {}
        self._layers = Layers(self._ring, self._owners, self._names)
        self._paths = {model: paths_of(model) for model in PARTS} | {DikeRing: paths_of(DikeRing)}
        self._defaults = {
            path: atoms_of(model._meta.get_field(column).get_default())  # type: ignore[union-attr]
            for model in PARTS
            for column, path in self._paths[model].items()
        }
        # Where a scenario differs from the ring, and how many scenarios have each such fact.
        self._laid_over: dict[tuple[int, Place], Atoms] = {}
        self._in_use: Counter[Fact] = Counter()
        # By path and atom, then by user: the entries that have it, or had it when they went.
        self._to_copy: dict[Hashable, dict[int | None, dict[Owner, tuple[Hand, datetime]]]]
        self._to_copy = defaultdict(lambda: defaultdict(dict))

    def apply(self, edit: PastEdit) -> None:
        if edit.model in self._paths:
            self._edit_ring(edit)
        else:
            self._follow(self._layers.apply(edit), edit)

    def content(self, version: ScenarioVersion, document: Mapping[str, Any]) -> Content:
        """What a version holds that was saved at this point of the history."""
        content = content_of(document, self._names)
        for (model, _), owner in self._owners.items():
            for name in PARTS[model].beside:
                place = Place(owner, self._paths[model][name])
                content.put(place, self._ring.get(place))
        is_open = self._layers.drawn(version.scenario_id, HEIGHTS).value == FITTED
        # A ring without height curves gets no heights.
        if is_open and HEIGHTS in content.atoms:
            content.atoms[HEIGHTS] |= {FITTED}
        for place in ADJUSTED:
            if adjustment := self._layers.drawn(version.scenario_id, place).adjustment:
                content.atoms[adjustment.place] = frozenset([adjustment.atom])
        return content

    def _edit_ring(self, edit: PastEdit) -> None:
        key, stamp = (edit.model, edit.row["id"]), Stamp(edit.row["history_user_id"], edit.at)
        is_new = edit.model in PARTS and key not in self._owners
        owner = self._owner(edit) if edit.model in PARTS else RING
        if owner is None:
            return
        if edit.removes and owner:
            del self._owners[key]
            for path in self._paths[edit.model].values():
                self._ring.pop(Place(owner, path), None)
            self._note(Fact(name_place(owner), Gone()), stamp)
            return
        for column, path in self._paths[edit.model].items():
            place, value = Place(owner, path), edit.row[column]
            if place == REFERENCE:
                value = self._owners.get((Segment, value))
            old, self._ring[place] = self._ring.get(place), value
            # The first position of an entry says no more than that it was added.
            if old != value and not (is_new and column == "position"):
                self._write(place, atoms_of(old), atoms_of(value), stamp, is_new)
        layers = self._layers
        if not owner:
            self._follow(dict.fromkeys(layers.scenarios, ADJUSTED), edit, by_the_ring=True)
        elif is_new and edit.model is Segment:
            moved = {
                scenario: [Place(owner, path) for path in layers.for_every_segment(scenario)]
                for scenario in layers.scenarios
            }
            self._follow(moved, edit, by_the_ring=True)

    def _owner(self, edit: PastEdit) -> Owner | None:
        """An entry stays itself through a new name, and when it is removed and added again."""
        part, pk, name = PARTS[edit.model], edit.row["id"], edit.row["name"]
        if edit.removes:
            return self._owners.get((edit.model, pk))
        parent = self._owners.get((part.parent, edit.row[part.parent_column]), RING)
        owner = self._owners.get((edit.model, pk))
        if owner is None:
            owner = self._names.get((parent, part.path, name))
            if owner is None or name_place(owner) in self._ring:
                owner = (*parent, (part.path, pk))
        self._owners[edit.model, pk] = self._names[parent, part.path, name] = owner
        self.last_names[owner] = name
        return owner

    def _write(self, place: Place, old: Atoms, new: Atoms, stamp: Stamp, is_new: bool) -> None:
        for atom in old - new:
            for entries in self._to_copy.get((place.path, atom), {}).values():
                entries.pop(place.owner, None)
        for atom in news(old, new):
            fact = Fact(place, atom)
            self._note(fact, stamp)
            is_cell = isinstance(atom, Item) and atom.column
            if atom not in new or is_cell or atom in self._defaults.get(place.path, new):
                continue
            # An import renames a segment by adding one with the same figures.
            others = self._to_copy[place.path, atom]
            for user, entries in others.items() if is_new else ():
                if entries and user != stamp.user_id:
                    hand, at = entries[place.owner] = next(reversed(entries.values()))
                    self.hands[fact][hand] = at
            others[stamp.user_id][place.owner] = Hand(stamp.user_id, fact), stamp.at

    def _follow(
        self, moved: Mapping[int, Iterable[Place]], edit: PastEdit, by_the_ring: bool = False
    ) -> None:
        """Note the hands in the values that these scenarios have now, at these places."""
        for scenario, places in moved.items():
            in_line = scenario in self.line and edit.at <= self.line[scenario]
            for place in places:
                drawn = self._layers.drawn(scenario, place)
                atoms, own = atoms_of(drawn.value), atoms_of(self._ring.get(place))
                before = self._laid_over.pop((scenario, place), None)
                brought_in = {atom for atom in atoms - own if not self._in_use[Fact(place, atom)]}
                self._in_use.subtract(Fact(place, atom) for atom in before or NOTHING)
                if drawn.cell or drawn.adjustment:
                    self._laid_over[scenario, place] = atoms
                    self._in_use.update(Fact(place, atom) for atom in atoms)
                stated = set() if by_the_ring else news(own if before is None else before, atoms)
                for atom in stated if in_line else stated & brought_in:
                    self._note(Fact(place, atom), edit.stamp)
                self._note_sources(place, drawn, None if in_line else brought_in)

    def _note_sources(self, place: Place, drawn: Drawn, only: set[Hashable] | None) -> None:
        setters = drawn.cell.setters if drawn.cell else {}
        if drawn.cell and drawn.cell.value == drawn.value:
            for atom, stamp in setters.items():
                if only is None or atom in only:
                    self._note(Fact(place, atom), stamp)
            return
        if not (drawn.cell or drawn.adjustment):
            return
        # A computed value is of all who set what went into it.
        for atom in atoms_of(drawn.value) if only is None else only:
            fact = Fact(place, atom)
            for given, stamp in setters.items():
                self._note(fact, stamp, Fact(place, given))
            for given in NOTHING if drawn.cell else atoms_of(self._ring.get(place)):
                self.hands[fact].update(self.hands[Fact(place, given)])
            for cell in drawn.adjusters:
                for stamp in cell.setters.values():
                    self._note(fact, stamp, drawn.adjustment)

    def _note(self, fact: Fact, stamp: Stamp | None, origin: Fact | None = None) -> None:
        if stamp:
            self.hands[fact][Hand(stamp.user_id, origin or fact)] = stamp.at
