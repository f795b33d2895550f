"""The few inputs that move a plan most, short enough to stand beside its advice."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

import solver
from planning import formatting
from planning.models import Compounding, RiskRule, ScenarioVersion
from planning.models.override import parameter_field
from planning.operations.documents import document_of
from planning.presentation.mechanisms import rules_in_words

MOST_NAMED = 3


@dataclass(frozen=True)
class Fact:
    name: str
    value: str


@dataclass(frozen=True)
class KeyAssumptions:
    """All from the frozen version, so later edits of the scenario change nothing here."""

    document: solver.Document
    facts: list[Fact]
    segment_rules: list[Fact]


def key_assumptions(version: ScenarioVersion) -> KeyAssumptions:
    document = document_of(version)
    facts = [
        *_economy(document),
        *_water(document),
        *_designs(document),
        *_choices(version, document),
    ]
    return KeyAssumptions(document, facts, list(_segment_rules(document)))


def _economy(document: solver.Document) -> Iterator[Fact]:
    discount, damage = document.discount, document.damage
    compounding = str(Compounding(discount.compounding).label).lower()
    schedules = {_("Discount rate"): discount.rates, _("For investment"): discount.investment_rates}
    for name, bands in schedules.items():
        if bands:
            rates = [_("%(rate)s a year") % {"rate": _percent(bands[0].rate)}]
            later = _("%(rate)s after %(years)s years")
            rates += [later % {"rate": _percent(b.rate), "years": b.after_years} for b in bands[1:]]
            yield Fact(name, f"{', '.join(rates)} ({compounding})")
    amount = {"amount": formatting.money(damage.initial), "year": document.start_year}
    yield Fact(_("Damage of a flood"), _("%(amount)s in %(year)s") % amount)
    yield Fact(_("Damage growth"), _("%(rate)s a year") % {"rate": _percent(damage.growth)})


def _water(document: solver.Document) -> Iterator[Fact]:
    curves = [segment.probability for segment in document.segments if segment.probability]
    rises = [curve.rise_cm_per_year for curve in curves if curve.kind == "exponential"]
    parts = [_("%(rise)s cm a year") % {"rise": _span(rises, _figure)}] if rises else []
    if tabled := len(curves) - len(rises):
        text = ngettext(
            "%(count)s segment follows a probability table",
            "%(count)s segments follow a probability table",
            tabled,
        )
        parts.append(text % {"count": tabled})
    if parts:
        yield Fact(_("Water level rise"), "; ".join(parts))


def _designs(document: solver.Document) -> Iterator[Fact]:
    if not document.heights_only:
        yield Fact(_("Failure mechanisms"), rules_in_words(document))
    if count := sum(len(segment.designs) for segment in document.segments):
        yield Fact(_("Designs to choose from"), formatting.number(count))


def _choices(version: ScenarioVersion, document: solver.Document) -> Iterator[Fact]:
    outlooks = {"climate_outlook": _("Climate outlook"), "economic_outlook": _("Economic outlook")}
    for key, name in outlooks.items():
        if outlook := version.choices.get(key):
            yield Fact(name, outlook["name"])
    yield Fact(_("Years planned"), _span([document.start_year, document.end_year], str))
    if document.segments[1:] and document.heights_only:
        yield Fact(_("Risk rule"), str(RiskRule(document.failure_mechanisms[0].rule).label))
    if document.risk_sampling == "year_start":
        yield Fact(_("Risk after the horizon"), _("Not counted"))
    overridden = dict.fromkeys(row["parameter"] for row in version.choices.get("overrides", ()))
    if names := [str(parameter_field(name).verbose_name) for name in overridden]:
        yield Fact(_("Overrides"), _some_of(names))


def _segment_rules(document: solver.Document) -> Iterator[Fact]:
    intervals = [segment.min_interval_years for segment in document.segments]
    if any(intervals):
        yield Fact(_("Least years between works"), _span(intervals, str))
    due = sorted((one.renew_by_year, one.name) for one in document.segments if one.renew_by_year)
    if due:
        yield Fact(_("Renewal due"), _some_of([f"{name} ({year})" for year, name in due]))


def _percent(rate: float) -> str:
    return formatting.percent(rate, 4)


def _figure(value: float) -> str:
    return formatting.significant(value, 3)


def _span(values: Sequence[float], write: Callable[[float], str]) -> str:
    low, high = write(min(values)), write(max(values))
    return low if low == high else _("%(low)s to %(high)s") % {"low": low, "high": high}


def _some_of(names: Sequence[str]) -> str:
    named = "; ".join(names[:MOST_NAMED])
    if rest := len(names[MOST_NAMED:]):
        return _("%(names)s and %(count)s more") % {"names": named, "count": rest}
    return named
