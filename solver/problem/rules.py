"""A document's rules as arrays: the levels that they leave, and the limits that parts share."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.arrays import Flags, Floats, Ints
from solver.document.schema import Document
from solver.messages import Message, gettext_noop
from solver.options import NotApplicableError
from solver.problem.catalogue import Catalogue
from solver.problem.levels import Levels
from solver.problem.parts import Part

MAX_STANDARD_CELLS = 50_000_000
"""Each year of a shared standard has a table of all parts and levels. This many take 1.2 GB."""


@dataclass(frozen=True)
class Spending:
    """A budget, on the works in some periods."""

    periods: slice
    amount: float


@dataclass(frozen=True)
class SharedStandard:
    """A standard in one year, on a probability to which several parts contribute."""

    period: int
    parts: frozenset[int]
    """Those that it holds for."""
    share: Floats
    """How much of the standard each level uses up. Axes: part, level."""
    peaks: Floats
    """More of it, where only the largest counts. Axes: weakest-link mechanism, part, level."""

    def used_by(self, levels: Ints) -> Floats:
        """The last axis of `levels` is the part."""
        parts = np.arange(len(self.share))
        peaks = self.peaks[:, parts, levels].max(axis=-1).sum(axis=0)
        return np.asarray(self.share[parts, levels].sum(axis=-1) + peaks)


def budgets_of(document: Document) -> tuple[Spending, ...]:
    years = np.array(document.grid.years)
    windows = (
        (np.flatnonzero((budget.from_year <= years) & (years <= budget.to_year)), budget.amount)
        for budget in document.budgets
    )
    return tuple(
        Spending(slice(int(periods[0]), int(periods[-1]) + 1), amount)
        for periods, amount in windows
        if len(periods)
    )


def keep_commitments(document: Document, parts: tuple[Part, ...], allowed: Flags) -> None:
    """Committed works reach a level in their period that the part did not have before."""
    for works in document.committed_works:
        period = document.grid.years.index(works.year)
        for part, own in zip(parts, allowed, strict=True):
            levels = part.levels
            if document.segments[part.segment].name != works.segment:
                continue
            if isinstance(levels, Levels) and works.to_cm is not None:
                reached = levels.height_cm == works.to_cm
            elif isinstance(levels, Catalogue) and works.design in levels.level_of:
                reached = np.arange(len(levels)) == levels.level_of[works.design]
            else:
                continue
            own[period, : len(part)] &= reached
            own[max(period - 1, 0) : period, : len(part)] &= ~reached


def keep_renewals(
    document: Document, parts: tuple[Part, ...], allowed: Flags
) -> Iterator[SharedStandard]:
    """Works on any part renew a segment: a limit on how many of its parts are as today."""
    for index, segment in enumerate(document.segments):
        if segment.renew_by_year is None:
            continue
        own = [number for number, part in enumerate(parts) if part.segment == index]
        in_time = int(np.searchsorted(document.grid.years, segment.renew_by_year, side="right"))
        if not in_time:
            allowed[own] = False
        elif len(own) == 1:
            allowed[own[0], in_time - 1 :, 0] = False
        else:
            share = np.zeros(allowed.shape[::2])
            share[own, 0] = 1 / (len(own) - 1)
            yield SharedStandard(in_time - 1, frozenset(own), share, np.zeros((0, *share.shape)))


def standards_by_segments(document: Document, samples: Floats) -> dict[tuple[bool, ...], Floats]:
    """For each set of segments that has standards, as a flag a segment: the strictest by sample."""
    groups: dict[tuple[bool, ...], Floats] = {}
    for standard in document.standards:
        members = tuple(map(standard.covers, document.segments))
        strictest = groups.setdefault(members, np.full(len(samples), np.inf))
        applies = (document.start_year + samples >= standard.from_year) & (
            samples < document.horizon_years
        )
        strictest[applies] = np.minimum(strictest[applies], standard.max_probability)
    return groups


def shared_standards(
    members: dict[int, Floats], strictest: Floats, summed: Flags, starts: Ints, allowed: Flags
) -> Iterator[SharedStandard]:
    """Of each period, the years that can bind and that no other year of it implies.

    `members` has the probabilities of each part that the standard covers, and `summed` says of
    each mechanism whether it is independent.
    """
    if len(members) < 2 or (len(summed) == 1 and not summed[0]):
        return  # Each part keeps the standard alone, by its allowed levels.
    # A mechanism that one part bears has no other link to be weaker than.
    bearers = sum(probability.any(axis=(1, 2)) for probability in members.values())
    added = summed | (np.asarray(bearers) < 2)
    peaks = np.flatnonzero(~summed) if not added.all() else np.zeros(0, dtype=np.int64)
    for period, samples in enumerate(np.split(np.arange(len(strictest)), starts[1:])):
        if np.isinf(strictest[samples]).all():
            continue
        block = np.zeros((len(samples), 1 + len(peaks), *allowed.shape[::2]))
        for index, probability in members.items():
            own = probability[:, samples] / strictest[samples, None]
            block[:, 0, index, : own.shape[2]] = own[added].sum(axis=0)
            block[:, 1:, index, : own.shape[2]] = (own[peaks] * ~added[peaks, None, None]).swapaxes(
                0, 1
            )
        kept: list[Floats] = []
        for share in block[::-1] * allowed[:, period]:
            most = share[0].max(axis=1).sum() + share[1:].max(axis=(1, 2)).sum()
            if most > 1 and not any((share <= other).all() for other in kept):
                kept = [other for other in kept if not (other <= share).all()] + [share]
        for share in kept:
            yield SharedStandard(period, frozenset(members), share[0].copy(), share[1:].copy())


def check_size(standards: list[SharedStandard]) -> None:
    """Raises NotApplicableError before the standards fill the memory."""
    if sum(one.share.size + one.peaks.size for one in standards) > MAX_STANDARD_CELLS:
        template = gettext_noop(
            "This ring has too many designs for so many standards on separate segments. Join "
            "standards, or leave out designs."
        )
        raise NotApplicableError(Message(template))
