"""Times the main pages over HTTP, in a clinic of 20 patients and again once it has 2,000."""

import argparse
import contextlib
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.clinic import simulated_clinic
from benchmarks.servers import PostgreSQL

DATABASES = ("sqlite", "postgresql")


def measure(database: str, patients: int) -> None:
    with contextlib.ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "clinic"
        settings = {}
        if database == "postgresql":
            settings["DATABASE_URL"] = stack.enter_context(PostgreSQL()).url
        therapist = simulated_clinic(folder, **settings)
        from benchmarks.crowd.visiting import compare

        compare(therapist, patients, folder, settings)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--database", choices=DATABASES, help="Default: each in turn.")
    parser.add_argument("--patients", type=int, default=2000)
    asked = parser.parse_args()
    if asked.patients < 200:
        parser.error("--patients must be at least 200.")
    if asked.database:
        measure(asked.database, asked.patients)
        return
    # A process can set Django up only once.
    for database in DATABASES:
        words = ["--database", database, "--patients", str(asked.patients)]
        subprocess.run([sys.executable, "-m", "benchmarks.pages", *words], check=True)


if __name__ == "__main__":
    main()
