from django.apps import AppConfig


class TariffsConfig(AppConfig):
    name = "tariffs"

    def ready(self) -> None:
        from tariffs.comparing.published import PUBLISHED_CHARGES
        from tariffs.engine import registry

        registry.register(self.name, registry.Extension((PUBLISHED_CHARGES,)))
