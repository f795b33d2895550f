"""The parameters of a measure."""

from django.utils.translation import gettext_lazy as _

from planning.parameters.columns import Column, height, money
from planning.parameters.parameter import Parameter

MEASURE_PARAMETERS = (
    Parameter(
        "cost",
        _("cost"),
        _("million"),
        _("When the measure is taken on its own."),
        place="segments.measures.cost",
        column=money("cost", "kosten, costs, investering, investment, prijs, price"),
        dutch_heading="Kosten (mln €)",
    ),
    Parameter(
        "cost_with_heightening",
        _("cost with heightening"),
        _("million"),
        _("When the same works also raise the dike. Empty: the same cost."),
        place="segments.measures.cost_with_heightening",
        column=money("cost_with_heightening", "kosten met verhoging, kosten bij verhoging"),
        unset=_("the same cost"),
        dutch_heading="Kosten bij verhoging (mln €)",
    ),
    Parameter(
        "probability_factor",
        _("probability factor"),
        "",
        _("Multiplies the flood probability: 0.5 halves it."),
        place="segments.measures.probability_factor",
        column=Column("probability_factor", "fraction", "kansfactor"),
        dutch_heading="Kansfactor",
    ),
    Parameter(
        "equivalent_cm",
        _("equivalent height"),
        _("cm"),
        _("Lowers the flood probability as much as this extra height would."),
        place="segments.measures.equivalent_cm",
        column=height("equivalent_cm", "equivalente hoogte"),
        dutch_heading="Equivalente hoogte (cm)",
    ),
    Parameter(
        "required_by_heightening",
        _("required by heightening"),
        "",
        _("The dike cannot be raised without it, as with anti-piping."),
        place="segments.measures.required_by_heightening",
        column=Column("required_by_heightening", "flag", "vereist bij verhoging"),
        dutch_heading="Vereist bij verhoging",
    ),
    Parameter(
        "after_heightening",
        _("only on a raised dike"),
        "",
        _("Possible only with or after a heightening, as with strengthened grass."),
        place="segments.measures.after_heightening",
        column=Column("after_heightening", "flag", "na verhoging"),
        dutch_heading="Na verhoging",
    ),
)
