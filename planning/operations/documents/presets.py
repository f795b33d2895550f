"""The grids and discount schedules that ship with the product, and finding one by its content."""

from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any, TypeVar

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

import solver
from planning import formatting
from planning.models import Compounding, DikeRing, DiscountSchedule, Discretization, Team, User

AnyPreset = TypeVar("AnyPreset", Discretization, DiscountSchedule)

HORIZON_YEARS = 300
DEFAULT_GRID = gettext_noop("Standard: every 5 to 10 years, steps of 10 to 30 cm")
FINE_GRID = gettext_noop("Fine: every year, steps of 5 cm to 400 cm")
DEFAULT_SCHEDULE = gettext_noop("Constant 4%")

# The rate from each number of years after the start.
SCHEDULES = {
    DEFAULT_SCHEDULE: {0: 0.04},
    gettext_noop("Constant 5.5%"): {0: 0.055},
    gettext_noop("Constant 2.25%"): {0: 0.0225},
    gettext_noop("UK Green Book"): {
        0: 0.035,
        30: 0.03,
        75: 0.025,
        125: 0.02,
        200: 0.015,
        300: 0.01,
    },
}


def default_grid() -> Discretization:
    """Its heights are left open, so that they reach as high as each ring needs."""
    return _shipped(Discretization, DEFAULT_GRID, year_offsets=list(solver.default_years(0)))


def fine_grid() -> Discretization:
    years, heights_cm = list(range(HORIZON_YEARS)), list(range(0, 401, 5))
    return _shipped(Discretization, FINE_GRID, year_offsets=years, heights_cm=heights_cm)


def rates_of(name: str) -> list[dict[str, float]]:
    return [{"after_years": years, "rate": rate} for years, rate in SCHEDULES[name].items()]


def named_schedule(name: str) -> DiscountSchedule:
    return _shipped(DiscountSchedule, name, rates=rates_of(name))


def default_schedule() -> DiscountSchedule:
    return named_schedule(DEFAULT_SCHEDULE)


def install() -> None:
    """Add the shipped grids and schedules that are missing."""
    default_grid()
    fine_grid()
    for name in SCHEDULES:
        named_schedule(name)


def grid_with(
    horizon_years: int,
    year_offsets: Sequence[int],
    heights_cm: Sequence[float],
    *,
    team: Team,
    by: User | None,
) -> Discretization:
    """A grid of the team or of the product with this content, made if there is none."""
    sizes = {"periods": len(year_offsets), "years": horizon_years}
    if heights_cm:
        name = _("%(periods)s periods in %(years)s years, %(heights)s heights to %(top)g cm") % {
            **sizes,
            "heights": len(heights_cm),
            "top": heights_cm[-1],
        }
    else:
        name = _("%(periods)s periods in %(years)s years") % sizes
    content = {
        "horizon_years": horizon_years,
        "year_offsets": list(year_offsets),
        "heights_cm": list(heights_cm),
    }
    return _matching(Discretization, name, content, team, by)


def schedule_with(
    rates: Sequence[Mapping[str, float]], compounding: str, *, team: Team, by: User | None
) -> DiscountSchedule:
    """A schedule of the team or of the product with this content, made if there is none."""
    percentages = [formatting.percent(band["rate"], 6) for band in rates]
    if len(rates) == 1:
        name = _("Constant %(rate)s") % {"rate": percentages[0]}
    else:
        name = _("From %(first)s to %(last)s") % {"first": percentages[0], "last": percentages[-1]}
    if compounding == Compounding.CONTINUOUS:
        name = _("%(schedule)s, continuous") % {"schedule": name}
    content = {"rates": list(rates), "compounding": compounding}
    return _matching(DiscountSchedule, name, content, team, by)


def _shipped(kind: type[AnyPreset], name: str, **content: Any) -> AnyPreset:
    return kind.objects.get_or_create(team=None, name=name, defaults=content)[0]


def _matching(
    kind: type[AnyPreset], name: str, content: Mapping[str, Any], team: Team, by: User | None
) -> AnyPreset:
    usable = list(kind.objects.usable_by(team.pk).order_by("pk"))
    for preset in usable:
        if all(getattr(preset, field) == value for field, value in content.items()):
            return preset
    taken = {preset.name for preset in usable}
    names = (name if number == 1 else f"{name} ({number})" for number in count(1))
    preset = kind(team=team, name=next(name for name in names if name not in taken), **content)
    preset.full_clean()
    preset.changed_by(by).save()
    return preset


def usable_for(ring: DikeRing) -> dict[str, QuerySet[Any]]:
    """For each field by which a scenario of this ring chooses a row, the rows that it may."""
    schedules = DiscountSchedule.objects.usable_by(ring.team_id)
    return {
        "discretization": Discretization.objects.usable_by(ring.team_id),
        "discount_schedule": schedules,
        "investment_schedule": schedules,
        "climate_outlook": ring.climate_outlooks.all(),
        "economic_outlook": ring.economic_outlooks.all(),
    }
