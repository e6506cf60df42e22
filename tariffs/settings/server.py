"""Embedded on SQLite by default; served when DATABASE_URL and REDIS_URL are set. See docs/operation.md."""

import os
from datetime import timedelta
from pathlib import Path
from typing import Any

import dj_database_url

from tariffs import limits
from tariffs.settings import logs, offline
from tariffs.settings.access import rate, whole_number
from tariffs.settings.home import generated_secret, home
from tariffs.version import ENGINE_VERSION


def _words(variable: str, default: str = "") -> list[str]:
    return (os.environ.get(variable) or default).replace(",", " ").split()


def _database() -> dict[str, Any]:
    url = os.environ.get("DATABASE_URL")
    database: dict[str, Any] = dict(dj_database_url.parse(url, conn_max_age=60, conn_health_checks=True)) if url else {}
    if password_file := os.environ.get("DATABASE_PASSWORD_FILE"):
        database["PASSWORD"] = Path(password_file).read_text().strip()
    database = database or {"ENGINE": "django.db.backends.sqlite3", "NAME": str(PLIEGO_HOME / "pliego.sqlite3")}
    if database["ENGINE"].endswith("sqlite3"):
        # A deferred transaction that later writes fails at once on a lock; an immediate one waits its turn.
        database["OPTIONS"] = {
            "init_command": "PRAGMA journal_mode=WAL",
            "transaction_mode": "IMMEDIATE",
            "timeout": 120,
        }
    return database


PLIEGO_HOME = home()
DEBUG = False
SECRET_KEY = os.environ.get("PLIEGO_SECRET_KEY") or generated_secret(PLIEGO_HOME / "secret-key")
DATABASES = {"default": _database()}
AUTH_USER_MODEL = offline.AUTH_USER_MODEL
DEFAULT_AUTO_FIELD = offline.DEFAULT_AUTO_FIELD
TIME_ZONE = offline.TIME_ZONE
USE_TZ = True

INSTALLED_APPS = [
    *offline.INSTALLED_APPS,
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "django_otp",
    "django_otp.plugins.otp_totp",
    "django_htmx",
    "django_include_bootstrap",
    "rest_framework",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]

# Work. Without a broker, runs are applied on threads of the server.
BROKER_URL = os.environ.get("REDIS_URL", "")
TASK_MODULES = ["tariffs.tasks", "tariffs.detail_tasks", "frontend.tasks"]
REPORT_WRITERS = offline.REPORT_WRITERS

# HTTP
ROOT_URLCONF = "frontend.urls"
ALLOWED_HOSTS = _words("PLIEGO_ALLOWED_HOSTS") + ["localhost", "127.0.0.1", "[::1]"]  # noqa: RUF005
MIDDLEWARE = [
    "frontend.monitoring.observing.observe",
    "django.middleware.security.SecurityMiddleware",
    "csp.middleware.CSPMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "frontend.middleware.private_answers",
    "frontend.middleware.language",
    "frontend.middleware.upload_limit",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "frontend.access.sessions.guard",
    "frontend.middleware.download_log",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "axes.middleware.AxesMiddleware",
]
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.i18n", "django.templatetags.static", "frontend.templatetags.pliego"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    }
]
STATIC_URL = "/static/"
WHITENOISE_USE_FINDERS = True
DATA_UPLOAD_MAX_MEMORY_SIZE = limits.UPLOAD_BYTES.value
CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        "img-src": ["'self'", "data:"],
        "object-src": ["'none'"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    }
}
_BEHIND_TLS = os.environ.get("PLIEGO_BEHIND_TLS") == "1"
PROXIES = whole_number("PLIEGO_PROXIES", int(_BEHIND_TLS), least=0)
if _BEHIND_TLS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = LANGUAGE_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = [r"^(healthz|readyz|metrics)$"]
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

# Language. Thousands separators stay off: with them, Django reads "1,5" in a form as 15.
LANGUAGE_CODE = "es"
LANGUAGES = [("es", "Español"), ("en", "English")]
FORMAT_MODULE_PATH = ["frontend.formats"]

# Accounts
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "login"
SESSION_COOKIE_AGE = whole_number("PLIEGO_SESSION_HOURS", 12) * 3600
SESSION_IDLE_SECONDS = whole_number("PLIEGO_IDLE_MINUTES", 60) * 60
CSRF_FAILURE_VIEW = "frontend.pages.errors.stale_form"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.Argon2PasswordHasher"]
_VALIDATION = "django.contrib.auth.password_validation"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"{_VALIDATION}.MinimumLengthValidator", "OPTIONS": {"min_length": 12}},
    {"NAME": f"{_VALIDATION}.UserAttributeSimilarityValidator"},
    {"NAME": f"{_VALIDATION}.CommonPasswordValidator"},
    {"NAME": f"{_VALIDATION}.NumericPasswordValidator"},
]
OTP_TOTP_ISSUER = "Pliego"
AUTHENTICATION_BACKENDS = ["axes.backends.AxesStandaloneBackend", "django.contrib.auth.backends.ModelBackend"]
AXES_FAILURE_LIMIT = whole_number("PLIEGO_LOGIN_ATTEMPTS", 10)
AXES_CLIENT_IP_CALLABLE = "frontend.access.rates.client_address"
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_LOCKOUT_TEMPLATE = "errors/locked.html"
AXES_RESET_ON_SUCCESS = True
AXES_ENABLE_ADMIN = False
AXES_VERBOSE = False
# axes keeps the form of each failed attempt, but for these fields.
AXES_SENSITIVE_PARAMETERS = ["username", "ip_address", "new_password", "new_password_again", "code"]

# Rates. Without a broker there is one process, and its memory is enough.
LOGIN_RATE = rate("PLIEGO_LOGIN_RATE", "60/min")
TOKEN_RATE = rate("PLIEGO_TOKEN_RATE", "3000/min")
CACHES: dict[str, dict[str, Any]] = {"default": {"BACKEND": "django.core.cache.backends.locmem.LocMemCache"}}
if BROKER_URL:
    CACHES["shared"] = {
        "BACKEND": "django.core.cache.backends.redis.RedisCache",
        "LOCATION": BROKER_URL,
        "KEY_PREFIX": "pliego",
        "OPTIONS": {"socket_connect_timeout": 1, "socket_timeout": 1},
    }

# API
REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "frontend.api.access.BearerAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_THROTTLE_CLASSES": ["frontend.api.access.TokenThrottle"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "frontend.api.errors.handle",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Pliego",
    "DESCRIPTION": "Electricity tariff studies for Panama.",
    "VERSION": ENGINE_VERSION,
    "SERVE_PERMISSIONS": ["rest_framework.permissions.IsAuthenticated"],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "COMPONENT_SPLIT_REQUEST": True,
    "POSTPROCESSING_HOOKS": ["frontend.api.schema.add_tables"],
}

LOGGING = logs.LOGGING
