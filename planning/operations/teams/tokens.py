"""Issuing, checking and revoking personal API tokens."""

import hashlib
import secrets
from datetime import timedelta

from django.utils import timezone

from planning.models import Token, User

# Lets people, and scanners for leaked secrets, tell what the string is.
PREFIX = "dikesite_"


def issue_token(user: User, *, name: str, lifetime: timedelta | None) -> str:
    """Gives the secret, which cannot be had again."""
    secret = PREFIX + secrets.token_urlsafe(32)
    expires_at = None if lifetime is None else timezone.now() + lifetime
    token = Token(user=user, name=name, sha256=_digest(secret), expires_at=expires_at)
    token.full_clean()
    token.save()
    return secret


def revoke_token(token: Token) -> None:
    token.refresh_from_db(fields=["revoked_at"])
    if token.revoked_at is None:
        token.revoked_at = timezone.now()
        token.save(update_fields=["revoked_at"])


def holder_of(secret: str) -> User | None:
    """The active user whose token this is, unless it has expired or is revoked."""
    token = Token.objects.usable().select_related("user").filter(sha256=_digest(secret)).first()
    if token is None:
        return None
    # By the day, so that a script that polls does not write with every read.
    if token.last_used_on != (today := timezone.localdate()):
        Token.objects.filter(pk=token.pk).update(last_used_on=today)
    return token.user


def _digest(secret: str) -> str:
    """256 random bits cannot be guessed, so they need no salt and no slow hash."""
    return hashlib.sha256(secret.encode()).hexdigest()
