"""The API's viewsets for episodes of care, their goals and their own red-flag questions."""

from typing import Any

from django.db import transaction
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import exceptions, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from exercises.discharge import discharge, undo_discharge
from exercises.forms.discharge import DischargeForm
from patients import episodes
from patients.access import Scope, get_patient, get_record
from patients.forms.episodes import EpisodeForm, EpisodeQuestionForm, GoalForm
from patients.models import Episode, EpisodeQuestion, Goal, Role, Side, Urgency
from patients.models.episodes import DischargeReason
from rehab_platform.api.base import PatientData, check, values_of
from rehab_platform.api.serializers import FilterSerializer, RowSerializer, id_field


class EpisodeSerializer(RowSerializer[Episode]):
    patient = id_field(source="patient_id")
    side = serializers.ChoiceField(Side.choices, required=False, allow_blank=True)
    title = serializers.CharField(read_only=True, help_text="Empty if no condition was noted.")
    weeks = serializers.SerializerMethodField(
        help_text="Whole weeks since `onset_on`, or else `starts_on`, up to today or the discharge."
    )

    class Meta:
        model = Episode
        read_only_fields = ["discharged_on", "discharge_reason", "discharge_note"]
        fields = ["id", "patient", "title", *episodes.DETAILS, "weeks", *read_only_fields]
        extra_kwargs = {"condition": {"required": True}, "starts_on": {"required": False}}

    def get_weeks(self, episode: Episode) -> int:
        return episode.weeks_on(episode.discharged_on or episode.patient.today())


class DischargeSerializer(serializers.Serializer[None]):
    note = serializers.CharField(required=False, allow_blank=True)
    lift = serializers.ListField(
        child=id_field(), required=False, help_text="Precautions to lift. The others stay in force."
    )
    reason = serializers.CharField(
        required=False, allow_blank=True, help_text=f"One of {', '.join(DischargeReason.values)}."
    )
    maintain = serializers.ListField(
        child=id_field(), required=False, help_text="Prescriptions to keep up, once a day."
    )
    days_a_week = serializers.IntegerField(required=False, help_text="For those, at most. Else 3.")
    weeks = serializers.IntegerField(required=False, help_text="For those. Else they have no end.")


class ReopenedSerializer(EpisodeSerializer):
    remarks = serializers.ListField(
        child=serializers.CharField(), read_only=True, help_text="What stays ended, and why."
    )

    class Meta(EpisodeSerializer.Meta):
        fields = [*EpisodeSerializer.Meta.fields, "remarks"]


class GoalSerializer(RowSerializer[Goal]):
    episode = id_field(source="episode_id")
    is_reached = serializers.BooleanField(required=False)

    class Meta:
        model = Goal
        fields = ["id", "episode", "text", "is_reached", "reached_on"]
        read_only_fields = ["reached_on"]


class EpisodeQuestionSerializer(RowSerializer[EpisodeQuestion]):
    episode = id_field(source="episode_id")
    # Made from the model, it would also have the database's own range, which differs between them.
    urgency = serializers.ChoiceField(Urgency.choices)

    class Meta:
        model = EpisodeQuestion
        fields = ["id", "episode", "text", "urgency", "suspends"]


class EpisodeFilterSerializer(FilterSerializer):
    episode = id_field(required=False)


def _unchanged(given: dict[str, Any], name: str, value: int) -> None:
    if given.get(name, value) != value:
        raise exceptions.ValidationError({name: ["This cannot be changed."]})


@extend_schema_view(list=extend_schema(parameters=[FilterSerializer]))
class Episodes(PatientData):
    """A new one fills in the patient's blank episode, if they have one."""

    queryset = Episode.objects.select_related("patient__user")
    serializer_class, writers = EpisodeSerializer, (Role.THERAPIST,)

    def create(self, request: Request) -> Response:
        given = self.given()
        patient = get_patient(self.user, self.scope, given["patient"])
        return self._save(episodes.new_episode(patient), given, 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        episode = self.get_object()
        return self._save(episode, self.given(episode), 200)

    def _save(self, episode: Episode, given: dict[str, Any], status: int) -> Response:
        _unchanged(given, "patient", episode.patient_id)
        check(EpisodeForm(values_of(EpisodeForm(None, episode)) | given, episode))
        episodes.save_episode(self.user, episode)
        return Response(EpisodeSerializer(episode).data, status=status)

    @extend_schema(request=DischargeSerializer)
    @action(detail=True, methods=["post"])
    def discharge(self, request: Request, pk: str) -> Response:
        """Ends its prescriptions and programmes today, and keeps its summary."""
        episode = self.get_object()
        check(form := DischargeForm(self.given(serializer_class=DischargeSerializer), episode))
        discharge(self.user, episode, *form.terms)
        return self.retrieve(request)

    @extend_schema(request=None, responses=ReopenedSerializer)
    @action(detail=True, methods=["post"])
    def reopen(self, request: Request, pk: str) -> Response:
        """Undoes a discharge."""
        episode = self.get_object()
        episode.remarks = undo_discharge(self.user, episode)
        return Response(ReopenedSerializer(episode).data)


class EpisodeData(PatientData):
    writers, owner = (Role.THERAPIST,), "episode__patient"
    filter_class, filters = EpisodeFilterSerializer, {"episode": "episode"}

    def patient_id_of(self, row: Goal | EpisodeQuestion) -> int:
        return row.episode.patient_id

    def episode_in(self, given: dict[str, Any]) -> Episode:
        return get_record(self.user, Scope.CLINICAL, Episode, given["episode"])


@extend_schema_view(list=extend_schema(parameters=[EpisodeFilterSerializer]))
class Goals(EpisodeData):
    """What the patient wants to be able to do. They read it."""

    queryset, serializer_class = Goal.objects.select_related("episode"), GoalSerializer

    def create(self, request: Request) -> Response:
        given = self.given()
        return self._save(Goal(episode=self.episode_in(given)), given, 201)

    def partial_update(self, request: Request, pk: str) -> Response:
        goal = self.get_object()
        return self._save(goal, self.given(goal), 200)

    @transaction.atomic
    def _save(self, goal: Goal, given: dict[str, Any], status: int) -> Response:
        _unchanged(given, "episode", goal.episode_id)
        check(GoalForm({"text": goal.text} | given, goal))
        episodes.save_goal(self.user, goal)
        episodes.set_reached(self.user, goal, given.get("is_reached", goal.is_reached))
        return Response(self.get_serializer(goal).data, status=status)

    @extend_schema(request=None, responses={204: None})
    @action(detail=True, methods=["post"])
    def remove(self, request: Request, pk: str) -> Response:
        episodes.remove_goal(self.user, self.get_object())
        return Response(status=204)


@extend_schema_view(list=extend_schema(parameters=[EpisodeFilterSerializer]))
class EpisodeQuestions(EpisodeData):
    """Asked in the health check, beside the clinic's and the condition's."""

    queryset = EpisodeQuestion.objects.select_related("episode")
    serializer_class = EpisodeQuestionSerializer

    def create(self, request: Request) -> Response:
        episode = self.episode_in(given := self.given())
        check(form := EpisodeQuestionForm({"suspends": True} | given, episode))
        question = episodes.add_question(self.user, episode, **form.cleaned_data)
        return Response(self.get_serializer(question).data, status=201)

    @extend_schema(request=None, responses={204: None})
    @action(detail=True, methods=["post"])
    def remove(self, request: Request, pk: str) -> Response:
        episodes.remove_question(self.user, self.get_object())
        return Response(status=204)
