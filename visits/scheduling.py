"""Schedules, moves and cancels visits, or starts one at once."""

from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from motion.errors import InputError
from patients.access import Scope, visible_patients
from patients.alerts import tell_patient
from patients.audit import audit
from patients.models import Patient, User
from visits.models import Visit, Visits

SHORTEST_MINUTES, LONGEST_MINUTES = 5, 120
MOST_COMING = 100
# How late somebody may still come, and how long a therapist who drops out has to come back.
STAYS_OPEN, TIME_TO_RETURN = timedelta(minutes=15), timedelta(minutes=5)


def visits_for(user: User, scope: Scope) -> Visits:
    """Whoever shows some of these audits that."""
    visits = Visit.objects.filter(patient__in=visible_patients(user, scope))
    return visits.select_related("patient__user", "therapist")


def clashes(patient: Patient, therapist: User, starts_at: datetime, minutes: int) -> list[Visit]:
    """Visits of either person that overlap. The very same visit is a form sent twice."""
    coming = Visit.objects.coming()
    near: QuerySet[Visit] = (
        (coming.filter(patient=patient) | coming.filter(therapist=therapist))
        .filter(starts_at__lt=starts_at + timedelta(minutes=minutes))
        .filter(starts_at__gt=starts_at - timedelta(minutes=LONGEST_MINUTES))
        .exclude(patient=patient, therapist=therapist, starts_at=starts_at, minutes=minutes)
    )
    return [visit for visit in near if visit.ends_at > starts_at]


@transaction.atomic
def arrange(
    actor: User,
    patient: Patient,
    therapist: User,
    starts_at: datetime,
    minutes: int,
    site: str = "",
) -> Visit:
    coming = _coming_of(patient)
    if same := coming.filter(therapist=therapist, starts_at=starts_at, minutes=minutes).first():
        return same
    if coming.count() >= MOST_COMING:
        raise InputError(_("A patient can have at most %d coming visits.") % MOST_COMING)
    visit = Visit(patient=patient, therapist=therapist, starts_at=starts_at, minutes=minutes)
    visit.open_until = visit.ends_at + STAYS_OPEN
    visit.save()
    _tell(actor, "arranged a visit", visit, site)
    return visit


@transaction.atomic
def move(
    actor: User, visit: Visit, therapist: User, starts_at: datetime, minutes: int, site: str = ""
) -> Visit:
    coming, visit = _coming_of(visit.patient), locked(visit.pk)
    if not visit.can_change:
        raise InputError(_("This visit has begun or is over, so it cannot be moved."))
    if (visit.therapist, visit.starts_at, visit.minutes) == (therapist, starts_at, minutes):
        return visit
    if coming.filter(therapist=therapist, starts_at=starts_at, minutes=minutes).exists():
        raise InputError(_("This patient already has a visit at that very time."))
    visit.therapist, visit.starts_at, visit.minutes = therapist, starts_at, minutes
    visit.open_until = visit.ends_at + STAYS_OPEN
    # An attempt at the old time says nothing about the new one.
    visit.declined_at, visit.trouble, visit.trouble_side = None, "", ""
    visit.seats.all().delete()
    visit.sequence += 1
    visit.save()
    _tell(actor, "moved a visit", visit, site)
    return visit


@transaction.atomic
def cancel(actor: User, visit: Visit, site: str = "") -> None:
    visit = locked(visit.pk)
    if visit.cancelled_at:
        return
    if not visit.can_change:
        raise InputError(_("This visit has begun or is over, so it cannot be cancelled."))
    visit.cancelled_at = timezone.now()
    visit.sequence += 1
    visit.save()
    _tell(actor, "cancelled a visit", visit, site)


@transaction.atomic
def call_now(therapist: User, patient: Patient) -> Visit:
    """A visit of theirs that is due or under way is used, so that they cannot wait in two."""
    now = timezone.now()
    own = _coming_of(patient).filter(therapist=therapist)
    if visit := next((one for one in own if one.is_open), None):
        Visit.objects.filter(pk=visit.pk).update(declined_at=None)
        return visit
    visit = Visit.objects.create(
        patient=patient,
        therapist=therapist,
        starts_at=now,
        is_immediate=True,
        open_until=now + TIME_TO_RETURN,
    )
    audit(therapist, "called", patient, visit)
    return visit


def locked(visit_id: int) -> Visit:
    return Visit.objects.select_for_update(of=["self"]).get(pk=visit_id)


def _coming_of(patient: Patient) -> Visits:
    """The patient stays locked, so that two requests cannot both find the time free."""
    rows = Patient.objects.select_for_update(of=["self"], no_key=True)
    if not rows.filter(pk=patient.pk, user__is_active=True).first():
        raise InputError(_("This patient's account is deactivated, so they cannot join a visit."))
    return Visit.objects.filter(patient=patient).coming()


def _tell(actor: User, action: str, visit: Visit, site: str) -> None:
    audit(actor, action, visit.patient, visit)
    tell_patient(visit.patient, site)
