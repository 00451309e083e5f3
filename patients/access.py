"""Who may see whom. Patient data is loaded only through these, and a refusal is a 404."""

from collections.abc import Callable
from enum import Enum, auto
from typing import Any, TypeVar

from django.db.models import Model, QuerySet
from django.http import HttpRequest
from django.shortcuts import get_object_or_404

from patients.audit import audit, audit_listing
from patients.models import Patient, Role, User

AnyView = TypeVar("AnyView", bound=Callable[..., Any])
Record = TypeVar("Record", bound=Model)


class SignedIn(HttpRequest):
    user: User


class Scope(Enum):
    OWN = auto()
    """What a patient sees and does for themselves."""
    CLINICAL = auto()
    """Sessions, results and precautions: the assigned therapists."""
    ADMINISTRATIVE = auto()
    """Identity, prescriptions and adherence: the clinic's admins too."""


def allow(*roles: Role) -> Callable[[AnyView], AnyView]:
    """Name the roles that may reach a view. A view that names none is reached by nobody."""

    def mark(view: AnyView) -> AnyView:
        view.allowed_roles = roles  # type: ignore[attr-defined]
        return view

    return mark


def visible_patients(user: User, scope: Scope) -> QuerySet[Patient]:
    patients = Patient.objects.select_related("user").filter(user__clinic_id=user.clinic_id)
    if not user.is_active:
        return patients.none()
    if user.role == Role.PATIENT and scope is Scope.OWN:
        return patients.filter(user=user)
    if user.role == Role.THERAPIST and scope is not Scope.OWN:
        return patients.filter(therapists=user)
    if user.role == Role.ADMIN and scope is Scope.ADMINISTRATIVE:
        return patients
    return patients.none()


def list_patients(user: User, scope: Scope, search: str = "") -> list[Patient]:
    matching = visible_patients(user, scope).filter(user__name__icontains=search.replace("\0", ""))
    patients = list(matching.order_by("user__name"))
    audit_listing(user, patients)
    return patients


def get_patient(user: User, scope: Scope, pk: int | None = None) -> Patient:
    """With no `pk`, the user's own record."""
    wanted = {"user": user} if pk is None else {"pk": pk}
    patient = get_object_or_404(visible_patients(user, scope), **wanted)
    audit(user, "read", patient)
    return patient


def get_record(user: User, scope: Scope, model: type[Record], pk: object) -> Record:
    """One row of any model that has a `patient`."""
    rows = model._default_manager.filter(patient__in=visible_patients(user, scope))
    record = get_object_or_404(rows.select_related("patient__user"), pk=pk)
    audit(user, "read", record.patient, record)  # type: ignore[attr-defined]
    return record
