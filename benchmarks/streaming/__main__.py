"""How many patients two cores hold, and the CPU and memory that each takes. Run by `make bench`.

Usage: python -m benchmarks.streaming postgresql|embedded [--paired] [--coach server|device]
       [--patients N]... [--json]
"""

import json
import math
import sys
import tempfile
import time
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

import click
import numpy as np
import psutil

from benchmarks.clinic import simulated_clinic
from benchmarks.kinect import kinect_frames
from benchmarks.measuring import report
from benchmarks.servers import PostgreSQL, Redis, Rehab, Service, Web, wait_until
from benchmarks.streaming.load import Generator, Load
from benchmarks.streaming.patients import BATCH_S, DEVICE_COACHED_BATCH_S, Outcome

if TYPE_CHECKING:
    from patients.models import User


class Way(NamedTuple):
    """Whoever waits for the server's coach is timed to its reply, and others to the commit."""

    key: str
    words: str
    batch_s: float
    within_ms: int
    least_steps: int = 1

    @property
    def is_device_coached(self) -> bool:
        return self.batch_s > BATCH_S


SERVER = Way("server_coached", "coached by the server", BATCH_S, 100)
DEVICE = Way("device_coached", "coached on the device", DEVICE_COACHED_BATCH_S, 2000, 2)
BRIDGE = Way("paired", "through the bridge", BATCH_S, 100)
REPETITIONS, RAMP_S, ARRIVALS_PER_S = 8, 15, 15
LADDERS = {
    ("postgresql", SERVER): (100, 150, 200, 250, 300),
    ("postgresql", DEVICE): (100, 600, 1000),
    ("postgresql", BRIDGE): (50, 75, 100, 125, 150),
    ("embedded", SERVER): (50, 100, 150, 200),
    ("embedded", DEVICE): (50, 300),
    ("embedded", BRIDGE): (50, 75, 100),
}


class Clinic(NamedTuple):
    therapist: "User"
    webs: list[Web]
    others: list[Service]

    def resident_mb(self) -> float:
        return sum(psutil.Process(web.process.pid).memory_info().rss for web in self.webs) / 1e6

    def cpu_s(self) -> float:
        return sum(cpu_s_of(service.process.pid) for service in (*self.webs, *self.others))


def cpu_s_of(pid: int) -> float:
    """With its children, living or ended."""
    total, parent = 0.0, psutil.Process(pid)
    for process in (parent, *parent.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            total += sum(process.cpu_times()[:4])
    return total


def opened(running: ExitStack, kind: str) -> Clinic:
    folder = Path(running.enter_context(tempfile.TemporaryDirectory()), "clinic")
    if kind == "embedded":
        return Clinic(simulated_clinic(folder), [running.enter_context(Web(folder))], [])
    database, broker = running.enter_context(PostgreSQL()), running.enter_context(Redis())
    shared = {"DATABASE_URL": database.url, "REDIS_URL": broker.url}
    therapist = simulated_clinic(folder, **shared)
    worker = running.enter_context(Rehab(folder, "worker", "--processes", 1, **shared))
    webs = [running.enter_context(Web(folder, "serve", **shared)) for _ in "ab"]
    return Clinic(therapist, webs, [database, broker, worker])


class Note(NamedTuple):
    """`cpu_s` has been used by the server, by the load generator, and by the whole machine."""

    at: float
    resident_mb: float
    cpu_s: tuple[float, float, float]


def noted(clinic: Clinic, generator: Generator) -> Note:
    times = psutil.cpu_times()
    machine_s = sum(times) - times.idle - getattr(times, "iowait", 0)
    cpu_s = (clinic.cpu_s(), cpu_s_of(generator.pid), machine_s)
    return Note(time.monotonic(), clinic.resident_mb(), cpu_s)


class Run(NamedTuple):
    outcomes: list[Outcome]
    notes: list[Note]


def exercised(
    clinic: Clinic, patients: int, repetitions: int, way: Way, ramp_s: float, speed: float = 1
) -> Run:
    from benchmarks.streaming.records import are_scored, losses, new_tickets

    tickets = new_tickets(clinic.therapist, patients, repetitions, way is BRIDGE)
    limit_s = ramp_s + 60 + 2 * float(kinect_frames(repetitions).t_s[-1]) / speed
    ports = [web.port for web in clinic.webs]
    load, run = Load(tickets, ports, repetitions, limit_s, ramp_s, speed, way.batch_s), Run([], [])
    with Generator(load) as generator:
        while generator.is_busy:
            run.notes.append(noted(clinic, generator))
            time.sleep(1)
        run.outcomes.extend(generator.outcomes())
    wait_until(lambda: are_scored(tickets), 180 + patients)
    if lost := losses(tickets, repetitions):
        raise SystemExit(f"Something was lost: {lost[0]}.")
    return run


class Step(NamedTuple):
    """`cpu` is the cores that the server's processes take for each patient."""

    patients: int
    holds: bool
    cpu: float | None = None
    p95_ms: float | None = None
    other_cores: float | None = None


def measured(clinic: Clinic, patients: int, way: Way, name: str, idle_mb: float) -> Step:
    """Only the time in which every patient is streaming counts."""
    what, aim = f"{patients} patients, {name}", f"the aim: 95% within {way.within_ms} ms"
    ramp_s = max(RAMP_S, patients / ARRIVALS_PER_S)
    repetitions = REPETITIONS + math.ceil((ramp_s - RAMP_S) / repetition_s())
    try:
        run = exercised(clinic, patients, repetitions, way, ramp_s)
    except TimeoutError:
        report(what, "not all finished in time", aim)
        return Step(patients, False)
    from_s = max(one.began_at for one in run.outcomes) + 1
    to_s = min(one.began_at + way.batch_s * len(one.stored_after_s) for one in run.outcomes)
    delays = []
    for one in run.outcomes:
        if way.is_device_coached:
            due_at = one.began_at + way.batch_s * (1 + np.arange(len(one.stored_after_s)))
            timed = zip(due_at.tolist(), one.stored_after_s, strict=True)
        else:
            timed = zip(one.due_at, one.delays_s, strict=True)
        heard = [delay for at, delay in timed if from_s <= at < to_s]
        # A reply that never came is a late one.
        delays += heard + [60] * (int((to_s - from_s) / way.batch_s) - len(heard))
    middle, most, nearly_all = 1000 * np.percentile(delays, (50, 95, 99))
    during = [note for note in run.notes if from_s < note.at < to_s]
    first, last = during[0], during[-1]
    server, generator, machine = np.subtract(last.cpu_s, first.cpu_s) / (last.at - first.at)
    others = max(0.0, machine - server - generator)
    each_mb = (max(note.resident_mb for note in during) - idle_mb) / patients
    report(
        what,
        f"median {middle:.0f} ms, 95% within {most:.0f} ms, 99% within {nearly_all:.0f} ms; "
        f"{1000 * server / patients:.2f} ms of CPU a second and {each_mb:.2f} MB more for each; "
        f"cores: {server:.2f} the server, {generator:.2f} the patients, {others:.2f} all else",
        aim,
    )
    figures = (round(server / patients, 6), round(most), round(others, 2))
    return Step(patients, bool(most <= way.within_ms), *map(float, figures))


def repetition_s() -> float:
    return float(np.diff([kinect_frames(count).t_s[-1] for count in (1, 2)])[0])


def an_hour(clinic: Clinic, patients: int = 4, speed: float = 40) -> None:
    """The timers follow the frames' clock, so an hour of batches can come faster."""
    run = exercised(clinic, patients, int(3600 / repetition_s()) + 1, SERVER, 0, speed)
    # Every patient keeps the same pace, so the first one's replies tell the session's time.
    answered_at = np.add(run.outcomes[0].due_at, run.outcomes[0].delays_s)
    at = [answered_at[int(60 * minute / BATCH_S)] for minute in (5, 30, 58)]
    resident_mb = [note.resident_mb for note in run.notes]
    grown = np.interp(at, [note.at for note in run.notes], resident_mb) - resident_mb[0]
    report(
        f"Memory for each of {patients} patients, after 5, 30 and 58 minutes",
        ", ".join(f"{mb / patients:.2f}" for mb in grown) + " MB",
        f"each has sent {3600 * 30 * 408 / 1e6:.0f} MB; the aim: under 2 MB, and flat",
    )


def climbed(clinic: Clinic, kind: str, way: Way, counts: Sequence[int]) -> list[Step]:
    """The load rises until the aim is missed."""
    # So that compiling, and the first use of each library, are charged to nobody.
    exercised(clinic, 8, 2, way, 0, speed=3)
    idle_mb, steps = clinic.resident_mb(), []
    for count in counts:
        steps.append(measured(clinic, count, way, f"{kind}, {way.words}", idle_mb))
        sys.stdout.flush()
        if not steps[-1].holds:
            break
    return steps


@click.command()
@click.argument("kind", type=click.Choice(["postgresql", "embedded"]))
@click.option("--paired", is_flag=True, help="Frames come from a bridge, and not from the page.")
@click.option("--coach", type=click.Choice(["server", "device"]), help="In place of both.")
@click.option("--patients", multiple=True, type=click.IntRange(1), help="In place of the steps.")
@click.option("--json", "as_json", is_flag=True, help="Fewer steps, and a last line of JSON.")
def main(
    kind: str, paired: bool, coach: str | None, patients: Sequence[int], as_json: bool
) -> None:
    if paired and coach == "device":
        raise click.UsageError("A bridge is always coached by the server.")
    pages = {"server": [SERVER], "device": [DEVICE], None: [SERVER, DEVICE]}
    found = {}
    with ExitStack() as running:
        clinic = opened(running, kind)
        for way in [BRIDGE] if paired else pages[coach]:
            if kind == "postgresql" and way is SERVER and not (patients or as_json):
                exercised(clinic, 8, 2, way, 0, speed=3)
                an_hour(clinic)
            ladder = LADDERS[kind, way][: way.least_steps if as_json else None]
            found[way.key] = climbed(clinic, kind, way, patients or ladder)
    if as_json:
        # Both ladders begin with the same number of patients, so that like is compared with like.
        cpu = {key: steps[0].cpu for key, steps in found.items()}
        taken = {key: [step._asdict() for step in steps] for key, steps in found.items()}
        print(json.dumps({"cpu_per_patient": cpu, "steps": taken}))


if __name__ == "__main__":
    main()
