from django.apps import AppConfig
from django.conf import settings

from frontend.catalogues import compile_if_stale


class FrontendConfig(AppConfig):
    name = "frontend"

    def ready(self) -> None:
        if settings.USE_I18N:
            compile_if_stale()
