"""The API's view of the exercise library, and of the exercises that therapists write."""

from typing import Any, get_args

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from exercises.catalogue import NO_EQUIPMENT, catalogue, entry_of, remove_exercise, whose_own
from exercises.forms.library import WrittenExerciseForm
from exercises.library.labels import AREAS, EQUIPMENT, FORMS, POSTURES
from exercises.library.schema import ArmWork, LegWork, Loading, Sides, Weight
from exercises.models import Exercise
from exercises.written import own_exercises, save_written
from patients.access import Scope, get_patient
from patients.conditions import Condition
from patients.models import STAFF, Patient, Role
from rehab_platform.api.base import PatientData, check, refuse_unknown, values_of
from rehab_platform.api.serializers import FilterSerializer, RowSerializer


def _texts(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), **options)


def _degrees(help_text: str) -> serializers.DictField:
    return serializers.DictField(child=serializers.IntegerField(), help_text=help_text)


class DemandsSerializer(serializers.Serializer[None]):
    needs = _degrees("Degrees by measure. A tighter precaution rules the exercise out.")
    reaches = _degrees("Degrees by measure when done in full. It can stop short of these.")
    weight = serializers.ChoiceField(get_args(Weight))
    leg = serializers.ChoiceField(get_args(LegWork))
    arm = serializers.ChoiceField(get_args(ArmWork))
    can_be_passive = serializers.BooleanField()


class ExerciseSerializer(serializers.Serializer[Any]):
    slug = serializers.CharField(help_text="A prescription's `exercise`.")
    name = serializers.CharField()
    clinical_name = serializers.CharField()
    purpose = serializers.CharField()
    mistakes = _texts()
    area = serializers.ChoiceField(list(AREAS))
    posture = serializers.ChoiceField(list(POSTURES))
    form = serializers.ChoiceField(list(FORMS))
    sides = serializers.ChoiceField(get_args(Sides))
    is_tracked = serializers.BooleanField()
    equipment = _texts()
    optional_equipment = _texts()
    conditions = _texts()
    steps = _texts()
    easier = serializers.CharField(help_text="A slug, or empty.")
    harder = serializers.CharField(help_text="A slug, or empty.")
    easier_by = serializers.CharField(help_text="How to make it easier, where no slug fits.")
    harder_by = serializers.CharField(help_text="How to make it harder, where no slug fits.")
    untracked_because = serializers.CharField()
    demands = DemandsSerializer()
    other_side = DemandsSerializer()


class SearchSerializer(FilterSerializer):
    q = serializers.CharField(required=False, max_length=120)
    area = serializers.ChoiceField(list(AREAS), required=False)
    condition = serializers.ChoiceField(Condition.values, required=False)
    posture = serializers.ChoiceField(list(POSTURES), required=False)
    equipment = serializers.ChoiceField([NO_EQUIPMENT, *EQUIPMENT], required=False)


class Library(viewsets.GenericViewSet[Any]):
    """All that can be prescribed, in one answer. With `patient`, also what was written for them."""

    readers, serializer_class, pagination_class = STAFF, ExerciseSerializer, None
    lookup_field, lookup_value_regex = "slug", r"[-a-z0-9]{1,60}"

    @extend_schema(parameters=[SearchSerializer])
    def list(self, request: Any) -> Response:
        patient, asked = self._asked(request, SearchSerializer)
        entries = catalogue(request.user.clinic, asked.pop("q", ""), patient, **asked)
        return Response(ExerciseSerializer([entry.info for entry in entries], many=True).data)

    @extend_schema(parameters=[FilterSerializer])
    def retrieve(self, request: Any, slug: str) -> Response:
        patient, _asked = self._asked(request, FilterSerializer)
        return Response(ExerciseSerializer(entry_of(request.user.clinic, slug, patient).info).data)

    def _asked(self, request: Any, parameters: Any) -> tuple[Patient | None, dict[str, str]]:
        given = parameters(data=request.query_params)
        refuse_unknown(request, ["format", *given.fields])
        given.is_valid(raise_exception=True)
        asked = dict(given.validated_data)
        pk = asked.pop("patient", None)
        patient = get_patient(request.user, Scope.ADMINISTRATIVE, pk) if pk else None
        return whose_own(request.user, patient), asked


class WrittenExerciseSerializer(RowSerializer[Exercise]):
    slug = serializers.CharField(read_only=True)
    patient = serializers.IntegerField(
        source="patient_id",
        min_value=1,
        max_value=2**31,
        required=False,
        allow_null=True,
        help_text="Null if it is for the whole clinic. It cannot be changed.",
    )
    name = serializers.CharField()
    steps = _texts(source="info.steps")
    area = serializers.ChoiceField(list(AREAS))
    posture = serializers.ChoiceField(list(POSTURES))
    form = serializers.ChoiceField(list(FORMS), required=False)
    sides = serializers.ChoiceField(get_args(Sides), required=False)
    equipment = _texts(required=False)
    loading = serializers.ChoiceField(get_args(Loading), required=False, allow_blank=True)

    class Meta:
        model = Exercise
        fields = [
            *("id", "slug", "patient", "name", "steps", "area", "posture", "form", "sides"),
            *("equipment", "stops_short", "loading", "is_listed", "made_by"),
        ]
        read_only_fields = ["is_listed", "made_by"]


@extend_schema_view(list=extend_schema(parameters=[FilterSerializer]))
class WrittenExercises(PatientData):
    """The clinic's, and those of the therapist's patients. Media are added in the portal."""

    queryset = Exercise.objects.none()
    serializer_class = WrittenExerciseSerializer
    writers = (Role.THERAPIST,)

    def get_queryset(self) -> QuerySet[Exercise]:
        if getattr(self, "swagger_fake_view", False):
            return Exercise.objects.none()
        return own_exercises(self.user).exclude(form="")

    def patient_id_of(self, row: Exercise) -> int | None:
        return row.patient_id

    def create(self, request: Request) -> Response:
        given = self.given()
        patient = get_patient(self.user, self.scope, pk) if (pk := given.get("patient")) else None
        return self._save(Exercise(clinic=self.user.clinic, patient=patient), given, 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        exercise = self.get_object()
        return self._save(exercise, self.given(exercise), 200)

    def _save(self, exercise: Exercise, given: dict[str, Any], status: int) -> Response:
        blank = WrittenExerciseForm(None, None, exercise)
        fixed = {one.name: one.initial for one in blank if one.field.disabled}
        for name, value in (fixed | {"patient": exercise.patient_id}).items():
            if given.get(name, value) != value:
                raise serializers.ValidationError({name: ["This cannot be changed."]})
        if "steps" in given:
            given["steps"] = "\n".join(given["steps"])
        check(WrittenExerciseForm(values_of(blank) | given, None, exercise))
        save_written(self.user, exercise, {})
        return Response(self.get_serializer(exercise).data, status=status)

    @extend_schema(request=None, responses={204: None})
    @action(detail=True, methods=["post"])
    def remove(self, request: Request, pk: str) -> Response:
        """What is already prescribed carries on."""
        remove_exercise(self.user, self.get_object())
        return Response(status=204)
