"""The columns of the parameters whose value is a table."""

from dataclasses import dataclass

from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from planning.parameters.numbers import NUMBER, PERCENTAGE, PROBABILITY, WHOLE, Notation


@dataclass(frozen=True)
class TableColumn:
    key: str
    label: StrOrPromise
    notation: Notation = NUMBER


TABLES = {
    "probability_points": (
        TableColumn("year", _("year"), WHOLE),
        TableColumn("height_cm", _("height (cm)")),
        TableColumn("probability", _("probability (per year)"), PROBABILITY),
    ),
    "cost_steps": (
        TableColumn("from_cm", _("from (cm)")),
        TableColumn("to_cm", _("to (cm)")),
        TableColumn("cost", _("cost (million)")),
    ),
    "rates": (
        TableColumn("after_years", _("after (years)"), WHOLE),
        TableColumn("rate", _("rate"), PERCENTAGE),
    ),
}
