from django.apps import AppConfig

from billing import tables
from billing.engine.checks import CHECKS
from tariffs.engine import registry


class BillingConfig(AppConfig):
    name = "billing"

    def ready(self) -> None:
        settings = (tables.ISSUER, tables.BILLING_RULES)
        registry.register(self.name, registry.Extension(tables.INPUT_TABLES, settings, CHECKS))
