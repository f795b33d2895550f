from django.contrib import admin
from django.urls import include, path

from dikesite.health import healthz
from planning.api import api

urlpatterns = [
    path("healthz", healthz, name="healthz"),
    path("admin/", admin.site.urls),
    path("api/v1/", api.urls),
    path("", include("planning.urls")),
]
