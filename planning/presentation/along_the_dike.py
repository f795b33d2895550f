"""The segments side by side at their lengths, with a strip for each failure mechanism.

`plans/_along.html` draws it without a script, so that it is the same on a page and on paper.
Places and sizes are percentages of a strip, written for CSS.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

import solver
from planning import formatting
from planning.presentation.advice import in_words
from planning.presentation.charts import Table
from planning.presentation.mechanisms import index_text, length_text, mechanism_name, total_length_m
from planning.presentation.strip_layout import MOST_TICKS, Place, Tick, css, places_of, round_step
from planning.presentation.yardsticks import Yardstick
from planning.standards import STANDARD_YEAR

# One in a billion years. Assessments give far higher indices, which would flatten the others.
HIGHEST_DRAWN = 6
MOST_LEVEL_NAMES = 6

Reliabilities = Mapping[str, Mapping[str, solver.Reliability]]


@dataclass(frozen=True)
class ChosenYear:
    """A year of the horizon, and why it is not the one that was asked for."""

    year: int
    first: int
    last: int
    fault: str = ""


def chosen_year(document: solver.Document, typed: str = "") -> ChosenYear:
    first, last = document.start_year, document.end_year - 1
    usual, typed = min(max(STANDARD_YEAR, first), last), typed.strip()
    if not typed:
        return ChosenYear(usual, first, last)
    if typed.isdecimal() and len(typed) < 6 and first <= int(typed) <= last:
        return ChosenYear(int(typed), first, last)
    fault = _("Choose a year from %(first)s to %(last)s. This shows %(year)s.")
    return ChosenYear(usual, first, last, fault % {"first": first, "last": last, "year": usual})


@dataclass(frozen=True)
class Bar:
    """`today` and `planned` are heights. Without a plan they are the same."""

    place: Place
    today: str
    planned: str
    limit: str | None
    falls_short: bool
    weakened: bool
    text: str


@dataclass(frozen=True)
class Strip:
    name: str
    summary: str
    bars: list[Bar]


@dataclass(frozen=True)
class Standing:
    """A segment's flood probability, and the mechanisms for which it falls short."""

    probability: float
    short_for: list[str]


@dataclass(frozen=True)
class WorksMark:
    place: Place
    at: str
    built: bool
    text: str


@dataclass(frozen=True)
class AlongTheDike:
    """Today's dike in one year. With `works`, also the dike as they leave it in that year."""

    document: solver.Document
    chosen: ChosenYear
    yardstick: Yardstick
    works: Sequence[solver.Works] | None = None

    @property
    def has_plan(self) -> bool:
        return self.works is not None

    @cached_property
    def today(self) -> Reliabilities:
        return solver.reliability_in(self.document, self.chosen.year)

    @cached_property
    def planned(self) -> Reliabilities:
        if not self.works:
            return self.today
        return solver.reliability_in(self.document, self.chosen.year, self.works)

    @cached_property
    def length_m(self) -> float | None:
        return total_length_m(self.document.segments)

    @cached_property
    def places(self) -> dict[str, Place]:
        return places_of(self.document.segments)

    @property
    def is_crowded(self) -> bool:
        return len(self.places) > MOST_LEVEL_NAMES

    @property
    def distances(self) -> list[Tick]:
        if not (total := self.length_m):
            return []
        step = round_step(total)
        ticks = (step * n for n in range(math.ceil(0.92 * total / step)))
        return [Tick(css(at / total), length_text(at) if at else "0") for at in ticks]

    @cached_property
    def index_range(self) -> tuple[int, int]:
        """The same in every strip, so that mechanisms can be compared by eye."""
        limits = [
            solver.index_of(limit)
            for segment in self.document.segments
            for name in self.today[segment.name]
            if (limit := self.yardstick.limit(segment, name))
        ]
        indices = [
            one.index
            for state in (self.today, self.planned)
            for own in state.values()
            for one in own.values()
        ]
        lowest = min(max(min([*indices, *limits]), 0), HIGHEST_DRAWN)
        highest = max([min(max(indices), HIGHEST_DRAWN), *limits, lowest])
        return math.floor(lowest - 0.25), math.ceil(highest)

    @property
    def index_ticks(self) -> list[Tick]:
        low, high = self.index_range
        stride = math.ceil((high - low) / MOST_TICKS)
        return [Tick(self._height(n), formatting.number(n)) for n in range(low, high + 1, stride)]

    @cached_property
    def strips(self) -> list[Strip]:
        strips = []
        for mechanism in self.document.failure_mechanisms:
            name = mechanism.name
            segments = [one for one in self.document.segments if name in self.today[one.name]]
            if bars := [self._bar(segment, name) for segment in segments]:
                summary = f"{self._total(mechanism)} {self._shortfall(segments, bars)}".strip()
                strips.append(Strip(mechanism_name(name), summary, bars))
        return strips

    @property
    def standings(self) -> dict[str, Standing]:
        found = {
            name: Standing(sum(one.probability for one in own.values()), [])
            for name, own in self.planned.items()
        }
        for strip in self.strips:
            for bar in strip.bars:
                if bar.falls_short:
                    found[bar.place.name].short_for.append(strip.name)
        return found

    @property
    def has_weakened(self) -> bool:
        return any(bar.weakened for strip in self.strips for bar in strip.bars)

    @property
    def has_shortfall(self) -> bool:
        return any(bar.falls_short for strip in self.strips for bar in strip.bars)

    @property
    def marks(self) -> list[WorksMark]:
        year = self.chosen.year
        return [
            WorksMark(self.places[w.segment], self._moment(w.year), w.year <= year, in_words(w))
            for w in self.works or ()
        ]

    @property
    def year_ticks(self) -> list[Tick]:
        start, end = self.document.start_year, self.document.end_year
        years = range(start, end + 1, max(1, round(round_step(end - start))))
        return [Tick(self._moment(year), str(year)) for year in years]

    @property
    def headline(self) -> str:
        mechanisms = self.document.failure_mechanisms
        today = {one.name: _combined(one, self.today) for one in mechanisms}
        planned = {one.name: _combined(one, self.planned) for one in mechanisms}
        total, largest = sum(planned.values()), max(planned, key=planned.__getitem__)
        values = {
            "year": self.chosen.year,
            "today": formatting.probability(sum(today.values())),
            "planned": formatting.probability(total),
            "mechanism": mechanism_name(largest),
            "share": formatting.percent(planned[largest] / (total or 1), 2),
        }
        sentences = [_("Without works, the flood probability in %(year)s is %(today)s a year.")]
        if self.has_plan:
            sentences.append(_("With this plan it is %(planned)s."))
        if total and len(self.strips) > 1:
            sentences.append(_("%(mechanism)s makes up %(share)s of that."))
        return " ".join(sentence % values for sentence in sentences)

    @property
    def table(self) -> Table:
        names = [one.name for one in self.document.failure_mechanisms]
        columns = {_("%(mechanism)s, today’s dike"): self.today}
        if self.has_plan:
            columns[_("%(mechanism)s, with this plan")] = self.planned
        titles = [*columns, *([_("%(mechanism)s, required")] if self.yardstick.standards else [])]
        rows = []
        for segment in self.document.segments:
            row = [segment.name, length_text(segment.length_m)]
            for name in names:
                found = (state[segment.name].get(name) for state in columns.values())
                row += (index_text(one.index if one else None) for one in found)
                if self.yardstick.standards:
                    limit = self.yardstick.limit(segment, name)
                    row.append(index_text(limit and solver.index_of(limit)))
            rows.append(row)
        headings = (t % {"mechanism": mechanism_name(name)} for name in names for t in titles)
        return Table([_("Segment"), _("Length"), *headings], rows)

    def _bar(self, segment: solver.Segment, mechanism: str) -> Bar:
        today, planned = self.today[segment.name][mechanism], self.planned[segment.name][mechanism]
        limit = self.yardstick.limit(segment, mechanism)
        text = _("Segment %(segment)s: %(today)s")
        if planned != today:
            text = _("Segment %(segment)s: %(today)s without works, %(planned)s with this plan")
        values = {"today": reliability_text(today), "planned": reliability_text(planned)}
        return Bar(
            self.places[segment.name],
            self._height(today.index),
            self._height(planned.index),
            self._height(solver.index_of(limit)) if limit else None,
            falls_short=limit is not None and planned.probability > limit,
            weakened=planned.index < today.index,
            text=text % {"segment": segment.name, **values},
        )

    def _total(self, mechanism: solver.Mechanism) -> str:
        values = {
            "today": formatting.probability(_combined(mechanism, self.today)),
            "planned": formatting.probability(_combined(mechanism, self.planned)),
        }
        if self.has_plan:
            return _("%(today)s a year without works, and %(planned)s with this plan.") % values
        if mechanism.rule == "independent":
            return _("%(today)s a year, summed over the segments.") % values
        return _("%(today)s a year, at the weakest segment.") % values

    def _shortfall(self, segments: Sequence[solver.Segment], bars: Sequence[Bar]) -> str:
        short = [one for one, bar in zip(segments, bars, strict=True) if bar.falls_short]
        if not short:
            return ""
        text = ngettext(
            "%(count)s segment%(length)s falls short.",
            "%(count)s segments%(length)s fall short.",
            len(short),
        )
        length = total_length_m(short)
        return text % {"count": len(short), "length": f" ({length_text(length)})" if length else ""}

    def _height(self, index: float) -> str:
        low, high = self.index_range
        return css(min(max((index - low) / (high - low), 0), 1))

    def _moment(self, year: int) -> str:
        return css((year - self.document.start_year) / self.document.horizon_years)


def reliability_text(one: solver.Reliability) -> str:
    return f"β {index_text(one.index)} ({formatting.probability(one.probability)})"


def _combined(mechanism: solver.Mechanism, state: Reliabilities) -> float:
    name = mechanism.name
    chances = [own[name].probability for own in state.values() if name in own]
    return sum(chances) if mechanism.rule == "independent" else max(chances, default=0.0)
