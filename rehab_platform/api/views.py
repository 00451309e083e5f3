"""The API's viewsets: patients, prescriptions, sessions, results and recordings."""

from typing import Any

from django.http import Http404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema, extend_schema_view
from drf_spectacular.views import SpectacularJSONAPIView
from rest_framework import exceptions
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assessment.models import Result
from devices import store
from devices.models import StoredRecording
from exercises import prescribing
from exercises.catalogue import entry_of, whose_own
from exercises.forms.dose_values import set_dose
from exercises.models import Prescription, Session, StrikeOut
from exercises.models.strike_outs import recordings_of
from motion.engine.extension import STRAIGHT_DEG
from patients import people
from patients.access import Scope, get_patient
from patients.downloads import StreamedDownload
from patients.forms.people import PatientForm
from patients.models import STAFF, Patient, Role, User
from rehab_platform.api import serializers
from rehab_platform.api.base import Pages, PatientData, check, refuse_unknown, values_of
from rehab_platform.api.suggestions import SuggestionActions


def _filtered_by(parameters: Any) -> Any:
    return extend_schema_view(list=extend_schema(parameters=[parameters]))


class Schema(SpectacularJSONAPIView):
    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        refuse_unknown(request, ["format", "lang"])


class Patients(SuggestionActions):
    """Who the patients are. Admins add and change them."""

    queryset = Patient.objects.select_related("user").prefetch_related("therapists")
    serializer_class = serializers.PatientSerializer
    readers, writers, scope, owner = STAFF, (Role.ADMIN,), Scope.ADMINISTRATIVE, "pk"

    def patient_id_of(self, row: Patient) -> int:
        return row.pk

    def create(self, request: Request) -> Response:
        user = people.admit(self.user, Role.PATIENT, self._details(None))
        return Response(self.get_serializer(user.patient).data, status=201)

    @extend_schema(responses=dict.fromkeys((200, 202), serializers.PatientSerializer))
    def partial_update(self, request: Request, pk: str) -> Response:
        """202 means that the new `email` waits for approval, and that the rest is saved."""
        user = self.get_object().user
        asked = people.change_details(self.user, user, self._details(user))
        return Response(self.retrieve(request).data, status=202 if asked else 200)

    def _details(self, person: User | None) -> dict[str, Any]:
        present = values_of(PatientForm(None, self.user.clinic, person))
        check(
            form := PatientForm(
                present | self.given(person and person.patient), self.user.clinic, person
            )
        )
        return form.cleaned_data


@_filtered_by(serializers.FilterSerializer)
class Prescriptions(PatientData):
    """What a new prescription leaves out is the exercise's default."""

    queryset = Prescription.objects.prefetch_related("patient__precautions")
    serializer_class = serializers.PrescriptionSerializer
    readers, writers, scope = STAFF, STAFF, Scope.ADMINISTRATIVE

    def create(self, request: Request) -> Response:
        given = self.given()
        patient = get_patient(self.user, self.scope, given["patient"])
        try:
            entry = entry_of(self.user.clinic, given["exercise"], whose_own(self.user, patient))
        except Http404:
            raise exceptions.ValidationError({"exercise": ["There is no such exercise."]}) from None
        wanted = given.pop("episode", None)
        episode = next((one for one in patient.open_episodes() if one.pk == wanted), None)
        if wanted and not episode:
            raise exceptions.ValidationError({"episode": ["The patient has no such open one."]})
        return self._save(prescribing.suggested_prescription(patient, entry, episode), given, 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        prescription = self.get_object()
        return self._save(prescription, self.given(prescription), 200)

    def _save(self, prescription: Prescription, given: dict[str, Any], status: int) -> Response:
        fixed = {
            "patient": prescription.patient_id,
            "exercise": prescription.exercise,
            "episode": prescription.episode_id,
        }
        if changed := [name for name, value in fixed.items() if given.pop(name, value) != value]:
            raise exceptions.ValidationError({changed[0]: ["This cannot be changed."]})
        if "first_day" in given:
            given["starts_on"] = given.pop("first_day")
        if prescription.kind.target_measure(prescription) == "knee_extension":
            # Release 0.1.0 counted these from 180°. No knee goes so far past straight.
            ends = (name for name in ("target_low", "target_high") if given.get(name, 0) >= 90)
            given |= {name: given[name] - STRAIGHT_DEG for name in ends}
        if problems := set_dose(prescription, given):
            if "starts_on" in problems:
                problems["first_day"] = problems.pop("starts_on")
            raise exceptions.ValidationError(problems)
        prescribing.save_prescription(self.user, prescription)
        return Response(self.get_serializer(prescription).data, status=status)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def pause(self, request: Request, pk: str) -> Response:
        prescribing.set_paused(self.user, self.get_object(), True)
        return self.retrieve(request)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def resume(self, request: Request, pk: str) -> Response:
        prescribing.set_paused(self.user, self.get_object(), False)
        return self.retrieve(request)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def end(self, request: Request, pk: str) -> Response:
        prescribing.end_prescription(self.user, self.get_object())
        return self.retrieve(request)

    @extend_schema(responses=serializers.ChangeSerializer(many=True))
    @action(detail=True)
    def history(self, request: Request, pk: str) -> Response:
        page = self.paginate_queryset(self.get_object().history.all())
        return self.get_paginated_response(serializers.ChangeSerializer(page, many=True).data)


class PagesByStart(Pages):
    ordering = "started_at"


@_filtered_by(serializers.SessionFilterSerializer)
class Sessions(PatientData):
    """`plan` is the prescription as it stood when the session began."""

    queryset = Session.objects.all()
    serializer_class, pagination_class = serializers.SessionSerializer, PagesByStart
    filter_class = serializers.SessionFilterSerializer
    filters = {"since": "day__gte", "until": "day__lte"}
    lookup_value_regex = "[0-9a-f-]{36}"


@_filtered_by(serializers.ResultFilterSerializer)
class Results(PatientData):
    """A session that is scored again gets a new result. Only one `is_current`."""

    queryset = Result.objects.select_related("session")
    serializer_class, filter_class = (
        serializers.ResultSerializer,
        serializers.ResultFilterSerializer,
    )
    owner, filters = "session__patient", {"session": "session"}

    def patient_id_of(self, row: Result) -> int:
        return row.session.patient_id


@_filtered_by(serializers.FilterSerializer)
class Recordings(PatientData):
    """The samples of each session."""

    queryset = StoredRecording.objects.exclude(recordings_of(StrikeOut.objects.all()))
    serializer_class = serializers.RecordingSerializer

    def perform_content_negotiation(self, request: Request, force: bool = False) -> Any:
        """A client may ask for text/csv, and is still told of an error in JSON."""
        return super().perform_content_negotiation(request, force or self.action == "csv")

    @extend_schema(responses={(200, "text/csv"): OpenApiTypes.STR})
    @action(detail=True)
    def csv(self, request: Request, pk: str) -> StreamedDownload:
        """As a recording CSV, which `rehab score` reads."""
        recording = self.get_object()
        return StreamedDownload(
            store.as_csv([recording.pk]), f"recording-{recording.pk}.csv", "text/csv"
        )
