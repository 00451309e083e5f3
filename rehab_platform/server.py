"""Runs the web server, and the worker beside it on one machine."""

import contextlib
import gc
import logging
import socket
import sys
import threading

import click
import uvicorn

from motion.errors import InputError

logger = logging.getLogger(__name__)

# Well above the protocol's own limit, so that an oversized message is refused with a reason.
LARGEST_SOCKET_MESSAGE = 8 * 2**20


def listen(host: str, port: int, or_any: bool = False) -> socket.socket:
    """Take the port first, so that a busy one is reported before any slow work."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family)
    except OSError as error:
        if or_any:
            return listen(host, 0)
        raise InputError(
            f"Port {port} on {host} cannot be used: {error.strerror}. Choose another with --port."
        ) from error


def run(listener: socket.socket, greeting: str, path: str = "/") -> None:
    from django.conf import settings

    from rehab_platform.asgi import application
    from rehab_platform.background import start_embedded_worker
    from rehab_platform.services import pool_connections

    pool_connections()
    _refresh_triage()
    if not settings.REDIS_URL:
        start_embedded_worker()
    # The event loop waits this long after each read or write while another thread computes.
    # Windows rounds anything shorter down to a busy wait.
    sys.setswitchinterval(0.001)
    threading.Thread(target=_warm_up, daemon=True).start()
    config = uvicorn.Config(
        application,
        lifespan="off",
        log_level="warning",
        # Its own handlers would pass by the formatter that keeps people's data out of the log.
        log_config=None,
        access_log=False,
        proxy_headers=bool(settings.TRUSTED_PROXIES),
        forwarded_allow_ips=settings.TRUSTED_PROXIES,
        ws_max_size=LARGEST_SOCKET_MESSAGE,
        ws_per_message_deflate=False,
        timeout_graceful_shutdown=3,
    )
    host, port = listener.getsockname()[:2]
    shown = "localhost" if ":" in host or host.startswith("0.") else host
    click.echo(f"{greeting}\n{settings.SITE_URL or f'http://{shown}:{port}'}{path}")
    with contextlib.suppress(KeyboardInterrupt):
        uvicorn.Server(config).run([listener])


def _refresh_triage() -> None:
    """After a night switched off, an upgrade or a restore, the first view would have to."""
    from django.db import connection

    from triage.ranking import outdated_patients, refresh

    try:
        for _entry in refresh(outdated_patients()):
            pass
    except Exception:
        # Patients need the server more than therapists need a quick page.
        logger.exception("Triage could not be brought up to date.")
    finally:
        connection.close()


def _warm_up() -> None:
    from django.urls import reverse

    from motion.engine.warm_up import warm_up
    from motion.figure.render import warm_up as warm_up_figure
    from motion.gestures.warm_up import warm_up as warm_up_gestures

    warm_up()
    reverse("home")
    warm_up_gestures()
    warm_up_figure()
    # Otherwise each full collection walks all that was imported, and every patient's cue waits.
    gc.collect()
    gc.freeze()
    # Full collections come by the share of new survivors, which must not count the frozen.
    gc.collect()
