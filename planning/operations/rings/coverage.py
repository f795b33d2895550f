"""Which rings a total may add up: each area once, and no invented ones.

Whatever sums over rings asks `coverage` first, and shows what that left out or let in.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from planning.models import DikeRing
from planning.standards import plain

# The source of the published rings that ship as examples, by which they are known.
EXAMPLES_CREDIT = (
    "Parameters from Eijgenraam, Brekelmans, den Hertog and Roos, “Flood Prevention by Optimal "
    "Dike Heightening” (working paper, 2012), as quoted in the Rhodium project's example. The "
    "ring is taken as one segment. The source's table has no growth or discount rate: 2% and 4% "
    "a year, both continuous, are assumed here."
)
# What `coverage` reads of a ring, for callers that load no more than they need.
RING_COLUMNS = ("code", "invented", "source")
NUMBERED = re.compile(r"([0-9]+[a-z]?)(-[0-9]+)")

Place = tuple[str, ...]


@dataclass(frozen=True)
class Inclusion:
    """What the user chose to count after all. Each field is also a list of a `Coverage`."""

    overlaps: bool = False
    invented: bool = False
    examples: bool = False


USUAL = Inclusion()


@dataclass(frozen=True)
class Coverage:
    """The doubtful rings are listed whether or not the `inclusion` lets them count."""

    inclusion: Inclusion
    counted: list[DikeRing]
    overlaps: dict[DikeRing, list[DikeRing]]
    """Each ring that repeats an area, with the rings that count in its place."""
    invented: list[DikeRing]
    examples: list[DikeRing]
    """The last of the shipped examples, once other data has replaced most of them."""


def coverage(rings: Iterable[DikeRing], inclusion: Inclusion = USUAL) -> Coverage:
    """Takes no query. Give only rings that have a figure to add, or one without displaces one with.

    The finest division counts: ring 10 gives way to 10/1, and that to 10/1/3.
    """
    given = list(rings)
    invented = [ring for ring in given if ring.invented]
    candidates = [ring for ring in given if inclusion.invented or not ring.invented]
    overlaps = _overlaps(candidates)
    shipped = [ring for ring in candidates if ring.source == EXAMPLES_CREDIT]
    rest = [ring for ring in shipped if ring not in overlaps]
    examples = rest if 2 * len(rest) < len(shipped) else []
    out = {*(() if inclusion.overlaps else overlaps), *(() if inclusion.examples else examples)}
    counted = [ring for ring in candidates if ring not in out]
    return Coverage(inclusion, counted, overlaps, invented, examples)


def _place(code: str) -> Place:
    """From the ring inwards: 36-1/2 is 36, -1, /2. A letter makes another ring, as in 13a."""
    ring, *parts = plain(code).split("/")
    numbered = NUMBERED.fullmatch(ring)
    return (*(numbered.groups() if numbered else [ring]), *(f"/{plain(one)}" for one in parts))


def _overlaps(rings: Sequence[DikeRing]) -> dict[DikeRing, list[DikeRing]]:
    places = {ring: _place(ring.code) for ring in rings}
    # Parts (36/1) and compartments or trajectories (36-1) divide the same land in two ways.
    in_parts = {place[0] for place in places.values() if _is_divided_by("/", place)}
    rivals = {r for r, at in places.items() if at[0] in in_parts and _is_divided_by("-", at)}
    standing = [ring for ring in rings if ring not in rivals]
    wholes = {places[ring][:depth] for ring in standing for depth in range(1, len(places[ring]))}
    # Of two spellings of one code, the ring that was added last.
    finest = {places[r]: r for r in sorted(standing, key=lambda r: r.pk) if places[r] not in wholes}
    within: dict[Place, list[DikeRing]] = defaultdict(list)
    for ring, place in places.items():
        if finest.get(place) == ring:
            for depth in range(1, len(place) + 1):
                within[place[:depth]].append(ring)
    return {
        ring: within[place[:1] if ring in rivals else place]
        for ring, place in places.items()
        if finest.get(place) != ring
    }


def _is_divided_by(sign: str, place: Place) -> bool:
    return len(place) > 1 and place[1].startswith(sign)
