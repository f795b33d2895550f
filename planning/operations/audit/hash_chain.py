"""Sealing versions, results and decisions in the hash chain, and checking that they still fit."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from django.apps import apps
from django.core.exceptions import FieldError
from django.db import models, transaction
from django.db.models import Q
from django.db.models.functions import Cast, Coalesce
from django.db.models.signals import post_migrate, post_save
from django.utils import timezone

from planning.models import Decision, Link, Review, ReviewState
from planning.models.catalogue import KEY, DesignsField, references_in, texts_of
from planning.models.version import fingerprint
from planning.operations.audit import sealing
from planning.operations.audit.seal_check import BrokenChainError as BrokenChainError
from planning.operations.audit.seal_check import CheckedTrail, check_trail

# Any number that nothing else in the database uses for an advisory lock.
CHAIN_LOCK = 0x44494B45
# Among a link's digests, where no column can have this name: the trail's head at that moment.
TRAIL_HEAD = "trail head"


@dataclass(frozen=True)
class Sealed:
    """Which rows of a model are sealed, and what gives them meaning beside their own columns."""

    rows: Q
    context: tuple[str, ...] = ()


SEALED = {
    "scenarioversion": Sealed(Q(), ("scenario__ring",)),
    # Finished runs, and cancelled ones that kept their best plan.
    "run": Sealed(Q(result__isnull=False)),
    "study": Sealed(Q(result__isnull=False)),
    "studywithdrawal": Sealed(Q()),
    "decision": Sealed(
        Q(), ("review__ring", "review__version", "review__run", "review__required_approvals")
    ),
}
# The column in which a review keeps the moment that it reached a state.
DATED: dict[str, str] = {
    ReviewState.SUBMITTED: "submitted_at",
    ReviewState.APPROVED: "approved_at",
    ReviewState.SUPERSEDED: "superseded_at",
}


@dataclass(frozen=True)
class Checked:
    last_link: Link | None
    trail: CheckedTrail


def watch() -> None:
    """Seal at every save, so that no path can forget it. After an `update()`, call `record`."""
    for model in _sealed_models():
        post_save.connect(_saved, sender=model)
    post_migrate.connect(sealing.seal_new_columns, sender=apps.get_app_config("planning"))


def _saved(instance: models.Model, raw: bool, **_: Any) -> None:
    # A dump that is being loaded brings its own links.
    if not raw:
        record(instance)


@transaction.atomic
def record(row: models.Model) -> None:
    """Append the row as it is stored, if it is one to seal and is not in the chain yet."""
    kind = str(row._meta.model_name)
    if kind not in SEALED:
        return
    columns = [*(field.name for field in row._meta.concrete_fields), *SEALED[kind].context]
    stored = type(row)._base_manager.filter(SEALED[kind].rows, pk=row.pk).values(*columns).first()
    if stored is None:
        return
    digests = {name: _digest(value) for name, value in stored.items()}
    sealing.take_turns(CHAIN_LOCK)
    if Link.objects.filter(kind=kind, object_id=row.pk).exists():
        return
    if trail_head := sealing.head()[1]:
        digests[TRAIL_HEAD] = trail_head
    last = Link.objects.last()
    link = Link(
        position=last.position + 1 if last else 1,
        at=timezone.now(),
        kind=kind,
        object_id=row.pk,
        digests=digests,
        previous=last.sha256 if last else "",
    )
    link.sha256 = seal(link)
    link.save()


def seal(link: Link) -> str:
    return fingerprint(
        [link.position, _plain(link.at), link.kind, link.object_id, link.digests, link.previous]
    )


def _digest(value: object) -> str:
    return fingerprint(_plain(value))


def _plain(value: object) -> object:
    if isinstance(value, datetime):
        # `dumpdata` keeps no more than milliseconds.
        return value.astimezone(UTC).isoformat(timespec="milliseconds")
    return value


def verify(kept_heads: Iterable[str] = ()) -> Link | None:
    """As `check`, but returns the last link alone."""
    return check(kept_heads).last_link


def check(kept_heads: Iterable[str] = ()) -> Checked:
    """Walk the links, and then the trail's seals. Raises BrokenChainError at the first fault.

    `kept_heads` are hashes that earlier checks gave. They show what the database alone cannot:
    that the chain was not cut short or written anew.
    """
    unseen = set(kept_heads)
    last = None
    trail_heads: dict[str, int] = {}
    for link in Link.objects.iterator():
        _check_link(link, last)
        _check_record(link)
        unseen.discard(link.sha256)
        if TRAIL_HEAD in link.digests:
            trail_heads.setdefault(str(link.digests[TRAIL_HEAD]), link.position)
        last = link
    for model in _sealed_models():
        kind = str(model._meta.model_name)
        links = Link.objects.filter(kind=kind, object_id=models.OuterRef("pk"))
        loose = model._base_manager.filter(SEALED[kind].rows, ~models.Exists(links))
        if (pk := loose.order_by("pk").values_list("pk", flat=True).first()) is not None:
            raise BrokenChainError(f"{_name(kind, pk)} is not in the chain.")
    _check_reviews()
    _check_catalogues()
    trail = check_trail(unseen | trail_heads.keys())
    if lost := [position for head, position in trail_heads.items() if head not in trail.found]:
        raise BrokenChainError(
            f"The trail was cut short or written anew: it lacks the head that link {lost[0]} holds."
        )
    if unseen := unseen - trail.found:
        raise BrokenChainError(
            f"No link has the hash {min(unseen)}: the chain was cut short or written anew."
        )
    return Checked(last, trail)


def _check_link(link: Link, last: Link | None) -> None:
    expected = last.position + 1 if last else 1
    name = _name(link.kind, link.object_id)
    if link.position != expected:
        raise BrokenChainError(f"Link {expected} is missing. The next link seals {name}.")
    if link.sha256 != seal(link) or link.kind not in SEALED or not isinstance(link.digests, dict):
        raise BrokenChainError(f"Link {link.position}, which seals {name}, was altered.")
    if link.previous != (last.sha256 if last else ""):
        before = last or link
        raise BrokenChainError(
            f"Link {before.position}, which seals {_name(before.kind, before.object_id)}, "
            "was written anew: it does not fit its neighbour."
        )


def _check_record(link: Link) -> None:
    name = f"{_name(link.kind, link.object_id)} (link {link.position})"
    rows = apps.get_model("planning", link.kind)._base_manager.filter(pk=link.object_id)
    try:
        stored = rows.values(*(link.digests.keys() - {TRAIL_HEAD})).order_by("pk").first()
        if stored is None and not rows.exists():
            raise BrokenChainError(f"{name} is missing.")
        if stored is None:
            raise BrokenChainError(f"{name} was altered: what it belongs to is missing.")
        altered = [key for key, value in stored.items() if _digest(value) != link.digests[key]]
    except (ValueError, TypeError, FieldError) as error:
        raise BrokenChainError(f"{name} was altered, and cannot be read: {error}") from error
    if altered:
        raise BrokenChainError(f"{name} was altered: {', '.join(sorted(altered))}.")


def _check_reviews() -> None:
    """A review's state is not sealed, since it moves. It must be what its decisions made it."""
    last = Decision.objects.filter(review=models.OuterRef("pk")).order_by("-pk")
    decided = Coalesce(models.Subquery(last.values("new_state")[:1]), models.Value(""))
    if review := Review.objects.exclude(state=decided).order_by("pk").first():
        raise BrokenChainError(
            f"Review {review.pk} was altered: no decision gave it the state {review.state}."
        )
    # Its dates say which plan was in force on a day, and its submitter may not approve.
    decisions = Decision.objects.exclude(old_state=models.F("new_state")).select_related("review")
    for decision in decisions.iterator():
        told: dict[str, object] = {}
        if decision.new_state in DATED:
            told[DATED[decision.new_state]] = decision.created_at
        if not decision.old_state:
            told["submitted_by_id"] = decision.author_id
        for column, value in told.items():
            if _plain(getattr(decision.review, column)) != _plain(value):
                raise BrokenChainError(
                    f"Review {decision.review_id} was altered: {column} does not fit its decisions."
                )


def _check_catalogues() -> None:
    """Versions and history rows are sealed with the hashes of their designs, not the designs."""
    named: dict[str, str] = {}
    for model in apps.get_app_config("planning").get_models():
        for field in (one for one in model._meta.fields if isinstance(one, DesignsField)):
            rows = model._base_manager.annotate(text=Cast(field.name, models.TextField()))
            for pk, value in (
                rows.filter(text__contains=KEY).values_list("pk", field.name).iterator()
            ):
                for reference in references_in(value):
                    named.setdefault(reference.sha256, f"row {pk} of {model._meta.db_table}")
    for sha256, holder in named.items():
        if not texts_of([sha256]):
            raise BrokenChainError(
                f"The designs of {holder} were altered, or are missing: {sha256}."
            )


def _sealed_models() -> list[type[models.Model]]:
    known = apps.get_app_config("planning").get_models()
    return [model for model in known if model._meta.model_name in SEALED]


def _name(kind: str, pk: int) -> str:
    """By id, since names may be what was tampered with."""
    return f"{kind.removeprefix('scenario').capitalize()} {pk}"
