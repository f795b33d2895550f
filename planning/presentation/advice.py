"""Works in a sentence, such as "Raise by 60 cm in 2040, for €71 million"."""

from collections.abc import Sequence

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from planning import formatting
from solver import Works

MOST_NAMES = 3
LONGEST_IN_HEADLINE = 80


def advice(works: Sequence[Works], *, segment_count: int) -> str:
    """The works of one year, on a ring of this many segments."""
    if any(item.design for item in works):
        return _with_designs(works, segment_count)
    raised = [item for item in works if item.to_cm > item.from_cm]
    improved = [item for item in works if item.measures]
    values = {
        "segments": _segments(works, segment_count),
        "raised": _segments(raised, segment_count),
        "improved": _segments(improved, segment_count),
        "measures": _listed(improved[0].measures if improved else ()),
        "height": _height(sorted(item.to_cm - item.from_cm for item in raised)),
        "year": works[0].year,
        "cost": formatting.money(sum(item.cost for item in works)),
    }
    if not improved:
        sentence = _("Raise %(segments)s by %(height)s in %(year)s, for %(cost)s.")
    elif len({item.measures for item in improved}) > 1:
        sentence = _("Strengthen %(segments)s in %(year)s, for %(cost)s.")
    elif not raised:
        sentence = _("Apply %(measures)s to %(segments)s in %(year)s, for %(cost)s.")
    elif raised == improved:
        sentence = _(
            "Raise %(segments)s by %(height)s in %(year)s, with %(measures)s, for %(cost)s."
        )
    else:
        sentence = _(
            "Raise %(raised)s by %(height)s and apply %(measures)s to %(improved)s "
            "in %(year)s, for %(cost)s."
        )
    return sentence % values


def what_is_built(first: Works, *others: Works) -> str:
    """On one segment. A design goes by its name."""
    jobs = []
    for item in (first, *others):
        if item.to_cm > item.from_cm:
            rise = formatting.cm(item.to_cm - item.from_cm)
            jobs.append(_("raise by %(height)s") % {"height": rise})
        jobs += filter(None, [*item.measures, item.design])
    return _listed(jobs)


def in_words(*works: Works) -> str:
    """The works on one segment in one year."""
    return _("Segment %(segment)s: %(works)s, in %(year)s, for %(cost)s.") % {
        "segment": works[0].segment,
        "works": what_is_built(*works),
        "year": works[0].year,
        "cost": formatting.money(sum(item.cost for item in works)),
    }


def says_what_is_built(works: Sequence[Works]) -> bool:
    """Whether the advice on a year with designs has room to name them."""
    one_segment = len({item.segment for item in works}) == 1
    return one_segment and len(what_is_built(*works)) <= LONGEST_IN_HEADLINE


def _with_designs(works: Sequence[Works], segment_count: int) -> str:
    if says_what_is_built(works):
        return in_words(*works)
    return _("Strengthen %(segments)s in %(year)s, for %(cost)s.") % {
        "segments": _segments(works, segment_count),
        "year": works[0].year,
        "cost": formatting.money(sum(item.cost for item in works)),
    }


def _segments(works: Sequence[Works], segment_count: int) -> str:
    names = list(dict.fromkeys(item.segment for item in works))
    count = len(names)
    if segment_count == 1:
        return _("the dike")
    values = {"count": count, "total": segment_count, "names": _listed(names)}
    if count <= MOST_NAMES:
        return ngettext("segment %(names)s", "segments %(names)s", count) % values
    if count == segment_count:
        return _("all %(total)s segments") % values
    return _("%(count)s of the %(total)s segments") % values


def _height(rises_cm: Sequence[float]) -> str:
    if not rises_cm:
        return ""
    low, high = formatting.cm(rises_cm[0]), formatting.cm(rises_cm[-1])
    if low == high:
        return high
    return _("%(low)s to %(high)s") % {"low": formatting.significant(rises_cm[0], 5), "high": high}


def _listed(names: Sequence[str]) -> str:
    if len(names) < 2:
        return "".join(names)
    return _("%(others)s and %(last)s") % {"others": ", ".join(names[:-1]), "last": names[-1]}
