"""The inbox, and the page on which a plan is reviewed."""

from django.urls import URLPattern

import planning.models.review  # noqa: F401

urlpatterns: list[URLPattern] = []
