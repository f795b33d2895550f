"""The default heights reach as far as one document needs. A variation on it may need more."""

from collections.abc import Iterable

import solver


def high_enough(document: solver.Document, needs: Iterable[solver.Document]) -> solver.Document:
    """The document, with its grid extended to suit these others. Heights that a user chose stay."""
    heights = document.grid.heights_cm
    if not heights or heights != solver.default_heights(
        max(heights[-1], solver.default_heights()[-1])
    ):
        return document
    grids = [document.grid, *(solver.fit_heights(other).grid for other in needs)]
    return document.model_copy(update={"grid": max(grids, key=lambda grid: grid.heights_cm[-1])})
