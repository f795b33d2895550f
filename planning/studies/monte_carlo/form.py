"""The settings of a Monte Carlo study: distributions, draws, and the law to hold the plan to."""

from dataclasses import dataclass
from typing import Any

from django import forms
from django.db.models import Q
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from planning import formatting
from planning.forms.fields import NumberField
from planning.models import DikeRing, Quantity, Standard
from planning.operations.standards.register import Register, applying
from planning.parameters.numbers import STANDARD, WHOLE
from planning.standards import LIMIT
from planning.studies.kind import Json
from planning.studies.monte_carlo.span import USUAL_YEARS, tested_years
from planning.studies.range_forms import RangesForm
from planning.studies.trials import standard_year

OWN, TYPED, NONE = "version", "typed", "none"
# A ring with designs is offered the most draws that take one worker about an hour.
USUAL_DRAWS, USUAL_STUDY_SECONDS = (500, 200, 100, 50, 20), 3600


@dataclass(frozen=True)
class Offer:
    """One value that a regime has for the ring."""

    source: str
    probability: float
    meet_by_year: int | None
    is_lower_limit: bool


def offers(ring: DikeRing) -> dict[str, Offer]:
    """Only limits on the flood probability, since that is what a plan has."""
    standards = Standard.objects.filter(
        Q(regime__team=None) | Q(regime__team=ring.team_id), regime__quantity=Quantity.FLOOD
    )
    trajectories = list(ring.segments.values_list("trajectory", flat=True))
    found = {}
    for regime, values in Register(standards).of(ring.code, trajectories).items():
        values = applying(values, trajectories)
        for period in sorted({one.return_period for one in values}, reverse=True):
            places = ", ".join(one.trajectory for one in values if one.return_period == period)
            source = f"{regime} ({places})" if places else str(regime)
            offer = Offer(source, 1 / period, regime.meet_by_year, regime.key == LIMIT)
            found[f"{regime.pk}/{period}"] = offer
    return found


class MonteCarloForm(RangesForm):
    with_shapes = True
    usual_gap = 1e-4

    law = forms.ChoiceField(
        label=gettext_lazy("Law to test the plan against"),
        help_text=gettext_lazy("It applies to the whole ring, and does not bind the draws’ plans."),
    )
    standard = NumberField(
        STANDARD,
        label=gettext_lazy("Another standard"),
        required=False,
        help_text=gettext_lazy("Such as 1/4,000."),
    )
    from_year = NumberField(
        WHOLE,
        label=gettext_lazy("To be met from"),
        required=False,
        help_text=gettext_lazy("Empty: the regime’s own year, or else 2050."),
    )
    until_year = NumberField(WHOLE, label=gettext_lazy("Last year to test"), required=False)
    draws = forms.IntegerField(
        label=gettext_lazy("Draws"), min_value=20, max_value=5000, initial=500
    )
    seed = forms.IntegerField(
        label=gettext_lazy("Seed"),
        min_value=0,
        max_value=10**9,
        initial=1,
        help_text=gettext_lazy("The same seed gives the same draws."),
    )

    def __init__(self, data: Any = None, **context: Any) -> None:
        super().__init__(data, **context)
        self.fields["until_year"].help_text = _(
            "The end of the span that the board decides on. Empty: %(years)s years after the "
            "standard starts to apply."
        ) % {"years": USUAL_YEARS}
        if self.subject.design_count:
            affordable = USUAL_STUDY_SECONDS / max(self.subject.result.seconds, 1)
            self.fields["draws"].initial = next(n for n in USUAL_DRAWS if n <= max(affordable, 20))
        self.offers = offers(self.run.version.scenario.ring)
        own = [(OWN, _("This version’s standards"))] if self.subject.document.standards else []
        regimes = [
            (key, f"{formatting.probability(offer.probability)}: {offer.source}")
            for key, offer in self.offers.items()
        ]
        rest = [(TYPED, _("Another standard")), (NONE, _("None"))]
        self.fields["law"].choices = own + regimes + rest  # type: ignore[attr-defined]
        # The loosest: a ring that misses it breaks the law, whichever trajectory is weakest.
        limits = (key for key, offer in reversed(self.offers.items()) if offer.is_lower_limit)
        self.fields["law"].initial = OWN if own else next(limits, NONE)

    def clean(self) -> None:
        super().clean()
        horizon = range(self.subject.document.start_year, self.subject.document.end_year)
        law, typed, year = map(self.cleaned_data.get, ("law", "standard", "from_year"))
        if law == TYPED and not self.has_error("standard") and not 0 < (typed or 0) < 1:
            self.add_error("standard", _("Enter a flood probability, such as 1/4,000."))
        elif law != TYPED and typed is not None:
            self.add_error("standard", _("Choose “Another standard” as the law, or empty this."))
        if law in (OWN, NONE):
            if year is not None:
                self.add_error("from_year", _("This law takes no year. Empty this field."))
        elif law and not self.has_error("from_year") and self._from_year() not in horizon:
            years = {"first": horizon[0], "last": horizon[-1]}
            self.add_error("from_year", _("Enter a year from %(first)s to %(last)s.") % years)
        if law and not any(map(self.has_error, ("standard", "from_year", "until_year"))):
            self._check_last_year()

    def solves(self) -> int:
        return int(self.cleaned_data.get("draws", 0))

    def _check_last_year(self) -> None:
        document, year = self.subject.document, self.cleaned_data["until_year"]
        if year is None:
            return
        if not (law := self._law()):
            self.add_error("until_year", _("This law takes no year. Empty this field."))
        elif year not in (room := tested_years(document, law, document.end_year)):
            years = {"first": room.start, "last": room.stop - 1}
            self.add_error("until_year", _("Enter a year from %(first)s to %(last)s.") % years)

    def _from_year(self) -> int:
        document, offer = self.subject.document, self.offers.get(self.cleaned_data["law"])
        if (typed := self.cleaned_data["from_year"]) is not None:
            return int(typed)
        if offer and offer.meet_by_year:
            return max(offer.meet_by_year, document.start_year)
        return standard_year(document)

    def _law(self) -> list[Json]:
        chosen = self.cleaned_data
        offer = self.offers.get(chosen["law"])
        law: list[Json] = self.document["standards"] if chosen["law"] == OWN else []
        if offer or chosen["law"] == TYPED:
            probability = offer.probability if offer else chosen["standard"]
            law = [{"from_year": self._from_year(), "max_probability": probability}]
        return law

    def settings(self) -> Json:
        chosen, law = self.cleaned_data, self._law()
        offer = self.offers.get(chosen["law"])
        years = tested_years(self.subject.document, law, chosen["until_year"]) if law else None
        return super().settings() | {
            "until_year": None if years is None else years.stop - 1,
            "draws": chosen["draws"],
            "seed": chosen["seed"],
            "law": law,
            "law_is_own": chosen["law"] == OWN,
            "regime": offer.source if offer else "",
        }
