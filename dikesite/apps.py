from django.apps import AppConfig
from django.core import checks

from dikesite.checks import server_settings


class DikesiteConfig(AppConfig):
    name = "dikesite"

    def ready(self) -> None:
        checks.register(server_settings, checks.Tags.security, deploy=True)
