"""`rehab serve`, `demo`, `worker`, `scheduler`, `setup-link` and `add-person`."""

import os
import signal
import sys
import threading
from ipaddress import ip_address
from pathlib import Path

import click

from motion.errors import InputError
from rehab_platform.data_dir import DATABASE, DEMO_MARK, default_data_dir
from rehab_platform.database_moves import note_database, refuse_abandoned_database
from rehab_platform.heartbeat import Heartbeat

_NOT_FOR_THE_DEMO = (
    *("DATABASE_URL", "REDIS_URL", "EMAIL_URL"),
    *("REHAB_HOSTS", "REHAB_PROXIES", "REHAB_SECRET_KEY", "REHAB_METRICS_TOKEN"),
    *("REHAB_STUN_URLS", "REHAB_TURN_URLS", "REHAB_TURN_SECRET"),
    *("REHAB_TURN_USERNAME", "REHAB_TURN_PASSWORD"),
)
_POOLS = ("scoring", "training")
_CHECK = click.option(
    "--check", is_flag=True, help="Start nothing, and fail unless one is running and reaches Redis."
)
_PORTS, _FOLDER = click.IntRange(0, 65535), click.Path(file_okay=False, path_type=Path)
_DATA_DIR = click.option(
    "--data-dir",
    type=_FOLDER,
    metavar="DIR",
    help="The clinic's folder. Default: REHAB_DATA_DIR, or else rehab-platform/clinic in the "
    "user's data folder.",
)


@click.command()
@click.option(
    "--port",
    type=_PORTS,
    metavar="N",
    help="The port to listen on. Default: 8000, or else a free one.",
)
@click.option(
    "--data-dir",
    type=_FOLDER,
    metavar="DIR",
    help="The demo's folder. Default: rehab-platform/demo in the user's data folder.",
)
def demo(port: int | None, data_dir: Path | None) -> None:
    """Run a clinic of simulated patients, apart from any real data."""
    from rehab_platform.server import listen, run

    listener = listen("127.0.0.1", 8000 if port is None else port, or_any=port is None)
    open_clinic(data_dir, demo=True)
    from rehab_platform.demo.clinic import prepare_demo, teach_demo

    prepare_demo(lambda line: click.echo(line, err=True))
    threading.Thread(target=teach_demo, daemon=True).start()
    run(listener, "The demo clinic is ready. Press Ctrl+C to stop it.")


@click.command()
@click.option(
    "--port", default=8000, type=_PORTS, metavar="N", help="The port to listen on. Default: 8000."
)
@click.option(
    "--host",
    default="127.0.0.1",
    metavar="ADDRESS",
    help="The address to listen on. Default: 127.0.0.1.",
)
@click.option(
    "--no-setup-link",
    is_flag=True,
    help="Leave the first start's key out of the output, where that is kept as a log.",
)
@_DATA_DIR
def serve(port: int, host: str, no_setup_link: bool, data_dir: Path | None) -> None:
    """Run a real clinic.

    The first start prints an address at which to create the clinic and its admin. Other computers
    reach it through an HTTPS proxy, whose host name is in REHAB_HOSTS. That and the other settings
    are environment variables: see docs/running.md.
    """
    from rehab_platform.server import listen, run

    listener = listen(host, port)
    open_clinic(data_dir)
    from django.conf import settings

    from patients.models import Clinic
    from patients.push.keys import vapid_key
    from rehab_platform.logs import capture_the_rest
    from rehab_platform.startup import join_servers

    capture_the_rest()
    join_servers()
    vapid_key()
    if not settings.PUBLIC_HOSTS and not ip_address(listener.getsockname()[0]).is_loopback:
        click.echo(
            "Other computers will be refused: they need HTTPS, and its host name in REHAB_HOSTS. "
            "See docs/running.md.",
            err=True,
        )
    if Clinic.objects.exists():
        run(listener, "The clinic is open. Press Ctrl+C to stop it.")
    elif no_setup_link:
        run(
            listener,
            "The clinic is not set up yet. `rehab setup-link` prints the address for that.",
        )
    else:
        run(
            listener, "Open this address to set up your clinic. Keep it to yourself.", _setup_path()
        )


@click.command()
@click.option(
    "--port",
    default=8000,
    type=_PORTS,
    metavar="N",
    help="The server's port, if it has no REHAB_HOSTS. Default: 8000.",
)
@_DATA_DIR
def setup_link(port: int, data_dir: Path | None) -> None:
    """Print the address at which to create the clinic and its admin."""
    open_clinic(data_dir)
    from django.conf import settings

    from patients.models import Clinic

    if Clinic.objects.exists():
        raise InputError("The clinic is set up already. `rehab add-person` adds another admin.")
    click.echo((settings.SITE_URL or f"http://127.0.0.1:{port}") + _setup_path())


def _setup_path() -> str:
    from patients.clinics import first_start_key

    return f"/first-start/?key={first_start_key()}"


@click.command()
@click.option(
    "--queue",
    type=click.Choice(_POOLS),
    help="Do only this work. Default: both, in separate pools, and run the scheduler.",
)
@click.option(
    "--processes",
    type=click.IntRange(1),
    metavar="N",
    help="How many work on --queue, or on scoring if none is given. Default: one a core for "
    "scoring, up to 4, and 1 for training.",
)
@_CHECK
@_DATA_DIR
def worker(queue: str | None, processes: int | None, check: bool, data_dir: Path | None) -> None:
    """Score sessions and train models for servers that share its REDIS_URL."""
    if check:
        _check(data_dir, [queue] if queue else [*_POOLS, "scheduler"])
        return
    _open_for_work(data_dir)
    from rehab_platform import workers

    if queue:
        workers.run_pool(queue, processes)
    elif not workers.run_everything(processes):
        raise InputError("A pool of workers ended by itself, so the rest were stopped.")


@click.command()
@_CHECK
@_DATA_DIR
def scheduler(check: bool, data_dir: Path | None) -> None:
    """Queue the regular sweeps, for workers that were started with --queue."""
    if check:
        _check(data_dir, ["scheduler"])
        return
    _open_for_work(data_dir)
    from rehab_platform import workers

    workers.run_scheduler()


def _check(data_dir: Path | None, names: list[str]) -> None:
    folder = data_dir or default_data_dir()
    if silent := [name for name in names if not Heartbeat(folder, name).is_fresh()]:
        raise InputError(f"Not running from {folder}, or cut off from Redis: {', '.join(silent)}.")


def _open_for_work(data_dir: Path | None) -> None:
    if os.name == "nt":
        raise InputError("Celery's workers do not run on Windows. `rehab serve` alone does.")
    if not os.environ.get("REDIS_URL"):
        raise InputError("Set REDIS_URL first. Without it, `rehab serve` runs its own worker.")
    # Until there is work to finish. As a container's first process, it would ignore the signal.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    open_clinic(data_dir, migrate=False)
    from rehab_platform.logs import capture_the_rest
    from rehab_platform.startup import wait_for_migrations

    capture_the_rest()
    wait_for_migrations(lambda line: click.echo(line, err=True))


@click.command()
@click.option(
    "--role",
    required=True,
    type=click.Choice(["admin", "therapist", "patient"]),
    help="What they may do.",
)
@click.option("--name", required=True, metavar="NAME", help="Their full name.")
@click.option("--email", required=True, metavar="EMAIL", help="They sign in with it.")
@click.option(
    "--clinic",
    required=True,
    metavar="NAME",
    help="Their clinic. For an admin, a new name makes a new clinic.",
)
@click.option("--therapist", metavar="EMAIL", help="For a patient: their therapist.")
@click.option(
    "--time-zone", metavar="ZONE", help="Such as Europe/Madrid. Default: the clinic's, or else UTC."
)
@click.password_option(help="Asked for if left out, which keeps it out of the shell's history.")
@_DATA_DIR
def add_person(data_dir: Path | None, **details: str) -> None:
    """Add a person without signing in.

    Use it for a further clinic's admin, or for a new admin when the last is locked out.
    """
    open_clinic(data_dir)
    from patients.forms.accounts import CommandLineForm

    form = CommandLineForm(details)
    if not form.is_valid():
        problems = (f"{name}: {' '.join(map(str, errors))}" for name, errors in form.errors.items())
        raise InputError(" ".join(problems))
    user = form.save()
    click.echo(f"{user.name} can now sign in to {user.clinic} as {user.email}.")


def open_clinic(data_dir: Path | None, demo: bool = False, migrate: bool = True) -> None:
    """For a command that writes to the clinic. No restore can run until this process ends.

    Without `migrate`, the caller must wait for the database with `wait_for_migrations`.
    """
    folder = set_up_django(data_dir, demo)
    from django.db import OperationalError

    from rehab_platform import startup
    from rehab_platform.advisory_locks import presence
    from rehab_platform.file_locks import hold_folder

    refuse_abandoned_database(folder)
    hold_folder(folder)
    if migrate:
        try:
            presence.begin()
            startup.migrate()
        except OperationalError as error:
            raise InputError(f"The database cannot be opened: {error}") from error
        note_database(folder)


def set_up_django(data_dir: Path | None, demo: bool = False) -> Path:
    """Returns the data folder. It opens no database."""
    folder = (data_dir or default_data_dir(demo)).resolve()
    is_demo = (folder / DEMO_MARK).exists()
    if is_demo != demo and (is_demo or (folder / DATABASE).exists()):
        kind = "the demo" if is_demo else "a real clinic"
        raise InputError(f"{folder} holds {kind}. Choose another folder with --data-dir.")
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        if demo:
            (folder / DEMO_MARK).touch()
    except OSError as error:
        raise InputError(f"{folder} cannot be used: {error.strerror}.") from error
    if demo:
        for name in _NOT_FOR_THE_DEMO:
            os.environ.pop(name, None)
    os.environ.update(
        DJANGO_SETTINGS_MODULE="rehab_platform.settings",
        REHAB_DATA_DIR=str(folder),
        REHAB_DEMO=str(int(demo)),
    )
    import django
    from django.core.exceptions import ImproperlyConfigured

    try:
        django.setup()
    except ImproperlyConfigured as error:
        raise InputError(str(error)) from error
    except OSError as error:
        raise InputError(f"{folder} cannot be used: {error.strerror}.") from error
    return folder
