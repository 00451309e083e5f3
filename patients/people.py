"""Adding people to a clinic."""

from django.db import transaction

from patients.models import Clinic, Patient, Role, User


@transaction.atomic
def add_person(
    clinic: Clinic,
    role: Role,
    name: str,
    email: str,
    *,
    password: str | None = None,
    time_zone: str = "",
    therapist: User | None = None,
    is_simulated: bool = False,
) -> User:
    user = User(
        clinic=clinic,
        role=role,
        name=name,
        email=email.lower(),
        time_zone=time_zone or clinic.time_zone,
        is_simulated=is_simulated,
    )
    user.set_password(password)
    user.save()
    if role == Role.PATIENT:
        Patient.objects.create(user=user).therapists.set([therapist] if therapist else [])
    return user
