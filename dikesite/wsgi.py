"""The WSGI application."""

import os
from importlib import import_module

from django.core.wsgi import get_wsgi_application

from dikesite.unread_bodies import discarding_unread_bodies

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "dikesite.settings")

application = discarding_unread_bodies(get_wsgi_application())

# Django would import the views at each process's first request, and keep that user waiting.
import_module("dikesite.urls")
