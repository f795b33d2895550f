"""How many reviews wait for a user, for the main menu."""

from django import template

from planning.models import User
from planning.operations.reviews import decisions

register = template.Library()


@register.filter
def inbox_size(user: User) -> int:
    return decisions.inbox(user).count()
