"""What an import does with a ring whose code the team has already."""

from collections.abc import Collection
from itertools import count

from django.db import models

from planning.models import DikeRing


class IfExists(models.TextChoices):
    # The ring becomes the file's, and so gives the plan that `solve` makes of the file.
    REPLACE = "replace"
    # Optional values and measures on which a table is silent stay as they are stored.
    MERGE = "merge"
    # The ring is left alone, and the file's becomes a ring beside it.
    NEW = "new"


def free_code(code: str, taken: Collection[str]) -> str:
    """Such as 16 (2), which the law's register and the totals take for a spelling of 16."""
    longest = DikeRing._meta.get_field("code").max_length or 0
    endings = (f" ({number})" for number in count(2))
    codes = (code[: longest - len(ending)].rstrip() + ending for ending in endings)
    return next(one for one in codes if one not in taken)
