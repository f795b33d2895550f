"""The product's settings, in a data folder that belongs to this test process alone."""

import os
import tempfile

_home = tempfile.TemporaryDirectory(prefix="dikesite-test-")
os.environ["DIKESITE_HOME"] = _home.name

from dikesite.settings import *  # noqa: E402, F403
from dikesite.settings import DATABASES, HOME  # noqa: E402

if DATABASES["default"]["ENGINE"] == "django.db.backends.sqlite3":
    # A file, not memory, so that threads and worker processes share it.
    DATABASES["default"]["TEST"] = {"NAME": str(HOME.path / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
