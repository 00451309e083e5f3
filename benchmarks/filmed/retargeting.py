"""Poses the figure from a Kinect's recording of a real person.

The figure takes the limbs' directions, so the truth is the figure's skeleton, and the Kinect's
errors are only oddities of the movement.
"""

import csv
from pathlib import Path

import numpy as np
from scipy.ndimage import gaussian_filter1d, median_filter
from scipy.spatial.transform import Rotation

from benchmarks.filmed.acting import LEAD_S, Take, undressed
from benchmarks.filmed.sample import RATE_HZ, Recipe
from motion.arrays import Floats, across, angle_deg, cross, dot, length, ramp, unit
from motion.figure import room
from motion.formats import read_recording
from motion.kinematics.body import UP, Body
from motion.recording import BODY, JOINTS
from motion.simulator.figure import ARMS, CHEST, HEAD, LEGS, LUMBAR, NECK, PELVIS, Figure, Limb
from motion.simulator.rotations import X, applied, blended, turned
from motion.simulator.segments import NEUTRAL, SEGMENTS, Posed

_UNMARKED_S, _LONGEST_S, _AFTER_S = 10.0, 13.0, 1.0


def retargeted(recipe: Recipe, source: Path) -> Take:
    """Two repetitions from the middle of the recording, after a wait in their first pose."""
    stream = read_recording(source).streams[BODY]
    raw = np.array([[stream.column(f"{joint}.{axis}") for axis in "xyz"] for joint in JOINTS])
    smooth = gaussian_filter1d(median_filter(raw, 7, axes=2), 2.5)
    spans = _marked(source)[2 : 2 + recipe.repetitions]
    spans = spans[:1] if spans and spans[-1][1] - spans[0][0] > _LONGEST_S else spans
    middle = float(np.median(stream.t_s))
    first, last = (spans[0][0], spans[-1][1]) if spans else (middle, middle + _UNMARKED_S)
    t_s = np.arange(first - LEAD_S, last + _AFTER_S, 1 / RATE_HZ).clip(first, last)
    joints = np.apply_along_axis(lambda one: np.interp(t_s, stream.t_s, one), 2, smooth)
    posed = posed_like(_levelled(joints.transpose(2, 0, 1)))
    draft, thighs = undressed(recipe, posed), posed.rotations[:, LEGS[0].upper, 1, 1]
    if draft.posture == "chair" or np.percentile(thighs, 90) < 0.6:
        room.chair(draft)
    made = [(round(a - first + LEAD_S, 2), round(b - first + LEAD_S, 2)) for a, b in spans]
    return Take(posed, draft.pieces, made or None)


def posed_like(joints: Floats) -> Posed:
    """`joints` are level, and face +Z. Feet that hardly move are planted."""
    body, count = Body(joints), len(joints)
    figure = Figure(
        np.zeros((count, len(SEGMENTS), 3)),
        np.empty((count, len(SEGMENTS), 3, 3)),
        np.full((count, 2), 0.25),
    )
    pelvis, chest = (_frame(-body.line(j)[:, 0], body.trunk[:, 0]) for j in ("hip", "shoulder"))
    head = blended(chest, _frame(chest[..., 0], np.tile(UP, (count, 1))), np.full(count, 0.4))
    figure.rotations[:, PELVIS] = pelvis
    waist = blended(pelvis, chest, np.full(count, 0.5))
    for segment, rotation in ((LUMBAR, waist), (CHEST, chest), (NECK, chest), (HEAD, head)):
        figure.hang(segment, segment - 1, rotation)
    for k, (leg, arm) in enumerate(zip(LEGS, ARMS, strict=True)):
        _hang(figure, leg, PELVIS, body.thigh[:, k], body.shin[:, k])
        shrug = 12 * ramp(angle_deg(body.upper_arm[:, k], -chest[..., 1]), 70, 170)
        figure.hang(arm.upper - 1, CHEST, chest @ turned(np.array((0, 0, arm.out)), shrug))
        _hang(figure, arm, arm.upper - 1, body.upper_arm[:, k], body.forearm[:, k])
    _stand(figure, body.joint("ankle"))
    return figure.posed()


def _marked(source: Path) -> list[tuple[float, float]]:
    with source.with_name("spans.csv").open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["file"] == source.name]
    return [(float(row["start_s"]), float(row["end_s"])) for row in rows]


def _levelled(joints: Floats) -> Floats:
    """Takes the body to be upright where it is tallest."""
    body = Body(joints)
    whole = (body.chest - body.middle("ankle"))[:, 0]
    tallest = length(whole) >= np.percentile(length(whole), 80)
    stands = angle_deg(body.thigh, -body.trunk)[tallest].mean() < 40
    up = unit((whole if stands else body.trunk[:, 0])[tallest].mean(axis=0))
    left = -(body.line("hip") + body.line("shoulder"))[:, 0].mean(axis=0)
    return np.asarray(joints @ _frame(left, up))


def _frame(left: Floats, up: Floats) -> Floats:
    left = across(left, up)
    return np.stack([left, up, cross(left, up)], axis=-1)


def _swing(start: Floats, end: Floats) -> Floats:
    """The shortest turn from one unit vector to another."""
    axis = np.nan_to_num(unit(cross(start, end)))
    return np.asarray(
        Rotation.from_rotvec(axis * angle_deg(start, end)[:, None], degrees=True).as_matrix()
    )


def _hang(figure: Figure, limb: Limb, parent: int, upper: Floats, lower: Floats) -> None:
    """The hinge lies across the bend. While the limb is straight, it is untwisted."""
    above, way = figure.rotations[:, PELVIS if limb.is_leg else CHEST], 1 if limb.is_leg else -1
    untwisted = applied(_swing(-above[..., 1], upper), above[..., 0])
    bent = np.nan_to_num(unit(way * cross(upper, lower)))
    trust = ramp(angle_deg(upper, lower), 12, 40)
    # No knee bends backward, whatever a Kinect says.
    trust *= ramp(dot(bent, untwisted), 0, 0.5) if limb.is_leg else 1
    hinge = gaussian_filter1d(untwisted + trust[:, None] * (bent - untwisted), 0.7, axis=0)
    first = _frame(hinge, -upper)
    bend = np.degrees(np.arctan2(-way * dot(lower, first[..., 2]), dot(lower, upper)))
    second = first @ turned(X, way * bend.clip(0, 145))
    figure.hang(limb.upper, parent, first)
    for segment in range(limb.lower, limb.end + 1 + limb.is_leg):
        figure.hang(segment, segment - 1, second)


def _stand(figure: Figure, real_ankles: Floats) -> None:
    """A leg is swung to its foot's place and never bent to it, so the knees stay as recorded."""
    down = ramp(length(real_ankles - real_ankles[0]), 0.2, 0.1)
    ankles = figure.origins[:, [leg.end for leg in LEGS]]
    places = ankles[0] * (1, 0, 1) + NEUTRAL[LEGS[0].end] * UP
    weights = down + 1e-3
    shift = ((places - ankles) * weights[..., None]).sum(axis=1) / weights.sum(axis=1)[:, None]
    figure.shift(shift)
    for k, leg in enumerate(LEGS):
        hip, ankle = figure.at(leg.upper), figure.at(leg.end)
        aim = ankle + down[:, k, None] * (places[k] - ankle)
        figure.turn(leg.beyond(leg.upper), _swing(unit(ankle - hip), unit(aim - hip)), hip)
    heights = figure.origins[:, [leg.end for leg in LEGS], 1]
    figure.shift(np.outer(places[0, 1] - heights.min(axis=1), UP))
    for leg in LEGS:
        flat = turned(UP, np.full(len(figure), 8.0 * leg.out))
        is_flat = ramp(figure.at(leg.end)[:, 1], 0.25, 0.12)
        figure.orient(leg.beyond(leg.end), blended(figure.rotations[:, leg.end], flat, is_flat))
