"""Joins the `urlpatterns` of every module in `planning.views`.

Each page asks to sign in first, unless its view is marked `login_not_required`.
"""

from importlib import import_module
from pkgutil import iter_modules

from django.contrib.auth.decorators import login_required

from planning import views

urlpatterns = [
    pattern
    for module in iter_modules(views.__path__, prefix=f"{views.__name__}.")
    for pattern in getattr(import_module(module.name), "urlpatterns", ())
]
# Not by Django's middleware, which would also stand before the API and its tokens.
for page in urlpatterns:
    if getattr(page.callback, "login_required", True):
        page.callback = login_required(page.callback)
