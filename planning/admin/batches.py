"""Batches and outlines. Both are made in the pages, and read-only here."""

from django.contrib import admin

from planning.admin.access import VisibleAdmin
from planning.models.batch import Batch
from planning.models.outline import Outline


@admin.register(Batch)
class BatchAdmin(VisibleAdmin):
    list_display = ("__str__", "team", "start_year", "started_by", "created_at")
    search_fields = ("name",)


@admin.register(Outline)
class OutlineAdmin(VisibleAdmin):
    list_display = fields = ("ring", "file_name", "sha256")
    search_fields = ("ring__code", "ring__name")
