"""Settings. All that differs between a laptop and a server comes from the environment.

Importing this module writes nothing, so that `solve` works without a data folder.
"""

import gc
import os
from datetime import timedelta
from functools import cache
from pathlib import Path
from urllib.parse import quote, urlsplit

import django_stubs_ext
from django.utils.functional import lazy

from dikesite import environment
from dikesite.address import Address
from dikesite.home import Home
from dikesite.smtp import SmtpServer

# Lets annotations such as ModelAdmin[Run] stand at run time.
django_stubs_ext.monkeypatch()
# At the default of 700, a tenth of the time to start or migrate goes to collecting garbage.
gc.set_threshold(20_000)

BASE_DIR = Path(__file__).resolve().parent.parent
HOME = Home.from_environment()

DEBUG = os.environ.get("DIKESITE_DEBUG", "").lower() in {"1", "true", "yes"}
SECRET_KEY = os.environ.get("DIKESITE_SECRET_KEY") or lazy(cache(HOME.secret_key), str)()
SECRET_KEY_IS_LOCAL = not os.environ.get("DIKESITE_SECRET_KEY")

# The address, and HTTPS, which a reverse proxy provides

ADDRESS = Address.parse(
    os.environ.get("DIKESITE_SITE_URL", ""), os.environ.get("DIKESITE_HOSTS", "")
)
SITE_URL = ADDRESS.url
ALLOWED_HOSTS = list(ADDRESS.hosts)
PROXY_COUNT = environment.proxy_count(default=1 if ADDRESS.https else 0)
if ADDRESS.https:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_SSL_HOST = ADDRESS.host_and_port
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
    # Forms then also work through a proxy that does not pass the host's name or port on.
    CSRF_TRUSTED_ORIGINS = [SITE_URL]

# The application

INSTALLED_APPS = [
    "dikesite",
    "planning",
    "django.contrib.admin",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "axes",
    "bootstrap",
    "django_htmx",
    "django_rq",
    "ninja",
    "simple_history",
]

MIDDLEWARE = [
    "dikesite.health.answer_probes",
    "django.middleware.security.SecurityMiddleware",
    "dikesite.static_caching.StaticFiles",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.locale.LocaleMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "csp.middleware.CSPMiddleware",
    "simple_history.middleware.HistoryRequestMiddleware",
    "axes.middleware.AxesMiddleware",
]

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'self'"],
        # Plotly styles its charts inline, and draws a chart's download from a blob.
        "style-src": ["'self'", "'unsafe-inline'"],
        "img-src": ["'self'", "data:", "blob:"],
        "base-uri": ["'none'"],
        "form-action": ["'self'"],
        "frame-ancestors": ["'none'"],
    },
}
# The grid of a long ring posts some twenty fields for each segment.
DATA_UPLOAD_MAX_NUMBER_FIELDS = 30_000

ROOT_URLCONF = "dikesite.urls"
WSGI_APPLICATION = "dikesite.wsgi.application"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # The wheel carries templates/ inside this package, where APP_DIRS finds it.
        "DIRS": [BASE_DIR / "templates"] if (BASE_DIR / "manage.py").exists() else [],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.template.context_processors.i18n",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
        },
    },
]

# Database

DATABASES = {"default": environment.database(HOME)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
SIMPLE_HISTORY_HISTORY_CHANGE_REASON_USE_TEXT_FIELD = True

# Queue

EMBEDDED_QUEUE = not environment.redis_url()
RQ_QUEUES = {
    "default": {
        "URL": environment.redis_url() or f"unix://{quote(str(HOME.queue_socket))}",
        # The default, pickle, would run whatever reaches the queue.
        "SERIALIZER": "rq.serializers.JSONSerializer",
    },
}
RQ_SHOW_ADMIN_LINK = False

# Accounts

AUTH_USER_MODEL = "planning.User"
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "/"
LOGOUT_REDIRECT_URL = "login"

AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
# By name and address together: one person's typing must not lock out a whole office, and a
# stranger must not be able to lock out a reviewer.
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_CLIENT_IP_CALLABLE = "dikesite.proxy.client_address"
AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_USERNAME_CALLABLE = "planning.forms.accounts.attempted_username"
AXES_LOCKOUT_TEMPLATE = "accounts/locked_out.html"
AXES_ENABLE_RETRY_AFTER_HEADER = True
AXES_ENABLE_ADMIN = False

# E-mail

_smtp = SmtpServer.from_url(os.environ.get("DIKESITE_SMTP_URL", ""))
EMAIL_ENABLED = _smtp is not None
if _smtp:
    EMAIL_HOST, EMAIL_PORT = _smtp.host, _smtp.port
    EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = _smtp.user, _smtp.password
    EMAIL_USE_TLS, EMAIL_USE_SSL = _smtp.scheme == "smtp+starttls", _smtp.scheme == "smtps"
# Mail goes out while the user waits for the page.
EMAIL_TIMEOUT = 5
DEFAULT_FROM_EMAIL = (
    os.environ.get("DIKESITE_MAIL_FROM") or f"dikesite@{urlsplit(SITE_URL).hostname}"
)

# Language

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("nl", "Nederlands")]
FORMAT_MODULE_PATH = "dikesite.formats"
USE_I18N = True
USE_TZ = True
TIME_ZONE = environment.time_zone()

# Static files are served from where they are installed, so there is no collectstatic step.

STATIC_URL = "/static/"
STATICFILES_FINDERS = [
    "django.contrib.staticfiles.finders.AppDirectoriesFinder",
    "dikesite.staticfiles.PlotlyFinder",
]
WHITENOISE_USE_FINDERS = True
STORAGES = {
    "default": {"BACKEND": "django.core.files.storage.FileSystemStorage"},
    "staticfiles": {"BACKEND": "dikesite.static_caching.DigestStorage"},
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"line": {"format": "{asctime} {levelname} {name}: {message}", "style": "{"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "line"}},
    # While the service starts, /healthz answers 503 to every poll. That is no error either.
    "filters": {
        "no_probes": {
            "()": "django.utils.log.CallbackFilter",
            "callback": lambda record: getattr(record, "status_code", None) != 503,
        }
    },
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        # Django's own handlers would drop errors while debug is off. A 404 is no error.
        "django": {"handlers": [], "level": "ERROR"},
        "django.request": {"filters": ["no_probes"]},
        "planning": {"level": environment.log_level(default="WARNING")},
    },
}
