"""Who had a hand in a plan."""

from django import template

from planning.models import Review
from planning.operations.reviews.decisions import unconfirmed
from planning.presentation.new_values import Authorship

register = template.Library()
register.filter(unconfirmed)


@register.filter
def authorship(review: Review) -> Authorship:
    return Authorship(review)
