"""The filter behind the reproductions in `runs/_provenance.html`."""

from django import template

from planning.models import Reproduction, Run
from planning.operations.runs.reproduction import Verdict, agreement

register = template.Library()

LATEST = 5


@register.filter
def verdicts(run: Run) -> list[tuple[Reproduction, Verdict]]:
    """The latest attempts to reproduce a run, and how each came out."""
    latest = run.reproductions.select_related("repeat__started_by")[:LATEST]
    return [(reproduction, agreement(reproduction).verdict) for reproduction in latest]
