"""One difference, ready to be read."""

from dataclasses import dataclass

from django.utils.text import capfirst
from django.utils.translation import gettext as _


@dataclass(frozen=True)
class Change:
    """Plain text in the active language. What is added has no `old`, what is removed no `new`."""

    place: tuple[str, ...]
    """From the whole to the part: ("segment north", "water level rise")."""
    old: str | None = None
    new: str | None = None
    unit: str = ""
    details: tuple["Change", ...] = ()
    """The single values behind a summary. A summary with neither `old` nor `new` counts them."""
    in_passing: bool = False
    """It comes or goes with its segment or measure, so it is only stated."""
    summary: str = ""
    """The difference in words, where no old and new value can give it."""

    @property
    def subject(self) -> str:
        return str(capfirst(", ".join(self.place)))

    @property
    def difference(self) -> str:
        """Such as "0.45 → 0.70 cm/year"."""
        if self.summary:
            return self.summary
        if self.old is None and self.new is None:
            return _("%(count)s values differ") % {"count": len(self.details)}
        if self.old is not None and self.new is not None:
            return f"{self.old} → {self.new} {self.unit}".rstrip()
        value = f"{self.old or self.new or ''} {self.unit}".strip()
        if self.in_passing and value:
            return value
        if self.old is None:
            return _("added, %(value)s") % {"value": value} if value else _("added")
        return _("removed, was %(value)s") % {"value": value} if value else _("removed")

    def __str__(self) -> str:
        return f"{self.subject}: {self.difference}"
