"""Signs in to a real server, and opens its pages one at a time."""

import time
from collections import defaultdict
from collections.abc import Sequence
from contextlib import closing
from http.client import HTTPConnection
from itertools import count
from math import ceil
from pathlib import Path
from random import Random

import numpy as np
import psutil
from django.db import connection
from django.db.models import Count
from django.utils import timezone

from assessment.progress.history import PATIENTS_PER_PAGE
from benchmarks.clinic import cookie_of
from benchmarks.crowd.building import LONG_STAY, add_patients, analyse
from benchmarks.crowd.checking import check_charts, check_triage, require_equal
from benchmarks.crowd.originals import make_originals
from benchmarks.measuring import report
from benchmarks.servers import Web
from exercises.models import Session
from exercises.sessions import rate_pain
from patients.consent import consenting
from patients.models import Patient, Role, User
from patients.people import add_person
from triage.models import TriageEntry

FEW, CASELOAD, VIEWS, STARTS = 20, 100, 60, 3
# Triage reloads each minute. About so many in a thousand patients exercise in a busy one.
CHANGING = 3


class Visits:
    def __init__(self, web: Web) -> None:
        self.web, self.server = web, psutil.Process(web.process.pid)
        self.times: dict[str, list[tuple[float, float]]] = defaultdict(list)
        self.cookies: dict[int, str] = {}
        self.random = Random(0)  # noqa: S311 - the same visits in every run

    def open(self, row: str, user: User, path: str) -> str:
        if user.pk not in self.cookies:
            self.cookies[user.pk] = cookie_of(user)
        with closing(HTTPConnection("127.0.0.1", self.web.port, timeout=120)) as http:
            cpu_s, began = sum(self.server.cpu_times()[:2]), time.perf_counter()
            http.request("GET", path, headers={"Cookie": self.cookies[user.pk]})
            response = http.getresponse()
            page, seconds = response.read().decode(), time.perf_counter() - began
        self.times[row].append((seconds, sum(self.server.cpu_times()[:2]) - cpu_s))
        require_equal(path, response.status, 200)
        return page

    def summary(self, row: str) -> str:
        if row not in self.times:
            return "–"
        wall, cpu = 1000 * np.array(self.times[row]).T
        median, most = np.percentile(wall, [50, 95], method="higher")
        return (
            f"{median:.0f} / {most:.0f} / {wall.max():.0f} ms, CPU {cpu.mean():.0f}, n={len(wall)}"
        )

    def wait_until_idle(self) -> None:
        """A server compiles its kernels as it starts, and its worker loads its code."""
        for _ in range(120):
            if all(one.cpu_percent(0.5) < 5 for one in (self.server, *self.server.children())):
                return


def compare(first: User, many: int, folder: Path, settings: dict[str, str]) -> None:
    def staff(role: Role, name: str) -> User:
        return add_person(first.clinic, role, name, "", is_simulated=True)

    began, originals, found = time.perf_counter(), make_originals(first), []
    print(f"Scored the originals in {time.perf_counter() - began:.0f} s", flush=True)
    admin, head, therapists = (
        staff(Role.ADMIN, "Admin"),
        staff(Role.THERAPIST, "Head"),
        list[User](),
    )
    for total in (FEW, many):
        wanted = range(len(therapists), ceil(total / CASELOAD))
        therapists += [staff(Role.THERAPIST, f"Therapist {k}") for k in wanted]
        began = time.perf_counter()
        head.caseload.add(*add_patients(total - head.caseload.count(), therapists, originals))
        analyse()
        sessions = Session.objects.filter(patient__therapists=head).count()
        made = f"{total} patients, {sessions} sessions, in {time.perf_counter() - began:.0f} s"
        print(f"{connection.display_name}: {made}", flush=True)
        with Web(folder, **settings) as web:
            (visits := Visits(web)).wait_until_idle()
            _triage(visits, "Triage, ordinary caseloads", therapists)
        _starts(visits, head, folder, settings)
        with Web(folder, **settings) as web:
            visits.web, visits.server = web, psutil.Process(web.process.pid)
            visits.wait_until_idle()
            _triage(visits, "Triage, one therapist has all", [head])
            _other_pages(visits, head, admin)
        found.append(visits)
    report("Median / 95% / slowest", f"{many} patients", f"{FEW} patients")
    for row in found[1].times:
        report(row, found[1].summary(row), found[0].summary(row))


def _starts(visits: Visits, head: User, folder: Path, settings: dict[str, str]) -> None:
    for row, is_outdated in (("A restart", False), ("A start with every entry outdated", True)):
        for _ in range(STARTS):
            if is_outdated:
                TriageEntry.objects.update(expires_at=timezone.now())
            began = time.perf_counter()
            with Web(folder, **settings) as web:
                visits.web, visits.server = web, psutil.Process(web.process.pid)
                taken = time.perf_counter() - began, sum(visits.server.cpu_times()[:2])
                visits.times[f"{row}: until it answers"].append(taken)
                visits.open(f"{row}: triage of all, at once", head, "/triage/")


def _triage(visits: Visits, row: str, therapists: Sequence[User]) -> None:
    """Patients rate their pain between views, so what is checked at the end has had to keep up."""
    for therapist in therapists:
        visits.open(f"{row}: first view", therapist, "/triage/")
    for k in range(VIEWS):
        therapist = therapists[k % len(therapists)]
        theirs = list(therapist.caseload.values_list("pk", flat=True))
        for pk in visits.random.sample(theirs, ceil(len(theirs) * CHANGING / 1000)):
            rate_pain(Session.objects.filter(patient=pk)[0], visits.random.randrange(9))
        visits.open(f"{row}: after changes", therapist, "/triage/")
    for therapist in therapists:
        pages = []
        for number in count(1):
            page = visits.open(f"{row}: every page", therapist, f"/triage/?page={number}")
            pages.append(page)
            if f"page={number + 1}" not in page:
                break
        check_triage(pages, therapist)


def _other_pages(visits: Visits, head: User, admin: User) -> None:
    active = consenting(Patient.objects.filter(therapists=head, user__is_active=True))
    counted = active.select_related("user").annotate(done=Count("sessions"))
    patients = list(counted.order_by("-done", "pk"))
    longest = patients[: head.caseload.count() // LONG_STAY]
    chosen = visits.random.sample(patients, min(len(patients), 2 * VIEWS))
    for row, some in (("A patient's page", chosen), ("The same, with 500+ sessions", longest)):
        for patient in some:
            check_charts(visits.open(row, head, f"/patients/{patient.pk}/"), patient)
    for _ in range(VIEWS):
        number = visits.random.randint(1, ceil(len(patients) / PATIENTS_PER_PAGE))
        visits.open("Patient list", head, f"/patients/?page={number}")
        visits.open("The admin's clinic page", admin, f"/clinic/?page={number}")
    for patient in chosen[:VIEWS]:
        visits.open("Today", patient.user, "/today/")
        visits.open("Progress", patient.user, "/progress/")
