"""Reviews, with their decisions and comments. All are read-only, for superusers too."""

from typing import Any

from django.contrib import admin
from django.db.models import QuerySet
from django.http import HttpRequest

from planning.admin.access import ChildInline, VisibleAdmin
from planning.models import Comment, Decision, Review


class DecisionInline(ChildInline):
    model = Decision


class CommentInline(ChildInline):
    model = Comment


@admin.register(Review)
class ReviewAdmin(VisibleAdmin):
    list_display = ("__str__", "ring", "version", "state", "submitted_by", "submitted_at")
    list_filter = ("state",)
    search_fields = ("ring__code", "ring__name", "version__scenario__name")
    inlines = (DecisionInline, CommentInline)

    def get_queryset(self, request: HttpRequest) -> QuerySet[Any]:
        return Review.objects.visible_to(request.user).for_lists()
