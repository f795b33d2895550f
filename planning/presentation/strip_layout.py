"""Where segments and ticks stand on a strip, as percentages that are written for CSS."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate
from statistics import fmean

import solver

MOST_TICKS = 5
LONGEST_LABEL = 10


@dataclass(frozen=True)
class Place:
    name: str
    label: str
    left: str
    width: str


@dataclass(frozen=True)
class Tick:
    at: str
    text: str


def places_of(segments: Sequence[solver.Segment]) -> dict[str, Place]:
    """A segment without a length gets the mean of the others."""
    usual = fmean([one.length_m for one in segments if one.length_m] or [1])
    lengths = [one.length_m or usual for one in segments]
    names, total = [one.name for one in segments], sum(lengths)
    return {
        name: Place(name, label, css((end - length) / total), css(length / total))
        for name, label, length, end in zip(
            names, _labels(names), lengths, accumulate(lengths), strict=True
        )
    }


def _labels(names: Sequence[str]) -> Sequence[str]:
    """Long names lose the words that all begin with, or only those would be in sight."""
    if len(names) < 2 or max(map(len, names)) <= LONGEST_LABEL:
        return names
    starts = (names[0][: found.end()] for found in re.finditer(r"[\W_]", names[0]))
    shared = [len(start) for start in starts if all(name.startswith(start) for name in names)]
    return [f"…{name[shared[-1] :]}" for name in names] if shared else names


def round_step(span: float) -> float:
    unit = 10.0 ** math.floor(math.log10(span / MOST_TICKS))
    return next(unit * n for n in (1, 2, 5, 10, 20) if span <= MOST_TICKS * unit * n)


def css(share: float) -> str:
    return f"{100 * share:.3f}%"
