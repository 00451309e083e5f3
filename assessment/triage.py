"""A therapist's concerns, gathered into items that can be marked as dealt with."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import timedelta

from django.db import transaction
from django.db.models import Max, Q, prefetch_related_objects
from django.utils import timezone

from assessment.concerns import KINDS, Concern, concerns
from assessment.history import WEEKS, History, histories
from assessment.models import DealtWith
from patients.audit import audit
from patients.models import HealthCheck, Message, Patient, User


@dataclass(frozen=True)
class Item:
    """One patient's open concerns of one kind, newest first."""

    patient: Patient
    kind: str
    concerns: list[Concern]

    @property
    def evidence(self) -> str:
        """Empty for a hold."""
        return " ".join(concern.evidence or "" for concern in self.concerns).strip()

    @property
    def tone(self) -> str:
        if self.kind == "progression":
            return "good"
        return "danger" if KINDS.index(self.kind) <= KINDS.index("pain") else "warning"


def triage_items(found: Sequence[History]) -> list[Item]:
    """The worst first. A patient's items stay together, ranked by the worst of them."""
    patients, since = (
        [history.patient for history in found],
        timezone.now() - timedelta(weeks=WEEKS),
    )
    prefetch_related_objects(patients, "consents", "programmes__stages")
    flagged, closed = defaultdict(list), defaultdict(set)
    open_flags = Q(held=True, hold__lifted_at=None) | Q(held=False, urgency__gt=0, at__gt=since)
    for check in HealthCheck.objects.filter(open_flags, patient__in=patients):
        flagged[check.patient_id].append(check)
    for one in DealtWith.objects.filter(patient__in=patients):
        closed[one.patient_id].update(one.evidence)
    said = Message.objects.filter(patient__in=patients).values("patient").annotate(last=Max("pk"))
    latest = {one.patient_id: one for one in Message.objects.filter(pk__in=said.values("last"))}
    lists = []
    for history in found:
        pk, groups = history.patient.pk, defaultdict(list)
        for concern in concerns(history, flagged[pk], latest.get(pk)):
            if concern.evidence not in closed[pk]:
                groups[KINDS.index(concern.kind), bool(concern.evidence)].append(concern)
        if groups:
            lists.append([Item(history.patient, KINDS[k[0]], groups[k]) for k in sorted(groups)])
    lists.sort(key=lambda items: (KINDS.index(items[0].kind), -len(items)))
    return [item for items in lists for item in items]


@transaction.atomic
def mark_dealt_with(therapist: User, patient: Patient, seen: set[str]) -> None:
    """Only what the therapist has `seen`: evidence that came in since then stays open."""
    for item in triage_items(histories([patient])):
        if covered := [concern for concern in item.concerns if concern.evidence in seen]:
            evidence, reason = [concern.evidence for concern in covered], covered[0].text[:200]
            row = patient.dealt_with.create(evidence=evidence, reason=reason, by=therapist)
            audit(therapist, "dealt with", patient, row)


@transaction.atomic
def reopen_item(therapist: User, row: DealtWith) -> None:
    audit(therapist, "reopened", row.patient, row)
    row.delete()
