"""The parameters of failure mechanisms: a segment's assessment, and the designs against them."""

from django.utils.translation import gettext_lazy as _

from planning.parameters.parameter import Parameter

MECHANISMS = Parameter(
    "mechanisms",
    _("failure mechanisms"),
    "",
    _("Rows of name and rule: weakest_link or independent. Empty: one, with the risk rule."),
    place="mechanisms",
    unset=_("one, with the risk rule"),
)
RELIABILITY_PARAMETERS = (
    Parameter(
        "length_m",
        _("length"),
        _("m"),
        _("Along the dike, for charts and for the design by section."),
        place="segments.length_m",
        topic="reliability",
    ),
    Parameter(
        "height_mechanism",
        _("mechanism of the height curve"),
        "",
        _("The failure mechanism that the probability curve stands for. Empty: the first."),
        place="segments.probability.mechanism",
        unset=_("the first"),
    ),
    Parameter(
        "reliability_years",
        _("years of the reliability indices"),
        "",
        _("Ascending calendar years. Between them an index is linear in time."),
        place="segments.reliability_years",
        topic="reliability",
    ),
    Parameter(
        "reliability_index",
        _("reliability index"),
        "",
        _("For each failure mechanism, the index of today's dike in those years."),
        place="segments.reliability_index",
        topic="reliability",
    ),
    Parameter(
        "designs",
        _("designs"),
        "",
        _("What can be built, each with its cost and the reliability indices that it gives."),
        place="segments.designs",
        topic="reliability",
    ),
)
# These have no fields of their own: a segment's designs are stored as one value.
DESIGN_PARAMETERS = (
    Parameter(
        "design_cost",
        _("cost"),
        _("million"),
        _("Of building the design on today's dike."),
        place="segments.designs.cost",
    ),
    Parameter(
        "design_reliability_index",
        _("reliability index"),
        "",
        _("For each failure mechanism that the design changes, the index in the segment's years."),
        place="segments.designs.reliability_index",
    ),
    Parameter(
        "design_part",
        _("part of the dike"),
        "",
        _("Such as body or revetment. Each part has one design at a time."),
        place="segments.designs.part",
    ),
    Parameter(
        "builds_on",
        _("builds on"),
        "",
        _("Designs of the same part. Where one of them stands, its cost is taken off."),
        place="segments.designs.builds_on",
    ),
)
# What a file may bring beside the document. No optimum depends on them.
BASELINE_PARAMETERS = (
    Parameter(
        "known_plans",
        _("known plans"),
        "",
        _("Plans that were made elsewhere, to set beside the optimum."),
        place=None,
    ),
    Parameter(
        "section_norms",
        _("norms for each section"),
        "",
        _("How the standard is shared out over mechanisms and sections in the design by section."),
        place=None,
    ),
)
