"""Real servers on free loopback ports, for the benchmarks and the tests that break things."""

import contextlib
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Callable
from pathlib import Path
from typing import Any, Self, TypeVar

import psycopg
import redis

Found = TypeVar("Found")
# Nothing that is started here may reach a real clinic.
OWN_SETTINGS = (
    *("DJANGO_SETTINGS_MODULE", "REHAB_DATA_DIR", "REHAB_HOSTS", "REHAB_SECRET_KEY"),
    *("DATABASE_URL", "REDIS_URL", "EMAIL_URL"),
    *("REHAB_STUN_URLS", "REHAB_TURN_URLS", "REHAB_TURN_SECRET"),
    *("REHAB_TURN_USERNAME", "REHAB_TURN_PASSWORD"),
)


def environment(**extra: str) -> dict[str, str]:
    return {k: v for k, v in os.environ.items() if k not in OWN_SETTINGS} | extra


def command(*words: object) -> list[str]:
    return [sys.executable, "-m", "rehab_platform", *map(str, words)]


def free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


def wait_until(condition: Callable[[], Found], seconds: float = 30) -> Found:
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise AssertionError("gave up waiting")
        time.sleep(0.1)
    return value


def program(name: str) -> str:
    """Debian keeps PostgreSQL's server programs off the PATH."""
    beside = [str(path) for path in Path("/usr/lib/postgresql").glob(f"*/bin/{name}")]
    if found := shutil.which(name) or max(beside, default=None):
        return found
    raise FileNotFoundError(f"{name} is not installed")


class Service:
    """It can be killed and started again."""

    process: subprocess.Popen[bytes]

    def launch(self) -> subprocess.Popen[bytes]:
        raise NotImplementedError

    def ping(self) -> object:
        return True

    def start(self) -> Self:
        self.process = self.launch()
        try:
            wait_until(self._answers, 180)
        except BaseException:
            self.kill()
            raise
        return self

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def last_words(self) -> str:
        return f"{self.process.args!r} has ended"

    def __enter__(self) -> Self:
        return self.start()

    def __exit__(self, *exception: object) -> None:
        self.kill()

    def _answers(self) -> object:
        if self.process.poll() is not None:
            raise AssertionError(self.last_words())
        with contextlib.suppress(OSError, psycopg.OperationalError, redis.RedisError):
            return self.ping()
        return False


class Redis(Service):
    """It keeps nothing on disk, so it always starts empty."""

    def __init__(self) -> None:
        self._program, self.port = program("redis-server"), free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def launch(self) -> subprocess.Popen[bytes]:
        words = [self._program, "--bind", "127.0.0.1", "--port", str(self.port), "--save", ""]
        return subprocess.Popen(words, stdout=subprocess.DEVNULL)

    def ping(self) -> object:
        with redis.Redis.from_url(self.url) as client:
            return client.ping()


class PostgreSQL(Service):
    """With its default settings, so a commit waits for the disk."""

    def __init__(self) -> None:
        initdb, self.port = program("initdb"), free_port()
        self.url = f"postgres://postgres@127.0.0.1:{self.port}/postgres"
        # It refuses to run as root, and its user cannot enter root's folders.
        self.folder = Path(tempfile.mkdtemp(prefix="rehab-postgres-"))
        self._how: dict[str, Any] = dict.fromkeys(("stdout", "stderr"), subprocess.DEVNULL)
        if os.geteuid() == 0:
            shutil.chown(self.folder, "nobody")
            self._how["user"] = "nobody"
        words = [initdb, "-D", ".", "-U", "postgres", "-A", "trust", "-E", "UTF8", "--no-sync"]
        subprocess.run(words, check=True, cwd=self.folder, **self._how)

    def launch(self) -> subprocess.Popen[bytes]:
        words = [program("postgres"), "-D", ".", "-h", "127.0.0.1", "-p", str(self.port), "-k", ""]
        return subprocess.Popen(words, cwd=self.folder, **self._how)

    def ping(self) -> object:
        return self.rows("select 1")

    def rows(self, query: str, *values: object) -> list[tuple[Any, ...]]:
        with psycopg.connect(self.url, autocommit=True) as connection:
            cursor = connection.execute(query, values or None)
            return cursor.fetchall() if cursor.description else []

    def kill(self) -> None:
        """As in a crash: it writes nothing more, and recovers from its log when it starts."""
        self.process.send_signal(signal.SIGQUIT)
        self.process.wait()

    def __exit__(self, *exception: object) -> None:
        self.kill()
        shutil.rmtree(self.folder)


class Rehab(Service):
    """A `rehab` command that runs until it is killed, with every process that it started."""

    def __init__(self, folder: Path, *words: object, **settings: str) -> None:
        self.folder, self.words, self.settings = folder, words, settings
        self.log = folder.parent / f"{folder.name}.log"

    def launch(self) -> subprocess.Popen[bytes]:
        words, settings = command(*self.words, "--data-dir", self.folder), self.settings
        with self.log.open("a") as log:
            return subprocess.Popen(
                words, stdout=log, stderr=log, env=environment(**settings), start_new_session=True
            )

    def kill(self) -> None:
        if self.process.poll() is None:
            os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()

    def last_words(self) -> str:
        return self.log.read_text()


class Web(Rehab):
    def __init__(self, folder: Path, kind: str = "serve", **settings: str) -> None:
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        super().__init__(folder, kind, "--port", self.port, **settings)

    def ping(self) -> object:
        with self.get("/healthz") as response:
            return response.status == 200

    def get(self, path: str) -> Any:
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        return direct.open(self.url + path, timeout=5)
