"""How many patients two cores coach at once, and the memory that each takes. Run by `make bench`.

Usage: python -m benchmarks.streaming postgresql|embedded [--paired] [--patients N]...
"""

import tempfile
import time
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import click
import numpy as np
import psutil

from benchmarks.clinic import simulated_clinic
from benchmarks.kinect import kinect_frames
from benchmarks.measuring import report
from benchmarks.servers import PostgreSQL, Redis, Rehab, Web, wait_until
from benchmarks.streaming.load import Generator, Load
from benchmarks.streaming.patients import BATCH_S, Outcome

if TYPE_CHECKING:
    from patients.models import User

WITHIN_MS = 100
REPETITIONS, RAMP_S = 8, 15
LADDERS = {
    ("postgresql", False): (100, 150, 200, 250, 300),
    ("postgresql", True): (50, 75, 100, 125, 150),
    ("embedded", False): (50, 100, 150, 200),
    ("embedded", True): (50, 75, 100),
}


class Clinic(NamedTuple):
    therapist: "User"
    webs: list[Web]

    def resident_mb(self) -> float:
        return sum(psutil.Process(web.process.pid).memory_info().rss for web in self.webs) / 1e6


def opened(running: ExitStack, kind: str) -> Clinic:
    folder = Path(running.enter_context(tempfile.TemporaryDirectory()), "clinic")
    if kind == "embedded":
        return Clinic(simulated_clinic(folder), [running.enter_context(Web(folder))])
    shared = {
        "DATABASE_URL": running.enter_context(PostgreSQL()).url,
        "REDIS_URL": running.enter_context(Redis()).url,
    }
    therapist = simulated_clinic(folder, **shared)
    running.enter_context(Rehab(folder, "worker", "--processes", 1, **shared))
    return Clinic(therapist, [running.enter_context(Web(folder, "serve", **shared)) for _ in "ab"])


class Run(NamedTuple):
    """The web processes' memory and the machine's use of its cores are noted every half second."""

    outcomes: list[Outcome]
    noted_at: list[float]
    resident_mb: list[float]
    busy: list[float]


def exercised(
    clinic: Clinic, patients: int, repetitions: int, paired: bool, ramp_s: float, speed: float = 1
) -> Run:
    from benchmarks.streaming.records import are_scored, losses, new_tickets

    tickets = new_tickets(clinic.therapist, patients, repetitions, paired)
    limit_s = ramp_s + 60 + 2 * float(kinect_frames(repetitions).t_s[-1]) / speed
    load = Load(tickets, [web.port for web in clinic.webs], repetitions, limit_s, ramp_s, speed)
    run = Run([], [], [], [])
    with Generator(load) as generator:
        while generator.is_busy:
            time.sleep(0.5)
            run.noted_at.append(time.monotonic())
            run.resident_mb.append(clinic.resident_mb())
            run.busy.append(psutil.cpu_percent())
        run.outcomes.extend(generator.outcomes())
    wait_until(lambda: are_scored(tickets), 180)
    if lost := losses(tickets, repetitions):
        raise SystemExit(f"Something was lost: {lost[0]}.")
    return run


def holds(clinic: Clinic, patients: int, paired: bool, name: str, idle_mb: float) -> bool:
    """Only the time in which every patient is streaming counts."""
    what = f"{patients} patients, {name}"
    try:
        run = exercised(clinic, patients, REPETITIONS, paired, RAMP_S)
    except TimeoutError:
        report(what, "not all finished in time", f"the aim: 95% within {WITHIN_MS} ms")
        return False
    from_s = max(min(one.due_at) for one in run.outcomes) + 1
    to_s = min(max(one.due_at) for one in run.outcomes)
    delays = []
    for one in run.outcomes:
        heard = [d for at, d in zip(one.due_at, one.delays_s, strict=True) if from_s <= at < to_s]
        # A reply that never came is a late one.
        delays += heard + [60] * (int((to_s - from_s) / BATCH_S) - len(heard))
    middle, most, nearly_all = 1000 * np.percentile(delays, (50, 95, 99))
    during = (np.array(run.noted_at) > from_s) & (np.array(run.noted_at) < to_s)
    each_mb = (np.array(run.resident_mb)[during].max() - idle_mb) / patients
    report(
        what,
        f"median {middle:.0f} ms, 95% within {most:.0f} ms, 99% within {nearly_all:.0f} ms; "
        f"{np.mean(run.busy, where=during):.0f}% busy; {each_mb:.2f} MB more for each",
        f"the aim: 95% within {WITHIN_MS} ms",
    )
    return bool(most <= WITHIN_MS)


def an_hour(clinic: Clinic, patients: int = 4, speed: float = 40) -> None:
    """The timers follow the frames' clock, so an hour of batches can come faster."""
    each_s = float(np.diff([kinect_frames(count).t_s[-1] for count in (1, 2)])[0])
    run = exercised(clinic, patients, int(3600 / each_s) + 1, False, 0, speed)
    # Every patient keeps the same pace, so the first one's replies tell the session's time.
    answered_at = np.add(run.outcomes[0].due_at, run.outcomes[0].delays_s)
    at = [answered_at[int(60 * minute / BATCH_S)] for minute in (5, 30, 58)]
    grown = np.interp(at, run.noted_at, run.resident_mb) - run.resident_mb[0]
    report(
        f"Memory for each of {patients} patients, after 5, 30 and 58 minutes",
        ", ".join(f"{mb / patients:.2f}" for mb in grown) + " MB",
        f"each has sent {3600 * 30 * 408 / 1e6:.0f} MB; the aim: under 2 MB, and flat",
    )


@click.command()
@click.argument("kind", type=click.Choice(["postgresql", "embedded"]))
@click.option("--paired", is_flag=True, help="Frames come from a bridge, and not from the page.")
@click.option("--patients", multiple=True, type=int, help="In place of the usual steps.")
def main(kind: str, paired: bool, patients: Sequence[int]) -> None:
    with ExitStack() as running:
        clinic = opened(running, kind)
        # So that compiling, and the first use of each library, are charged to nobody.
        exercised(clinic, 8, 2, paired, 0, speed=3)
        idle_mb = clinic.resident_mb()
        name = f"{kind}, {'through the bridge' if paired else 'from the page'}"
        if kind == "postgresql" and not paired and not patients:
            an_hour(clinic)
        for count in patients or LADDERS[kind, paired]:
            if not holds(clinic, count, paired, name, idle_mb):
                break


if __name__ == "__main__":
    main()
