"""The filters that draw a chart: `figure` for plotly, and `svg` for paper."""

from django import template

from planning.presentation import charts
from planning.presentation.charts.svg import svg

register = template.Library()

register.filter("figure", charts.figure)
register.filter("svg", svg)
