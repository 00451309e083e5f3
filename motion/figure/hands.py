"""Hands that rest on the body or hold a part of it, and arms that a precaution keeps at rest."""

from itertools import pairwise
from pathlib import Path

import msgspec
import numpy as np

from motion.arrays import Floats, dot
from motion.definitions.schema import Side
from motion.errors import InputError
from motion.figure.draft import Draft, anchor, opposite, outward, segment_called
from motion.figure.scene import Anchor, Cord, Solid
from motion.figure.staging import Touch
from motion.recording import SIDES
from motion.simulator.segments import SEGMENT_INDEX

PLACES = msgspec.toml.decode(
    Path(__file__).with_name("hand_places.toml").read_bytes(), type=dict[str, Touch]
)
_SLING = "#33507a"
# From the shoulder to the palm, with the elbow nearly straight, and how far off a hand sets out.
_REACH_M, _APPROACH_M = 0.58, 0.14
_STRAIGHT_M = 0.59


def place_hands(draft: Draft) -> None:
    """Those that the staging names."""
    staging = draft.staging
    for k, turn in enumerate(draft.turns):
        during = (np.arange(draft.length) * len(draft.turns) // draft.length == k).astype(float)
        for side, place in ((turn.side, staging.hand), (opposite(turn.side), staging.other_hand)):
            place = place or staging.hands
            if place and place != "free" and draft.is_free(side):
                what = place if isinstance(place, str) else place.on
                _touch(draft, side, what, _touch_called(place), turn.side, during)


def rest_idle_hands(draft: Draft) -> None:
    """They go where the staging says, or into the lap, unless the movement uses them."""
    staging, busy = draft.staging, {contact.side for contact in draft.contacts}
    if staging.idle_hands:
        for side in SIDES if "weight" not in draft.setting.equipment else ():
            if draft.is_free(side) and side not in busy:
                _touch(draft, side, "rest", _touch_called(staging.idle_hands), draft.side)
        return
    if draft.posture != "chair" or np.ptp(draft.path("pelvis")[:, 1]) > 0.05:
        return
    is_for_arms = draft.setting.area in ("shoulder", "arm")
    for side, named in ((draft.side, staging.hand), (draft.other, staging.other_hand)):
        is_used = named or staging.hands or side in busy or (is_for_arms and side in draft.worked)
        moves = np.ptp(draft.path(f"{side}_hand"), axis=0).max() > 0.08
        if draft.is_free(side) and not (is_used or moves):
            _touch(draft, side, "lap", PLACES["lap"], draft.side)


def rest_restricted_arms(draft: Draft) -> None:
    for side in SIDES:
        if side in draft.setting.slung:
            if _touch(draft, side, "sling", PLACES["sling"], draft.side):
                draft.add("sling", _sling(side))
                continue
        elif side not in draft.setting.still:
            continue
        if draft.posture in ("standing", "chair", "table", "kneeling"):
            _touch(draft, side, "side", PLACES["side"], draft.side)


def _touch_called(place: str | Touch) -> Touch:
    if isinstance(place, Touch):
        return place
    if place not in PLACES:
        raise InputError(f"A hand has no place {place!r}. Choose from: free, {', '.join(PLACES)}.")
    return PLACES[place]


def _touch(
    draft: Draft, side: Side, what: str, touch: Touch, working: Side, share: Floats | float = 1
) -> bool:
    k = SEGMENT_INDEX[segment_called(touch.on, working, side)]
    frames = np.zeros(draft.length, int) if touch.fixed else slice(None)
    axes = draft.posed.rotations[frames, k] * (outward(side), 1, 1)
    target = draft.posed.origins[frames, k] + axes @ touch.at
    if touch.slides:
        up, to_shoulder = axes[..., 1], draft.path(f"{side}_upper_arm") - target
        along = dot(to_shoulder, up)
        spare = _STRAIGHT_M**2 - dot(to_shoulder, to_shoulder) + along**2
        target = target + up * (along - np.sqrt(spare.clip(min=0))).clip(min=0)[:, None]
    if touch.late:
        frames_a_turn = draft.length // len(draft.turns)
        when = (0, 0.7 * draft.top, 0.7 * draft.top + 0.3 * frames_a_turn, frames_a_turn - 1)
        share = share * np.interp(np.arange(draft.length) % frames_a_turn, when, (0, 1, 1, 0))
    if touch.joins:
        away = np.linalg.norm(target - draft.path(f"{side}_upper_arm"), axis=1)
        # It takes hold at the nearest point at least, so that a check can say how far off that is.
        within = max(
            _REACH_M + 0.03 * touch.grip, away[np.broadcast_to(share, len(away)) > 0].min()
        )
        share = share * np.clip(1 - (away - within) / _APPROACH_M, 0, 1)
    return draft.put(
        side,
        what,
        target,
        axes @ touch.facing,
        axes @ touch.fingers,
        curl=touch.curl,
        elbow=axes @ touch.elbow if touch.elbow else None,
        grip=touch.grip,
        share=share,
    )


def _sling(side: Side) -> list[Solid | Cord]:
    pouch = Solid("box", (0.095, 0.29, 0.11), (0, -0.095, 0), _SLING, 0.045, on=f"{side}_forearm")
    collar, nape = (Anchor((-outward(side) * 0.075, 0.285, z), "chest") for z in (0.05, -0.05))
    breast = Anchor((-outward(side) * 0.05, 0.14, 0.14), "chest")
    strap = [anchor(side, "forearm", (0, -0.22, 0.04)), breast, collar, nape]
    return [pouch, *(Cord(a, b, 0.012, _SLING) for a, b in pairwise(strap))]
