"""E-mail about reviews. It goes out after the commit, so a failure never undoes a decision."""

import logging

from django.conf import settings
from django.core.mail import EmailMessage, get_connection
from django.db import transaction
from django.db.models import Q
from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from planning.models import Comment, Decision, DecisionKind, ReviewState, User

logger = logging.getLogger(__name__)


def announce(entry: Decision | Comment, *, waiting_for: list[User]) -> None:
    """Tell those who took part in the review, and those whose approval it waits for."""
    if settings.EMAIL_ENABLED:
        transaction.on_commit(lambda: _send(entry, waiting_for), robust=True)


def _send(entry: Decision | Comment, waiting_for: list[User]) -> None:
    review = entry.review
    # A name may hold line breaks, and a header may not.
    subject = " ".join((_subject(entry) % {"ring": review.ring}).split())
    context = {
        "subject": subject,
        "review": review,
        "author": entry.author,
        "text": entry.text if isinstance(entry, Comment) else entry.comment,
        "url": settings.SITE_URL + review.get_absolute_url(),
    }
    body = render_to_string("reviews/email.txt", context)
    addresses = _addresses(entry, waiting_for)
    if not addresses:
        return
    try:
        with get_connection() as connection:
            for address in addresses:
                _deliver(EmailMessage(subject, body, to=[address], connection=connection))
    except OSError as error:
        logger.warning("No e-mail was sent about %s: %s", review, error)


def _deliver(message: EmailMessage) -> None:
    """One refused address must not silence the others."""
    try:
        message.send()
    except (OSError, ValueError) as error:
        logger.warning("No e-mail was sent to %r: %s", message.to[0], error)


def _addresses(entry: Decision | Comment, waiting_for: list[User]) -> list[str]:
    review = entry.review
    concerned = User.objects.filter(
        Q(pk__in=review.decisions.values("author"))
        | Q(pk__in=review.comments.values("author"))
        | Q(pk__in=[user.pk for user in waiting_for])
    )
    # Whoever has left the team hears no more of its plans.
    entitled = concerned.filter(
        Q(memberships__team=review.ring.team_id) | Q(is_superuser=True), is_active=True
    )
    others = entitled.exclude(pk=entry.author_id).exclude(email="")
    return sorted(set(others.values_list("email", flat=True)))


def _subject(entry: Decision | Comment) -> str:
    if isinstance(entry, Comment):
        return _("A comment on the plan for %(ring)s")
    if entry.kind == DecisionKind.APPROVE and entry.new_state == ReviewState.SUBMITTED:
        return _("The plan for %(ring)s needs a second approval")
    subjects: dict[str, str] = {
        ReviewState.SUBMITTED: _("Please review the plan for %(ring)s"),
        ReviewState.APPROVED: _("The plan for %(ring)s is approved and in force"),
        ReviewState.SENT_BACK: _("The plan for %(ring)s was sent back"),
        ReviewState.WITHDRAWN: _("The plan for %(ring)s was withdrawn"),
        ReviewState.SUPERSEDED: _("A newer plan for %(ring)s supersedes this one"),
    }
    return subjects[entry.new_state]
