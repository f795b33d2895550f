"""What several documents must have in common for one plan to serve them all."""

import math
from collections.abc import Iterator, Sequence
from typing import TypeAlias

import numpy as np

from solver.arrays import Floats
from solver.document.faults import DocumentError, Fault
from solver.document.schema import Document, TableCost
from solver.messages import Message, gettext_noop

Path: TypeAlias = tuple[str | int, ...]


def check_futures(documents: Sequence[Document]) -> None:
    """Raises DocumentError, naming each field in which a future differs from the first."""
    shared, faults = dict(_shared_parts(documents[0])), []
    template = gettext_noop(
        "This differs between %(first)s and future %(number)s, %(other)s. Futures must share their "
        "segments, grid and rules."
    )
    for number, other in enumerate(documents[1:], start=2):
        message = Message(template, first=documents[0].name, number=number, other=other.name)
        parts = _shared_parts(other)
        faults += [Fault(path, message) for path, part in parts if shared.get(path, part) != part]
    if faults:
        raise DocumentError(faults)


def _shared_parts(document: Document) -> Iterator[tuple[Path, object]]:
    yield ("start_year",), document.start_year
    yield ("grid", "years"), document.grid.years
    yield ("first_works_year",), document.first_works_year or document.start_year
    yield (
        ("standards",),
        {
            (one.from_year, one.max_probability, tuple(map(one.covers, document.segments)))
            for one in document.standards
        },
    )
    yield ("budgets",), set(document.budgets)
    yield ("committed_works",), set(document.committed_works)
    yield ("risk_sampling",), document.risk_sampling
    # Only the rule of a ring's sole mechanism may differ.
    mechanisms = document.failure_mechanisms
    yield ("mechanisms",), mechanisms if len(mechanisms) > 1 else None
    yield ("segments",), [segment.name for segment in document.segments]
    for index, segment in enumerate(document.segments):
        cost, measures = segment.cost, segment.measures
        steps = {(s.from_cm, s.to_cm) for s in cost.steps} if isinstance(cost, TableCost) else None
        parts = {
            "heights_cm": document.heights_of(segment),
            "min_interval_years": segment.min_interval_years,
            "renew_by_year": segment.renew_by_year,
            # Prices may differ between futures, unless a budget has to add them up.
            "cost": cost if document.budgets else steps,
            "measures": [
                (m.name, m.required_by_heightening, m.after_heightening)
                + ((m.cost, m.cost_with_heightening) if document.budgets else ())
                for m in measures
            ],
            "probability": segment.has_height_curve,
            "designs": [
                (d.name, d.part, set(d.reliability_index), set(d.builds_on))
                + ((d.cost,) if document.budgets else ())
                for d in segment.designs
            ],
        }
        yield from ((("segments", index, name), part) for name, part in parts.items())


def normalised(weights: Sequence[float] | None, count: int) -> Floats:
    """Raises ValueError with a `Message`."""
    weights = [1.0] * count if weights is None else weights
    if not count or len(weights) != count or not all(0 < weight < math.inf for weight in weights):
        template = gettext_noop("Give at least one future, and a weight above 0 for each.")
        raise ValueError(Message(template))
    return np.array([weight / math.fsum(weights) for weight in weights])
