"""Sends and reads messages between a patient and their therapists."""

from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from patients.access import clinical_scope, visible_patients
from patients.alerts import tell_patient
from patients.audit import audit
from patients.models import MailKind, Message, Patient, PushKind, Role, User
from patients.push.tasks import queue_push
from patients.tasks import queue_mail
from patients.uploads import File, keep_upload


def unread_by(user: User) -> QuerySet[Message]:
    is_patient = user.role == Role.PATIENT
    patients = visible_patients(user, clinical_scope(user))
    return Message.objects.filter(patient__in=patients, read_at=None, from_patient=not is_patient)


@transaction.atomic
def send_message(sender: User, patient: Patient, text: str, voice: "File | None" = None) -> Message:
    from_patient = sender.role == Role.PATIENT
    # One alert is enough until they have looked.
    if not patient.messages.filter(from_patient=from_patient, read_at=None).exists():
        if from_patient:
            queue_push(patient.therapists.all(), PushKind.WAITING)
            queue_mail(patient.therapists.all(), MailKind.WAITING)
        else:
            tell_patient(patient)
    message = patient.messages.create(
        sender=sender,
        from_patient=from_patient,
        text=text,
        voice=keep_upload(voice, sender.clinic, patient) if voice else None,
    )
    audit(sender, "sent a message", patient, message)
    return message


def mark_read(reader: User, patient: Patient, up_to: Message) -> None:
    unread_by(reader).filter(patient=patient, pk__lte=up_to.pk).update(read_at=timezone.now())
