"""The server's settings in a scratch home. Only the PLIEGO_TEST_ variables can point tests at real services."""

import atexit
import os
import shutil
import tempfile

os.environ["PLIEGO_HOME"] = tempfile.mkdtemp(prefix="pliego-tests-")
atexit.register(shutil.rmtree, os.environ["PLIEGO_HOME"], ignore_errors=True)
os.environ["DATABASE_URL"] = os.environ.get("PLIEGO_TEST_DATABASE_URL", "")
os.environ["REDIS_URL"] = ""

from tariffs.settings.server import *  # noqa: E402, F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
