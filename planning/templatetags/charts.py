"""The filter behind `partials/chart.html`."""

from django import template

from planning import charts

register = template.Library()

register.filter("figure", charts.figure)
