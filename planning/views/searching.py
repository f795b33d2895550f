"""The search box of list pages, `partials/search.html`."""

from django.db.models import Q
from django.http import HttpRequest

MOST_WORDS = 12


def query_of(request: HttpRequest) -> str:
    # PostgreSQL refuses the NUL character, and SQLite a condition of a thousand words.
    words = request.GET.get("q", "")[:500].replace("\0", " ").split()
    return " ".join(words[:MOST_WORDS])


def matching(query: str, *fields: str) -> Q:
    """Rows in which each word of the query occurs, in any of these fields."""
    condition = Q()
    for word in query.split():
        condition &= Q(*((f"{field}__icontains", word) for field in fields), _connector=Q.OR)
    return condition
