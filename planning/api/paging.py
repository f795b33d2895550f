"""Lists come a page at a time."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from django.db.models import QuerySet
from django.http import HttpRequest
from ninja import Field, Schema
from ninja.pagination import PaginationBase, paginate

from planning.models.visibility import Row

Route = TypeVar("Route", bound=Callable[..., Any])


class Pages(PaginationBase):
    class Input(Schema):
        page: int = Field(1, ge=1, lt=2**31)
        page_size: int = Field(50, ge=1, le=500)

    class Output(Schema):
        items: list[Any]
        count: int = Field(description="Of all pages together.")
        next: str | None = Field(description="The path of the next page, if there is one.")

    def paginate_queryset(
        self,
        queryset: QuerySet[Any] | list[Any],
        pagination: Input,
        request: HttpRequest,
        **params: Any,
    ) -> dict[str, Any]:
        end = pagination.page * pagination.page_size
        count = len(queryset) if isinstance(queryset, list) else queryset.count()
        query = request.GET.copy()
        query["page"] = str(pagination.page + 1)
        return {
            "items": queryset[end - pagination.page_size : end],
            "count": count,
            "next": f"{request.path}?{query.urlencode()}" if end < count else None,
        }


def paged(route: Route) -> Route:
    return cast(Route, paginate(Pages)(route))


def narrowed(rows: QuerySet[Row], **filters: object) -> QuerySet[Row]:
    """By the filters that the request gives."""
    return rows.filter(**{name: value for name, value in filters.items() if value is not None})
