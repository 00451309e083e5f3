"""What the exercise's page needs to lead it by ear: its posture and form, steps and sides."""

from django.urls import reverse
from django.utils.translation import gettext as _

from assessment.spoken_steps import support_text, told
from exercises.models import Prescription
from exercises.placement import Placement
from exercises.session_kind import Context
from motion.definitions.schema import Definition, Side
from motion.engine.framing.needs import Needs
from motion.engine.plan import Plan
from motion.kinematics.measures import MEASURES

_LIMBS = dict.fromkeys(("hip", "leg", "knee", "ankle"), "leg")
_LIMBS |= dict.fromkeys(("shoulder", "arm", "elbow", "hand"), "arm")


def outline_of(prescription: Prescription, plan: Plan, placement: Placement) -> Context:
    definition = plan.definition
    support = [support_text()] if prescription.info.area == "balance" else []
    guide_url = reverse("exercise-without-camera", args=[prescription.pk])
    return {
        "posture": definition.posture,
        "form": definition.form,
        "sets": plan.sets,
        "returns_slowly": bool(plan.lower_s),
        "placement": [*placement.sentences, *support],
        "opening": _opening(plan),
        "steps": [] if definition.timing else told(prescription),
        "sides": {side: _side_words(definition, side) for side in plan.sides},
        "guide_url": guide_url if prescription.can_be_reported else None,
    }


def _opening(plan: Plan) -> str:
    definition = plan.definition
    if not definition.is_lying:
        return _("Get into position. I will tell you when I can see you.")
    on_a_side = {
        "left": _("Then lie on your left side."),
        "right": _("Then lie on your right side."),
        None: _("Then lie on your side."),
    }
    then = {
        "supine": _("Then lie on your back."),
        "prone": _("Then lie on your front."),
        "all-fours": _("Then get onto your hands and knees."),
    }.get(definition.posture, on_a_side[Needs.of(definition, plan.side).lain_on])
    return f"{_('Aim the phone at the whole bed or mat.')} {then} {_('I will wait for you.')}"


def _side_words(definition: Definition, side: Side) -> dict[str, str]:
    lain_on = Needs.of(definition, side).lain_on
    limb = _LIMBS.get(MEASURES[definition.working[0].measure].part, "side")
    if definition.form == "balance":
        is_tandem = any(one.measure == "stance_length" for one in definition.position)
        limb = "front foot" if is_tandem else "standing leg"
    elif lain_on == side:
        limb = "side"
    label, work = {
        ("left", "leg"): (_("Left leg"), _("Work your left leg.")),
        ("right", "leg"): (_("Right leg"), _("Work your right leg.")),
        ("left", "arm"): (_("Left arm"), _("Work your left arm.")),
        ("right", "arm"): (_("Right arm"), _("Work your right arm.")),
        ("left", "side"): (_("Left side"), _("Work your left side.")),
        ("right", "side"): (_("Right side"), _("Work your right side.")),
        ("left", "standing leg"): (_("Left leg"), _("You will stand on your left leg.")),
        ("right", "standing leg"): (_("Right leg"), _("You will stand on your right leg.")),
        ("left", "front foot"): (_("Left in front"), _("Your left foot goes in front.")),
        ("right", "front foot"): (_("Right in front"), _("Your right foot goes in front.")),
    }[side, limb]
    return {"label": label, "work": work, "turn": _turn(definition, side, lain_on)}


def _turn(definition: Definition, side: Side, lain_on: Side | None) -> str:
    if lain_on == "left":
        return _("Take your time. Roll onto your back, and then onto your left side.")
    if lain_on == "right":
        return _("Take your time. Roll onto your back, and then onto your right side.")
    if definition.is_lying or definition.view == "front":
        return _("Stay where you are.")
    if definition.posture in ("chair", "table"):
        return _("Turn your chair around, so that the side you exercise is nearest the camera.")
    if side == "left":
        return _("Turn around, so that your left side is nearest the camera.")
    return _("Turn around, so that your right side is nearest the camera.")
