"""Brings each limb to its contact once the trunk is placed, and keeps a free one off the floor."""

from dataclasses import dataclass, field

import numpy as np

from motion.arrays import Floats, angle_deg, cross, length, ramp, unit
from motion.definitions.movement import Movement
from motion.simulator import surface
from motion.simulator.figure import ARMS, LEGS, Angles, Figure, Limb
from motion.simulator.reaching import bend_to, hand_rotation, own_pole, usual_elbow
from motion.simulator.rotations import X, Y, Z, applied, blended, in_turn, inverse, turned
from motion.simulator.segments import NEUTRAL

LYING = ("supine", "prone", "side-lying")
# A foot or hand this far off the floor no longer lies level.
CLEAR_M = 0.2
_BESIDE_THE_SHOULDER = np.array([0.13, 0, -0.02])
_LEVEL = np.array([1.0, 0, 1])


@dataclass(eq=False)
class Support:
    """What holds the figure up. `places` has the contacts that placing the trunk has settled."""

    posture: str
    planted: set[str]
    movement: Movement
    angles: dict[str, Floats]
    places: dict[Limb, Floats] = field(default_factory=dict)

    def with_planted(self, part: str) -> list[Limb]:
        pair = LEGS if part in ("foot", "knee") else ARMS
        return [limb for limb in pair if limb.prefix + part in self.planted]


def offset_m(angles: Angles, part: str, out: int = 1) -> Floats:
    """Of the body, a foot or a hand, on the room's axes."""
    x, y, z = (angles[f"{part}_{way}_cm"] for way in ("out", "up", "forward"))
    return np.column_stack([out * x, y, z]) / 100


def rest(figure: Figure, support: Support, limb: Limb) -> Floats:
    """Returns how far it is from its contact, or below the surface, in metres."""
    for part, plant in (("foot", _foot), ("knee", _knee), ("hand", _hand), ("elbow", _elbow)):
        if limb in support.with_planted(part):
            miss_m = plant(figure, support, limb)
            return np.maximum(miss_m, -surface.MIDDLE_PADS[limb].height(figure))
    if limb.prefix + ("leg" if limb.is_leg else "arm") in support.movement.over_edge:
        return np.zeros(len(figure))
    _keep_clear(figure, support, limb)
    if limb.is_leg and support.angles[limb.prefix + "knee_out"].any():
        swivel = _swivel(figure, support, limb, figure.at(limb.end))
        figure.turn(limb.beyond(limb.upper), swivel, figure.at(limb.upper))
        _keep_clear(figure, support, limb)
    return -surface.lowest(figure, surface.pads_of(limb))


def footing(support: Support, leg: Limb, place: Floats) -> tuple[Floats, Floats]:
    """A planted foot's ankle and rotation, if it is at `place` when flat and not moved."""

    def own(name: str) -> Floats:
        return support.angles[leg.prefix + name]

    ankle = place * _LEVEL + offset_m(support.angles, leg.prefix + "foot", leg.out)
    floor = own("step") * support.movement.step_cm / 100
    ankle[:, 1] = (ankle[:, 1] + floor).clip(min=0) + surface.ANKLE_HEIGHT_M
    flat = turned(Y, leg.out * own("foot_turn"))
    rocked_deg = own("heel_up").clip(0, 85) - own("forefoot_up").clip(0, 60)
    pivot = np.where(rocked_deg[:, None] > 0, NEUTRAL[leg.end + 1] - NEUTRAL[leg.end], surface.HEEL)
    rotation = in_turn(flat, (X, rocked_deg))
    return ankle + applied(flat - rotation, pivot), rotation


def level_near_the_floor(figure: Figure, support: Support, limb: Limb) -> None:
    """A free foot or hand lies flat on the floor, and follows its limb more as it leaves it."""
    own = figure.rotations[:, limb.end]
    flat, low_m = turned(Y, support.angles["turn"]), surface.ANKLE_HEIGHT_M
    if limb.is_leg:
        flat = flat @ inverse(figure.rotations[:, limb.lower]) @ own
    else:
        flat, low_m = flat @ hand_rotation(limb, -Y, Z), surface.WRIST_M
    share = ramp(figure.at(limb.end)[:, 1].round(6), low_m, low_m + CLEAR_M)
    figure.orient(limb.beyond(limb.end), blended(flat, own, share))


def _keep_clear(figure: Figure, support: Support, limb: Limb) -> None:
    if support.posture in LYING:
        # The whole limb swings up, so its own angle stays: bending a knee slides the heel.
        surface.swing_clear(figure, limb.beyond(limb.upper), surface.pads_of(limb))
    elif limb.is_leg and support.posture in ("all-fours", "kneeling"):
        surface.swing_clear(figure, limb.beyond(limb.lower), surface.END_PADS[limb])
    elif limb.is_leg or support.posture == "all-fours":
        level_near_the_floor(figure, support, limb)
        sunk_m = -surface.lowest(figure, surface.END_PADS[limb]).clip(max=0)
        if (sunk_m > 1e-4).any():
            target = figure.at(limb.end) + np.outer(sunk_m, Y)
            bend_to(figure, limb, target, own_pole(figure, limb, target))


def _swivel(figure: Figure, support: Support, leg: Limb, ankle: Floats) -> Floats:
    """Turns the knee outward about the line from the ankle to the hip."""
    axis = unit(figure.at(leg.upper) - ankle)
    return turned(axis, leg.out * support.angles[leg.prefix + "knee_out"])


def _foot(figure: Figure, support: Support, leg: Limb) -> Floats:
    hip, foot, whole = figure.at(leg.upper), leg.beyond(leg.end), leg.beyond(leg.upper)
    if support.posture == "side-lying":
        return _foot_on_its_side(figure, support, leg)
    if support.posture == "supine":
        figure.turn(
            whole, surface.raising(figure.at(leg.end), hip, surface.ANKLE_HEIGHT_M, True), hip
        )
    place = NEUTRAL[leg.end] if support.posture == "standing" else figure.at(leg.end)[0]
    if support.posture == "prone":
        # The body already pivots on these ankles, with the heels up.
        place = place - footing(support, leg, np.zeros(3))[0][0]
    ankle, rotation = footing(support, leg, place)
    pole = applied(_swivel(figure, support, leg, ankle), own_pole(figure, leg, ankle))
    miss_m = bend_to(figure, leg, ankle, pole)
    figure.orient(foot, rotation)
    bent_deg = (
        support.angles[leg.prefix + "heel_up"].clip(0, 85) + support.angles[leg.prefix + "toes"]
    )
    figure.rotations[:, leg.end + 1] = in_turn(rotation, (X, -bent_deg))
    return miss_m


def _foot_on_its_side(figure: Figure, support: Support, leg: Limb) -> Floats:
    surface.swing_clear(figure, leg.beyond(leg.upper), surface.pads_of(leg))
    ankle = figure.at(leg.end)[0] + offset_m(support.angles, leg.prefix + "foot", leg.out)
    swivel, start = _swivel(figure, support, leg, ankle), figure.rotations[:1, leg.end]
    rolled = blended(start.repeat(len(figure), 0), swivel @ start, np.full(len(figure), 0.5))
    miss_m = bend_to(figure, leg, ankle, applied(swivel, own_pole(figure, leg, ankle)))
    figure.orient(leg.beyond(leg.end), rolled)
    return miss_m


def _knee(figure: Figure, support: Support, leg: Limb) -> Floats:
    """The thigh points at the knee's place, and the shin lies as it does at the start."""
    hip, knee = figure.at(leg.upper), figure.at(leg.lower)
    height_m = surface.MIDDLE_PADS[leg].thickness(figure)[0]
    place = support.places.get(leg, knee[0] * _LEVEL + height_m * Y)
    shin = figure.rotations[:1, leg.lower].repeat(len(figure), 0)
    now, then = unit(knee - hip), unit(place - hip)
    aim = turned(np.nan_to_num(unit(cross(now, then))), angle_deg(now, then))
    figure.turn(leg.beyond(leg.upper), aim, hip)
    figure.orient(leg.beyond(leg.lower), shin)
    surface.swing_clear(figure, leg.beyond(leg.lower), surface.END_PADS[leg])
    return length(figure.at(leg.lower) - place)


def _hand(figure: Figure, support: Support, arm: Limb) -> Floats:
    """On a wall when standing, on a table when sitting, and else on the floor."""
    rotation = (
        hand_rotation(arm, Z, Y) if support.posture == "standing" else hand_rotation(arm, -Y, Z)
    )
    place, pole = figure.at(arm.end)[0], usual_elbow(figure, arm)
    if arm in support.places:
        place = support.places[arm]
    elif support.posture == "prone":
        beside = figure.at(arm.upper)[0] + _BESIDE_THE_SHOULDER * (arm.out, 1, 1)
        place, pole = beside * _LEVEL + surface.WRIST_M * Y, pole + Y / 2
    elif support.posture in LYING:
        surface.swing_clear(figure, arm.beyond(arm.upper), surface.pads_of(arm))
        place = figure.at(arm.end)[0] * _LEVEL + surface.WRIST_M * Y
        pole = own_pole(figure, arm, place) if support.posture == "side-lying" else pole
    wrist = place + offset_m(support.angles, arm.prefix + "hand", arm.out)
    return _lay_hand(figure, arm, wrist, pole, rotation)


def _elbow(figure: Figure, support: Support, arm: Limb) -> Floats:
    """Under the shoulder, with the forearm along the floor."""
    elbow = support.places.get(arm, figure.at(arm.lower)[0])
    wrist = elbow + arm.lengths[1] * Z + (surface.WRIST_M - surface.ELBOW_M) * Y
    _lay_hand(figure, arm, wrist, elbow - figure.at(arm.upper), hand_rotation(arm, -Y, Z))
    return length(figure.at(arm.lower) - elbow)


def _lay_hand(figure: Figure, arm: Limb, wrist: Floats, pole: Floats, rotation: Floats) -> Floats:
    figure.rotations[:, arm.end] = rotation
    figure.curl[:, ARMS.index(arm)] = 0
    return bend_to(figure, arm, wrist, pole)
