"""How to solve, and what a solve reports while it runs."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, get_args

from solver.messages import Message, gettext_noop

Model = Literal["a", "b", "c", "dp"]
Preprocess = Literal["full", "paper", "none"]

MODELS: tuple[Model, ...] = get_args(Model)
PREPROCESSING: tuple[Preprocess, ...] = get_args(Preprocess)


class NotApplicableError(ValueError):
    """The chosen model cannot solve this document."""

    @property
    def reason(self) -> Message:
        return Message.from_json(self.args[0])


@dataclass(frozen=True)
class Options:
    """A bad value raises ValueError with a `Message`."""

    model: Model = "c"
    preprocess: Preprocess = "full"
    gap: float = 1e-6
    """A plan is optimal once its cost is within this share of the lower bound."""
    time_limit: float | None = None
    """Seconds after which the best plan so far is returned."""
    write_model: Path | None = None
    """Where to save the model that HiGHS gets, as .lp or .mps."""
    explain: bool = True
    """Also work out what each binding rule costs."""
    confirm: bool = True
    """Have HiGHS prove the plan. Batch studies may stop where the search's bounds meet."""

    def __post_init__(self) -> None:
        for name, choices in (("model", MODELS), ("preprocess", PREPROCESSING)):
            if getattr(self, name) not in choices:
                template = gettext_noop("The option %(name)s must be one of: %(choices)s.")
                raise ValueError(Message(template, name=name, choices=choices))
        if not (isinstance(self.gap, int | float) and 0 <= self.gap < 1):
            template = gettext_noop("The gap must be a fraction from 0 to below 1, such as 0.001.")
            raise ValueError(Message(template))
        limit = self.time_limit
        if limit is not None and not (isinstance(limit, int | float) and 0 < limit < math.inf):
            template = gettext_noop("The time limit must be a number of seconds above 0.")
            raise ValueError(Message(template))
        if self.write_model is not None:
            object.__setattr__(self, "write_model", Path(self.write_model))
            if self.write_model.suffix not in (".lp", ".mps"):
                raise ValueError(Message(gettext_noop("The model file must end in .lp or .mps.")))


def relative_gap(objective: float | None, bound: float | None) -> float | None:
    """The share of a plan's cost that a better plan could at most save."""
    if objective is None or bound is None or not math.isfinite(objective - bound):
        return None
    return max(0.0, (objective - bound) / objective) if objective > 0 else 0.0


@dataclass(frozen=True)
class Progress:
    """Where a solve stands: the cost of its best plan so far, and its lower bound."""

    phase: str
    seconds: float
    objective: float | None = None
    bound: float | None = None

    @property
    def gap(self) -> float | None:
        return relative_gap(self.objective, self.bound)
