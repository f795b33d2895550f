"""People who sign in."""

from django.contrib.auth.models import AbstractUser


class User(AbstractUser):
    """An account. What it may see and do follows from its memberships of teams."""
