"""Records this version's fixtures: `python -m tests.promises`. It never rewrites a version's."""

import os
import sys

import django

os.environ |= {"DJANGO_SETTINGS_MODULE": "tests.settings", "PLIEGO_TEST_DATABASE_URL": ""}
django.setup()

from tariffs.version import ENGINE_VERSION  # noqa: E402
from tests.promises.facts import RELEASES  # noqa: E402
from tests.promises.recording import record  # noqa: E402

if not record(RELEASES / ENGINE_VERSION):
    sys.exit(f"{ENGINE_VERSION} is already recorded. Raise ENGINE_VERSION for a new release.")
print(f"Recorded in {RELEASES / ENGINE_VERSION}")
