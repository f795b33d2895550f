"""Stored designs as the solver's objects, read once by each process.

A catalogue never changes, so what is kept here cannot go stale.
"""

import json
import threading
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import pydantic
from cachetools import LRUCache

import solver
from planning.models.catalogue import (
    Reference,
    hash_of,
    is_reference,
    packed,
    references_in,
    replaced,
    texts_for,
    unpacked,
)

# Four long trajectories. A design takes about 2 kB.
MOST_KEPT = 40_000
_DESIGNS = pydantic.TypeAdapter(tuple[solver.Design, ...])


@dataclass(frozen=True)
class _Read:
    designs: tuple[solver.Design, ...]
    reference: Reference | None
    """None if the catalogue leaves out a default, which a document writes out."""


_kept: LRUCache[str, _Read] = LRUCache(MOST_KEPT, getsizeof=lambda read: len(read.designs))
# A page asks for one document several times. These share their designs with those above.
_checked: LRUCache[str, solver.Document] = LRUCache(
    MOST_KEPT, getsizeof=lambda document: max(MOST_KEPT // 50, _count(document))
)
_lock = threading.Lock()


def parse_packed(content: Mapping[str, Any]) -> solver.Document:
    """As `solver.parse_document`, for content that may have references for its designs."""
    if not (references := references_in(content)):
        return solver.parse_document(content)
    key = hash_of(json.dumps(content, sort_keys=True))
    with _lock:
        if document := _checked.get(key):
            return document
    found = _read(references)
    # The schema does not check again what is a Design already.
    document = solver.parse_document(
        replaced(
            content,
            is_reference,
            lambda one: found[one.sha256].designs if one.sha256 in found else unpacked(one),
        )
    )
    if _count(document) <= MOST_KEPT:
        with _lock:
            _checked[key] = document
    return document


def forget() -> None:
    """Be as a process that has read nothing yet."""
    with _lock:
        _kept.clear()
        _checked.clear()


def packed_json(document: solver.Document) -> dict[str, Any]:
    """The same as `packed(document.to_json())`, but quick for designs that came from here."""
    if not any(segment.designs for segment in document.segments):
        return document.to_json()
    with _lock:
        known = {id(read.designs[0]): read for read in _kept.values()}
    content = document.model_dump(
        mode="json", exclude_none=True, exclude={"segments": {"__all__": {"designs"}}}
    )
    for entry, segment in zip(content["segments"], document.segments, strict=True):
        if designs := segment.designs:
            read = known.get(id(designs[0]))
            reference = read.reference if read and read.designs == designs else None
            entry["designs"] = reference or packed(_DESIGNS.dump_python(designs, mode="json"))
    return content


def _count(document: solver.Document) -> int:
    return sum(len(segment.designs) for segment in document.segments)


def _read(references: Iterable[Reference]) -> dict[str, _Read]:
    """By hash. One that is lost or unsound is left out."""
    wanted = {one.sha256: one for one in references}
    with _lock:
        found = {sha256: _kept[sha256] for sha256 in wanted if sha256 in _kept}
    for sha256, text in texts_for(wanted[key] for key in wanted.keys() - found.keys()).items():
        try:
            designs = _DESIGNS.validate_json(text)
        except pydantic.ValidationError:
            continue
        fields = len(solver.Design.model_fields)
        in_full = ":null" not in text and all(len(d.model_fields_set) == fields for d in designs)
        found[sha256] = _Read(designs, wanted[sha256] if in_full else None)
        if len(designs) <= MOST_KEPT:
            with _lock:
                _kept[sha256] = found[sha256]
    return found
