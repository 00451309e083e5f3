from datetime import timedelta

from django.utils import timezone

from visits.models import Visit


def rows(people, record, text):
    """Something in each of this app's tables, by the names that its routes use."""
    now = timezone.now()
    visit = Visit.objects.create(
        patient=record.patient,
        therapist=people.therapist,
        starts_at=now + timedelta(minutes=10),
        open_until=now + timedelta(hours=1),
    )
    visit.seats.create(side="patient", page="0" * 32)
    return {"visit": visit}
