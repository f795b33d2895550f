"""The formatters as filters: `{{ run.objective|money }}`."""

from django import template

from planning import formatting
from planning.presentation.causes import cause

register = template.Library()

register.filter("amount", formatting.amount)
register.filter("cause", cause)
register.filter("cm", formatting.cm)
register.filter("duration", formatting.duration)
register.filter("message", formatting.message)
register.filter("money", formatting.money)
register.filter("number", formatting.number)
register.filter("percent", formatting.percent)
register.filter("probability", formatting.probability)
register.filter("significant", formatting.significant)
register.filter("unbroken", formatting.unbroken, is_safe=True)
