"""Django settings. One machine by default; `DATABASE_URL` and `REDIS_URL` scale it out."""

import os
from ipaddress import ip_network
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

import django_stubs_ext
from django.core.exceptions import ImproperlyConfigured
from django.http.request import split_domain_port

from rehab_platform import services
from rehab_platform.data_dir import DATABASE, default_data_dir, secret_key

django_stubs_ext.monkeypatch()

_PACKAGE = Path(__file__).resolve().parent
# A wheel carries templates and static files inside the package; a checkout has them beside it.
ASSETS_DIR = _PACKAGE if (_PACKAGE / "templates").exists() else _PACKAGE.parent
DATA_DIR = default_data_dir()
DATA_DIR.mkdir(mode=0o700, parents=True, exist_ok=True)
DEMO = os.environ.get("REHAB_DEMO") == "1"
REDIS_URL = os.environ.get("REDIS_URL", "")

SECRET_KEY = os.environ.get("REHAB_SECRET_KEY") or secret_key(DATA_DIR)
DEBUG = False
PUBLIC_HOSTS = os.environ.get("REHAB_HOSTS", "").replace(",", " ").split()
PUBLIC_NAMES = [split_domain_port(host)[0] for host in PUBLIC_HOSTS]
if not all(PUBLIC_NAMES):
    raise ImproperlyConfigured("REHAB_HOSTS must be like rehab.example.org, with no https://.")
ALLOWED_HOSTS = ["127.0.0.1", "localhost", "[::1]", *PUBLIC_NAMES]
SITE_URL = f"https://{PUBLIC_HOSTS[0]}" if PUBLIC_HOSTS else ""
# Only these may say who the client is, and that it used HTTPS. A public host implies a proxy.
_PROXIES = os.environ.get("REHAB_PROXIES") or ("127.0.0.1 ::1" if PUBLIC_HOSTS else "")
TRUSTED_PROXIES = _PROXIES.replace(",", " ").split()
for _proxy in TRUSTED_PROXIES if TRUSTED_PROXIES != ["*"] else ():
    try:
        ip_network(_proxy)
    except ValueError:
        raise ImproperlyConfigured("REHAB_PROXIES must be like 10.0.0.5,10.1.0.0/16.") from None
# These hold for every public host. `rehab_platform.https` exempts localhost.
SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
SECURE_SSL_HOST = PUBLIC_HOSTS[0] if PUBLIC_HOSTS else None
SECURE_HSTS_SECONDS = 365 * 24 * 3600
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True
CSRF_FAILURE_VIEW = "rehab_platform.https.csrf_failure"
METRICS_TOKEN = os.environ.get("REHAB_METRICS_TOKEN", "")
if 0 < len(METRICS_TOKEN) < 16:
    raise ImproperlyConfigured("REHAB_METRICS_TOKEN must have at least 16 characters.")
# Cookies ignore ports, and the demo may run beside a real clinic.
SESSION_COOKIE_NAME = "demo_session" if DEMO else "session"
DEVICE_COOKIE_NAME = "demo_device" if DEMO else "device"

# See `exercises.session_kind`. Pages show them in this order.
SESSION_KINDS = [
    "kinds.repetitions",
    "kinds.holds",
    "kinds.self_reported",
    "kinds.timed_tests",
    "kinds.citizen_science",
    "kinds.hand_games",
]
INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "rehab_platform",
    "reports",
    "reports.billing",
    "reports.outcomes",
    "reminders",
    "visits",
    "triage",
    "kinds",
    *SESSION_KINDS,
    "learning",
    "assessment",
    "exercises",
    "devices",
    "questionnaires",
    "readings",
    "patients",
    "allauth",
    "allauth.account",
    "allauth.mfa",
    "rest_framework",
    "drf_spectacular",
]
MIDDLEWARE = [
    *(["rehab_platform.metrics.time_requests"] if METRICS_TOKEN else []),
    "rehab_platform.middleware.browser_policy",
    "rehab_platform.https.require_https",
    "django.middleware.security.SecurityMiddleware",
    "rehab_platform.https.end_exemption",
    "servestatic.middleware.ServeStaticMiddleware",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "patients.languages.in_readers_language",
    "patients.emergency.remember_emergency_number",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "patients.middleware.RoleMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "allauth.account.middleware.AccountMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]
ROOT_URLCONF = "rehab_platform.urls"
TEMPLATES = [
    {
        "BACKEND": "rehab_platform.templating.Templates",
        "NAME": "django",
        "DIRS": [ASSETS_DIR / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "rehab_platform.template_tags",
            ],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "rehab_platform.navigation.page_context",
            ],
        },
    }
]
FORM_RENDERER = "django.forms.renderers.TemplatesSetting"
STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS_DIR / "static"]
SERVESTATIC_USE_FINDERS = True

DATABASES = {"default": services.database(os.environ.get("DATABASE_URL", ""), DATA_DIR / DATABASE)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
CHANNEL_LAYERS = {"default": services.channel_layer(REDIS_URL)}
CACHES = {
    "default": {"BACKEND": "rehab_platform.cache.DatabaseCache"},
    # The figure's stills, at 5 to 30 kB each. None says whose it is, and any can be drawn again.
    "pictures": {
        "BACKEND": "django.core.cache.backends.filebased.FileBasedCache",
        "LOCATION": DATA_DIR / "pictures",
        "TIMEOUT": None,
        "OPTIONS": {"MAX_ENTRIES": 4000},
    },
}

CELERY_BROKER_URL = REDIS_URL or "memory://localhost/"
# Sweeps bring back lost jobs, so Redis need not. If it did, an acknowledgement that failed as it
# went down would keep a worker's one prefetched place for ever, and the worker would stand still.
CELERY_BROKER_TRANSPORT_OPTIONS = services.broker_options(REDIS_URL) | {"ack_emulation": False}
# No task is acknowledged late, so this cancels nothing. Left unset, it warns at every reconnection.
CELERY_WORKER_CANCEL_LONG_RUNNING_TASKS_ON_CONNECTION_LOSS = True
CELERY_TASK_IGNORE_RESULT = True
CELERY_WORKER_HIJACK_ROOT_LOGGER = False
CELERY_WORKER_ENABLE_REMOTE_CONTROL = False
# A worker waits for Redis however long it is down.
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = CELERY_BROKER_CHANNEL_ERROR_RETRY = True
# Training, rescoring and exports can take minutes, so none shares new sessions' queue.
CELERY_TASK_QUEUES: dict[str, Any] = {name: {"routing_key": name} for name in ("celery", "models")}
CELERY_TASK_ROUTES = {
    name: {"queue": "models"}
    for name in (
        "learning.norms.tasks.*",
        "learning.training.tasks.*",
        "assessment.file_jobs.tasks.*",
        "kinds.citizen_science.tasks.train_calibration",
    )
}
# For each task of a queue. One that ignores the interruption is killed when the grace is over.
TIME_LIMITS_S, TIME_LIMIT_GRACE_S = {"celery": 10 * 60, "models": 2 * 3600}, 30
SWEEP_EVERY_S = int(os.environ.get("REHAB_SWEEP_EVERY_S") or 20)
CELERY_TASK_PUBLISH_RETRY = False
SWEEPS = (
    "assessment.tasks.sweep",
    "learning.tasks.sweep",
    "kinds.citizen_science.tasks.sweep",
    "patients.tasks.retry_mail",
    "patients.push.tasks.retry_pushes",
    "reminders.tasks.send_due",
    "rehab_platform.tasks.purge_cache",
    "triage.tasks.refresh_entries",
    "reports.billing.tasks.store_cycles",
)

_MAIL = urlsplit(os.environ.get("EMAIL_URL", ""))
CAN_EMAIL = bool(_MAIL.geturl())
_MAIL_PORTS = {"smtp": 25, "smtp+tls": 587, "smtps": 465}
if CAN_EMAIL and (_MAIL.scheme not in _MAIL_PORTS or not _MAIL.hostname):
    raise ImproperlyConfigured("EMAIL_URL must be like smtp+tls://user:password@host:587.")
EMAIL_HOST, EMAIL_PORT = _MAIL.hostname or "", _MAIL.port or _MAIL_PORTS.get(_MAIL.scheme, 25)
EMAIL_HOST_USER, EMAIL_HOST_PASSWORD = (unquote(x or "") for x in (_MAIL.username, _MAIL.password))
EMAIL_USE_TLS, EMAIL_USE_SSL = _MAIL.scheme == "smtp+tls", _MAIL.scheme == "smtps"
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = os.environ.get("EMAIL_FROM") or f"no-reply@{(*PUBLIC_NAMES, 'localhost')[0]}"

# For tests, which stand in for a push service. No environment variable sets it.
PUSH_TEST_ORIGINS: list[str] = []

# With none of these, a call contacts nobody but the other person.
STUN_URLS = os.environ.get("REHAB_STUN_URLS", "").replace(",", " ").split()
TURN_URLS = os.environ.get("REHAB_TURN_URLS", "").replace(",", " ").split()
TURN_SECRET = os.environ.get("REHAB_TURN_SECRET", "")
if TURN_SECRET and PUBLIC_NAMES and not TURN_URLS:
    # The relay that `rehab relay-config` sets up, beside the server.
    _RELAY = f"{PUBLIC_NAMES[0]}:3478"
    TURN_URLS = [f"turn:{_RELAY}?transport={transport}" for transport in ("udp", "tcp")]
    STUN_URLS = STUN_URLS or [f"stun:{_RELAY}"]
TURN_USERNAME = os.environ.get("REHAB_TURN_USERNAME", "")
TURN_PASSWORD = os.environ.get("REHAB_TURN_PASSWORD", "")

AUTH_USER_MODEL = "patients.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword")
] + [{"NAME": "patients.passwords.UnlikeOwnerValidator"}]
LOGIN_URL = ACCOUNT_LOGOUT_REDIRECT_URL = "account_login"
LOGIN_REDIRECT_URL = "home"
ACCOUNT_ADAPTER = "patients.accounts.AccountAdapter"
ACCOUNT_EMAIL_VERIFICATION = "none"
ACCOUNT_EMAIL_SUBJECT_PREFIX = ""
ACCOUNT_EMAIL_UNKNOWN_ACCOUNTS = False
ACCOUNT_FORMS = {
    "login": "patients.accounts.SignInForm",
    "change_password": "patients.accounts.ChangeForm",
    "set_password": "patients.accounts.SetForm",
    "reset_password": "patients.accounts.ForgottenForm",
    "reset_password_from_key": "patients.accounts.ResetForm",
}
ACCOUNT_LOGIN_METHODS = {"email", "username"}
ACCOUNT_PASSWORD_RESET_TOKEN_GENERATOR = "patients.reset_links.ResetTokens"  # noqa: S105
ACCOUNT_RATE_LIMITS = {"login_failed": "30/m/ip,5/15m/key"}
ACCOUNT_SESSION_REMEMBER = True
ACCOUNT_SIGNUP_FIELDS = ["username*", "email", "password1*"]
MFA_ADAPTER = "patients.accounts.SecondFactorAdapter"
# An admin vouches for each address.
MFA_ALLOW_UNVERIFIED_EMAIL = True
MFA_TOTP_TOLERANCE = 1
PASSWORD_RESET_TIMEOUT = 24 * 3600
# An import travels with its form, and a performance at the webcam as JSON.
DATA_UPLOAD_MAX_MEMORY_SIZE = 5_000_000
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": ["rehab_platform.api.access.TokenAuthentication"],
    "DEFAULT_PERMISSION_CLASSES": ["rehab_platform.api.access.RolePermission"],
    "DEFAULT_PARSER_CLASSES": ["rest_framework.parsers.JSONParser"],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "rehab_platform.api.errors.handle_exception",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Rehab Platform",
    "VERSION": "1",
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_AUTHENTICATION": [],
    "COMPONENT_SPLIT_REQUEST": True,
    # Generated clients name their types after these.
    "ENUM_NAME_OVERRIDES": {"SideEnum": "patients.models.Side"},
}

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("es", "Español")]
LANGUAGE_COOKIE_NAME, LANGUAGE_COOKIE_AGE = "language", 365 * 24 * 3600
LOCALE_PATHS = [_PACKAGE / "locale"]
FORMAT_MODULE_PATH = "rehab_platform.formats"
# For a date that a template prints with no format named.
DATE_FORMAT, TIME_FORMAT, DATETIME_FORMAT = "j F Y", "H:i", "j F Y, H:i"
TIME_ZONE = "UTC"
USE_TZ = True

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"private": {"()": "rehab_platform.logs.PrivateFormatter"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "private"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {"django": {"handlers": [], "level": "ERROR"}},
}
