"""What changes in the first 30 years of a plan, which is the part that gets decided."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from planning import formatting
from solver import Works

DECIDED_YEARS = 30


@dataclass(frozen=True)
class FirstYears:
    """The works of the run called `name` that fall before `end_year`, by year."""

    name: str
    end_year: int
    works: Sequence[Works]

    @property
    def cost(self) -> float:
        """Not discounted."""
        return sum(item.cost for item in self.works)

    @property
    def built(self) -> set[tuple[str, int, float, frozenset[str], str | None]]:
        """The works without their prices, which depend on the assumptions."""
        return {(w.segment, w.year, w.to_cm, frozenset(w.measures), w.design) for w in self.works}

    def on(self, segment: str) -> list[str]:
        return [_in_words(item) for item in self.works if item.segment == segment]


def _in_words(works: Works) -> str:
    rise = [formatting.cm(works.to_cm - works.from_cm)] if works.to_cm > works.from_cm else []
    what = ", ".join(filter(None, [*rise, *works.measures, works.design]))
    return _("%(works)s in %(year)s") % {"works": what, "year": works.year}


def difference(base: FirstYears, other: FirstYears) -> str:
    """One sentence on how `other` departs from `base`."""
    values: dict[str, object] = {
        "end": base.end_year,
        "base": base.name,
        "run": other.name,
        "base_cost": formatting.money(base.cost),
        "cost": formatting.money(other.cost),
        "year": (other.works or base.works)[0].year if other.works or base.works else None,
    }
    if not base.works and not other.works:
        sentence = _("Before %(end)s, neither %(base)s nor %(run)s has any works.")
    elif not other.works:
        sentence = _(
            "Before %(end)s, %(run)s has no works, where %(base)s starts in %(year)s and spends "
            "%(base_cost)s."
        )
    elif not base.works:
        sentence = _(
            "Before %(end)s, %(run)s starts in %(year)s and spends %(cost)s, where %(base)s has "
            "no works."
        )
    elif base.built == other.built:
        sentence = _("Before %(end)s, %(run)s has the same works as %(base)s.")
    elif delay := other.works[0].year - base.works[0].year:
        values["years"] = abs(delay)
        sentence = _later(delay) if delay > 0 else _earlier(-delay)
    else:
        count = values["count"] = len({segment for segment, *_rest in base.built ^ other.built})
        sentence = ngettext(
            "Before %(end)s, %(run)s starts in %(year)s as %(base)s does, but has other works on "
            "%(count)s segment, and spends %(cost)s against %(base_cost)s.",
            "Before %(end)s, %(run)s starts in %(year)s as %(base)s does, but has other works on "
            "%(count)s segments, and spends %(cost)s against %(base_cost)s.",
            count,
        )
    return sentence % values


def _later(years: int) -> str:
    return ngettext(
        "Before %(end)s, %(run)s starts %(years)s year later than %(base)s, in %(year)s, and "
        "spends %(cost)s against %(base_cost)s.",
        "Before %(end)s, %(run)s starts %(years)s years later than %(base)s, in %(year)s, and "
        "spends %(cost)s against %(base_cost)s.",
        years,
    )


def _earlier(years: int) -> str:
    return ngettext(
        "Before %(end)s, %(run)s starts %(years)s year earlier than %(base)s, in %(year)s, and "
        "spends %(cost)s against %(base_cost)s.",
        "Before %(end)s, %(run)s starts %(years)s years earlier than %(base)s, in %(year)s, and "
        "spends %(cost)s against %(base_cost)s.",
        years,
    )


def overall(plans: Sequence[FirstYears]) -> str:
    """One sentence on two or more plans."""
    base = plans[0]
    if len(plans) == 2:
        return difference(base, plans[1])
    costs = sorted(plan.cost for plan in plans)
    starts = sorted(plan.works[0].year for plan in plans if plan.works)
    if not starts:
        return _("Before %(end)s, none of these plans has any works.") % {"end": base.end_year}
    if all(plan.built == base.built for plan in plans):
        sentence = _("Before %(end)s, all these plans have the same works, starting in %(first)s.")
    elif len(starts) < len(plans):
        sentence = _(
            "Before %(end)s, these plans range from no works at all to %(most)s of works, the "
            "earliest in %(first)s."
        )
    elif starts[0] == starts[-1]:
        sentence = _(
            "Before %(end)s, these plans all start in %(first)s, but their works differ, and "
            "cost from %(least)s to %(most)s."
        )
    else:
        sentence = _(
            "Before %(end)s, these plans start between %(first)s and %(last)s, and spend from "
            "%(least)s to %(most)s."
        )
    return sentence % {
        "end": base.end_year,
        "first": starts[0],
        "last": starts[-1],
        "least": formatting.money(costs[0]),
        "most": formatting.money(costs[-1]),
    }
