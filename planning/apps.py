from django.apps import AppConfig
from django.db.models.signals import post_migrate
from django.utils.translation import gettext_lazy as _


class PlanningConfig(AppConfig):
    name = "planning"
    verbose_name = _("Dike planning")

    def ready(self) -> None:
        # Imported here, since they need the models.
        from planning.operations import audit
        from planning.operations.audit import hash_chain
        from planning.operations.standards import register

        audit.watch()
        hash_chain.watch()
        post_migrate.connect(register.install_after_migrate, sender=self)
