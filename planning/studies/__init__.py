"""The kinds of study. Each is a module here with a `KIND`, and is found by itself.

Start with `kind`. `lifecycle` takes a study through the workers, and `report` shows it.
"""

from functools import cache
from importlib import import_module
from pkgutil import iter_modules

from planning.studies.kind import Kind


@cache
def kinds() -> dict[str, Kind]:
    """By key, in the order in which pages offer them."""
    modules = (import_module(each.name) for each in iter_modules(__path__, f"{__name__}."))
    found = [module.KIND for module in modules if hasattr(module, "KIND")]
    return {kind.key: kind for kind in sorted(found, key=lambda kind: kind.position)}
