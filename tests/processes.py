"""The real `rehab` command, in processes that the tests start on free loopback ports."""

import contextlib
import json
import os
import socket
import sqlite3
import subprocess
import sys
import time
import urllib.request

from devices.codec import unpack
from motion.recording import Stream

PASSWORD = "a long test phrase"
OWN_SETTINGS = ("DJANGO_SETTINGS_MODULE", "DATABASE_URL", "REDIS_URL", "REHAB_DATA_DIR")


def environment(**extra):
    return {k: v for k, v in os.environ.items() if k not in OWN_SETTINGS} | extra


def command(*words):
    return [sys.executable, "-m", "rehab_platform", *map(str, words)]


def rehab(*words, **extra):
    return subprocess.run(
        command(*words), capture_output=True, text=True, env=environment(**extra), timeout=120
    )


def manage(folder, code, **extra):
    """Run `code` in the clinic that is kept in `folder`, and return what it prints."""
    words = [sys.executable, "manage.py", "shell", "--no-imports", "-c", code]
    settings = environment(REHAB_DATA_DIR=str(folder), **extra)
    return subprocess.run(words, env=settings, check=True, stdout=subprocess.PIPE, text=True).stdout


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_until(condition, seconds=30):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)
    return value


class Server:
    def __init__(self, folder, kind="serve", **extra):
        self.folder, self.kind, self.extra, self.port = folder, kind, extra, free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.log = folder.parent / f"{folder.name}.log"

    def start(self):
        words = command(self.kind, "--port", self.port, "--data-dir", self.folder)
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                words, stdout=log, stderr=log, env=environment(**self.extra)
            )
        wait_until(self._healthy, 180)
        return self

    def _healthy(self):
        assert self.process.poll() is None, self.log.read_text()
        with contextlib.suppress(OSError), self.get("/healthz") as response:
            return response.status == 200

    def get(self, path):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        return direct.open(self.url + path, timeout=5)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        return self.start()

    def __exit__(self, *exception):
        self.kill()

    def rows(self, query):
        with contextlib.closing(sqlite3.connect(self.folder / "clinic.sqlite3", timeout=30)) as db:
            return db.execute(query).fetchall()

    def stored_frames(self, name="body"):
        [(streams,)] = self.rows("select streams from devices_storedrecording where frames")
        [channels] = [tuple(s["channels"]) for s in json.loads(streams) if s["name"] == name]
        query = f"select data from devices_chunk where stream = '{name}' order by first_batch"
        chunks = self.rows(query)
        return Stream.joined([unpack(data, channels) for (data,) in chunks])


class Bridge:
    """`rehab bridge`, with a folder of its own."""

    def __init__(self, folder):
        self.folder, self.log = folder, folder.parent / f"{folder.name}.log"
        self.process = None

    def start(self, *words, typed=""):
        words = command("bridge", "--data-dir", self.folder, *words)
        with self.log.open("w") as log:
            self.process = subprocess.Popen(
                words, stdin=subprocess.PIPE, stdout=log, stderr=log, env=environment(), text=True
            )
        with self.process.stdin as keys:
            keys.write(typed)
        return self

    def says(self, text):
        def has_said():
            has_ended, said = self.process.poll() is not None, self.log.read_text()
            assert "Traceback" not in said, said
            assert text in said or not has_ended, said
            return text in said

        wait_until(has_said, 60)

    def kill(self):
        if self.process:
            self.process.kill()
            self.process.wait()
