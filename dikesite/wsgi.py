"""The WSGI application."""

import os
from importlib import import_module

from django.core.wsgi import get_wsgi_application

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "dikesite.settings")

application = get_wsgi_application()

# Django would import the views at each process's first request, and keep that user waiting.
import_module("dikesite.urls")
