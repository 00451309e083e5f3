"""Finds the joints that counting lacks, by trying its measures on a pose with only those given.

A measure names its limb's joints, but may also need others, such as both hips for a heading.
"""

from collections.abc import Sequence, Set

import numpy as np

from motion.definitions.schema import Definition, Procedure, Side
from motion.engine.plan import Plan
from motion.engine.position import Position
from motion.engine.signals import Signal, sides_of
from motion.kinematics.body import joint_on
from motion.kinematics.measures import MEASURES
from motion.kinematics.readings import CONTEXT, values_of
from motion.kinematics.skeleton import SkeletonReader
from motion.recording import JOINTS, SIDES

# The right half of somebody in whom every measure has a value: the elbows are bent.
_POSE = {
    **{"spine_base": (0, 0.9, 0), "spine_mid": (0, 1.1, 0), "spine_shoulder": (0, 1.4, 0)},
    **{"neck": (0, 1.5, 0), "head": (0, 1.6, 0), "nose": (0, 1.6, -0.1), "ear": (0.1, 1.6, 0)},
    **{"shoulder": (0.2, 1.4, 0), "elbow": (0.3, 1.1, 0), "wrist": (0.3, 1.1, -0.3)},
    **{"hand": (0.3, 1.1, -0.4), "hip": (0.1, 0.9, 0), "knee": (0.1, 0.5, -0.1)},
    **{"ankle": (0.1, 0.1, 0), "heel": (0.1, 0, 0.1), "foot": (0.1, 0, -0.2)},
}
_RIGHT = np.array([_POSE.get(joint) or _POSE[joint.partition("_")[2]] for joint in JOINTS], float)
_WHOLE = _RIGHT * [(-1 if joint.startswith("left") else 1, 1, 1) for joint in JOINTS]
_ELSEWHERE = np.array((1.0, 0.0, 2.0))
# A test on the feet also follows where these are in the room.
_UPRIGHT = ("shoulder", "hip", "ankle")
_PLACED: dict[Procedure, tuple[str, ...]] = {
    "up-and-go": _UPRIGHT,
    "four-stage": _UPRIGHT,
    "one-leg": _UPRIGHT,
    "step": (*_UPRIGHT, "left_knee", "right_knee"),
    "heel-raise": (*_UPRIGHT, "left_ankle", "right_ankle"),
}
# With one leg alone, a range check ends early, or takes the lifted foot for a fall.
_BOTH_LEGS = [f"{side}_{joint}" for side in SIDES for joint in ("hip", "knee", "ankle")]
# Of joints that would do as well, a hip or a shoulder is asked for: every tracker has those.
_SPARED_FIRST = sorted(JOINTS, key=lambda joint: (joint.endswith("hip"), joint.startswith(SIDES)))


def lacking_joints(
    plan: Plan, channels: Sequence[str], untracked: Set[str] = frozenset()
) -> list[str]:
    """Empty if a side that is judged has all that counting needs."""
    present = SkeletonReader(tuple(channels)).joints - untracked
    sideless = {joint for joint in present if f"{joint}.x" not in channels}
    sides = [plan.side] if plan.side else SIDES
    lacking = [_lacking(plan.definition, side, present, sideless) for side in sides]
    fewest = min(map(len, lacking))
    return list(dict.fromkeys(joint for own in lacking if len(own) == fewest for joint in own))


def _lacking(
    definition: Definition, side: Side, present: Set[str], sideless: Set[str]
) -> list[str]:
    counted = (definition.counting, *(definition.position if definition.is_held else ()))
    measures = [one.measure for one in counted]
    measures += [name for movement in definition.movements or () for name in movement.measures]
    named = [joint for name in measures for joint in MEASURES[name].joints]
    named += _PLACED.get(definition.timing.procedure, ()) if definition.timing else ()
    if definition.movements and MEASURES[measures[0]].part in ("hip", "knee"):
        named += _BOTH_LEGS
    lacking = [j for j in dict.fromkeys(joint_on(side, one) for one in named) if j not in present]
    given = {*present, *lacking}
    if _is_counted(definition, side, given, sideless):
        return lacking
    more = [joint for joint in _SPARED_FIRST if joint not in given or joint in sideless]
    for joint in more[:]:
        if _is_counted(definition, side, given | (rest := set(more) - {joint}), sideless - rest):
            more.remove(joint)
    return lacking + more


def _is_counted(definition: Definition, side: Side, joints: Set[str], sideless: Set[str]) -> bool:
    # A joint that names no side is read as both, in one place.
    pose = np.where([[joint in sideless] for joint in JOINTS], _RIGHT, _WHOLE)
    pose[[joint not in joints for joint in JOINTS]] = np.nan
    checked = [name for movement in definition.movements or () for name in movement.measures]
    measures = [*(one.measure for one in (definition.counting, *definition.position)), *checked]
    poses = np.stack([pose, pose + _ELSEWHERE, _WHOLE])
    [rows] = values_of(measures, poses, np.zeros((3, 3)), posture=definition.posture)
    names, own = (*measures, *CONTEXT), side if side in sides_of(definition) else None
    signals = [Signal(definition, name, names) for name in (measures[0], *checked)]
    counted = np.array([[signal(row, own) for signal in signals] for row in rows])
    placed = np.array([Position(definition, own, names).read(row) for row in rows])
    # A repetition counts unless it is seen to be out of position.
    if np.isnan(counted[0]).any() or (definition.is_held and np.isnan(placed[0]).any()):
        return False
    # With no pelvis, a hand is measured from the chest, which misses a position, or else from the
    # origin. Only a recording of one arm is centred on the trunk.
    errors = np.append(counted[1] - counted[0], placed[:2] - placed[2])
    return bool(sideless) or not (np.abs(errors) > 0.01).any()
