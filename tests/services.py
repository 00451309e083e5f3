"""PostgreSQL and Redis servers of a test's own, on free loopback ports."""

import os
import shutil
import signal
import subprocess
import tempfile
from pathlib import Path

import psycopg
import pytest
import redis

from tests.processes import free_port, wait_until


def program(name):
    """Debian keeps PostgreSQL's server programs off the PATH."""
    beside = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"))
    if found := shutil.which(name) or (beside and str(beside[-1])):
        return found
    return (pytest.fail if os.environ.get("REQUIRE_SERVERS") else pytest.skip)(
        f"{name} is not installed"
    )


class Service:
    def __enter__(self):
        return self.start()

    def __exit__(self, *exception):
        self.kill()

    def _answers(self):
        assert self.process.poll() is None, f"{self.process.args[0]} has ended"
        try:
            return self.ping()
        except (psycopg.OperationalError, redis.RedisError):
            return False


class Redis(Service):
    """It keeps nothing on disk, so it always starts empty."""

    def __init__(self):
        self.port = free_port()
        self.url = f"redis://127.0.0.1:{self.port}/0"

    def start(self):
        words = [program("redis-server"), "--bind", "127.0.0.1", "--port", str(self.port)]
        self.process = subprocess.Popen([*words, "--save", ""], stdout=subprocess.DEVNULL)
        wait_until(self._answers)
        return self

    def ping(self):
        with redis.Redis.from_url(self.url) as client:
            return client.ping()

    def kill(self):
        self.process.kill()
        self.process.wait()


class PostgreSQL(Service):
    def __init__(self):
        initdb, self.port = program("initdb"), free_port()
        self.url = f"postgres://postgres@127.0.0.1:{self.port}/postgres"
        # It refuses to run as root, and its user cannot enter pytest's folders.
        self.folder = Path(tempfile.mkdtemp(prefix="rehab-postgres-"))
        self._how = {"cwd": self.folder, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        if os.geteuid() == 0:
            shutil.chown(self.folder, "nobody")
            self._how["user"] = "nobody"
        words = ["-D", self.folder, "-U", "postgres", "-A", "trust", "-E", "UTF8", "--no-sync"]
        subprocess.run([initdb, *words], check=True, **self._how)

    def start(self):
        words = ["-D", self.folder, "-h", "127.0.0.1", "-p", str(self.port), "-k", ""]
        self.process = subprocess.Popen([program("postgres"), *words], **self._how)
        wait_until(self._answers)
        return self

    def ping(self):
        return self.rows("select 1")

    def rows(self, query, *values):
        with psycopg.connect(self.url, autocommit=True) as connection:
            cursor = connection.execute(query, values or None)
            return cursor.fetchall() if cursor.description else []

    def kill(self):
        """As in a crash: it writes nothing more, and recovers from its log when it starts."""
        self.process.send_signal(signal.SIGQUIT)
        self.process.wait()

    def __exit__(self, *exception):
        self.kill()
        shutil.rmtree(self.folder)
