"""What the main menu and the pages of rings and runs say about reviews."""

from django import template

from planning.models import DikeRing, Run, User
from planning.models.review import Review, ReviewQuerySet
from planning.models.visibility import Visitor
from planning.operations.reviews.decisions import inbox, obstacle_to_submission
from planning.presentation import RunReport

register = template.Library()


@register.filter
def inbox_size(user: User) -> int:
    return inbox(user).count()


@register.filter
def open_reviews(ring: DikeRing) -> ReviewQuerySet:
    return Review.objects.filter(ring=ring).open().for_lists()


@register.filter
def can_be_submitted(run: Run) -> bool:
    return obstacle_to_submission(run) is None


@register.filter
def report_for(run: Run, reader: Visitor) -> RunReport:
    return RunReport(run, reader)


@register.filter
def headline(run: Run) -> str:
    return RunReport(run).headline
