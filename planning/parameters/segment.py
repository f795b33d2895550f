"""The parameters of a segment."""

from django.utils.translation import gettext_lazy as _

from planning.parameters.columns import Column, height, money, rate, year
from planning.parameters.numbers import PROBABILITY, RATE, WHOLE
from planning.parameters.parameter import Parameter

SEGMENT_PARAMETERS = (
    Parameter(
        "probability_kind",
        _("probability curve"),
        "",
        _("A formula in height and time, or a table of points."),
        place="segments.probability.kind",
    ),
    Parameter(
        "initial_probability",
        _("flood probability"),
        _("per year"),
        _("In the start year, at today's height."),
        place="segments.probability.initial",
        column=Column(
            "probability",
            "probability",
            "p0, p, kans, overstromingskans, faalkans, overschrijdingskans, flood probability, "
            "initial probability, failure probability, annual probability, annual flood "
            "probability, probability of flooding, probability of failure, exceedance probability, "
            "pf, beginkans, initiele kans, huidige kans, jaarlijkse kans",
        ),
        notation=PROBABILITY,
        curves=("exponential",),
        hint=_("Of a flood, per year, today: 0.0005 or 1/2000."),
        typed_help=_("In the start year, at today's height, such as 1/2000."),
    ),
    Parameter(
        "alpha",
        _("alpha"),
        _("per cm"),
        _("How fast the probability falls with height: 0.023 is tenfold a metre."),
        place="segments.probability.alpha",
        column=Column("alpha", "number", "alfa, α", -1, (0.001, 0.9)),
        curves=("exponential",),
        hint=_("How fast ln(probability) falls with height, per cm."),
    ),
    Parameter(
        "rise_cm_per_year",
        _("water level rise"),
        _("cm/year"),
        _("Of the water against the crest, so with subsidence."),
        place="segments.probability.rise_cm_per_year",
        column=Column(
            "rise_cm_per_year",
            "number",
            "rise, eta, η, stijging, waterstandstijging, waterstandsstijging, zeespiegelstijging, "
            "water level rise, sea level rise, water rise, rise rate, stijgsnelheid, "
            "waterstijging, stijging waterstand, peilstijging",
            1,
            (0.02, 3),
            signed=True,
            # Where a river's discharge is topped, OptimaliseRing has 0.009 beside 0.8 in one ring.
            rare_from=0.008,
        ),
        curves=("exponential",),
        hint=_("Rise of the water against the crest, in cm a year."),
    ),
    Parameter(
        "probability_points",
        _("probability table"),
        "",
        _("Rows of year, height_cm and probability: every height for every year."),
        place="segments.probability.points",
        curves=("table",),
        typed_help=_(
            "One point a line: year; height (cm); probability, such as 2050; 100; 1/4000. Give "
            "every height for every year. You can paste three columns from a spreadsheet."
        ),
    ),
    Parameter(
        "zero_from_cm",
        _("cannot flood from"),
        _("cm"),
        _("The height that the river's largest possible discharge does not reach."),
        place="segments.probability.zero_from_cm",
        column=height("zero_from_cm", "nul vanaf cm"),
        hint=_("From this height on the segment cannot flood."),
    ),
    Parameter(
        "cost_kind",
        _("cost curve"),
        "",
        _("A formula in height, or a table of the possible steps."),
        place="segments.cost.kind",
    ),
    Parameter(
        "fixed_cost",
        _("fixed cost"),
        _("million"),
        _("Paid for each heightening, however small."),
        place="segments.cost.fixed",
        column=money("fixed_cost", "c, vaste kosten, fixed costs, fixed"),
        curves=("exponential", "quadratic"),
        hint=_("Cost of any heightening, in millions."),
    ),
    Parameter(
        "cost_per_cm",
        _("variable cost"),
        _("million/cm"),
        _("Paid for each cm that a heightening adds."),
        place="segments.cost.per_cm",
        column=money(
            "cost_per_cm",
            "b, variabele kosten, kosten per cm, variable cost, variable costs, costs per cm",
            -1,
            500,
        ),
        curves=("exponential", "quadratic"),
        hint=_("Cost of each cm added, in millions."),
    ),
    Parameter(
        "cost_lambda",
        _("lambda"),
        _("per cm"),
        _("Exponential costs: how much dearer works get with each cm of final height."),
        place="segments.cost.lambda",
        column=Column("lambda", "number", "λ, labda", -1, (0, 0.05)),
        curves=("exponential",),
        hint=_("Growth of the cost with the final height, per cm."),
    ),
    Parameter(
        "cost_per_cm2",
        _("quadratic cost"),
        _("million/cm²"),
        _("Quadratic costs: paid for the square of the final height."),
        place="segments.cost.per_cm2",
        column=money("cost_per_cm2", "kwadratische kosten, quadratic cost, kosten per cm2", -2, 5),
        curves=("quadratic",),
        hint=_("In place of lambda: millions per cm² of final height."),
    ),
    Parameter(
        "cost_steps",
        _("cost table"),
        "",
        _("Rows of from_cm, to_cm and cost in millions. Only these steps can be built."),
        place="segments.cost.steps",
        curves=("table",),
        typed_help=_(
            "One step a line: from (cm); to (cm); cost (million), such as 0; 50; 42. Only these "
            "steps can be built. You can paste three columns from a spreadsheet."
        ),
    ),
    Parameter(
        "heights_cm",
        _("own heights"),
        _("cm"),
        _("The heights that this segment can take, from 0. Empty: those of the grid."),
        place="segments.heights_cm",
        column=height("heights_cm", "hoogtes, hoogten", many=True),
        topic="rules",
        unset=_("those of the grid"),
        hint=_("The segment's own heights, as 0 25 50 100."),
        typed_help=_(
            "The heights above today's crest that this segment can take, such as 0; 25; 50; 100. "
            "Empty: those of the grid."
        ),
    ),
    Parameter(
        "upkeep_share",
        _("upkeep"),
        _("share per year"),
        _("Yearly upkeep, for ever, as a fraction of the cost of each works."),
        place="segments.upkeep_share",
        column=rate("upkeep_share", "onderhoud, onderhoudsaandeel, omega, ω", signed=False),
        notation=RATE,
        topic="cost",
        full_label=_("upkeep as a share of the works"),
        hint=_("Yearly upkeep, as a share of the cost of works."),
    ),
    Parameter(
        "upkeep_per_cm",
        _("upkeep"),
        _("million/cm/year"),
        _("Yearly upkeep of each cm above today's crest."),
        place="segments.upkeep_per_cm",
        column=money("upkeep_per_cm", "onderhoud per cm", -1, 50),
        topic="cost",
        full_label=_("upkeep of height"),
        hint=_("Yearly upkeep of each cm, in millions."),
    ),
    Parameter(
        "damage_factor",
        _("damage factor"),
        "",
        _("The damage of a breach here, relative to the ring's flood damage."),
        place="segments.damage_factor",
        column=Column("damage_factor", "fraction", "schadefactor"),
        hint=_("Damage of a breach here, relative to the ring's."),
    ),
    Parameter(
        "min_interval_years",
        _("minimum interval"),
        _("years"),
        _("The least time between two works on this segment."),
        place="segments.min_interval_years",
        column=Column("min_interval_years", "whole", "min interval, minimale tussentijd"),
        notation=WHOLE,
        topic="rules",
        hint=_("Least time between two works. Empty: 10 years."),
    ),
    Parameter(
        "renew_by_year",
        _("renew by"),
        _("year"),
        _("Some works must fall in or before this year, as for a worn-out structure."),
        place="segments.renew_by_year",
        column=year("renew_by_year", "renew by, vervangen voor, uiterste jaar"),
        notation=WHOLE,
        topic="rules",
        hint=_("Some works must fall in or before this year."),
    ),
)
