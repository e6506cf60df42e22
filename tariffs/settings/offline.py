"""Just enough to load the four apps. Nothing here touches the disk."""

INSTALLED_APPS = ["django.contrib.auth", "django.contrib.contenttypes", "network", "tariffs", "billing", "frontend"]
AUTH_USER_MODEL = "frontend.User"
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
TIME_ZONE = "America/Panama"
USE_TZ = True
USE_I18N = False
REPORT_WRITERS = {"run": "frontend.bundles.files.export_run", "month": "frontend.bundles.files.export_month"}
