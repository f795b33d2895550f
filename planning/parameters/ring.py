"""The parameters that hold for a whole ring: its own, and those of a scenario or outlook."""

from django.utils.translation import gettext_lazy as _

from planning.parameters.columns import Column, rate, year
from planning.parameters.numbers import LARGE, RATE, WHOLE
from planning.parameters.parameter import Parameter

RING_PARAMETERS = (
    Parameter(
        "damage_initial",
        _("flood damage"),
        _("million"),
        _("The damage of one flood in the start year."),
        place="damage.initial",
        column=Column(
            "damage",
            "money",
            "schade, v0, overstromingsschade, totale schade, economische schade, flood damage, "
            "initial damage, damages",
            plausible=(0.1, 2_000_000),
        ),
        notation=LARGE,
        hint=_("Damage of a flood of the ring today, in millions."),
        dutch_heading="Schade (mln €)",
    ),
    Parameter(
        "damage_growth",
        _("damage growth"),
        _("per year"),
        _("Continuous growth of the damage, as a fraction: 0.02 is 2 percent a year."),
        place="damage.growth",
        column=rate(
            "growth",
            "gamma, γ, groei, economische groei, schadegroei, groeivoet, groeipercentage, "
            "damage growth, economic growth, growth rate",
        ),
        notation=RATE,
        hint=_("Yearly growth of that damage: 0.02 or 2%."),
        dutch_heading="Schadegroei",
    ),
    Parameter(
        "damage_per_cm",
        _("damage increase"),
        _("per cm"),
        _("A higher dike makes a flood deeper: the relative extra damage of each cm."),
        place="damage.per_cm",
        column=Column("damage_per_cm", "number", "zeta, ζ, schade per cm", -1, (0, 0.05)),
        full_label=_("damage increase with height"),
    ),
    Parameter(
        "reference_segment",
        _("reference segment"),
        "",
        _("The lowest stretch, whose height sets the flood depth. Empty: the first."),
        place="damage.reference_segment",
        column=Column("reference_segment", "name", "referentietraject"),
        unset=_("the first"),
    ),
)
SCENARIO_PARAMETERS = (
    Parameter(
        "start_year",
        _("start year"),
        "",
        _("The year that the ring's figures describe, and that costs are discounted to."),
        place="start_year",
        column=year("start_year", "startjaar, basisjaar, beginjaar"),
        notation=WHOLE,
    ),
    Parameter(
        "horizon_years",
        _("horizon"),
        _("years"),
        _("The last period ends this long after the start year."),
        place="horizon_years",
        column=Column("horizon_years", "whole", "horizon"),
        notation=WHOLE,
    ),
    Parameter(
        "first_works_year",
        _("first works year"),
        "",
        _("No works can be finished earlier. Empty: the start year."),
        place="first_works_year",
        column=year("first_works_year", "eerste jaar werken"),
        notation=WHOLE,
        unset=_("the start year"),
    ),
    Parameter(
        "risk_rule",
        _("risk rule"),
        "",
        _("The ring floods where it is weakest, or each segment adds its own risk."),
        place="risk_rule",
        column=Column("risk_rule", "choice", "risicoregel"),
    ),
    Parameter(
        "risk_sampling",
        _("risk sampling"),
        "",
        _("When each year's risk is taken. At the start, no risk counts after the horizon."),
        place="risk_sampling",
        column=Column("risk_sampling", "choice", "risicomoment"),
        dutch_heading="Risicomoment",
        unset=_("in the middle of each year"),
    ),
    Parameter(
        "committed_works",
        _("committed works"),
        "",
        _("Rows of segment and year, with design or to_cm: works that have been decided on."),
        place="committed_works",
    ),
    Parameter(
        "compounding",
        _("compounding"),
        "",
        _("Official rates are annual; the literature often uses continuous ones."),
        place="discount.compounding",
        column=Column("compounding", "choice"),
    ),
    Parameter(
        "extra_growth",
        _("extra damage growth"),
        _("per year"),
        _("Added to the damage growth, since higher water makes floods deeper."),
        place=None,
        column=rate("extra_growth", "extra groei"),
        notation=RATE,
    ),
)
