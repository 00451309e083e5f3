"""What the figure holds on to. It stands clear of the movement, where a hand can stay on it."""

from copy import copy

import numpy as np

from motion.arrays import Floats
from motion.definitions.schema import Side
from motion.figure import furniture
from motion.figure.draft import AHEAD, LEFT, UP, Draft, opposite, outward
from motion.figure.room import counter_behind
from motion.figure.volumes import ARM, RADII, among, centres_of

_CLEARANCE_M = 0.04
# How far the wrist may be from the shoulder, and how far past the wrist the palm lies.
_ARM_M, _PALM_M = 0.515, 0.06
_HEIGHTS_M = {"counter": (0.92, 1.08), "table": (0.74, 0.9), "chair": (0.9, 1.0)}
# If the body goes further than this, its hand slides along a rail, or along a counter.
_TRAVEL_M, _SLIDE_M = 0.35, 0.25

# Each piece of furniture: what it is, the side it stands on or None for in front, and its hands.
Layout = list[tuple[str, Side | None, tuple[Side, ...]]]


def add_support(draft: Draft) -> None:
    """Takes the first layout whose hands all get there, within their precautions."""
    if draft.staging.support == "none":
        return
    if draft.staging.support_at == "behind" and not hands_wanted(draft):
        counter_behind(draft)
        return
    for layout in _layouts(draft):
        tried = copy(draft)
        tried.pieces, tried.contacts = [], []
        if all(_add(tried, *one) for one in layout) and all(
            contact.gap_m(tried.posed) < 0.015 for contact in tried.contacts
        ):
            draft.posed = tried.posed
            draft.pieces += tried.pieces
            draft.contacts += tried.contacts
            return


def hands_wanted(draft: Draft) -> int:
    """How many should hold on: as the dose says, of those that are free to."""
    asked = ("none", "one_hand", "two_hands").index(draft.setting.support or draft.staging.holds)
    return 0 if draft.staging.support == "none" else min(asked, len(_usable(draft)))


def _usable(draft: Draft) -> list[Side]:
    staging, setting = draft.staging, draft.setting
    busy = {contact.side for contact in draft.contacts} | set(setting.spared)
    if setting.area in ("shoulder", "arm"):
        busy |= set(draft.worked)
    named = ((draft.other, staging.other_hand), (draft.side, staging.hand))
    return [
        s for s, place in named if draft.is_free(s) and not (s in busy or place or staging.hands)
    ]


def _layouts(draft: Draft) -> list[Layout]:
    what, usable, wanted = draft.staging.support, _usable(draft), hands_wanted(draft)
    at = draft.staging.support_at
    layouts: list[Layout] = []
    if wanted == 2:
        first, second = usable
        if what != "rail":
            layouts.append([(what, None, (first, second))])
        # A rail is slim enough to stand on the working side.
        layouts.append([(what, first, (first,)), ("rail", second, (second,))])
    for hand in usable if wanted else ():
        beside: Layout = [(what, hand, (hand,))]
        front: Layout = [(what, None, (hand,))]
        # On the working side, furniture would stand between the eye and the movement.
        is_front_first = at == "front" or hand == draft.side
        layouts += [beside] if what == "rail" else [front, beside][:: 1 if is_front_first else -1]
    is_front = at == "front" and what != "rail"
    return [*layouts, [(what, None if is_front else draft.other, ())]]


def _add(draft: Draft, what: str, side: Side | None, hands: tuple[Side, ...]) -> bool:
    toward = LEFT * outward(side) if side else AHEAD
    along = AHEAD if side else LEFT
    edge = _edge(draft, toward, hands)
    if what == "rail":
        return _add_rail(draft, side or draft.other, edge, hands)
    pelvis = draft.path("pelvis") @ along
    slides = what == "counter" and np.ptp(pelvis) > _SLIDE_M
    spots = {}
    for hand in hands:
        shoulder = draft.path(f"{hand}_upper_arm") @ along
        offset = 0.14 if side else 0.02 * outward(hand) * (-1 if what == "chair" else 1)
        place = shoulder if slides else np.full(draft.length, _middle(shoulder))
        inset = 0.015 if what == "chair" else 0.07
        spots[hand] = np.outer(place + offset, along) + (edge + inset) * toward
    least, most = _HEIGHTS_M[what]
    height = min(max([least, *(_height_for(draft, *one) for one in spots.items())]), most)
    spread = np.concatenate([pelvis, *(spot @ along for spot in spots.values())])
    facing = -90 * outward(side) if side else 180
    at = edge * toward + _middle(spread) * along
    width = float(np.ptp(spread)) + (0.7 if side else 0.45)
    if what == "chair":
        # Its back is nearest.
        middle = np.mean([spot[0] @ along for spot in spots.values()] or [_middle(pelvis)])
        solids = furniture.chair(height - furniture.CHAIR_BACK_M)
        at, facing = (edge + 0.03) * toward + middle * along, facing + 180
    elif what == "table":
        solids = furniture.table(width, height)
    else:
        is_open = side != draft.other and (bool(side) or draft.turns[0].exercise.view == "front")
        solids = furniture.counter(width, height, is_open)
    draft.add(what, furniture.placed(solids, at, facing))
    fingers = AHEAD + 0.5 * toward if side and what != "chair" else toward + 0.3 * AHEAD
    curl = 0.45 if what == "chair" else 0.05
    return all(
        draft.put(hand, what, spot + height * UP, -UP, fingers, curl=curl, elbow=_back(hand))
        for hand, spot in spots.items()
    )


def _back(hand: Side) -> Floats:
    return np.array((0.35 * outward(hand), -0.7, -1))


def _middle(values: Floats) -> float:
    return float(values.min() + values.max()) / 2


def _edge(draft: Draft, toward: Floats, hands: tuple[Side, ...]) -> float:
    """How near furniture can stand. Toes may go under it, and the head over it."""
    holding = among(*(f"{hand}_{name}" for hand in hands for name in ARM))
    centres = centres_of(draft.posed)
    out = centres @ toward + RADII - 0.06 * (centres[..., 1] < 0.07)
    counted = ~holding & (centres[..., 1] - RADII < 1.05)
    # A kneeling figure's hand is as high as its shoulder, and needs more room.
    nearest = float(draft.path("pelvis")[0] @ toward) + (
        0.5 if draft.posture == "kneeling" else 0.25
    )
    return max(float(out[counted].max()) + _CLEARANCE_M, nearest)


def _height_for(draft: Draft, hand: Side, spot: Floats) -> float:
    """The lowest surface on which that hand can stay."""
    shoulder = draft.path(f"{hand}_upper_arm")
    away = np.maximum(np.linalg.norm((spot - shoulder) * (1, 0, 1), axis=1) - 0.7 * _PALM_M, 0)
    return float((shoulder[:, 1] - np.sqrt(np.maximum(_ARM_M**2 - away**2, 0))).max()) - 0.02


def _add_rail(draft: Draft, side: Side, edge: float, hands: tuple[Side, ...]) -> bool:
    """It slopes as the shoulder rises, and the hand slides along it."""
    held = draft.path(f"{side}_upper_arm") + np.array((0, -0.42, 0.2))
    held[:, 0] = outward(side) * (edge + 0.06)
    z = held[:, 2]
    slope = np.polyfit(z, held[:, 1], 1)[0] if np.ptp(z) > 0.15 else 0.0
    slope = float(np.clip(slope, -0.7, 0.7))
    base = float((held[:, 1] - slope * z).max())
    is_flight = np.ptp(z) > _TRAVEL_M
    if not is_flight:
        held[:, 2] = _middle(z)
    held[:, 1] = base + slope * held[:, 2]
    behind, ahead, uprights = (0.12, 0.12, 5) if is_flight else (0.4, 0.3, 2)
    start, end = (
        np.array((held[0, 0], base + slope * at, at)) for at in (z.min() - behind, z.max() + ahead)
    )
    draft.add("rail", furniture.rail(start, end, uprights))
    across = LEFT * outward(opposite(side))
    fingers = 0.6 * AHEAD - across - 0.3 * UP
    return all(
        draft.put(hand, "rail", held, -UP, fingers, curl=0.7, elbow=_back(hand), grip=True)
        for hand in hands
    )
