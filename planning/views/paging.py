"""Long lists in pages. Show the links with `partials/pagination.html`."""

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet
from django.http import HttpRequest

from planning.models.visibility import Row

PAGE_SIZE = 50


def page_of(request: HttpRequest, rows: QuerySet[Row], size: int = PAGE_SIZE) -> Page[Row]:
    """The page that `?page=` asks for, or the nearest that exists."""
    return Paginator(rows, size).get_page(request.GET.get("page"))
