from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _


class PlanningConfig(AppConfig):
    name = "planning"
    verbose_name = _("Dike planning")

    def ready(self) -> None:
        # Imported here, since they need the models.
        from planning.operations import audit, ledger, standards

        audit.watch()
        ledger.watch()
        post_migrate.connect(standards.install_after_migrate, sender=self)
