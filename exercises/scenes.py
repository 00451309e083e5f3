"""What the figure shows of a dose: this patient's side, range and equipment, within precautions."""

import hashlib
from collections.abc import Sequence
from functools import lru_cache
from typing import Literal

import msgspec
import numpy as np
from msgspec.structs import replace

from exercises.dose_choices import EachSide, LoadUnit
from exercises.library.schema import UPPER_LIMB
from exercises.models import Dose, Prescription
from exercises.targets import limits_in, target_under
from motion.definitions import at_rest, library, untracked
from motion.definitions.exercise import Exercise
from motion.definitions.schema import Data, Definition, Posture, Side
from motion.engine.plan import Plan, make_plan
from motion.engine.shown_size import size_within
from motion.errors import InputError
from motion.figure.composing import compose
from motion.figure.draft import opposite
from motion.figure.looks import BODIES, DEFAULT_BODY, DEFAULT_SKIN, SKINS
from motion.figure.scene import Scene, Vector, vector
from motion.figure.setting import Hands, Setting, Turn
from motion.kinematics.body import Body
from motion.kinematics.measures import MEASURES
from motion.recording import JOINT_INDEX, SIDES
from motion.simulator.movement import posed_at, reach_by_size, size_for
from patients.models import Limb, Patient, Precaution, PrecautionType, WeightBearing, side_name

_POSTURES: dict[str, Posture] = {"sitting": "chair", "walking": "standing"}
# A star at the hips or the head would be hidden inside the body.
_STAR_OFFSETS = {"spine_base": (0, 0, -0.17), "head": (0, 0.2, 0)}


class Look(Data, frozen=True, kw_only=True):
    body: str = DEFAULT_BODY
    skin: str = DEFAULT_SKIN

    @classmethod
    def known(cls, body: str, skin: str) -> "Look":
        """The default stands in for a body or a skin that there is not."""
        body = body if body in BODIES else DEFAULT_BODY
        return cls(body=body, skin=skin if skin in SKINS else DEFAULT_SKIN)

    @classmethod
    def of(cls, patient: Patient | None) -> "Look":
        return cls.known(patient.figure_body, patient.figure_skin) if patient else cls()


class Subject(Data, frozen=True, kw_only=True, omit_defaults=True):
    """All that a scene depends on, and nothing that says whose it is.

    With no `slug`, the figure rests in the first of `postures` that its limits allow. `own` is a
    digest of a clinic's own definition.
    """

    slug: str = ""
    own: str = ""
    postures: tuple[Posture, ...] = ("standing",)
    side: Side | None = None
    each_side: Literal["in_turn", "alternating"] | None = None
    target: tuple[float, float] | None = None
    step_cm: float = 0
    setting: Setting = Setting()


def subject_of(dose: Dose) -> Subject:
    """It simulates nothing unless there are precautions, so a long list stays quick."""
    info, own = dose.info, dose.own
    side, precautions = None, []
    if isinstance(dose, Prescription):
        # As in its plan, a dose for each side begins on the left.
        side = "left" if dose.each_side else side_name(dose.side)
        precautions = [] if dose.ended_on else dose.patient.active_precautions()
    posture = _POSTURES.get(info.posture) or msgspec.convert(info.posture, Posture)
    if precautions and target_under(dose, side or "", precautions).conflict:
        return _ruled_out(posture, precautions)
    working = SIDES if info.sides == "both" or dose.each_side else (side or "right",)
    used = [*info.equipment, *([info.weight_used] * dose.has_weight), *(["band"] * bool(dose.band))]
    step_cm = (dose.load or 0) if dose.load_unit == LoadUnit.STEP_CM else 0
    used += ["step"] * bool(step_cm)
    setting = replace(
        restricted(precautions, working if info.area in UPPER_LIMB else ()),
        area=info.area,
        equipment=tuple(used),
        band=dose.band,
        support=msgspec.convert(dose.support or None, Hands | None),
        hold_s=dose.hold_s or 0,
        lift_s=dose.lift_s or 0,
        lower_s=dose.lower_s or 0,
    )
    is_tracked = not own.is_written if own else dose.exercise in library()
    if not (is_tracked or (not own and dose.exercise in untracked())):
        return Subject(postures=(posture, "chair", "supine"), side=side, setting=setting)
    turns: dict[str, Literal["in_turn", "alternating"]] = {
        EachSide.IN_TURN: "in_turn",
        EachSide.ALTERNATING: "alternating",
    }
    is_aimed = is_tracked and isinstance(dose, Prescription)
    return Subject(
        slug=dose.exercise,
        own=digest_of(own.definition) if own else "",
        postures=(posture, "chair", "supine"),
        side=side,
        each_side=turns.get(dose.each_side),
        target=dose.target if is_aimed else None,
        step_cm=step_cm,
        setting=setting,
    )


def digest_of(definition: Definition) -> str:
    return hashlib.sha256(msgspec.json.encode(definition)).hexdigest()[:12]


def restricted(precautions: Sequence[Precaution], exercised: Sequence[Side] = ()) -> Setting:
    """An arm that is allowed to be `exercised` comes out of its sling for that."""

    def arms(*types: str) -> tuple[Side, ...]:
        found = (
            one
            for one in precautions
            if one.type in types
            and one.limb != Limb.LEG
            and one.weight_bearing != WeightBearing.AS_TOLERATED
        )
        sides = {side for one in found for side in one.sides}
        return tuple(side for side in SIDES if side in sides and side not in exercised)

    return Setting(
        limits=tuple(limits_in(precautions)),
        spared=arms(PrecautionType.WEIGHT_BEARING, PrecautionType.BRACE),
        still=arms(PrecautionType.PASSIVE_ONLY),
        slung=arms(PrecautionType.SLING),
    )


def _ruled_out(posture: Posture, precautions: Sequence[Precaution]) -> Subject:
    """Getting into the exercise's own posture may be what is ruled out."""
    spares_a_leg = any(one.limb == Limb.LEG for one in precautions)
    is_safe = posture == "supine" or (posture == "standing" and not spares_a_leg)
    postures: tuple[Posture, ...] = (posture, "supine") if is_safe else ("chair", "supine")
    return Subject(postures=postures, setting=restricted(precautions))


def scene_of(subject: Subject, own: Definition | None = None) -> Scene:
    return _scene_of(msgspec.json.encode((subject, own)))


@lru_cache(maxsize=128)
def _scene_of(encoded: bytes) -> Scene:
    subject, own = msgspec.json.decode(encoded, type=tuple[Subject, Definition | None])
    exercise = own or library().get(subject.slug) or untracked().get(subject.slug)
    if exercise and (turns := _turns(exercise, subject)):
        return compose(turns, subject.setting)
    side, limits = subject.side or "right", subject.setting.limits
    rests = [at_rest(posture) for posture in subject.postures]
    rest = next((one for one in rests if size_within(one, side, limits) is not None), rests[-1])
    # With no movement, nothing says where a band goes.
    equipment = tuple(one for one in subject.setting.equipment if one != "band")
    return compose([Turn(rest, side)], replace(subject.setting, hold_s=0, equipment=equipment))


def _turns(exercise: Exercise, subject: Subject) -> list[Turn]:
    """Empty if no movement keeps within the limits."""
    if subject.step_cm:
        movement = replace(exercise.movement, step_cm=subject.step_cm)
        exercise = replace(exercise, movement=movement)
    first, limits = subject.side or "right", subject.setting.limits
    goes_both_ways = exercise.sides == "either" and not subject.side
    is_alternate = subject.each_side == "alternating" or goes_both_ways
    sides = [first, opposite(first)] if is_alternate and exercise.sides != "both" else [first]
    if isinstance(exercise, Definition):
        try:
            plans = [
                make_plan(exercise, side=side, target=subject.target, precautions=limits)
                for side in sides
            ]
        except InputError:
            return []
        return [turn_of(plan) for plan in plans]
    sizes = [size_within(exercise, side, limits) for side in sides]
    turns = [
        Turn(exercise, s, size) for s, size in zip(sides, sizes, strict=True) if size is not None
    ]
    return turns if len(turns) == len(sides) else []


def turn_of(plan: Plan) -> Turn:
    return Turn(plan.definition, plan.side or "right", plan.size, _goal_of(plan))


def _goal_of(plan: Plan) -> Vector | None:
    """Where the first target is reached. A stretch is never urged further, so it has none."""
    definition, side = plan.definition, plan.side or "right"
    if not definition.urges:
        return None
    working = definition.working[0]
    size = min(plan.size, float(size_for(reach_by_size(definition), working.target[0])))
    joints = posed_at(definition, np.linspace(0, 1, 25), size, side).joints
    values = MEASURES[working.measure].compute(Body(joints, posture=definition.posture))[
        :, SIDES.index(side)
    ]
    name = definition.movement.reach_with
    joint = JOINT_INDEX[name if name in JOINT_INDEX else f"{side}_{name}"]
    offset = _STAR_OFFSETS.get(name, (0, 0, 0))
    if name == "spine_base" and definition.is_lying:
        offset = _STAR_OFFSETS["head"]
    return vector(joints[np.nanargmax(values), joint] + offset)
