"""The time limit, the stop button and the progress reports of one solve."""

import math
import time
from collections.abc import Callable
from copy import copy
from typing import Self

from solver.options import Progress

POLL_SECONDS = 0.1


class Clock:
    def __init__(
        self,
        time_limit: float | None = None,
        on_progress: Callable[[Progress], None] | None = None,
        should_stop: Callable[[], bool] | None = None,
    ) -> None:
        self._started = time.monotonic()
        self._deadline = math.inf if time_limit is None else self._started + time_limit
        self._on_progress = on_progress
        self._should_stop = should_stop
        self._polled = self._reported = -math.inf
        self._phase = ""
        self._stopped = False
        self._less = 0.0
        self._whole: tuple[float, float] | None = None

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    @property
    def remaining(self) -> float:
        return self._deadline - time.monotonic()

    def is_up(self) -> bool:
        """Cheap enough for inner loops: the stop button is read ten times a second at most."""
        now = time.monotonic()
        if self._should_stop and not self._stopped and now >= self._polled + POLL_SECONDS:
            self._polled, self._stopped = now, self._should_stop()
        return self._stopped or now >= self._deadline

    def report(self, phase: str, objective: float = math.inf, bound: float = math.inf) -> None:
        now = time.monotonic()
        if self._whole:
            objective, known = self._whole
            bound = min(max(bound, known), objective) if math.isfinite(bound) else known
        if self._on_progress and (phase != self._phase or now >= self._reported + POLL_SECONDS):
            self._phase, self._reported = phase, now
            self._on_progress(
                Progress(
                    phase=phase,
                    seconds=self.seconds,
                    objective=objective - self._less if math.isfinite(objective) else None,
                    bound=max(bound - self._less, 0.0) if math.isfinite(bound) else None,
                )
            )

    def less(self, amount: float) -> Self:
        """The same clock, which reports costs less an amount."""
        same = copy(self)
        same._less = amount
        return same

    def for_relaxation(self, objective: float, bound: float) -> Self:
        """The same clock, for an easier problem: its bounds count in reports, its plans do not."""
        same = copy(self)
        same._whole = (objective, bound)
        return same

    def within(self, seconds: float, *, quiet: bool = False) -> Self:
        """A clock for one step, which ends after these seconds if this one has not."""
        part = copy(self)
        part._deadline = min(self._deadline, time.monotonic() + seconds)
        if quiet:
            part._on_progress = None
        return part
