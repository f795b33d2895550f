from django.contrib import admin
from django.urls import include, path
from django.views.generic import RedirectView
from django.views.i18n import set_language

from dikesite.health import healthz
from planning.admin.view_on_site import view_on_site
from planning.api import api, errors
from planning.views import too_large

handler400 = too_large.bad_request
handler404 = errors.not_found

urlpatterns = [
    path("healthz", healthz, name="healthz"),
    path("language/", set_language, name="set_language"),
    path("admin/r/<path:kind>/<path:pk>/", view_on_site),
    path("admin/", admin.site.urls),
    path("api/v1/", RedirectView.as_view(pattern_name="api:openapi-view"), name="api"),
    path("api/v1/", api.urls),
    path("", include("planning.urls")),
]
