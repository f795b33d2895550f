"""A document as single facts, such as "this segment's fixed cost is 8.5".

Rows and documents are both brought to this form, so that they compare by content.
"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import solver
from planning.models.catalogue import Reference
from planning.parameters import PARAMETERS

Owner = tuple[tuple[str, Hashable], ...]
"""The way to a named entry, by the path and a lasting key at each step. The ring's is empty."""
Names = Mapping[tuple[Owner, str, str], Owner]
"""The entry that a parent, a path and a name stand for."""

RING: Owner = ()
# The same number after a round trip through a spreadsheet may differ in its last digits.
DIGITS = 13
# Each is stored as one value, whatever its shape.
PLACES = {each.place for each in PARAMETERS.values()}


class Place(NamedTuple):
    owner: Owner
    path: str
    """In the document, through lists: `segments.cost.fixed`."""


class Item(NamedTuple):
    """A number of a list, or a row of a table. With a `column`: one cell, in whichever row."""

    content: Hashable
    column: str = ""


class Gone(NamedTuple):
    """An item that was taken out, or with None a whole value. An entry goes with its name."""

    item: Item | None = None


class Fact(NamedTuple):
    place: Place
    atom: Hashable


Atoms = frozenset[Hashable]
NOTHING: Atoms = frozenset()
REFERENCE = Place(RING, "damage.reference_segment")
YEARS, HEIGHTS = Place(RING, "grid.years"), Place(RING, "grid.heights_cm")


class Catalogued(Reference):
    """A reference to designs, with the atoms that stand for their figures: see `design_facts`."""

    def __init__(self, reference: Reference, atoms: Atoms) -> None:
        super().__init__(reference)
        self.atoms = atoms


def atoms_of(value: Any) -> Atoms:
    """Tables come apart, so that an edit of one cell does not hide who set the others."""
    if value in (None, "", [], {}):
        return NOTHING
    if isinstance(value, Catalogued):
        return value.atoms
    if isinstance(value, dict):
        # Reliability indices: a row for each mechanism.
        indices = (Item(_plain(index), name) for name, curve in value.items() for index in curve)
        return frozenset(
            [*(Item(_plain([name, curve])) for name, curve in value.items()), *indices]
        )
    if not isinstance(value, list):
        return frozenset([_plain(value)])
    items = {Item(_plain(row)) for row in value}
    cells = (cell for row in value if isinstance(row, dict) for cell in row.items())
    return frozenset(items | {Item(_plain(content), column) for column, content in cells})


def news(old: Atoms, new: Atoms) -> set[Hashable]:
    """What an edit states: the atoms that came, and what went without anything in its place."""
    if old and not new:
        return {Gone(), *map(Gone, rows_in(old))}
    before, after = rows_in(old), rows_in(new)
    return {*(new - old), *(map(Gone, before - after) if len(after) < len(before) else ())}


def rows_in(atoms: Atoms) -> set[Item]:
    return {atom for atom in atoms if isinstance(atom, Item) and not atom.column}


def name_place(owner: Owner) -> Place:
    return Place(owner, f"{owner[-1][0]}.name")


@dataclass
class Content:
    """What one version holds."""

    values: dict[Place, Any] = field(default_factory=dict)
    atoms: dict[Place, Atoms] = field(default_factory=dict)

    def put(self, place: Place, value: Any) -> None:
        if atoms := atoms_of(value):
            self.values[place], self.atoms[place] = value, atoms

    def holds(self, fact: Fact) -> bool:
        place, atom = fact
        atoms = self.atoms.get(place, NOTHING)
        if not isinstance(atom, Gone):
            return atom in atoms
        # Nothing is missing from a segment that is itself no longer there.
        is_entry = place.owner and place == name_place(place.owner)
        owner = place.owner[:-1] if is_entry else place.owner
        if owner and name_place(owner) not in self.atoms:
            return False
        return atom.item not in atoms if atom.item else not atoms


def content_of(document: Mapping[str, Any], names: Names) -> Content:
    """Any list of entries with a name is followed, so a new part needs no code here.

    The document's designs are `Catalogued`.
    """
    content = Content()

    def walk(owner: Owner, path: str, value: Any) -> None:
        if path in PLACES:
            content.put(Place(owner, path), value)
        elif isinstance(value, dict):
            for key, inner in value.items():
                walk(owner, f"{path}.{key}" if path else key, inner)
        elif (
            value and isinstance(value, list) and isinstance(value[0], dict) and "name" in value[0]
        ):
            for entry in value:
                name = entry["name"]
                walk(names.get((owner, path, name), (*owner, (path, name))), path, entry)
        else:
            content.put(Place(owner, path), value)

    # By way of the schema, which writes out the defaults that an older document leaves out.
    segments = [{**entry, "designs": []} for entry in document["segments"]]
    written = solver.Document.model_validate({**document, "segments": segments}).to_json()
    for entry, given in zip(written["segments"], document["segments"], strict=True):
        entry["designs"] = given.get("designs")
    walk(RING, "", written)
    # These two are stored otherwise than a document states them.
    content.put(YEARS, [year - document["start_year"] for year in content.values[YEARS]])
    if name := content.values.get(REFERENCE):
        content.atoms[REFERENCE] = atoms_of(names.get((RING, "segments", name), name))
    return content


def rounded(number: float) -> float:
    return float(f"{number:.{DIGITS}g}")


def _plain(value: Any) -> Hashable:
    if isinstance(value, float):
        return rounded(value)
    if isinstance(value, dict):
        return tuple(
            sorted((key, _plain(inner)) for key, inner in value.items() if inner is not None)
        )
    plain: Hashable = tuple(map(_plain, value)) if isinstance(value, list) else value
    return plain
