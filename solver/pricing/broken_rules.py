"""Which of a document's rules a plan breaks."""

from collections.abc import Iterator

import numpy as np

from solver.document.curves import Floats
from solver.document.designs import CommittedWorks
from solver.messages import Message, gettext_noop
from solver.pricing.plans import Plan

# A plan that meets a limit exactly must not fail on rounding.
TOLERANCE = 1e-9


def broken_rules(plan: Plan, probability: Floats) -> tuple[Message, ...]:
    """`probability` is [mechanism, segment, each year's sample]."""
    return (
        *_timing(plan),
        *_renewals(plan),
        *_standards(plan, probability),
        *_budgets(plan),
        *_commitments(plan),
    )


def _timing(plan: Plan) -> Iterator[Message]:
    first_year = plan.document.first_works_year
    intervals = {segment.name: segment.min_interval_years for segment in plan.document.segments}
    latest: dict[tuple[str, str | None], int] = {}
    for works in plan.works:
        name, year = works.segment, works.year
        part = (name, plan.part_of(works))
        if first_year is not None and year < first_year:
            template = gettext_noop(
                "Segment %(segment)s has works in %(year)s, before the first works year, %(first)s."
            )
            yield Message(template, segment=name, year=year, first=first_year)
        if part in latest and year - latest[part] < intervals[name]:
            template = gettext_noop(
                "Segment %(segment)s has works in %(earlier)s and %(year)s, closer than its "
                "minimum interval of %(interval)s years."
            )
            yield Message(
                template, segment=name, earlier=latest[part], year=year, interval=intervals[name]
            )
        latest[part] = year


def _renewals(plan: Plan) -> Iterator[Message]:
    first_years = {works.segment: works.year for works in reversed(plan.works)}
    for segment in plan.document.segments:
        deadline = segment.renew_by_year
        if deadline is not None and first_years.get(segment.name, np.inf) > deadline:
            template = gettext_noop("Segment %(segment)s is not renewed by %(year)s.")
            yield Message(template, segment=segment.name, year=deadline)


def _commitments(plan: Plan) -> Iterator[Message]:
    done = {
        (works.segment, works.year, works.design or works.to_cm)
        for works in plan.works
        if works.design or works.to_cm > works.from_cm
    }
    for works in plan.document.committed_works:
        if (works.segment, works.year, works.design or works.to_cm) not in done:
            yield Message(gettext_noop("The plan leaves out %(works)s."), works=name_of(works))


def name_of(works: CommittedWorks) -> Message:
    """Committed works as a rule, to stand within a sentence."""
    if works.design:
        template = gettext_noop(
            'the committed design "%(design)s" of segment %(segment)s in %(year)s'
        )
        return Message(template, design=works.design, segment=works.segment, year=works.year)
    template = gettext_noop(
        "the committed heightening of segment %(segment)s to %(height)s cm in %(year)s"
    )
    return Message(template, height=works.to_cm, segment=works.segment, year=works.year)


def _standards(plan: Plan, probability: Floats) -> Iterator[Message]:
    years = np.arange(plan.document.start_year, plan.document.end_year)
    for standard in plan.document.standards:
        rows = list(map(standard.covers, plan.document.segments))
        combined = plan.ring_probability(probability[:, rows])
        unsafe = combined > standard.max_probability * (1 + TOLERANCE)
        if (missed := years[unsafe & (years >= standard.from_year)]).size:
            template = gettext_noop(
                "The standard of 1/%(return_period)s from %(from_year)s is missed in %(year)s."
            )
            where = {}
            if standard.segments:
                where = {"segments": list(standard.segments)}
                template = gettext_noop(
                    "The standard of 1/%(return_period)s from %(from_year)s is missed in %(year)s, "
                    "on: %(segments)s."
                )
            yield Message(
                template,
                **where,
                return_period=1 / standard.max_probability,
                from_year=standard.from_year,
                year=missed[0],
            )


def _budgets(plan: Plan) -> Iterator[Message]:
    for budget in plan.document.budgets:
        spent = sum(w.cost for w in plan.works if budget.from_year <= w.year <= budget.to_year)
        if spent > budget.amount * (1 + TOLERANCE):
            template = gettext_noop(
                "The works from %(from_year)s to %(to_year)s cost %(spent)s million, above the "
                "budget of %(amount)s million."
            )
            yield Message(
                template,
                from_year=budget.from_year,
                to_year=budget.to_year,
                spent=spent,
                amount=budget.amount,
            )
