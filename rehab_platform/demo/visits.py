from django.db.models import Model

from patients.models import User

DATED: tuple[type[Model], ...] = ()


def add(therapist: User) -> None:
    pass
