"""Joins the `urlpatterns` of every module in `planning.views`."""

from importlib import import_module
from pkgutil import iter_modules

from planning import views

urlpatterns = [
    pattern
    for module in iter_modules(views.__path__, prefix=f"{views.__name__}.")
    for pattern in getattr(import_module(module.name), "urlpatterns", ())
]
