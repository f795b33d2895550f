"""Whether a heading such as Normtraject names the segments, or the trajectories they lie in."""

import re
from collections.abc import Sequence

from planning.files.columns.definitions import SEGMENT, TRAJECTORY, Layout
from planning.files.columns.headings import read_heading

LEGAL_CODE = re.compile(r"[0-9]{1,3}[a-z]?-[0-9]{1,2}[a-z]?", re.IGNORECASE)
_LEGAL = re.compile(r"norm|trajectory", re.IGNORECASE)
_ANY = re.compile(r"traject", re.IGNORECASE)


def is_legal_trajectory(heading: str) -> bool:
    """A plain Traject may be anybody's division of a ring, such as OptimaliseRing's."""
    return bool(_LEGAL.search(heading))


def trajectory_position(texts: Sequence[str], layout: Layout) -> int | None:
    """Where several headings could name the segment, that of the one which names more than it."""
    if TRAJECTORY not in layout.columns:
        return None
    breadths = {
        position: is_legal_trajectory(text) + bool(_ANY.search(text))
        for position, text in enumerate(texts)
        if (heading := read_heading(text, layout)) and heading.column is SEGMENT
    }
    if len(set(breadths.values())) < 2:
        return None
    return max(breadths, key=breadths.__getitem__)
