"""What is held, worn or tucked under a limb."""

import numpy as np

from motion.arrays import Floats, length, unit
from motion.definitions.schema import Side
from motion.figure import furniture
from motion.figure.draft import AHEAD, GRIP, LEFT, PALM, UP, Draft, anchor, only, opposite, outward
from motion.figure.furniture import LINEN, OAK, SLATE, STEEL, box, placed, rod
from motion.figure.room import table_top
from motion.figure.scene import Anchor, Cord, Solid, Vector, vector
from motion.figure.volumes import LEG, RADII, TRUNK, among, bounds_of, centres_of
from motion.recording import SIDES
from motion.simulator.segments import SEGMENT_INDEX

TOWEL, PLUM, CHINA = "#e39aa0", "#7a4f86", "#5b8fb9"
# Turns a cylinder's axis from Y to Z, which is that of a bar in the fist.
_ALONG_GRIP = (0.7071, 0.0, 0.0, 0.7071)
_MOST_PUSHES = 20


def _in_fist(side: Side, size: Vector, colour: str, at: Vector = (0, 0, 0)) -> Solid:
    place = anchor(side, "hand", vector(np.add(GRIP, at)))
    return Solid("cylinder", size, place.at, colour, turn=_ALONG_GRIP, on=place.on)


def hand_weights(draft: Draft) -> None:
    is_for_arms = draft.setting.area in ("shoulder", "arm")
    busy = {contact.side for contact in draft.contacts}
    for side in draft.worked if is_for_arms else SIDES:
        if draft.is_free(side) and side not in busy:
            draft.close(side, 0.7)
            ends = [_in_fist(side, (0.07, 0.045, 0.07), PLUM, (0, 0, z)) for z in (-0.08, 0.08)]
            draft.add("weight", [_in_fist(side, (0.028, 0.12, 0.028), PLUM), *ends])


def ankle_weights(draft: Draft) -> None:
    for side in draft.worked:
        cuff = Solid("box", (0.115, 0.085, 0.12), (0, -0.335, 0), PLUM, 0.04, on=f"{side}_shin")
        draft.add("cuff-weight", [cuff])


def stick(draft: Draft) -> None:
    """Both hands close round it, knuckles up, and keep their distance along it."""
    ends = {side: draft.path(f"{side}_hand", (0, -0.09, 0)) for side in SIDES}
    ends = _clear_of_body(draft, ends)
    along = ends[draft.other] - ends[draft.side]
    lengths = np.linalg.norm(along, axis=1, keepdims=True)
    along /= lengths
    if draft.turns[0].exercise.sides != "both":
        ends[draft.other] = ends[draft.side] + lengths[0] * along
    for side, thumb in ((draft.side, along), (draft.other, -along)):
        fingers = ends[side] - draft.path(f"{side}_forearm")
        fingers -= thumb * (fingers * thumb).sum(axis=1, keepdims=True)
        facing = outward(side) * np.cross(fingers, thumb)
        # The grip lies in front of the palm, so the wrist stays where the movement has it.
        held = ends[side] - GRIP[0] * facing / np.linalg.norm(facing, axis=1, keepdims=True)
        # The elbow stays where the movement has it, which may be against the ribs.
        elbow = draft.path(f"{side}_upper_arm", (0, 0, -1)) - draft.path(f"{side}_upper_arm")
        if not draft.put(side, "stick", held, facing, fingers, curl=0.72, elbow=elbow, grip=True):
            draft.close(side, 0.72)
    grips = [anchor(side, "hand", GRIP) for side in SIDES]
    draft.add("stick", [Cord(grips[0], grips[1], 0.014, OAK, 0.2)])


def _clear_of_body(draft: Draft, ends: dict[Side, Floats]) -> dict[Side, Floats]:
    """Swings both arms forward, where a stick between hanging hands would cross the thighs."""
    solid = among(*TRUNK, "thigh")
    centres, radii = centres_of(draft.posed)[:, solid], RADII[solid] + 0.03
    ahead = draft.posed.rotations[:, SEGMENT_INDEX["chest"]] @ AHEAD
    shoulders = {side: draft.path(f"{side}_upper_arm") for side in SIDES}
    for _ in range(_MOST_PUSHES):
        points = np.linspace(ends["left"], ends["right"], 9, axis=1)
        away = np.linalg.norm(points[:, :, None] - centres[:, None], axis=-1)
        push = 0.01 * (away < radii).any(axis=(1, 2))[:, None] * ahead
        if not push.any():
            break
        arms = {side: ends[side] - shoulders[side] for side in SIDES}
        ends = {s: shoulders[s] + unit(arms[s] + push) * length(arms[s])[:, None] for s in SIDES}
    return ends


def cup(draft: Draft) -> None:
    draft.close(draft.side, 0.45)
    mug = _in_fist(draft.side, (0.068, 0.095, 0.068), CHINA, (-0.022, 0, 0.012))
    inside = _in_fist(draft.side, (0.056, 0.002, 0.056), LINEN, (-0.022, 0, 0.06))
    draft.add("cup", [mug, inside])


def bowl(draft: Draft) -> None:
    """On the table, under the hand at its furthest."""
    x, _, z = draft.path("hand", (-0.08, -0.09, 0.03))[draft.top]
    y = table_top(draft)
    tiers = ((0.1, 0, 0.012, LINEN), (0.15, 0.012, 0.028, LINEN), (0.18, 0.028, 0.05, LINEN))
    rings = (*tiers, (0.155, 0.049, 0.051, furniture.SKY))
    draft.add("bowl", [rod((x, y + a, z), (x, y + b, z), d / 2, c) for d, a, b, c in rings])


def comb(draft: Draft) -> None:
    """It points along the hand, with its teeth the way that the palm faces."""
    draft.close(draft.side, 0.7)
    for size, at in (
        ((0.016, 0.2, 0.012), (-0.028, -0.15, 0.02)),
        ((0.035, 0.1, 0.007), (-0.042, -0.2, 0.02)),
    ):
        on = anchor(draft.side, "hand", at)
        draft.add("comb", [Solid("box", size, on.at, PLUM, 0.003, on=on.on)])


def putty(draft: Draft) -> None:
    on = anchor(draft.side, "hand", (-0.042, -0.08, 0))
    draft.add("putty", [Solid("sphere", (0.05, 0.055, 0.07), on.at, TOWEL, on=on.on)])


def small_objects(draft: Draft) -> None:
    x, _, z = draft.path("hand", PALM)[0]
    y, colours = table_top(draft), (PLUM, STEEL, CHINA, TOWEL, SLATE, STEEL)
    for k, colour in enumerate(colours):
        at = np.array((x - draft.out * (0.08 + 0.035 * k), y, z + 0.12 + 0.04 * (k % 3)))
        draft.add("small-objects", [rod(at, at + 0.006 * UP, 0.014, colour)])
    draft.add(
        "small-objects", [box((x - 0.04, x + 0.03), (y, y + 0.012), (z + 0.2, z + 0.212), OAK)]
    )


def towel_under_hand(draft: Draft) -> None:
    on = anchor(draft.side, "hand", (-0.018, -0.1, 0))
    draft.add("towel", [Solid("box", (0.014, 0.24, 0.17), on.at, TOWEL, 0.006, on=on.on)])


def towel_under_foot(draft: Draft) -> None:
    x, _, z = draft.path("foot")[0]
    draft.add("towel", [box((x - 0.14, x + 0.14), (0, 0.008), (z - 0.08, z + 0.55), TOWEL, 0.004)])


def towel_at_elbow(draft: Draft) -> None:
    """It lies on the ribs, and the arm turns on it."""
    at = (0.168 * draft.out, 0, 0.03)
    draft.add("towel", [Solid("box", (0.05, 0.13, 0.19), at, TOWEL, 0.022, on="chest")])


def towel_in_hands(draft: Draft) -> None:
    """Its folds gather in each fist, and spread between them and in the end that hangs down."""
    for side in SIDES:
        draft.close(side, 0.75)
    grips = [anchor(side, "hand", GRIP) for side in SIDES]
    paths = np.array([grip.path(draft.posed) for grip in grips])
    lower = int(paths[:, 0, 1].argmin())
    for fold in np.linspace(-1, 1, 7):
        spread = _riding(draft, "chest", paths.mean(axis=0) + 0.055 * fold * LEFT)
        hem = _riding(draft, f"{SIDES[lower]}_hand", paths[lower] + 0.07 * fold * LEFT - 0.22 * UP)
        pairs = ((grips[0], spread), (grips[1], spread), (grips[lower], hem))
        draft.add("towel", [Cord(a, b, 0.013, TOWEL) for a, b in pairs])


def _riding(draft: Draft, segment: str, path: Floats) -> Anchor:
    """The point on a segment that keeps nearest to a path."""
    k = SEGMENT_INDEX[segment]
    local = np.einsum("fi,fij->fj", path - draft.posed.origins[:, k], draft.posed.rotations[:, k])
    return Anchor(vector(local.mean(axis=0)), segment)


def _roll_under(draft: Draft, centre: Floats, limb_radius: float) -> None:
    radius = max((centre[1] - limb_radius - draft.raised_m) / 2, 0.015) + 0.004
    at = np.array((centre[0], draft.raised_m + radius - 0.004, centre[2]))
    # It stops short of the other leg.
    inner, outer = at - 0.085 * draft.out * LEFT, at + 0.17 * draft.out * LEFT
    draft.add("roll", [rod(inner, outer, radius, TOWEL)])


def roll_under_knee(draft: Draft) -> None:
    knee = draft.path("shin")
    _roll_under(draft, knee[knee[:, 1].argmin()], 0.058)


def roll_under_heel(draft: Draft) -> None:
    _roll_under(draft, draft.path("foot", (0, 0.02, 0))[draft.top], 0.042)


def ball_between_knees(draft: Draft) -> None:
    left, right = (draft.path(f"{side}_thigh", (0, -0.37, 0))[0] for side in SIDES)
    wide = float(np.linalg.norm(left - right)) - 0.1
    size = vector((wide, max(wide, 0.15), max(wide, 0.15)))
    draft.add("ball", [Solid("sphere", size, vector((left + right) / 2), TOWEL)])


def pillow_between_knees(draft: Draft) -> None:
    """It lies on the lower leg, under the upper knee."""
    upper = max(SIDES, key=lambda side: draft.path(f"{side}_shin")[0, 1])
    (x, y, z), centres = draft.path(f"{upper}_shin")[0], centres_of(draft.posed)[0]
    lower = among(*(f"{opposite(upper)}_{name}" for name in LEG))
    under = lower & (np.abs(centres - (x, y, z))[:, ::2].max(axis=1) < 0.2)
    low = float((centres[:, 1] + RADII)[under].max(initial=draft.raised_m)) - 0.025
    heights = (low, max(y - 0.045, low + 0.03))
    draft.add("pillow", [box((x - 0.17, x + 0.17), heights, (z - 0.14, z + 0.14), LINEN, 0.04)])


def to_hands_from_foot(draft: Draft, prop: str, colour: str) -> None:
    """A strap or a band round the sole, with an end in each free hand."""
    sole = {
        s: anchor(draft.side, "foot", (0.052 * outward(s) * draft.out, -0.083, 0.09)) for s in SIDES
    }
    cords = [Cord(sole["left"], sole["right"], 0.008, colour)]
    foot = draft.path("foot", (0, -0.08, 0.09))
    holders = [side for side in SIDES if draft.is_free(side)]
    for side in holders:
        shoulder = draft.path(f"{side}_upper_arm")
        toward = foot - shoulder
        toward /= np.linalg.norm(toward, axis=1, keepdims=True)
        chest = draft.posed.rotations[:, SEGMENT_INDEX["chest"]]
        held = shoulder + 0.44 * toward + 0.13 * chest @ AHEAD
        inward, elbow = -outward(side) * LEFT, chest @ (0.5 * outward(side), -0.5, -1)
        if not draft.put(side, prop, held, inward, toward, curl=0.85, elbow=elbow, grip=True):
            draft.close(side, 0.85)
    for side in SIDES if holders else ():
        hand = anchor(side if side in holders else holders[0], "hand", GRIP)
        cords.append(Cord(sole[side], hand, 0.008, colour))
    draft.add(prop, cords)


def strap(draft: Draft) -> None:
    to_hands_from_foot(draft, "strap", TOWEL)


def pulley(draft: Draft) -> None:
    """Over a door behind the chair."""
    back = bounds_of(only(draft.posed, 0), *TRUNK)[0][2] - 0.07
    wheel = np.array((0, 1.9, back + 0.14))
    draft.add("door", placed(furniture.door(), back * AHEAD))
    hanger = rod((0, 2.02, back), wheel, 0.008, SLATE)
    draft.add("pulley", [hanger, rod(wheel - 0.012 * LEFT, wheel + 0.012 * LEFT, 0.04, SLATE)])
    for side in SIDES:
        draft.close(side, 0.72)
        rope = Cord(Anchor(vector(wheel)), anchor(side, "hand", (*GRIP[:2], 0.06)), 0.005, SLATE)
        draft.add("pulley", [rope, _in_fist(side, (0.026, 0.12, 0.026), OAK)])
