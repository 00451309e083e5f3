"""The real `rehab` command, in processes that the tests start on free loopback ports."""

import contextlib
import json
import sqlite3
import subprocess
import sys

from benchmarks.servers import Web, command, environment, free_port, wait_until  # noqa: F401
from devices.codec import unpack
from motion.recording import Stream

PASSWORD = "a long test phrase"


def rehab(*words, **extra):
    return subprocess.run(
        command(*words), capture_output=True, text=True, env=environment(**extra), timeout=120
    )


def manage(folder, code, **extra):
    """Run `code` in the clinic that is kept in `folder`, and return what it prints."""
    words = [sys.executable, "manage.py", "shell", "--no-imports", "-c", code]
    settings = environment(REHAB_DATA_DIR=str(folder), **extra)
    return subprocess.run(words, env=settings, check=True, stdout=subprocess.PIPE, text=True).stdout


class Server(Web):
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
