"""Fits a MakeHuman body to the one skeleton, in a bind pose with the limbs held clear."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.spatial.transform import Rotation

from motion.arrays import Floats, across, angle_deg, cross, length, unit
from motion.figure.modelling.makehuman import MakeHuman
from motion.figure.modelling.people import Person
from motion.figure.modelling.surface import eased, mixed
from motion.simulator.segments import NEUTRAL, SEGMENT_INDEX, SEGMENTS

SIDES = {"left": 1, "right": -1}
FINGERS = ("thumb", "index", "middle", "ring", "pinky")
# The bones that are weighted while a body is made. Helper bones take their shares at the end.
BONES = (*SEGMENTS, *(f"{s}_{f}_{k}" for s in SIDES for f in FINGERS for k in (1, 2, 3)))

# Where the skin is in every body, so that all lie on the same bed and hold the same bar.
SEAT_Z, BACK_Z, FRONT_Z = -0.108, -0.102, 0.138
HIP_HALF_WIDTH_M = 0.19
EYES = np.array((0, 1.618, 0.084))
KNUCKLE_M = 0.095

_FORWARD = np.array((0.0, 0, 1))
_LIMBS = {
    "clavicle": "clavicle",
    "upper_arm": "upperarm",
    "forearm": "lowerarm",
    "hand": "hand",
    "thigh": "thigh",
    "shin": "calf",
    "foot": "foot",
    "toes": "ball",
} | {f"{finger}_{k}": f"{finger}_0{k}" for finger in FINGERS for k in (1, 2, 3)}


@dataclass(frozen=True)
class Fitted:
    """All of MakeHuman's vertices, their weights on `BONES`, and the segments' bind pose."""

    source: MakeHuman
    points: Floats
    weights: Floats
    origins: Floats
    rotations: Floats

    def group(self, name: str) -> Floats:
        return self.points[self.source.vertices(name)]

    def joint(self, name: str) -> Floats:
        return np.asarray(self.group(f"joint-{name}").mean(axis=0))

    def to_neutral(self, segment: str, points: Floats) -> Floats:
        k = SEGMENT_INDEX[segment]
        return np.asarray((points - self.origins[k]) @ self.rotations[k] + NEUTRAL[k])

    def to_bind(self, segment: str, points: Floats) -> Floats:
        k = SEGMENT_INDEX[segment]
        return np.asarray((points - NEUTRAL[k]) @ self.rotations[k].T + self.origins[k])


def on(*bones: str) -> Floats:
    """A row of weights: 1 for these bones. A name with no side stands for both."""
    return np.array([float(b in bones or b.partition("_")[2] in bones) for b in BONES])


def fitted(source: MakeHuman, person: Person) -> Fitted:
    weights = _weights(source)
    origins, rotations = NEUTRAL.copy(), np.tile(np.eye(3), (len(SEGMENTS), 1, 1))
    raw = Fitted(source, source.shaped(person.targets()), weights, origins, rotations)
    scale = 1.41 / (raw.joint("l-shoulder")[1] - raw.group("body")[:, 1].min())
    trunk = Fitted(source, _trunk(raw, scale, person), weights, origins, rotations)
    points = trunk.points.copy()
    for side in SIDES:
        for bones, placed in (*_arm(raw, trunk, side, scale), *_leg(raw, trunk, side, scale)):
            points += (weights @ on(*bones))[:, None] * (placed - trunk.points)
    return Fitted(source, points, weights, origins, rotations)


def _weights(source: MakeHuman) -> Floats:
    stored = source.weights()
    named = {
        "pelvis": stored["pelvis"] + stored["spine_01"] / 2,
        "lumbar": stored["spine_01"] / 2 + stored["spine_02"],
        "chest": stored["spine_03"],
        "neck": stored["neck_01"],
        "head": stored["head"],
    } | {
        f"{s}_{ours}": stored[f"{theirs}_{s[0]}"] for s in SIDES for ours, theirs in _LIMBS.items()
    }
    weights = np.stack([named[bone] for bone in BONES], axis=1)
    return np.asarray(weights / np.maximum(weights.sum(axis=1, keepdims=True), 1e-9))


def _trunk(raw: Fitted, scale: float, person: Person) -> Floats:
    female = person.sex == "female"
    hip, shoulder = raw.joint("l-upper-leg"), raw.joint("l-shoulder")
    x, y, z = raw.points.T
    # MakeHuman holds the arms out, which lifts the shoulders. They are let down to relax them.
    y = 0.91 + (y - hip[1]) * 0.486 / (shoulder[1] - hip[1])
    y -= 0.009 * eased(np.abs(x), 0.05, 0.17) * eased(y, 1.2, 1.38)
    body = np.zeros(len(y), bool)
    body[raw.source.vertices("body")] = True
    hips = body & (np.abs(y - 0.89) < 0.08) & (raw.weights @ on("pelvis", "thigh") > 0.5)
    ribs = body & (np.abs(y - 1.32) < 0.1) & (raw.weights @ on("chest", "clavicle") > 0.5)
    rise = eased(y, 0.98, 1.32)
    low = min(scale, HIP_HALF_WIDTH_M / x[hips].max())
    high = (0.166 if female else 0.172) / shoulder[0]
    seat, back = SEAT_Z - z[hips].min() * scale, BACK_Z - z[ribs].min() * scale
    z = z * scale + seat + rise * (back - seat)
    # Past this depth the front yields, as it does when lying on it.
    soft = FRONT_Z - 0.05 + 0.03 * person.weight**2 * eased(y, 1.25, 1.1)
    z = np.where(z > soft, soft + 0.05 * np.tanh((z - soft) / 0.05), z)
    trunk = np.stack((x * (low + rise * (high - low)), y, z), axis=1)

    eyes = raw.joint("l-eye") * (0, 1, 1)
    skull = raw.points[body & (raw.points[:, 1] > eyes[1])]
    size = (0.163 if female else 0.171) / (eyes[2] - skull[:, 2].min())
    share = raw.weights @ on("head") + raw.weights @ on("neck") * eased(y, 1.4, 1.58)
    return mixed(trunk, EYES + (raw.points - eyes) * size, share)


def _frame(down: Floats, forward: Floats) -> Floats:
    """The rotation of a limb that hangs along `down`."""
    y = -unit(down)
    z = across(forward, y)
    return np.stack((cross(y, z), y, z), axis=1)


def _carried(
    points: Floats, old: tuple[Floats, Floats], new: tuple[Floats, Floats], ahead: Floats, by: float
) -> Floats:
    """Moves points with a bone from its old ends to its new ones, scaling its girth `by`."""
    before, after = old[1] - old[0], new[1] - new[0]
    stretch = np.array((by, length(after) / length(before), by))
    local = (points - old[0]) @ _frame(before, ahead) * stretch
    return np.asarray(new[0] + local @ _frame(after, ahead).T)


def _hang(body: Fitted, side: str, turns: dict[str, Floats]) -> list[Floats]:
    """Sets the bind pose of a chain of segments, and returns their origins."""
    chain = [SEGMENT_INDEX[f"{side}_{name}"] for name in turns]
    body.rotations[chain] = list(turns.values())
    for a, b in pairwise(chain):
        body.origins[b] = body.origins[a] + body.rotations[a] @ (NEUTRAL[b] - NEUTRAL[a])
    return list(body.origins[chain])


def _arm(raw: Fitted, trunk: Fitted, side: str, scale: float) -> list[tuple[list[str], Floats]]:
    shoulder, elbow, wrist, index, middle, pinky = (
        raw.joint(f"{side[0]}-{name}")
        for name in ("shoulder", "elbow", "hand", "finger-2-1", "finger-3-1", "finger-5-1")
    )
    upper = _frame(elbow - shoulder, wrist - elbow)
    bend = angle_deg(unit(elbow - shoulder), unit(wrist - elbow))
    lower = upper @ Rotation.from_euler("x", -bend, degrees=True).as_matrix()
    _, new_elbow, new_wrist = _hang(
        trunk, side, {"upper_arm": upper, "forearm": lower, "hand": lower}
    )
    new_shoulder = trunk.joint(f"{side[0]}-shoulder")
    along = (index + middle + middle + pinky) / 4 - wrist
    hand = (raw.points - wrist) @ _frame(along, index - pinky) * KNUCKLE_M / length(middle - wrist)
    bones = [f"{side}_{name}" for name in _LIMBS if name == "hand" or name[-1].isdigit()]
    arm = _carried(raw.points, (shoulder, elbow), (new_shoulder, new_elbow), upper[:, 2], scale)
    forearm = _carried(raw.points, (elbow, wrist), (new_elbow, new_wrist), lower[:, 2], scale)
    return [
        ([f"{side}_upper_arm"], arm),
        ([f"{side}_forearm"], forearm),
        (bones, new_wrist + hand @ lower.T),
    ]


def _leg(raw: Fitted, trunk: Fitted, side: str, scale: float) -> list[tuple[list[str], Floats]]:
    hip, knee, ankle = (raw.joint(f"{side[0]}-{name}") for name in ("upper-leg", "knee", "ankle"))
    apart = Rotation.from_euler("z", 8 * SIDES[side], degrees=True).as_matrix()
    _, new_knee, new_ankle, _ = _hang(
        trunk, side, dict.fromkeys(("thigh", "shin", "foot", "toes"), apart)
    )
    new_hip = trunk.joint(f"{side[0]}-upper-leg")
    girth = min(scale, new_hip[0] / hip[0] + 0.03)
    thigh = _carried(raw.points, (hip, knee), (new_hip, new_knee), _FORWARD, girth)
    shin = _carried(raw.points, (knee, ankle), (new_knee, new_ankle), _FORWARD, girth)
    return [([f"{side}_thigh"], thigh), ([f"{side}_{n}" for n in ("shin", "foot", "toes")], shin)]
