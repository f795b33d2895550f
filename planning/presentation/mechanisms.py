"""Failure mechanisms, reliability indices and lengths, as pages name and write them."""

from collections.abc import Iterable

from django.utils.translation import gettext as _
from django.utils.translation import pgettext_lazy

import solver
from planning import formatting
from planning.models import RiskRule

# Any other name is shown as it was typed.
USUAL_NAMES = {
    "flooding": pgettext_lazy("failure mechanism", "Flooding"),
    "overflow": pgettext_lazy("failure mechanism", "Overflow"),
    "piping": pgettext_lazy("failure mechanism", "Piping"),
    "revetment": pgettext_lazy("failure mechanism", "Revetment"),
    "stability": pgettext_lazy("failure mechanism", "Stability"),
}
USUAL_PARTS = {
    "body": pgettext_lazy("part of a dike", "Body"),
    "revetment": pgettext_lazy("part of a dike", "Revetment"),
}


def mechanism_name(name: str) -> str:
    return str(USUAL_NAMES.get(name, name))


def part_name(name: str) -> str:
    return str(USUAL_PARTS.get(name, name))


def rules_in_words(document: solver.Document) -> str:
    """The mechanisms, grouped by how their segments combine."""
    names: dict[str, list[str]] = {}
    for mechanism in document.failure_mechanisms:
        names.setdefault(mechanism.rule, []).append(mechanism_name(mechanism.name))
    return "; ".join(
        f"{', '.join(some)} ({RiskRule(rule).label.lower()})" for rule, some in names.items()
    )


def has_heights(document: solver.Document) -> bool:
    return any(segment.has_height_curve for segment in document.segments)


def index_text(index: float | None) -> str:
    return formatting.number(index, 2)


def total_length_m(segments: Iterable[solver.Segment]) -> float | None:
    """None unless each has a length."""
    lengths = [segment.length_m for segment in segments]
    return sum(filter(None, lengths)) if all(lengths) else None


def length_text(length_m: float | None) -> str:
    if length_m is None:
        return formatting.MISSING
    if length_m < 1000:
        return _("%(length)s m") % {"length": formatting.significant(length_m, 3)}
    return _("%(length)s km") % {"length": formatting.significant(length_m / 1000, 3)}
