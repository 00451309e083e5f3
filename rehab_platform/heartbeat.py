"""A file that a worker or the scheduler keeps fresh while it reaches Redis, for health checks."""

import contextlib
import time
from pathlib import Path

EVERY_S, STALE_AFTER_S = 5, 30


class Heartbeat:
    def __init__(self, data_dir: Path, name: str) -> None:
        self._path = data_dir / f"{name}.heartbeat"

    def beat(self) -> None:
        # A full disk should fail the health check, and not the process.
        with contextlib.suppress(OSError):
            self._path.touch()

    def stop(self) -> None:
        self._path.unlink(missing_ok=True)

    def is_fresh(self) -> bool:
        try:
            return time.time() - self._path.stat().st_mtime < STALE_AFTER_S
        except OSError:
            return False
