"""Catalogues of designs as facts, without one fact for each of their many thousand figures.

Among the catalogues that a segment has had, figures that always stand together have the same
setters. So one atom serves for them all: the set of the catalogues that hold them.
"""

import json
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any

import solver
from planning.models import Override, ScenarioVersion, Segment
from planning.models.catalogue import Reference, is_reference, references_in, replaced, texts_of
from planning.operations.reviews.facts import Atoms, Catalogued, rounded
from planning.operations.reviews.past_edits import PastEdit

Family = frozenset[str]
"""The hashes of catalogues that may have been made from each other."""


class DesignFacts:
    """Of one ring: it must know every catalogue that it will be asked about."""

    def __init__(self, edits: Sequence[PastEdit], versions: Sequence[ScenarioVersion]) -> None:
        self._atoms: dict[str, Atoms] = {}
        for family in _families(edits, versions):
            self._atoms |= _atoms_within(family)

    def in_data(self, data: Any) -> Any:
        """With its atoms beside each reference."""
        if not self._atoms:
            return data
        return replaced(data, is_reference, lambda one: Catalogued(one, self._atoms[one.sha256]))


def _families(edits: Sequence[PastEdit], versions: Sequence[ScenarioVersion]) -> list[Family]:
    held: dict[Hashable, set[str]] = defaultdict(set)
    for holder, reference in _holders(edits, versions):
        held[holder].add(reference.sha256)
    every = frozenset().union(*held.values())
    # An override for every segment can have come from any of them.
    if None in held:
        return [every]
    removed = [edit.row["id"] for edit in edits if edit.model is Segment and edit.removes]
    orphans = {sha256 for pk in removed for sha256 in held.get(pk, ())}
    return _joined([*held.values(), *_lookalikes(every, orphans)])


def _holders(
    edits: Sequence[PastEdit], versions: Sequence[ScenarioVersion]
) -> Iterator[tuple[Hashable, Reference]]:
    """Each catalogue with the id, or the name, of a segment that had it."""
    for edit in edits:
        if edit.model is Segment and is_reference(designs := edit.row["designs"]):
            yield edit.row["id"], designs
            yield edit.row["name"], designs
        elif edit.model is Override:
            yield from ((edit.row["segment_id"], one) for one in references_in(edit.row["value"]))
    for version in versions:
        for entry in version.packed["segments"]:
            yield from ((entry["name"], one) for one in references_in(entry))


def _lookalikes(every: Family, orphans: set[str]) -> Iterator[set[str]]:
    """An import renames a segment by adding another, whose designs it may change as well."""
    having: dict[Hashable, set[str]] = defaultdict(set)
    for sha256, text in texts_of(every if orphans else ()).items():
        for design in json.loads(text):
            having[design["name"], rounded(design["cost"])].add(sha256)
    return (hashes for hashes in having.values() if hashes & orphans)


def _joined(groups: Iterable[set[str]]) -> list[Family]:
    family_of: dict[str, Family] = {}
    for group in groups:
        family = frozenset(group).union(*{family_of[one] for one in group if one in family_of})
        family_of |= dict.fromkeys(family, family)
    return list(set(family_of.values()))


def _atoms_within(family: Family) -> dict[str, Atoms]:
    if len(family) == 1:
        return dict.fromkeys(family, frozenset([family]))
    try:
        return _compared(family)
    except KeyError:
        # One is lost, which `verify_audit` reports. Whoever wrote any of them then counts for all.
        return {sha256: frozenset([family, sha256]) for sha256 in family}


@lru_cache(maxsize=1_000)
def _compared(family: Family) -> dict[str, Atoms]:
    texts = texts_of(family)
    catalogues = {sha256: json.loads(texts[sha256]) for sha256 in family}
    names = {design["name"] for designs in catalogues.values() for design in designs}
    holding: dict[Hashable, set[str]] = defaultdict(set)
    for sha256, designs in catalogues.items():
        # To leave a design out is a choice too.
        absent = names - {design["name"] for design in designs}
        for figure in {*absent, *(figure for design in designs for figure in _figures(design))}:
            holding[figure].add(sha256)
    atoms = set(map(frozenset, holding.values()))
    return {sha256: frozenset(atom for atom in atoms if sha256 in atom) for sha256 in family}


def _figures(design: dict[str, Any]) -> Iterator[Hashable]:
    name = design["name"]
    yield name, "name"
    yield name, "cost", rounded(design["cost"])
    yield name, "part", design.get("part", solver.Design.model_fields["part"].default)
    bases = design.get("builds_on") or ()
    yield name, "builds on all", frozenset(bases)
    yield from ((name, "builds on", base) for base in bases)
    curves = design["reliability_index"] or {}
    yield name, "changes", frozenset(curves)
    for mechanism, values in curves.items():
        curve = tuple(map(rounded, values))
        yield name, "curve", mechanism, curve
        # In whichever year, so that a year put in between hides nobody.
        yield from ((name, "index", mechanism, value) for value in curve)
