"""What the therapist says before recording, and the framing advice that leads them into view."""

from typing import Literal, NamedTuple

from motion.arrays import length, median_of_known
from motion.definitions import at_rest
from motion.definitions.schema import Counting, Data, Definition, Form, Posture, Working
from motion.engine.framing import OUT_OF_POSITION, Advice, Framing, patience_s
from motion.engine.measurer import Measurer
from motion.engine.plan import Plan, make_plan
from motion.kinematics.postures import HORIZONTAL
from motion.recording import Stream

Shown = Literal["body", "arms", "head"]

# Half of the joints move less than this in somebody who has settled.
STILL_M = 0.05
_NEEDING: dict[Shown, str] = {
    "body": "hip_hinge",
    "arms": "elbow_flexion",
    "head": "neck_flexion",
}


class Setup(Data, frozen=True, kw_only=True):
    """`shown` is what must be in the picture. It and `view` only guide the therapist there."""

    posture: Posture = "standing"
    form: Form = "repetitions"
    view: Literal["front", "side"] = "side"
    shown: Shown = "body"

    @property
    def is_lying(self) -> bool:
        return self.posture in HORIZONTAL

    @property
    def is_held(self) -> bool:
        return self.form != "repetitions"

    @property
    def plan(self) -> Plan:
        """Stands in for the exercise that is not yet known, wherever its view is asked for."""
        measure = _NEEDING["body" if self.is_lying else self.shown]
        resting = at_rest(self.posture)
        definition = Definition(
            format=2,
            slug="",
            name="",
            area="legs",
            instructions=[""],
            view=resting.view if self.is_lying else self.view,
            posture=self.posture,
            sides="both",
            counting=Counting(measure=measure, least=1),
            working=[Working(measure=measure, target=(0, 1), short_cue="-", over_cue="-")],
            compensations=[],
            movement=resting.movement,
        )
        return make_plan(definition)


class Readiness(NamedTuple):
    """Recording may begin once the `advice` has gone unheeded for `patience_s`, if not None."""

    advice: Advice | None
    patience_s: float | None
    is_still: bool


def readiness(setup: Setup, frames: Stream) -> Readiness:
    """Of the last second or two."""
    plan = setup.plan
    measured = Measurer(frames.channels, plan.measures, setup.posture).feed(frames)
    given = Framing(plan, frames.channels).advice(frames, measured)
    advice, skeleton = max(given[::-1], key=given.count), measured.skeleton
    places = skeleton.positions if skeleton.picture is None else skeleton.picture
    is_still = bool(median_of_known(length(places[-1] - places[0])[:, None])[0] < STILL_M)
    if advice in ("nobody", "someone_else", *OUT_OF_POSITION):
        return Readiness(advice, None, is_still)
    return Readiness(advice, patience_s(advice) if advice else 0, is_still)
