"""Ranks a caseload, without reading again the weeks of patients for whom nothing has changed.

A patient's place follows from their rows and their date alone. It is remembered with the stamps and
the date that were read before those rows, and used only while both are the same. It is kept in this
process, so it cannot outlive the rules that made it.
"""

from collections import defaultdict
from datetime import date
from typing import NamedTuple
from zoneinfo import ZoneInfo

from django.db.models import QuerySet
from django.utils import timezone

from assessment.history import histories
from assessment.models import Stamp
from assessment.triage.items import items_of_each, place_of
from patients.models import Patient

# So many patients' weeks are in memory at a time.
AT_ONCE = 250


class Standing(NamedTuple):
    """There is no `place` for a patient who needs nothing."""

    basis: tuple[date, set[int]]
    place: tuple[int, int] | None


_remembered: dict[int, Standing] = {}


def waiting(patients: QuerySet[Patient]) -> list[int]:
    """The keys of those who have an item, the worst first. Equals keep their order."""
    bases = _bases(patients)
    known = {pk: _remembered.get(pk) for pk in bases}
    places = {pk: one.place for pk, one in known.items() if one and one.basis == bases[pk]}
    changed = [pk for pk in bases if pk not in places]
    for start in range(0, len(changed), AT_ONCE):
        chosen = Patient.objects.filter(pk__in=changed[start : start + AT_ONCE])
        found = histories(list(chosen.select_related("user")))
        for history, items in zip(found, items_of_each(found), strict=True):
            pk = history.patient.pk
            places[pk] = place_of(items) if items else None
            _day, stamps = bases[pk]
            if stamps:
                _remembered[pk] = Standing(bases[pk], places[pk])
    ranked = {pk: place for pk in bases if (place := places.get(pk))}
    return sorted(ranked, key=ranked.__getitem__)


def _bases(patients: QuerySet[Patient]) -> dict[int, tuple[date, set[int]]]:
    zones, stamps = dict(patients.values_list("pk", "user__time_zone")), defaultdict(set)
    theirs = Stamp.objects.filter(patient_number__in=patients.values("pk"))
    for pk, token in theirs.values_list("patient_number", "token"):
        stamps[pk].add(token)
    today = {name: timezone.localdate(timezone=ZoneInfo(name)) for name in set(zones.values())}
    return {pk: (today[zone], stamps[pk]) for pk, zone in zones.items()}
