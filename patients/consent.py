"""Records, checks and withdraws a patient's consent."""

from collections import defaultdict
from collections.abc import Iterable
from datetime import datetime

from django.db import transaction
from django.db.models import QuerySet
from django.dispatch import Signal
from django.http import Http404
from django.utils import timezone
from django.utils.translation import gettext, gettext_noop

from patients.audit import audit
from patients.models import Clinic, Consent, MailKind, Patient, User
from patients.tasks import queue_mail

DEFAULT_TEXT = gettext_noop(
    """\
## What we keep

- How your joints move while you exercise. **No picture leaves your device**, except in a \
video visit that you choose to join. That is never recorded.
- Your answers about your health and your pain, your messages, and when you had visits.

## Who sees it

Your therapists see all of it. The clinic's office sees your name, your exercises, the days on \
which you did them and the time spent on your care. It can make a copy of your record if you \
ask for one. A carer whom you invite sees your exercises, your precautions, and what you did \
today and yesterday.

Your therapists may use your sessions to teach the program what good and faulty movement look like.

## What this is not

The coach is a computer program, and it can be wrong. Stop if something hurts. Nobody watches \
your answers or messages round the clock, so never use them in an emergency.

## Your choices

You can download your record or withdraw at any time, under Account. You can ask the clinic to \
erase what it keeps here. Withdrawing stops the program learning from you; erasing also removes \
what it has learned."""
)
FACE_TEXT = gettext_noop(
    """\
## What is measured

Once a second while you exercise, your device works out four numbers from your face: how low your \
brows are, how narrow and how closed your eyes are, and how wrinkled your nose is. Only those \
numbers go to your clinic. **No picture leaves your device.**

It works only when you face the camera from nearby, so not in every exercise.

## What it is for

It may help your therapists to see which movements hurt. They can teach the program what your own \
face does in pain. It can be wrong, it never stops an exercise, and it calls nobody. If something \
hurts, always say so.

## Your choice

Your care is the same whether you agree or not. If you change your mind, the numbers are deleted, \
along with what the program learned from them."""
)
CARE_PURPOSE, FACE_PURPOSE = "care", "face"

# Sent with the `patient`, inside the transaction that withdraws their consent to care.
consent_withdrawn = Signal()


class ConsentWithdrawnError(Exception):
    pass


def consent_text(clinic: Clinic, purpose: str = CARE_PURPOSE) -> str:
    if purpose == FACE_PURPOSE:
        return gettext(FACE_TEXT)
    return clinic.consent_text or gettext(DEFAULT_TEXT)


def current_consent(user: User, purpose: str = CARE_PURPOSE) -> Consent | None:
    return Consent.objects.filter(patient__user=user, purpose=purpose, withdrawn_at=None).last()


def consenting(patients: QuerySet[Patient], purpose: str = CARE_PURPOSE) -> QuerySet[Patient]:
    agreed = Consent.objects.filter(purpose=purpose, withdrawn_at=None)
    return patients.filter(pk__in=agreed.values("patient"))


def consent_stands(
    patient_id: int, since: datetime | None = None, purpose: str = CARE_PURPOSE
) -> bool:
    """Whether consent is in force. With `since`, it must have been so without a break."""
    consents = Consent.objects.filter(patient=patient_id, purpose=purpose)
    return _is_unbroken(list(consents.values_list("withdrawn_at", flat=True)), since)


def lock_consent(needed: Iterable[tuple[int, datetime | None]]) -> None:
    """For pairs of a patient's id and `since`. Raises `ConsentWithdrawnError` unless all stand.

    Call it first in a transaction that stores their data. A withdrawal, for any purpose, then
    waits for that transaction, so nothing is committed after it.
    """
    for pk, _since in broken_consents(needed, locks=True):
        raise ConsentWithdrawnError if Patient.objects.filter(pk=pk).exists() else Http404


def broken_consents(
    needed: Iterable[tuple[int, datetime | None]], locks: bool = False
) -> list[tuple[int, datetime | None]]:
    """Those of the pairs for which `consent_stands` is false, in one query."""
    needed = list(needed)
    rows = Consent.objects.filter(patient__in={pk for pk, _ in needed}).order_by("pk")
    if locks:
        rows = rows.select_for_update(no_key=True)
    withdrawals = defaultdict(list)
    for pk, purpose, at in rows.values_list("patient", "purpose", "withdrawn_at"):
        withdrawals[pk, purpose].append(at)
    return [one for one in needed if not _is_unbroken(withdrawals[one[0], CARE_PURPOSE], one[1])]


def _is_unbroken(withdrawals: list[datetime | None], since: datetime | None) -> bool:
    return None in withdrawals and not (since and any(at and at >= since for at in withdrawals))


@transaction.atomic
def give_consent(patient: Patient, purpose: str = CARE_PURPOSE) -> None:
    if not current_consent(patient.user, purpose):
        text = consent_text(patient.user.clinic, purpose)
        consent = patient.consents.create(purpose=purpose, text=text)
        audit(patient.user, "consented", patient, consent)


@transaction.atomic
def withdraw_consent(patient: Patient, purpose: str = CARE_PURPOSE) -> None:
    if consent := current_consent(patient.user, purpose):
        for standing in patient.consents.filter(purpose=purpose, withdrawn_at=None):
            standing.withdrawn_at = timezone.now()
            standing.save(update_fields=["withdrawn_at"])
        audit(patient.user, "withdrew consent", patient, consent)
        if purpose == CARE_PURPOSE:
            consent_withdrawn.send(Consent, patient=patient)
            queue_mail(patient.therapists.all(), MailKind.WAITING)
