"""How a trajectory's standard is shared out over its mechanisms and its sections."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from typing import Any, Self

from solver.analyses.just_in_time import Limit
from solver.document.schema import Document, Segment
from solver.messages import Message, gettext_noop
from solver.options import NotApplicableError

# The most that a section may have, by its name and then by the mechanism's.
SectionLimits = dict[str, dict[str, float]]


@dataclass(frozen=True)
class MechanismNorm:
    """One mechanism's share of the standard. Without `a` and `b_m`, length has no effect."""

    mechanism: str
    omega: float
    a: float | None = None
    """The share of the trajectory that is sensitive to the mechanism."""
    b_m: float | None = None
    """The length of a stretch that fails on its own."""
    sensitive_fractions: Mapping[str, float] = field(default_factory=dict, hash=False)
    """By the segment's name. One that is left out counts as a single stretch."""

    def share_of(self, segment: Segment, trajectory_m: float) -> float:
        """ω / (1 + a · L / b) · max(1, f · l / b)."""
        if self.a is None or not self.b_m:
            return self.omega
        fraction = self.sensitive_fractions.get(segment.name)
        stretches = fraction * _length_of([segment]) / self.b_m if fraction else 0.0
        return self.omega / (1 + self.a * trajectory_m / self.b_m) * max(1.0, stretches)


@dataclass(frozen=True)
class SectionNorms:
    """The trajectory's standard and length, and how the design by section shares them out."""

    max_probability: float
    length_m: float
    mechanisms: tuple[MechanismNorm, ...]

    def to_json(self) -> dict[str, Any]:
        return {**asdict(self), "mechanisms": [asdict(one) for one in self.mechanisms]}

    @classmethod
    def from_json(cls, norms: Mapping[str, Any]) -> Self:
        mechanisms = tuple(MechanismNorm(**one) for one in norms["mechanisms"])
        return cls(norms["max_probability"], norms["length_m"], mechanisms)


# By a word of the mechanism's name. The revetment comes first, since "revetment stability" is one.
USUAL_NORMS = {
    "revetment|bekleding": MechanismNorm("revetment", 0.1 / 3),
    "piping": MechanismNorm("piping", 0.24, 0.4, 300.0),
    "stabilit": MechanismNorm("stability", 0.04, 0.033, 50.0),
    "overflow|overtopping|height|overloop|overslag|hoogte": MechanismNorm("overflow", 0.24),
}


def section_limits(document: Document, norms: SectionNorms | Iterable[Limit]) -> SectionLimits:
    """From a trajectory's own norms, or from standards and the usual constants.

    Under several standards a section keeps the strictest. Raises `NotApplicableError`.
    """
    if isinstance(norms, SectionNorms):
        shared = [(norms, list(document.segments))]
    else:
        groups = [(one, [s for s in document.segments if s.name in one.segments]) for one in norms]
        shared = [(_usual(document, one.max_probability, some), some) for one, some in groups]
    limits: SectionLimits = {}
    for own, segments in shared:
        for segment in segments:
            found = limits.setdefault(segment.name, {})
            for norm in own.mechanisms:
                if norm.mechanism in _mechanisms_of(document, segment):
                    limit = own.max_probability * norm.share_of(segment, own.length_m)
                    found[norm.mechanism] = min(limit, found.get(norm.mechanism, limit))
    _refuse_gaps(document, limits)
    return limits


def _mechanisms_of(document: Document, segment: Segment) -> list[str]:
    return list(filter(None, (*segment.reliability_index, document.height_mechanism(segment))))


def _usual(document: Document, max_probability: float, segments: list[Segment]) -> SectionNorms:
    """Each section is as sensitive as the trajectory, and the sections make up all of it."""
    norms = []
    for name in dict.fromkeys(m for segment in segments for m in _mechanisms_of(document, segment)):
        known = (norm for words, norm in USUAL_NORMS.items() if re.search(words, name.casefold()))
        if usual := next(known, None):
            fractions = {segment.name: usual.a for segment in segments if usual.a}
            norms.append(replace(usual, mechanism=name, sensitive_fractions=fractions))
    length_m = _length_of(segments) if any(norm.a for norm in norms) else 0.0
    return SectionNorms(max_probability, length_m, tuple(norms))


def _length_of(segments: Sequence[Segment]) -> float:
    if missing := [segment.name for segment in segments if segment.length_m is None]:
        template = gettext_noop(
            "The limits for piping and stability depend on length, and these segments have none: "
            "%(segments)s."
        )
        raise NotApplicableError(Message(template, segments=missing))
    return sum(segment.length_m or 0.0 for segment in segments)


def _refuse_gaps(document: Document, limits: SectionLimits) -> None:
    """A mechanism that no works can change needs no limit."""
    if bare := [segment.name for segment in document.segments if segment.name not in limits]:
        template = gettext_noop("No standard holds for these segments: %(segments)s.")
        raise NotApplicableError(Message(template, segments=bare))
    unknown = dict.fromkeys(
        name
        for segment in document.segments
        for part in document.parts_of(segment)
        for name in part.mechanisms
        if name not in limits[segment.name]
    )
    if unknown:
        template = gettext_noop(
            "No share of the standard is known for: %(mechanisms)s. The usual shares are for "
            "overflow, revetment, piping and stability."
        )
        raise NotApplicableError(Message(template, mechanisms=list(unknown)))
