"""Roles, for partials whose page does not pass them."""

from django import template

from planning.operations.teams.permissions import may_manage

register = template.Library()
register.filter("manages", may_manage)
