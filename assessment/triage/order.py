"""Ranks a caseload, without reading again the weeks of patients for whom nothing has changed.

A patient's items follow from their rows and their date alone. They are remembered with the stamps
and the date that were read before those rows, and used only while both are the same. They are kept
in this process, so they cannot outlive the rules that made them.
"""

from collections import defaultdict
from datetime import date
from functools import lru_cache
from typing import NamedTuple
from zoneinfo import ZoneInfo

from django.db.models import QuerySet
from django.utils import timezone, translation

from assessment.history import histories
from assessment.models import Stamp
from assessment.triage.items import Item, items_of_each, place_of
from patients.models import Patient

# So many patients' weeks are in memory at a time.
AT_ONCE = 250


class Standing(NamedTuple):
    """There is no `place` for a patient who needs nothing."""

    basis: tuple[date, set[int]]
    items: list[Item]
    place: tuple[int, int] | None


@lru_cache(maxsize=1)
def _memory(day: date) -> defaultdict[str | None, dict[int, Standing]]:
    """By language and patient. It lasts a day, so that an erased patient does not linger."""
    return defaultdict(dict)


def waiting(patients: QuerySet[Patient]) -> list[list[Item]]:
    """The items of each patient who has any, the worst first. Equals keep their order."""
    bases, remembered = _bases(patients), _memory(timezone.now().date())[translation.get_language()]
    known = {pk: one for pk in bases if (one := remembered.get(pk)) and one.basis == bases[pk]}
    changed = [pk for pk in bases if pk not in known]
    for start in range(0, len(changed), AT_ONCE):
        chosen = Patient.objects.filter(pk__in=changed[start : start + AT_ONCE])
        found = histories(list(chosen.select_related("user")))
        for history, items in zip(found, items_of_each(found), strict=True):
            pk = history.patient.pk
            known[pk] = Standing(bases[pk], items, place_of(items) if items else None)
            _day, stamps = bases[pk]
            if stamps:
                remembered[pk] = known[pk]
    placed = [(one.place, one.items) for pk in bases if (one := known.get(pk)) and one.place]
    return [items for _place, items in sorted(placed, key=lambda pair: pair[0])]


def _bases(patients: QuerySet[Patient]) -> dict[int, tuple[date, set[int]]]:
    zones, stamps = dict(patients.values_list("pk", "user__time_zone")), defaultdict(set)
    theirs = Stamp.objects.filter(patient_number__in=list(zones))
    for pk, token in theirs.values_list("patient_number", "token"):
        stamps[pk].add(token)
    today = {name: timezone.localdate(timezone=ZoneInfo(name)) for name in set(zones.values())}
    return {pk: (today[zone], stamps[pk]) for pk, zone in zones.items()}
