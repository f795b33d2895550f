"""Differences in mechanisms, assessments, designs and committed works."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from planning import formatting
from planning.diffs import vocabulary as words
from planning.diffs.change import Change
from planning.diffs.lists import MOST_ROWS, Entry, Place, list_changes, value_changes
from planning.diffs.named import Pair, named_changes, pair_changes, paired, reordered
from planning.diffs.values import MOST_DIGITS, Quantity, decimal, quoted, whole
from planning.models import RiskRule
from planning.parameters import PARAMETERS

NAME = words.SEGMENT["name"]
MECHANISM = {"name": NAME, "rule": Quantity(gettext_lazy("rule"), choices=dict(RiskRule.choices))}
DESIGN = {
    "name": NAME,
    "cost": words.quantity("design_cost"),
    "part": Quantity(PARAMETERS["design_part"].label, write=quoted),
}
YEARS = Quantity(PARAMETERS["reliability_years"].label, write=whole)
INDEX = Quantity("")


def mechanism_changes(old: Entry, new: Entry) -> Iterator[Change]:
    return named_changes(
        (),
        _("mechanism %(name)s"),
        _("order of the mechanisms"),
        lambda place, before, after: value_changes(place, MECHANISM, before, after),
        old.get("mechanisms", []),
        new.get("mechanisms", []),
    )


def committed_changes(old: Entry, new: Entry) -> Iterator[Change]:
    before, after = (side.get("committed_works", []) for side in (old, new))
    if before == after:
        return
    was, now = (
        Counter((one["segment"], one["year"], _built(one)) for one in side)
        for side in (before, after)
    )
    label = _("committed works on %(segment)s in %(year)s")
    for segment, year, built in (was - now).elements():
        yield Change((label % {"segment": segment, "year": year},), old=built)
    for segment, year, built in (now - was).elements():
        yield Change((label % {"segment": segment, "year": year},), new=built)
    if was == now:
        place = (str(PARAMETERS["committed_works"].label),)
        yield Change(place, _("the same rows"), _("in another order"))


def _built(works: Entry) -> str:
    if "design" in works:
        return quoted(works["design"])
    return _("to %(height)s cm") % {"height": decimal(works.get("to_cm", 0), MOST_DIGITS)}


def section_changes(place: Place, old: Entry, new: Entry) -> Iterator[Change]:
    """Of a segment's assessment and its designs."""
    years = old.get("reliability_years", []), new.get("reliability_years", [])
    yield from list_changes(place, YEARS, *years)
    yield from _indices(years, place, old, new)
    if (before := old.get("designs", [])) != (after := new.get("designs", [])):
        yield from _designs(years, place, before, after)


def _curves(old: Entry, new: Entry) -> Iterator[tuple[str, list[float], list[float]]]:
    """Each mechanism whose indices differ. They are empty on a side that does not name it."""
    before, after = old.get("reliability_index", {}), new.get("reliability_index", {})
    for name in {**before, **after}:
        if before.get(name) != after.get(name):
            yield name, before.get(name, []), after.get(name, [])


def _indices(
    years: tuple[list[int], list[int]], place: Place, old: Entry, new: Entry
) -> Iterator[Change]:
    for name, was, now in _curves(old, new):
        texts = INDEX.texts([*was, *now])
        aligned = years[0] == years[1] and len(was) == len(now) == len(years[0])
        rows = zip(years[0], was, now, strict=True) if aligned else ()
        if len(moved := [row for row in rows if row[1] != row[2]]) == 1:
            year, before, after = moved[0]
            label = _("reliability index for %(mechanism)s in %(year)s")
            here = (*place, label % {"mechanism": name, "year": year})
            yield Change(here, *INDEX.pair(before, after))
        else:
            sides = ("; ".join(map(texts.__getitem__, side)) or None for side in (was, now))
            yield Change((*place, _index_label(name)), next(sides), next(sides))


def _index_label(mechanism: str) -> str:
    return _("reliability index for %(mechanism)s") % {"mechanism": mechanism}


def _design(
    years: tuple[list[int], list[int]], place: Place, old: Entry, new: Entry
) -> Iterator[Change]:
    yield from value_changes(place, DESIGN, old, new)
    yield from _indices(years, place, old, new)
    bases = [", ".join(map(quoted, side.get("builds_on", []))) or None for side in (old, new)]
    if bases[0] != bases[1]:
        yield Change((*place, str(PARAMETERS["builds_on"].label)), bases[0], bases[1])


def _designs(
    years: tuple[list[int], list[int]], place: Place, old: list[Entry], new: list[Entry]
) -> Iterator[Change]:
    """A few are listed. Of many: their number, how far their figures moved, and the first few."""
    pairs = paired(old, new)
    differing = [pair for pair in pairs if pair[0] != pair[1]]
    whole_list = (*place, str(PARAMETERS["designs"].label))
    listed = [
        change
        for pair in differing[:MOST_ROWS]
        for change in pair_changes(
            place if len(differing) <= MOST_ROWS else (),
            _("design %(name)s"),
            partial(_design, years),
            pair,
        )
    ]
    if (rest := len(differing) - MOST_ROWS) > 0:
        more = ngettext("%(count)s more differs", "%(count)s more differ", rest)
        last = Change((_("other designs"),), summary=more % {"count": formatting.number(rest)})
        details = (*_spreads(differing, same_years=years[0] == years[1]), *listed, last)
        yield Change(whole_list, details=details, summary=_tally(differing))
    else:
        yield from listed
    if reordered(pairs, new):
        yield Change(whole_list, summary=_("in another order"))


def _tally(pairs: Sequence[Pair]) -> str:
    kinds = Counter((bool(old), bool(new)) for old, new in pairs)
    wordings = {
        (True, True): _("%(count)s changed"),
        (False, True): _("%(count)s added"),
        (True, False): _("%(count)s removed"),
    }
    return ", ".join(
        wording % {"count": formatting.number(kinds[kind])}
        for kind, wording in wordings.items()
        if kinds[kind]
    )


def _spreads(pairs: Sequence[Pair], *, same_years: bool) -> Iterator[Change]:
    """The extremes, so that one large change does not hide among many small ones."""
    shifts: dict[tuple[str, str], list[tuple[float, str]]] = defaultdict(list)
    counts: Counter[tuple[str, str]] = Counter()
    cost = str(DESIGN["cost"].label), str(words.MILLION)
    indices: dict[str, tuple[str, str]] = {}
    for old, new in (pair for pair in pairs if all(pair)):
        if old["cost"] != new["cost"]:
            shifts[cost].append((new["cost"] - old["cost"], new["name"]))
            counts[cost] += 1
        for name, was, now in _curves(old, new):
            if same_years and was and len(was) == len(now):
                key = indices.get(name) or indices.setdefault(name, (_index_label(name), ""))
                steps = [after - before for before, after in zip(was, now, strict=True)]
                shifts[key] += [(min(steps), new["name"]), (max(steps), new["name"])]
                counts[key] += 1
    for (label, unit), moves in shifts.items():
        count = counts[label, unit]
        wording = ngettext(
            "in %(count)s design, by %(range)s", "in %(count)s designs, by %(range)s", count
        )
        values = {"count": formatting.number(count), "range": _range(moves, unit)}
        yield Change((label,), summary=wording % values)


def _range(moves: Sequence[tuple[float, str]], unit: str) -> str:
    def signed(shift: float) -> str:
        return f"{'+' * (shift > 0)}{decimal(shift, 3)} {unit}".rstrip()

    (low, lowest), (high, highest) = min(moves), max(moves)
    if signed(low) == signed(high):
        return signed(low)
    ends = {
        "low": f"{signed(low)} ({quoted(lowest)})",
        "high": f"{signed(high)} ({quoted(highest)})",
    }
    return _("%(low)s to %(high)s") % ends
