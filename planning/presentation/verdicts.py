"""The legal verdict on a plan, in the words that pages, files, mail and the API all use."""

from collections.abc import Iterator
from dataclasses import dataclass

from django.utils import timezone
from django.utils.translation import gettext as _

from planning import formatting
from planning.models import Quantity
from planning.operations.standards.register import Span
from planning.operations.standards.verdicts import Finding, Outcome, Verdict
from planning.presentation.plans import PlanReport


@dataclass(frozen=True)
class VerdictReport:
    verdict: Verdict
    plan: PlanReport
    in_team: bool = False
    """Sharing a ring does not show its team's regimes, so others get no name and no value."""

    @property
    def outcome(self) -> Outcome:
        return self.verdict.outcome

    @property
    def label(self) -> str:
        return verdict_label(self.verdict)

    @property
    def sentences(self) -> list[str]:
        findings, own = self.verdict.findings, self.verdict.own
        sentences = [text for finding in findings for text in self._explained(finding)]
        if own:
            rules = [
                _("%(limit)s from %(year)s")
                % {"limit": formatting.probability(one.max_probability), "year": one.from_year}
                for one in own
            ]
            text = _("The plan keeps to what its scenario sets: %(standards)s.")
            sentences.append(text % {"standards": "; ".join(dict.fromkeys(rules))})
        if not findings:
            sentences.append(
                _("No legal value is on record for this ring, so the law has not been checked.")
            )
        return sentences

    @property
    def caveats(self) -> list[str]:
        """Why the model's probability and the standard cannot be compared exactly."""
        found = (
            text for one in self.verdict.findings if one.testable for text in self._inexact(one)
        )
        return list(dict.fromkeys(found))

    @property
    def text(self) -> str:
        return " ".join([f"{self.label}.", *self.sentences, *self.caveats])

    @property
    def past_works(self) -> str:
        if not (years := self.verdict.past_years):
            return ""
        return _(
            "The plan has works in the past: %(years)s. Its figures count on them. If they were "
            "not carried out, set the first works year to %(now)s or later, and solve again."
        ) % {"years": ", ".join(map(str, years)), "now": timezone.localdate().year}

    @property
    def warnings(self) -> list[str]:
        """What somebody who signs for the plan must know of this."""
        unsure = self.outcome != "meets" or not self.verdict.findings
        return list(filter(None, [self.text if unsure else "", self.past_works]))

    def _explained(self, finding: Finding) -> Iterator[str]:
        if finding.regime.team_id and not self.in_team:
            yield _("The ring’s team has a standard of its own, which only its members see.")
            return
        yield _("%(regime)s: at most %(values)s a year, from %(year)s.") % {
            "regime": finding.regime,
            "values": span_text(finding.span),
            "year": finding.from_year,
        }
        if not finding.testable:
            yield _("The plan’s horizon ends before then, so it cannot be tested.")
        elif finding.missed_in is not None:
            text = _("The plan misses that in %(year)s, when the ring is at %(probability)s.")
            if not finding.placed:
                text = _(
                    "The plan misses even the loosest value in %(year)s, when the ring is at "
                    "%(probability)s."
                )
            chance = _above(self.plan.probability_in(finding.missed_in), finding)
            yield text % {"year": finding.missed_in, "probability": chance}
        elif finding.may_miss_in is not None:
            text = _("The plan meets the loosest value, and misses the strictest in %(year)s.")
            yield text % {"year": finding.may_miss_in}
        else:
            text = _("The plan stays within that until its horizon, %(year)s.")
            yield text % {"year": self.plan.document.end_year}

    def _inexact(self, finding: Finding) -> Iterator[str]:
        if not finding.placed:
            yield _(
                "The comparison is not exact: the law sets a value for each trajectory, and not "
                "every segment has been given its trajectory."
            )
        grouped = any(len(limit.segments) > 1 for limit in finding.limits)
        rules = {mechanism.rule for mechanism in self.plan.document.failure_mechanisms}
        if finding.by_trajectory and grouped and rules == {"weakest_link"}:
            yield _(
                "Only the weakest segment counts here. A trajectory floods if any of its segments "
                "fails, so its probability may be higher."
            )
        if finding.regime.quantity == Quantity.EXCEEDANCE:
            yield _(
                "The comparison is not exact: the standard limits how often a water level is "
                "exceeded, and the plan gives the probability of a flood."
            )


def verdict_label(verdict: Verdict) -> str:
    if verdict.outcome == "meets" and not verdict.findings:
        return _("Meets the scenario’s own standard")
    return {
        "misses": _("Misses the standard from %(year)s") % {"year": verdict.missed_in},
        "undecided": _("May miss the standard"),
        "meets": _("Meets the standard"),
        "unknown": _("No standard is known"),
    }[verdict.outcome]


def _above(chance: float, finding: Finding) -> str:
    """A narrow miss gets more digits, or it would read as the limit itself."""
    text = formatting.probability(chance)
    if any(text == formatting.probability(limit.max_probability) for limit in finding.limits):
        return f"1/{formatting.significant(1 / chance, 7)}"
    return text


def span_text(span: Span) -> str:
    loosest, strictest = map(formatting.probability, (span.loosest, span.strictest))
    if loosest == strictest:
        return loosest
    return _("%(least)s to %(most)s") % {"least": loosest, "most": strictest}
