"""The product's settings, in a data folder that belongs to this test process alone."""

import os
import tempfile
from urllib.parse import urlsplit

for _name in [name for name in os.environ if name.startswith("DIKESITE_")]:
    if not _name.startswith("DIKESITE_TEST_"):
        del os.environ[_name]
_home = tempfile.TemporaryDirectory(prefix="dikesite-test-")
os.environ["DIKESITE_HOME"] = _home.name

# Parallel test processes take the Redis db that is named and those after it. pytest-django gives
# each a database of its own.
if (_process := os.environ.get("PYTEST_XDIST_WORKER")) and os.environ.get("REDIS_URL"):
    _url = urlsplit(os.environ["REDIS_URL"])
    _number = int(_url.path.strip("/") or 0) + int(_process.removeprefix("gw"))
    os.environ["REDIS_URL"] = _url._replace(path=f"/{_number}").geturl()

from dikesite.settings import *  # noqa: E402, F403
from dikesite.settings import DATABASES, HOME  # noqa: E402

if DATABASES["default"]["ENGINE"] == "django.db.backends.sqlite3":
    # A file, not memory, so that threads and worker processes share it.
    DATABASES["default"]["TEST"] = {"NAME": str(HOME.path / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
else:
    DATABASES["default"]["OPTIONS"].setdefault("options", "-c synchronous_commit=off")

# Otherwise each test's client would first list all static files.
WHITENOISE_AUTOREFRESH = True

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
