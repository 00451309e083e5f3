"""Hands that rest on the body or hold a part of it, and arms that a precaution keeps at rest."""

import numpy as np

from motion.arrays import Floats
from motion.definitions.schema import Side
from motion.engine.precautions import SIDES
from motion.errors import InputError
from motion.figure.draft import Draft, anchor, opposite, outward, segment_called
from motion.figure.scene import Anchor, Cord, Solid
from motion.figure.staging import Touch
from motion.simulator.segments import SEGMENT_INDEX

# fmt: off
PLACES = {
    "side": Touch(on="chest", at=(0.255, -0.34, 0.05), facing=(-1, 0, 0), fingers=(0.1, -1, 0.2), elbow=(0.1, 0, -1), curl=0.25),
    "lap": Touch(on="own_thigh", at=(0.015, -0.22, 0.08), facing=(0, -0.1, -1), fingers=(-0.15, -1, -0.1), curl=0.2),
    "seat": Touch(on="pelvis", at=(0.222, -0.075, 0.07), facing=(-1, 0, 0), fingers=(0, -1, 0.1), curl=0.3, fixed=True),
    "hip": Touch(on="pelvis", at=(0.168, 0.1, 0.02), facing=(-1, -0.2, -0.2), fingers=(-0.1, -0.6, 1), elbow=(1, 0, -0.5), curl=0.25),
    "back-of-hip": Touch(on="pelvis", at=(0.11, 0.08, -0.1), facing=(-0.4, 0, 1), fingers=(-0.4, -1, -0.2), elbow=(0.6, 0, -1)),
    "under-back": Touch(on="lumbar", at=(0.1, 0.03, -0.115), facing=(0, 0, -1), fingers=(-1, -0.4, 0), elbow=(1, 0, -0.1), curl=0),
    "stomach": Touch(on="lumbar", at=(0.09, 0.02, 0.125), facing=(-0.4, 0, -1), fingers=(-1, -0.4, 0.4), elbow=(1, 0, -0.4)),
    "opposite-shoulder": Touch(on="chest", at=(-0.11, 0.21, 0.1), facing=(0.3, -0.4, -1), fingers=(-0.8, 0.5, -0.5), elbow=(0.2, -1, 0.9)),
    "under-opposite-shoulder": Touch(on="chest", at=(-0.1, 0.12, 0.125), facing=(0.2, 0, -1), fingers=(-1, 0.4, -0.2), elbow=(0.5, -1, 0.2)),
    "behind-thigh": Touch(on="thigh", at=(0.066, -0.27, -0.03), facing=(-1, 0, 0.4), fingers=(-0.3, -0.4, -1), curl=0.35, joins=True),
    "behind-other-thigh": Touch(on="other_thigh", at=(0.072, -0.2, -0.03), facing=(-1, 0, 0.4), fingers=(-0.3, -0.4, -1), curl=0.35, joins=True),
    "ankle": Touch(on="shin", at=(0.042, -0.37, 0.01), facing=(-1, 0, 0), fingers=(0, 0.3, 1), curl=0.5, joins=True),
    "above-elbow": Touch(on="upper_arm", at=(-0.03, -0.24, -0.035), facing=(0.7, 0, 0.7), fingers=(-0.7, 0, 0.7), curl=0.4),
    "forearm": Touch(on="forearm", at=(-0.03, -0.2, 0), facing=(1, 0, 0), fingers=(0, 0, -1), curl=0.4),
}
_IN_A_SLING = Touch(on="chest", at=(-0.02, -0.04, 0.175), facing=(0, 0, -1), fingers=(-1, 0.1, 0.2), elbow=(0.5, -1, 0), curl=0.3)
# fmt: on
_SLING = "#33507a"
# From the shoulder to the palm, with the elbow nearly straight, and how far off a hand sets out.
_REACH_M, _APPROACH_M = 0.58, 0.14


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
    """A seated figure's hands lie in its lap, unless the movement or the staging uses them."""
    staging, busy = draft.staging, {contact.side for contact in draft.contacts}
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
            if _touch(draft, side, "sling", _IN_A_SLING, draft.side):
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
    if touch.joins:
        away = np.linalg.norm(target - draft.path(f"{side}_upper_arm"), axis=1)
        # It takes hold at the nearest point at least, so that a check can say how far off that is.
        within = max(_REACH_M, away[np.broadcast_to(share, len(away)) > 0].min())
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
    return [pouch, *(Cord(a, b, 0.012, _SLING) for a, b in zip(strap, strap[1:], strict=False))]
