"""A run's plan beside the plans that a board knows, in the words of pages, files and the API."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

import solver
from planning import formatting
from planning.operations.standards.baselines import Baseline, Baselines, Priced
from planning.presentation.mechanisms import mechanism_name
from planning.presentation.works_in_brief import dated, some_of

MOST_RULES = 3
# Of a trajectory's length. With less, the reader is told that the rest is not counted.
WHOLE_TRAJECTORY = 0.95


@dataclass(frozen=True)
class BaselineReport:
    baseline: Baseline
    among: Baselines

    @property
    def title(self) -> str:
        if self.baseline.name is None:
            return _("The design by section")
        title = {
            "greedy": _("VRTOOL’s plan “%(name)s”"),
            "by_section": _("VRTOOL’s design by section “%(name)s”"),
            "other": _("The plan “%(name)s”"),
        }[self.baseline.kind]
        return title % {"name": self.baseline.name}

    @property
    def headline(self) -> str:
        baseline, extra = self.baseline, self.baseline.extra_cost
        values = {"plan": self.title}
        if extra is None:
            if baseline.name is None:
                return _("The design by section cannot be worked out.")
            return _("%(plan)s cannot be built in this version.") % values
        if not baseline.differences:
            return _("%(plan)s has the same works as this plan.") % values
        values |= {
            "amount": formatting.money(abs(extra)),
            "share": formatting.percent(abs(baseline.extra_share or 0)),
        }
        if extra > 0:
            return _("%(plan)s costs %(amount)s more than this plan (%(share)s).") % values
        if extra < 0:
            return _("%(plan)s costs %(amount)s less than this plan (%(share)s).") % values
        return _("%(plan)s costs the same as this plan, with other works.") % values

    @property
    def standard(self) -> str:
        return _standard(self.baseline.priced) if self.baseline.priced else ""

    @property
    def rows(self) -> list[tuple[str, list[str], list[str], float]]:
        """For each segment that differs: our works, theirs, and what they spend more."""
        return [
            (one.segment, dated(one.ours), dated(one.theirs), one.extra_outlay)
            for one in self.baseline.differences
        ]

    @cached_property
    def warnings(self) -> list[str]:
        """Why the two totals do not buy the same."""
        priced = self.baseline.priced
        if priced is None:
            return _first_few(self.baseline.reasons)
        found = list(self._safer(priced))
        if broken := _first_few(priced.pricing.broken_rules):
            text = _("It breaks rules of the scenario that this plan has to keep. %(rules)s")
            found.append(text % {"rules": " ".join(broken)})
        return found

    @cached_property
    def notes(self) -> list[str]:
        baseline = self.baseline
        if baseline.priced is None:
            return []
        works = baseline.priced.pricing.works
        notes = list(self._method() if baseline.name is None else ())
        if years := sorted({one.year for one in works} - set(self.among.document.grid.years)):
            text = _(
                "Its works in %(years)s are priced in those years. They are off the grid, so this "
                "plan could not choose them."
            )
            notes.append(text % {"years": some_of(list(map(str, years)))})
        elif (baseline.extra_cost or 0) < 0 and not baseline.priced.pricing.broken_rules:
            notes.append(
                _(
                    "It can be cheaper because the solver takes the weakest segment by period, and "
                    "stops at its gap or time limit. Use shorter periods, or a smaller gap."
                )
            )
        if baseline.kind == "greedy" and (baseline.extra_cost or 0) > 0:
            notes.append(self._source_of_gain())
        if baseline.kind == "by_section" and baseline.name is not None:
            notes += self._against_our_design(works)
        return notes

    def _safer(self, priced: Priced) -> Iterator[str]:
        own, norms = self.among.own, self.among.ring.section_norms
        pairs = {(own.verdict.missed_in, priced.verdict.missed_in): _("the legal standard")}
        if norms:
            name = _("the trajectory’s standard of %(limit)s")
            limit = {"limit": formatting.probability(norms["max_probability"])}
            pairs.setdefault((own.norm_missed_in, priced.norm_missed_in), name % limit)
        for (ours, theirs), standard in pairs.items():
            if ours is None or (theirs is not None and theirs <= ours):
                continue
            text = _("It misses %(standard)s only from %(theirs)s, and this plan from %(ours)s.")
            if theirs is None:
                text = _("It does not miss %(standard)s, which this plan misses from %(ours)s.")
            yield text % {"standard": standard, "ours": ours, "theirs": theirs}

    def _source_of_gain(self) -> str:
        works, start = self.among.works, self.among.document.start_year
        if not (later := sum(one.year > start for one in works)):
            return _(
                "This plan builds everything at once, as VRTOOL could have. So on the same "
                "figures, the gain is from better search alone."
            )
        text = _(
            "Not all of this need be better search. VRTOOL builds at once, or soil after 20 years, "
            "and never rebuilds. This plan chose its years freely, and has %(later)s of its "
            "%(count)s works after %(year)s. The study “Better search or wider choice” splits "
            "the gain."
        )
        return text % {"later": later, "count": len(works), "year": start}

    def _against_our_design(self, works: tuple[solver.Works, ...]) -> Iterator[str]:
        design = self.among.section_design
        if design and (differences := self.among.differences(design.works, works)):
            text = _(
                "It differs from the design by section that Dikesite works out on: %(segments)s. "
                "That one follows this version’s years, designs and reliability indices."
            )
            yield text % {"segments": some_of([one.segment for one in differences])}

    def _method(self) -> Iterator[str]:
        among, design, basis = self.among, self.among.section_design, self.among.basis
        if not (design and basis):
            return
        limits = sorted({one.max_probability for one in basis.limits}, reverse=True)
        values = {
            "year": design.year,
            "design_year": design.design_year,
            "limit": some_of(list(map(formatting.probability, limits))),
        }
        text = _(
            "Each segment builds in %(year)s the cheapest option that still meets its share of "
            "the standard in %(design_year)s."
        )
        yield text % values
        source = {
            "ring": _("The standard of %(limit)s and its shares came with the ring."),
            "scenario": _("The standard of %(limit)s is the scenario’s."),
            "law": _("The standard of %(limit)s is the legal one."),
        }
        yield source[basis.source] % values
        if basis.norms is None:
            yield _(
                "The shares and length effects are the usual defaults, not this trajectory’s own, "
                "and its segments are taken to be the whole trajectory."
            )
        for twin in filter(among.repeats_the_design, among.stored):
            yield _("VRTOOL’s stored plan “%(name)s” has the same works.") % {"name": twin.name}
        if short := design.shortfalls(among.document, design.works):
            places = [f"{one.segment} ({mechanism_name(one.mechanism)})" for one in short]
            text = _(
                "No option meets all limits on: %(places)s. There it comes as close as it can."
            )
            yield text % {"places": some_of(places)}
        if above := {one.segment for one in design.shortfalls(among.document, among.works)}:
            text = ngettext(
                "This plan is not held to those limits, and is above them on %(count)s segment.",
                "This plan is not held to those limits, and is above them on %(count)s segments.",
                len(above),
            )
            yield text % {"count": len(above)}


@dataclass(frozen=True)
class BaselinesReport:
    baselines: Baselines

    @cached_property
    def every(self) -> list[BaselineReport]:
        found = self.baselines
        return [BaselineReport(one, found) for one in (found.by_section, *found.stored)]

    @property
    def shown(self) -> list[BaselineReport]:
        """A stored design by section that equals ours is only mentioned with it."""
        return [one for one in self.every if not self.baselines.repeats_the_design(one.baseline)]

    @property
    def priced(self) -> list[BaselineReport]:
        return [one for one in self.shown if one.baseline.priced]

    @property
    def standard(self) -> str:
        return _standard(self.baselines.own)

    @cached_property
    def notes(self) -> list[str]:
        found, document = self.baselines, self.baselines.document
        text = _(
            "All plans are priced with this version’s figures, as present values in %(year)s, "
            "with the weakest segment chosen each year."
        )
        notes = [text % {"year": document.start_year}]
        if formatting.amount(found.own.total) != formatting.amount(found.own.pricing.objective):
            text = _("This plan’s total cost of %(cost)s chooses it once a period.")
            notes.append(text % {"cost": formatting.money(found.own.pricing.objective)})
        if found.stored:
            notes.append(
                _(
                    "Stored plans are those that the ring has today. Where this version’s figures "
                    "are not those that they were made for, that is part of the difference."
                )
            )
        norms, lengths = found.ring.section_norms, [one.length_m or 0 for one in document.segments]
        if norms and all(lengths) and sum(lengths) < WHOLE_TRAJECTORY * norms["length_m"]:
            text = _(
                "The segments make up %(part)s km of a trajectory of %(whole)s km. The design by "
                "section leaves room in the standard for the rest, whose risk is not counted here."
            )
            part, whole = (
                formatting.significant(m / 1000, 3) for m in (sum(lengths), norms["length_m"])
            )
            notes.append(text % {"part": part, "whole": whole})
        return notes


def _standard(priced: Priced) -> str:
    verdict = priced.verdict
    if verdict.missed_in:
        return _("Missed from %(year)s") % {"year": verdict.missed_in}
    if not verdict.findings:
        return _("None on record")
    return _("Met") if all(one.outcome == "meets" for one in verdict.findings) else _("Undecided")


def _first_few(messages: Sequence[str]) -> list[str]:
    if len(messages) <= MOST_RULES + 1:
        return list(map(formatting.message, messages))
    more = _("There are %(count)s more.") % {"count": len(messages) - MOST_RULES}
    return [*map(formatting.message, messages[:MOST_RULES]), more]
