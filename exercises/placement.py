"""Where the patient puts the phone for an exercise: in words, and as the choices of a diagram."""

from typing import Literal, NamedTuple

from django.utils.translation import gettext as _

from motion.definitions.schema import Side
from motion.engine.framing.needs import Needs
from motion.engine.plan import Plan

_LEGS = ("knee", "ankle", "heel", "foot")


class Placement(NamedTuple):
    """The diagram's person has their right side nearest or on top, unless `is_flipped`."""

    person: str
    surface: Literal["bed", "mat", "floor"]
    distance_m: int
    is_landscape: bool
    is_flipped: bool
    sentences: list[str]


def placement_of(plan: Plan, equipment: tuple[str, ...] = ()) -> Placement:
    """The distances suit a phone's front camera, which sees about 1.25 m of length per metre."""
    definition, needs = plan.definition, Needs.of(plan.definition, plan.side)
    posture, near = definition.posture, _nearest_side(plan)
    if definition.is_lying:
        is_on_mat = posture == "all-fours" or "mat" in equipment
        sentences = [_beside_the_bed(posture == "all-fours"), _on_its_side(), _lie(needs, near)]
        is_flipped = needs.lain_on == "right" if needs.lain_on else near == "left"
        return Placement(posture, "mat" if is_on_mat else "bed", 2, True, is_flipped, sentences)
    person: str = "seated" if posture in ("chair", "table") else posture
    if needs.has_face:
        person, distance_m = "face", 1
        where = _("Put the phone on a table, about 1 metre away, at the height of your face.")
    elif posture == "standing" and not needs.joints.isdisjoint(_LEGS):
        distance_m = 3
        where = _("Put the phone on a table, about 3 metres from where you will stand.")
    else:
        distance_m = 2
        where = _("Put the phone on a table or a chair, about 2 metres from where you will be.")
    upright = _("Lean it upright against some books, with the screen toward you.")
    surface: Literal["mat", "floor"] = "mat" if posture == "kneeling" else "floor"
    sentences = [where, upright, _turn(definition.view, near)]
    return Placement(
        f"{person}-{definition.view}", surface, distance_m, False, near == "left", sentences
    )


def _nearest_side(plan: Plan) -> Side | None:
    """As the coach will ask: the working side, or else the one with the tightest precaution."""
    limited = (one.side for one in sorted(plan.approached, key=lambda one: one.most) if one.side)
    return plan.side or next(limited, None)


def _beside_the_bed(is_on_the_floor: bool) -> str:
    if is_on_the_floor:
        return _("Put the phone about 2 metres from the side of your mat.")
    return _(
        "Put the phone about 2 metres from the side of your bed or mat, level with your hips, "
        "and a little higher than you will lie."
    )


def _on_its_side() -> str:
    return _("Lean it on its side against some books on a chair, with the screen toward you.")


def _lie(needs: Needs, near: Side | None) -> str:
    if needs.posture != "side-lying":
        # Whatever the plane of the movement, a phone cannot hang above the bed.
        return _turn("side", near)
    return {
        "left": _("You will lie on your left side, facing it."),
        "right": _("You will lie on your right side, facing it."),
        None: _("You will lie on your side, facing it."),
    }[needs.lain_on]


def _turn(view: str, near: Side | None) -> str:
    if view == "front":
        return _("You will face it.")
    return {
        "left": _("Your left side should be nearest to it."),
        "right": _("Your right side should be nearest to it."),
        None: _("It should see you from the side."),
    }[near]
