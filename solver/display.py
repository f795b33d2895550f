"""Rows and sentences for a notebook: as a DataFrame, or as HTML in which all text stays text."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


def frame(rows: Iterable[Mapping[str, Any]], dtypes: Mapping[str, str]) -> "pd.DataFrame":
    """With these columns and types, also when there are no rows."""
    import pandas as pd  # Here, since it takes longer to import than most rings take to solve.

    return pd.DataFrame(list(rows), columns=list(dtypes)).astype(dtypes)


def amount(millions: float) -> str:
    """Money in a column whose heading has the unit. What is small is not shown as 0."""
    if abs(millions) < 1e-9:
        return "0.0"
    return f"{millions:.2g}" if abs(millions) < 0.1 else f"{millions:,.1f}"


def money(millions: float) -> str:
    return f"€{amount(millions)} million"


def paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"


def table(caption: str, columns: Mapping[str, Sequence[str]]) -> str:
    """From the cells under each heading. An empty column is left out, and so is an empty table."""
    filled = {heading: cells for heading, cells in columns.items() if any(cells)}
    if not filled:
        return ""
    head = "".join(f"<th>{escape(heading)}</th>" for heading in filled)
    body = "".join(
        f"<tr>{''.join(f'<td>{escape(cell)}</td>' for cell in row)}</tr>"
        for row in zip(*filled.values(), strict=True)
    )
    return (
        f"<table><caption>{escape(caption)}</caption>"
        f"<thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"
    )


def section(title: str, blocks: Iterable[str]) -> str:
    # These classes keep MathJax from taking a name with dollar signs for a formula.
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"<h4>{escape(title)}</h4>{''.join(blocks)}</div>"
    )
