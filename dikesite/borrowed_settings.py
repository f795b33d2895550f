"""Lets the readers word their messages in a program that has not set Django up."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.apps import apps
from django.conf import UserSettingsHolder, global_settings, settings
from django.utils import formats, timezone, translation

from dikesite import environment

_LOCK = threading.RLock()


@contextmanager
def borrowed_settings() -> Iterator[None]:
    """English, and the service's time zone, until the block ends. A running Django is left alone.

    `django.setup()` would take over the caller's logging, and like `settings.configure()` it
    cannot be undone: the caller could no longer choose settings of its own. So this swaps the
    settings as Django's `override_settings` does, which itself needs them configured.
    """
    if apps.ready:
        yield
        return
    borrowed: Any = UserSettingsHolder(global_settings)
    borrowed.USE_I18N = False
    borrowed.LANGUAGE_CODE = "en"
    borrowed.TIME_ZONE = environment.time_zone()
    with _LOCK:
        own = vars(settings)["_wrapped"]
        _use(borrowed)
        try:
            yield
        finally:
            _use(own)


def _use(holder: object) -> None:
    settings._wrapped = holder
    # Each of these remembers what it drew from the settings.
    vars(vars(translation)["_trans"]).clear()
    formats.reset_format_cache()
    timezone.get_default_timezone.cache_clear()  # type: ignore[attr-defined]
