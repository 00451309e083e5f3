"""Furniture that is placed from the body: under it, behind it, or at its hands."""

from itertools import pairwise

import numpy as np

from motion.arrays import Floats
from motion.definitions.schema import Side
from motion.figure import furniture
from motion.figure.draft import AHEAD, GRIP, LEFT, PALM, UP, Draft, anchor, only, outward
from motion.figure.furniture import box, placed
from motion.figure.scene import Anchor, Cord, Solid, vector
from motion.figure.volumes import ARM, LEG, RADII, TRUNK, among, bounds_of, centres_of
from motion.recording import SIDES
from motion.simulator.segments import moved

LYING = ("supine", "prone", "side-lying")
ON_THE_KNEES = ("all-fours", "kneeling")
_SEAT_BELOW_HIPS_M = 0.095
_SOLE = (0.0, -0.08, 0.065)


def add_surface(draft: Draft) -> None:
    """Lays the figure on a bed or a mat, with a pillow if its head is left clear."""
    if draft.posture not in (*LYING, *ON_THE_KNEES):
        return
    head = (draft.path("head") - draft.path("pelvis"))[0]
    facing = 90 * round(np.degrees(np.arctan2(head[0], head[2])) / 90)
    facing = 0 if draft.posture == "kneeling" else facing
    # In the bed's own axes, where the head is toward +Z.
    c, s = np.cos(np.radians(facing)), np.sin(np.radians(facing))
    centres = centres_of(draft.posed) @ np.array([(c, 0, s), (0, 1, 0), (-s, 0, c)])
    low, high = centres.min(axis=(0, 1)), centres.max(axis=(0, 1))
    middle = float(centres[0, among("pelvis"), 0].mean())
    x = [min(low[0] - 0.1, middle - 0.42), max(high[0] + 0.1, middle + 0.42)]
    z = [low[2] - 0.14, high[2] + 0.2]
    if draft.posture in ON_THE_KNEES or "mat" in draft.setting.equipment:
        draft.raised_m = furniture.MAT_M
        draft.add("mat", placed(furniture.mat((x[0], x[1]), (z[0], z[1])), (0, 0, 0), facing))
    else:
        z[0] = min(z[0], z[1] - 1.95)
        _leave_room(centres, middle, x, z)
        draft.raised_m = max(furniture.BED_M, 0.16 - float(low[1]))
        bed = furniture.bed((x[0], x[1]), (z[0], z[1]), draft.raised_m)
        draft.add("bed", placed(bed, (0, 0, 0), facing))
    skull = np.flatnonzero(among("head"))[0]
    at = centres[centres[:, skull, 1].argmin(), skull]
    thick = at[1] - RADII[skull] + 0.012
    if draft.posture in ("supine", "side-lying") and 0.025 < thick < 0.21:
        heights = (draft.raised_m - 0.02, draft.raised_m + thick)
        pillow = box(
            (at[0] - 0.26, at[0] + 0.26),
            heights,
            (at[2] - 0.1, at[2] + 0.19),
            furniture.LINEN,
            0.04,
        )
        draft.add("pillow", placed([pillow], (0, 0, 0), facing))
    draft.posed = moved(draft.posed, draft.raised_m * UP)


def _leave_room(centres: Floats, middle: float, x: list[float], z: list[float]) -> None:
    """Moves the bed's edge in, where a limb hangs over it."""
    below = centres[..., 1] - RADII < -0.035
    if (arms := below & among(*ARM)).any():
        across = centres[arms][:, 0]
        if across.mean() > middle:
            x[1] = across.min() - 0.04
        else:
            x[0] = across.max() + 0.04
    if (below & among(*LEG)).any():
        knees = centres[0, among("thigh"), 2].min()
        z[0] = knees + 0.06


def chair(draft: Draft) -> None:
    """Under the hips where they are lowest, clear of the back and of the calves."""
    # Somebody who walks off from the chair and turns is fitted to it as they first sat.
    frames = slice(1 if draft.turns[0].exercise.movement.walks_off else None)
    pelvis = draft.path("pelvis")[frames]
    hips = pelvis[pelvis[:, 1].argmin()]
    height = hips[1] - _SEAT_BELOW_HIPS_M
    centres = centres_of(draft.posed)[frames]
    rear = centres[..., 2] - RADII
    back = float(rear[:, among(*TRUNK)].min())
    near_seat = among("shin") & (np.abs(centres[..., 1] - height + 0.02) < RADII + 0.02)
    front = min(back + furniture.SEAT_M, float(rear[near_seat].min(initial=np.inf)) - 0.005)
    # Somebody who sits with sloping thighs sits near the front.
    sunk = among("thigh") & (centres[..., 1] - RADII < height - 0.02)
    sunk &= (pelvis[:, 1] < hips[1] + 0.01)[:, None]
    front = min(front, float((centres[..., 2] - 0.4 * RADII)[sunk].min(initial=np.inf)))
    back = min(back, front - 0.36)
    draft.add("chair", placed(furniture.chair(height, front - back), (hips[0], 0, back)))


def chair_behind(draft: Draft) -> None:
    z = bounds_of(draft.posed)[0][2] - furniture.SEAT_M - 0.12
    draft.add("chair", placed(furniture.chair(), (draft.path("pelvis")[:, 0].mean(), 0, z)))


def chair_beside(draft: Draft) -> None:
    if draft.posture == "all-fours":
        # Its seat is toward the hands, to push up on. Any further back, it would hide the outline.
        low, high = bounds_of(only(draft.posed, 0))
        at = (-draft.out * (max(high[0], -low[0]) + 0.2 + furniture.SEAT_M), 0, high[2] + 0.1)
        draft.add("chair", placed(furniture.chair(), at, 90 * draft.out))
        return
    x = -draft.out * (np.abs(bounds_of(draft.posed)).max(axis=0)[0] + 0.3)
    z = bounds_of(draft.posed, *TRUNK)[0][2] + 0.05
    draft.add("chair", placed(furniture.chair(), (x, 0, z)))


def chairs_to_circle(draft: Draft) -> None:
    """One in each loop of a figure of eight."""
    path = draft.path("pelvis") * (1, 0, 1)
    along = np.linalg.svd(path - path.mean(axis=0))[2][0]
    reached = (path - path.mean(axis=0)) @ along
    for end in (reached.min(), reached.max()):
        at = path.mean(axis=0) + 0.6 * end * along - furniture.SEAT_M / 2 * AHEAD
        draft.add("chair", placed(furniture.chair(), at))


def line_ahead(draft: Draft) -> None:
    """Tape on the floor, where a Timed Up and Go turns."""
    draft.add("line", [box((-0.35, 0.65), (0, 0.002), (2.92, 2.98), furniture.SLATE, 0.001)])


def counter_behind(draft: Draft) -> None:
    centres = centres_of(draft.posed)
    z = (centres[..., 2] - RADII)[centres[..., 1] - RADII < 0.92].min() - 0.03
    draft.add("counter", placed(furniture.counter(0.9, 0.92, False), (0, 0, z)))


def table_top(draft: Draft) -> float:
    """Its height, once the table is there."""
    tops = [
        p.at[1] + p.size[1] / 2 for p in draft.pieces if isinstance(p, Solid) and p.prop == "table"
    ]
    return max(tops, default=0.72)


def table(draft: Draft) -> None:
    """Under the forearms. A hand that comes near it lies flat on it, unless it holds something."""
    wrists = [draft.path(f"{side}_hand")[0] for side in SIDES]
    thighs = bounds_of(draft.posed, "thigh")[1][1]
    height = float(np.clip(max(wrist[1] for wrist in wrists) - 0.04, thighs + 0.06, 0.8))
    centres = centres_of(draft.posed)
    level = among(*TRUNK) & (np.abs(centres[..., 1] - height) < RADII)
    edge = float((centres[..., 2] + RADII)[level].max(initial=wrists[0][2] - 0.2)) + 0.04
    x = draft.path("pelvis")[0, 0]
    draft.add("table", placed(furniture.table(0.95, height), (x, 0, edge), 180))
    holds = {"cup", "comb", "putty"} & set(draft.staging.props or ())
    named = ((draft.side, draft.staging.hand), (draft.other, draft.staging.other_hand))
    for side, place in named:
        is_busy = side == draft.side and (holds or "weight" in draft.setting.equipment)
        if draft.is_free(side) and not (is_busy or place or draft.staging.hands):
            _lay_flat(draft, side, height, edge)


def table_beside(draft: Draft) -> None:
    """Under the working forearm, with the hand past its edge."""
    wrist = draft.path("hand")[0]
    inner = max(draft.out * wrist[0] - 0.06, 0.2)
    height = bounds_of(only(draft.posed, 0), f"{draft.side}_forearm")[0][1]
    at = (draft.out * (inner + 0.2), 0, wrist[2] - 0.02)
    draft.add("table", placed(furniture.table(0.4, height, 0.5), at))


def _lay_flat(draft: Draft, side: Side, height: float, edge: float) -> None:
    palm = draft.path(f"{side}_hand", PALM)
    slides = np.ptp(palm[:, 1]) < 0.25
    share = np.ones(len(palm)) if slides else np.clip((height + 0.2 - palm[:, 1]) / 0.12, 0, 1)
    palm[:, 1], palm[:, 2] = height, np.maximum(palm[:, 2], edge + 0.1)
    fingers = (palm - draft.path(f"{side}_forearm")) * (1, 0, 1)
    # The hand goes no further than the straight arm lets it.
    shoulder = draft.path(f"{side}_upper_arm")
    flat = (palm - shoulder) * (1, 0, 1)
    most = np.sqrt(np.maximum(0.53**2 - (shoulder[:, 1] - height - 0.02) ** 2, 0)) + 0.055
    palm -= flat * np.maximum(1 - most / np.linalg.norm(flat, axis=1), 0)[:, None]
    elbow = np.array((0.4 * outward(side), -1, -0.5))
    draft.put(side, "table", palm, -UP, fingers, curl=0.05, elbow=elbow, share=share)


def steps(draft: Draft) -> None:
    """A step under each place where a foot rests above the floor: one, or a flight."""
    rise = draft.turns[0].exercise.movement.step_cm / 100
    soles = np.stack([draft.path(f"{side}_foot", _SOLE) for side in SIDES])
    speed = np.linalg.norm(np.gradient(soles, axis=1), axis=2) if draft.length > 1 else 0
    levels = np.round(soles[..., 1] / rise)
    rests = (np.abs(soles[..., 1] - levels * rise) < 0.012) & (speed < 0.012)
    trodden = sorted(set(levels[rests & (levels > 0)]))
    # A flight is wide enough for its rail to stand on, and ends in a landing.
    half, landing = (0.46, 0.2) if len(trodden) > 1 else (0.3, 0)
    for level in trodden:
        on, lower = soles[rests & (levels == level)], soles[rests & (levels < level)]
        is_down = len(lower) and lower[:, 2].mean() > on[:, 2].mean()
        z = (on[:, 2].min() - 0.14, on[:, 2].max() + 0.135)
        z = (z[0] - 0.08, z[1]) if is_down else (z[0], z[1] + 0.08 + landing)
        draft.add("step", furniture.step((-half, half), z, level * rise))


def step_under_toes(draft: Draft) -> None:
    """Stands the figure on its edge, with the heels free."""
    draft.raised_m = draft.turns[0].exercise.movement.step_cm / 100
    draft.posed = moved(draft.posed, draft.raised_m * UP)
    edge = draft.path("toes")[0, 2] - 0.07
    draft.add("step", furniture.step((-0.28, 0.28), (edge, edge + 0.35), draft.raised_m))


def bike(draft: Draft) -> None:
    """Built around the circle that the feet make."""
    pedals = [anchor(side, "foot", (0, -0.092, 0.1)) for side in SIDES]
    paths = np.concatenate([pedal.path(draft.posed) for pedal in pedals])
    crank, hips = (paths.min(axis=0) + paths.max(axis=0)) / 2, draft.path("pelvis")[0]
    shoulder = draft.path("upper_arm")[0]
    bar = np.array((hips[0], shoulder[1] - 0.3, shoulder[2] + 0.45))
    draft.add("bike", furniture.bike(hips - 0.09 * UP - 0.075 * AHEAD, crank, bar))
    for side, pedal in zip(SIDES, pedals, strict=True):
        axle = Anchor(vector(crank + 0.045 * outward(side) * LEFT))
        plate = Solid("box", (0.1, 0.022, 0.08), pedal.at, furniture.SLATE, 0.008, on=pedal.on)
        arm = Cord(axle, anchor(side, "foot", (-0.05, -0.092, 0.1)), 0.011, furniture.STEEL)
        draft.add("bike", [plate, arm])
        if draft.is_free(side):
            held = bar + 0.21 * outward(side) * LEFT
            draft.put(side, "bike", held, -UP, AHEAD, curl=0.7, grip=True)


def walking_aid(draft: Draft) -> None:
    """A stick in the hand away from the working side, for somebody who is on their feet."""
    if draft.posture != "standing":
        return
    for side in (draft.other, draft.side):
        if draft.is_free(side) and side not in draft.setting.spared:
            held = draft.path("pelvis") + np.array((0.27 * outward(side), 0, 0.13))
            held[:, 1] = draft.path(f"{side}_upper_arm")[:, 1].max() - 0.56
            if draft.put(side, "stick", held, -outward(side) * LEFT, -UP, curl=0.75, grip=True):
                ends = [(0, 0, -0.06), (0, 0, 0.06), (0, 0.014 - held[0, 1], 0.09)]
                grip = [anchor(side, "hand", vector(np.add(GRIP, end))) for end in ends]
                pairs = pairwise(grip)
                draft.add("walking-aid", [Cord(a, b, 0.013, furniture.WALNUT) for a, b in pairs])
                return
