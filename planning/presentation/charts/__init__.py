"""Charts as data. `partials/chart.html` shows one, with the table of its figures.

A page with charts also includes `partials/chart_scripts.html` in its `scripts` block.
"""

from planning.presentation.charts.chart import Axis, Chart, Mark, Series, Table
from planning.presentation.charts.figure import INK, MUTED, PALETTE, figure, label

__all__ = [
    "INK",
    "MUTED",
    "PALETTE",
    "Axis",
    "Chart",
    "Mark",
    "Series",
    "Table",
    "figure",
    "label",
]
