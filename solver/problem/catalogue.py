"""The designs that one part of a segment can have, and the price of changing between them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.arrays import Floats, Ints
from solver.document.designs import Design

ANYWHERE = -1
"""In place of a level: works that cost the same from wherever they start."""


@dataclass(frozen=True)
class Catalogue:
    """Level 0 is today's state, and the designs follow in their order.

    Works are listed by the level that they reach. Row 0 builds a design anew, and each further
    row builds it on one other design, so there is no table of designs by designs.
    """

    designs: tuple[Design, ...]

    def __len__(self) -> int:
        return len(self.designs) + 1

    @cached_property
    def level_of(self) -> dict[str, int]:
        return {design.name: level for level, design in enumerate(self.designs, start=1)}

    @cached_property
    def origin(self) -> Ints:
        """The level that works start from, or 0 where there are none. Axes: row, to level."""
        bases = [sorted({self.level_of[name] for name in one.builds_on}) for one in self.designs]
        origin = np.zeros((1 + max(map(len, bases), default=0), len(self)), dtype=np.int64)
        origin[0] = ANYWHERE
        for level, own in enumerate(bases, start=1):
            origin[1 : 1 + len(own), level] = own
        return origin

    @cached_property
    def price(self) -> Floats:
        """Undiscounted, and infinite where no such works exist. Axes: row, to level."""
        cost = np.array([0.0, *(design.cost for design in self.designs)])
        price = np.where(self.origin == 0, np.inf, cost - cost[self.origin.clip(0)])
        price[:, 0] = np.inf
        return price
