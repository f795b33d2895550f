"""The admin. It shows what `visible_to` shows, and lets a role do what it may do in the pages.

Start with `access`, from which every page of it derives.
"""

from django.contrib import admin
from django.contrib.auth.models import Group
from django.utils.translation import gettext_lazy as _

from planning.admin import batches, people, presets, reviews, rings, scenarios, standards, studies

__all__ = ["batches", "people", "presets", "reviews", "rings", "scenarios", "standards", "studies"]

admin.site.site_header = admin.site.site_title = _("Dikesite administration")
# Roles in teams decide what a user may do, so groups would do nothing.
admin.site.unregister(Group)
