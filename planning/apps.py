from django.apps import AppConfig
from django.utils.translation import gettext_lazy as _


class PlanningConfig(AppConfig):
    name = "planning"
    verbose_name = _("Dike planning")
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        # Imported here, since they need the models.
        from planning.operations import audit, ledger

        audit.watch()
        ledger.watch()
