from importlib import import_module

from django.apps import AppConfig
from django.conf import settings

from frontend.catalogues import compile_if_stale

# Not in `ready`: by then some app's models may have loaded the catalogues, and Django keeps what it loads.
if settings.USE_I18N:
    compile_if_stale()


class FrontendConfig(AppConfig):
    name = "frontend"

    def ready(self) -> None:
        # The offline commands have no logins, and start without the web stack.
        if "axes" in settings.INSTALLED_APPS:
            import_module("frontend.audit.events").listen()
