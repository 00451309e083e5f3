"""The API's serializers. Ranges and rules are validated by the pages' forms."""

from collections.abc import MutableMapping
from typing import Any, TypeVar

from django.db.backends.base.operations import BaseDatabaseOperations
from django.db.models import Model
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from assessment.models import Result
from devices.models import StoredRecording
from exercises.measures import Measure
from exercises.models import Prescription, PrescriptionChange, Session
from exercises.prescribing import TRACKED
from exercises.targets import target_in_force
from patients.models import Patient, Role, Side

Row = TypeVar("Row", bound=Model)


def id_field(**options: Any) -> serializers.IntegerField:
    return serializers.IntegerField(min_value=1, max_value=2**31, **options)


class RowSerializer(serializers.ModelSerializer[Row]):
    def build_standard_field(self, field_name: str, model_field: Any) -> Any:
        kind, options = super().build_standard_field(field_name, model_field)
        # Otherwise each database gives its own range, and the API differs between them.
        ranges = BaseDatabaseOperations.integer_field_ranges
        if "max_value" in options and (portable := ranges.get(model_field.get_internal_type())):
            options["min_value"], options["max_value"] = portable
        return kind, options

    def include_extra_kwargs(
        self, kwargs: MutableMapping[str, Any], extra_kwargs: MutableMapping[str, Any]
    ) -> MutableMapping[str, Any]:
        """A read-only choice may be empty too, which the schema must go on saying."""
        blank = {"allow_blank": True} if "choices" in kwargs and kwargs.get("allow_blank") else {}
        return {**super().include_extra_kwargs(kwargs, extra_kwargs), **blank}


class PatientSerializer(RowSerializer[Patient]):
    name = serializers.CharField(source="user.name")
    email = serializers.CharField(source="user.email", required=False, allow_blank=True)
    time_zone = serializers.CharField(source="user.time_zone", required=False)
    is_active = serializers.BooleanField(source="user.is_active", read_only=True)
    is_simulated = serializers.BooleanField(source="user.is_simulated", read_only=True)
    therapists = serializers.ListField(child=id_field(), source="therapist_ids")

    class Meta:
        model = Patient
        fields = [
            *(
                "id",
                "name",
                "family_name",
                "email",
                "born_on",
                "record_number",
                "phone",
                "time_zone",
            ),
            *("therapists", "is_active", "is_simulated"),
        ]


class TargetSerializer(serializers.Serializer[None]):
    low = serializers.FloatField(allow_null=True, help_text="Null if a precaution rules it out.")
    high = serializers.FloatField(allow_null=True)
    explanation = serializers.CharField(help_text="Why it is not as prescribed, or empty.")


class PrescriptionSerializer(RowSerializer[Prescription]):
    patient = id_field(source="patient_id")
    episode = id_field(source="episode_id", required=False, allow_null=True)
    side = serializers.ChoiceField(Side.choices, required=False, allow_blank=True)
    days = serializers.ListField(
        child=serializers.IntegerField(min_value=0, max_value=6),
        required=False,
        help_text="Monday is 0.",
    )
    allowed_at_home = serializers.BooleanField(
        required=False,
        help_text="A test that could cause a fall is not offered until a therapist sets this.",
    )
    limits = serializers.DictField(
        child=serializers.IntegerField(),
        required=False,
        help_text="Limits on compensation, where they differ from the exercise's.",
    )
    settings = serializers.DictField(
        required=False, help_text="An activity's settings, where they differ from its defaults."
    )
    first_day = serializers.DateField(
        write_only=True, required=False, help_text="Sets `starts_on`, until that has passed."
    )
    progression = serializers.DictField(
        required=False, help_text="The rule by which changes are suggested. It is replaced whole."
    )
    unit = serializers.SerializerMethodField(
        help_text="Of the target: deg or cm. If empty, as for a stretch, show no target."
    )
    target_in_force = serializers.SerializerMethodField(
        help_text="What is coached: `target_low` to `target_high`, under today's precautions."
    )

    class Meta:
        model = Prescription
        read_only_fields = ["group_name", "position", "starts_on", "ended_on", "is_paused"]
        fields = [
            *("id", "patient", "episode", "exercise", "first_day", "unit", "target_in_force"),
            *dict.fromkeys((*TRACKED, *read_only_fields)),
        ]
        extra_kwargs = {name: {"required": False} for name in ("target_low", "target_high")}

    @extend_schema_field(TargetSerializer)
    def get_target_in_force(self, prescription: Prescription) -> dict[str, Any]:
        target, user = target_in_force(prescription), self.context["request"].user
        low, high = target.band or (None, None)
        explanation = target.explained(names_precaution=user.role == Role.THERAPIST)
        return {"low": low, "high": high, "explanation": explanation}

    def get_unit(self, prescription: Prescription) -> str:
        return "deg" if prescription.unit == "°" else prescription.unit.strip()


class ChangeSerializer(RowSerializer[PrescriptionChange]):
    class Meta:
        model = PrescriptionChange
        fields = ["at", "by", "action", "changes"]


class SessionSerializer(RowSerializer[Session]):
    plan = serializers.SerializerMethodField()

    class Meta:
        model = Session
        fields = [
            *("id", "patient", "prescription", "recording", "day", "started_at", "ended_at"),
            *("origin", "activity", "ending", "pain", "plan", "effort", "reported_by"),
        ]
        extra_kwargs = {"recording": {"required": True}}

    @extend_schema_field(serializers.JSONField)
    def get_plan(self, session: Session) -> dict[str, Any]:
        return session.kind.api_plan(session)


class MeasureSerializer(serializers.Serializer[Measure]):
    code = serializers.CharField()
    value = serializers.FloatField(allow_null=True)
    unit = serializers.CharField()
    better = serializers.CharField(allow_null=True, help_text="`higher`, `lower` or null.")
    target = serializers.ListField(child=serializers.FloatField(), allow_null=True)
    by_side = serializers.DictField(
        child=serializers.FloatField(), help_text="`left` and `right`, if either may have worked."
    )
    error = serializers.FloatField(
        allow_null=True,
        help_text="A test's stated error, or a webcam's, within which 4 readings in 5 lie.",
    )
    view = serializers.CharField(
        allow_null=True, help_text="With an `error`: `front`, `oblique` or `side`."
    )
    text = serializers.SerializerMethodField(help_text="The value as it is shown, as `lag 8°`.")

    def get_text(self, measure: Measure) -> str:
        return "" if measure.value is None else measure.text(measure.value)

    def get_fields(self) -> dict[str, serializers.Field[Any, Any, Any, Any]]:
        # As an attribute, it would hide the serializer's own `source`.
        source = serializers.CharField(help_text="How it was obtained, as in `sensor`.")
        return {**super().get_fields(), "source": source}


class ResultSerializer(RowSerializer[Result]):
    patient = id_field(source="session.patient_id")
    repetitions = serializers.SerializerMethodField(help_text="As in `rehab score`.")
    report = serializers.SerializerMethodField(help_text="An activity's, and otherwise null.")
    measures = MeasureSerializer(many=True)
    timed = serializers.JSONField(
        source="data.timed", default=None, help_text="A timed test's, and otherwise null."
    )

    class Meta:
        model = Result
        fields = [
            *("id", "patient", "session", "is_current", "made_at", "method_version", "count"),
            "not_judged",
            *("good", "alarms", "hurts", "score", "reach", "repetitions", "report", "timed"),
            *("sensor", "is_broken_off", "measures"),
        ]

    @extend_schema_field(serializers.ListField)
    def get_repetitions(self, result: Result) -> list[dict[str, Any]]:
        return result.session.kind.api_repetitions(result)

    def get_report(self, result: Result) -> dict[str, Any] | None:
        return result.session.kind.api_report(result)


class RecordingSerializer(RowSerializer[StoredRecording]):
    class Meta:
        model = StoredRecording
        fields = ["id", "patient", "streams", "frames"]


class FilterSerializer(serializers.Serializer[None]):
    patient = id_field(required=False)


class SessionFilterSerializer(FilterSerializer):
    since = serializers.DateField(required=False, help_text="The first day, in the patient's zone.")
    until = serializers.DateField(required=False, help_text="The last day.")


class ResultFilterSerializer(FilterSerializer):
    session = serializers.UUIDField(required=False)
