"""Stored mechanisms, indices, designs and plans, each as one line of text."""

from collections.abc import Callable, Mapping
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from planning import formatting
from planning.models import RiskRule
from planning.parameters import PARAMETERS
from planning.parameters.numbers import write_number, write_probability

Row = Mapping[str, Any]


def design_count(count: int) -> str:
    text = ngettext("%(count)s design", "%(count)s designs", count)
    return text % {"count": formatting.number(count)}


def _mechanisms(rows: list[Row]) -> str:
    return "; ".join(f"{row['name']} ({str(RiskRule(row['rule']).label).lower()})" for row in rows)


def _years(years: list[int]) -> str:
    return "; ".join(map(str, years))


def _indices(curves: Row) -> str:
    return " | ".join(
        f"{name}: {'; '.join(formatting.significant(value, 15) for value in curves[name])}"
        for name in sorted(curves)
    )


def _designs(reference: Row) -> str:
    """Of a reference to a catalogue. On a line of the trail it also holds what differs."""
    parts = [design_count(reference["designs"]), *map(_design, reference.get("differing", ()))]
    if more := reference.get("more"):
        text = ngettext("%(count)s more differs", "%(count)s more differ", more)
        parts.append(text % {"count": formatting.number(more)})
    return ". ".join(parts)


def _design(design: Row) -> str:
    values = []
    if "cost" in design:
        values.append(_("€%(amount)s million") % {"amount": write_number(design["cost"])})
    if design.get("part"):
        values.append(f"{PARAMETERS['design_part'].label} {design['part']}")
    if design.get("builds_on"):
        values.append(f"{PARAMETERS['builds_on'].label} {', '.join(design['builds_on'])}")
    if design["reliability_index"]:
        values.append(_indices(design["reliability_index"]))
    name = _("“%(text)s”") % {"text": design["name"]}
    return f"{name}: {', '.join(values)}" if values else name


def _works(rows: list[Row]) -> str:
    return "; ".join(
        _("%(segment)s: %(what)s in %(year)s")
        % {**row, "what": row.get("design") or f"{write_number(row.get('to_cm') or 0)} cm"}
        for row in rows
    )


def _plans(plans: list[Row]) -> str:
    return " | ".join(f"{plan['name']} ({_works(plan['works']) or _('none')})" for plan in plans)


def _norms(norms: Row) -> str:
    whole = _("%(probability)s per year over %(length)s m") % {
        "probability": write_probability(norms["max_probability"]),
        "length": formatting.significant(norms["length_m"], 15),
    }
    return " | ".join([whole, *map(_norm, norms["mechanisms"])])


def _norm(norm: Row) -> str:
    fractions = sorted(norm["sensitive_fractions"].items())
    figures = [
        *(("ω", norm["omega"]), ("a", norm["a"]), ("b", norm["b_m"])),
        *((f"f({segment})", value) for segment, value in fractions),
    ]
    given = (f"{name} = {formatting.significant(x, 15)}" for name, x in figures if x is not None)
    return f"{norm['mechanism']}: {'; '.join(given)}"


# By the name of the parameter.
WRITERS: dict[str, Callable[[Any], str]] = {
    "mechanisms": _mechanisms,
    "reliability_years": _years,
    "reliability_index": _indices,
    "designs": _designs,
    "committed_works": _works,
    "known_plans": _plans,
    "section_norms": _norms,
}
