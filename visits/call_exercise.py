"""An exercise done during a call: an ordinary session, whose figures both sides also see."""

from collections.abc import Sequence
from typing import Any

from django.http import Http404
from django.urls import reverse

from assessment.live.coaching import SessionConsumer
from devices.protocol import Batch, Sequencer, StreamLayout
from exercises.models import Origin, Prescription
from exercises.targets import target_in_force
from kinds.coached.engine import body_channels
from motion.engine.plan import Plan
from motion.recording import BODY
from patients.models import Patient, Role, User
from visits.angles import Angles, gauges_of
from visits.signalling import side_group


def suits_a_call(prescription: Prescription) -> bool:
    """A game needs the whole screen. A test, a hold or a change of sides is led by voice."""
    is_spoken = prescription.hold_s or prescription.each_side
    return prescription.leading_kind.has_repetitions and not is_spoken


def exercises_for(patient: Patient) -> list[Prescription]:
    today, standing = patient.today(), patient.prescriptions.filter(ended_on=None, is_paused=False)
    running = [one for one in standing if one.schedule.covers(today)]
    return [one for one in running if suits_a_call(one) and target_in_force(one).band]


def outline(name: str, plan: Plan) -> dict[str, Any]:
    return {
        "name": name,
        "posture": plan.definition.posture,
        "sets": plan.sets,
        "repetitions": plan.repetitions,
        "gauges": gauges_of(plan),
    }


class CallSessionConsumer(SessionConsumer):
    origins = (Origin.CAMERA,)

    def authorise(self, user: User, **route: Any) -> None:
        super().authorise(user, **route)
        visits = self.session.patient.visits.filter(pk=route["visit"])
        if not self.session.kind.has_repetitions or not visits.exists():
            raise Http404
        self._therapist_group = side_group(route["visit"], Role.THERAPIST)
        self._about = {
            "session": str(self.session.pk),
            "review_url": reverse("review", args=[self.session.pk]),
            "outline": outline(str(self.session), self.session.plan),
        }

    def begin(self, streams: Sequence[StreamLayout]) -> tuple[Sequencer, dict[str, Any]]:
        begun = super().begin(streams)
        self._angles = Angles(self.session.plan, body_channels(streams))
        return begun

    async def react(self, batch: Batch) -> dict[str, Any] | None:
        reply = await super().react(batch)
        if reply and reply["type"] == "coach" and batch.stream == BODY:
            status = reply["status"]
            reply["angles"] = self._angles.feed(batch.frames, status.phase == "active")
            figures = {name: reply[name] for name in ("status", "events", "angles")}
            message = {"type": "measured", **self._about, **figures}
            await self.channel_layer.group_send(self._therapist_group, message)
        return reply
