"""Corrects two pose-tracker errors: left-right swaps, and jumps to another person."""

import numpy as np
from numba import njit

from motion.arrays import Floats, Ints, Mask
from motion.kinematics.postures import HORIZONTAL, Posture
from motion.kinematics.skeleton import Skeleton
from motion.recording import JOINT_INDEX, JOINTS, SIDES

# A swap that lasts longer than this means that the earlier frames were the wrong ones.
LONGEST_SWAP_S = 1.0
LEAST_SWAP_M = 0.12
# Nobody's torso moves this far between frames; whoever is there now is somebody else.
JUMP_M, FASTEST_M_PER_S = 0.45, 1.5
LONGEST_INTRUSION_S = 10.0
# The webcam's tracker sees everybody, and changes to the patient on purpose if a carer came first.
# So whoever it keeps in one place for this long is believed. One who walks by is not.
SETTLED_S, SETTLED_WITHIN_M = 1.0, 0.25


def _part(joints: tuple[str, ...], axes: str = "xyz") -> tuple[Ints, Ints]:
    """Pairs of joints that change sides together, and the axes in which they do."""
    pairs = [[JOINT_INDEX[f"{side}_{joint}"] for side in SIDES] for joint in joints]
    return np.array(pairs), np.array(["xyz".index(axis) for axis in axes])


_ARMS, _LEG = _part(("shoulder", "elbow", "wrist", "hand")), ("knee", "ankle", "heel", "foot")
_UPRIGHT = (_ARMS, _part(("hip", *_LEG)))
# Lying legs change places in the picture, while their hips and their depths stay as they were.
_LYING = (_ARMS, _part(("hip",)), _part(_LEG, "xy"), _part(_LEG, "z"))


class Tracker:
    """Follows one person through consecutive batches."""

    def __init__(self, posture: Posture = "standing") -> None:
        self._parts = _LYING if posture in HORIZONTAL else _UPRIGHT
        self._previous = np.full((len(JOINTS), 3), np.nan)
        self._swap_clocks = np.full((len(self._parts), 1), -np.inf)
        self._patient = np.full(5, np.nan)
        self._newcomer = np.full(2, np.nan)

    def follow(self, skeleton: Skeleton) -> Mask:
        """Mend `skeleton` in place, and return the frames that showed somebody else."""
        t_s, positions = skeleton.t_s, skeleton.positions
        # One number of arrays means one compilation.
        spare = np.empty_like(positions)
        picture = spare if skeleton.picture is None else skeleton.picture
        joints = (positions, picture, *(skeleton.sighting or (spare, spare)))
        settled_s = np.inf if skeleton.picture is None else SETTLED_S
        intruder: Mask = _hide_intruder(
            t_s, joints, skeleton.location, self._patient, self._newcomer, settled_s
        )
        for (pairs, axes), clock in zip(self._parts, self._swap_clocks, strict=True):
            _undo_swaps(t_s, joints, pairs, axes, self._previous, clock)
        return intruder


@njit(cache=True)
def _hide_intruder(
    t_s: Floats,
    joints: tuple[Floats, ...],
    location: Floats,
    patient: Floats,
    newcomer: Floats,
    settled_s: float,
) -> Mask:
    """`patient` holds their last x, y, z, its time, and the time that anybody was last seen.

    `newcomer` holds the x at which somebody else has stayed, and since when.
    """
    intruder = np.zeros(len(t_s), np.bool_)
    for k in range(len(t_s)):
        if np.isnan(location[k, 0]):
            continue
        unseen_s = t_s[k] - patient[4]
        moved = np.hypot(location[k, 0] - patient[0], location[k, 2] - patient[2])
        jumped = moved > JUMP_M + FASTEST_M_PER_S * unseen_s
        if not abs(location[k, 0] - newcomer[0]) < SETTLED_WITHIN_M:
            newcomer[0], newcomer[1] = location[k, 0], t_s[k]
        is_believed = t_s[k] - newcomer[1] >= settled_s
        intruder[k] = jumped and not is_believed and t_s[k] - patient[3] < LONGEST_INTRUSION_S
        patient[4] = t_s[k]
        if intruder[k]:
            location[k] = np.nan
            for one in joints:
                one[k] = np.nan
        else:
            for axis in range(3):
                patient[axis] = location[k, axis]
            patient[3], newcomer[0] = t_s[k], np.nan
    return intruder


@njit(cache=True)
def _distance(a: Floats, b: Floats, axes: Ints) -> float:
    squared = 0.0
    for axis in axes:
        squared += (a[axis] - b[axis]) ** 2
    return float(np.sqrt(squared))


@njit(cache=True)
def _looks_swapped(now: Floats, before: Floats, pairs: Ints, axes: Ints) -> bool:
    kept = crossed = 0.0
    count = 0
    for left, right in pairs:
        a, b, was_a, was_b = now[left], now[right], before[left], before[right]
        same = _distance(a, was_a, axes) + _distance(b, was_b, axes)
        if not np.isnan(same):
            kept += same
            crossed += _distance(a, was_b, axes) + _distance(b, was_a, axes)
            count += 2
    return kept > LEAST_SWAP_M * count and crossed < 0.4 * kept


@njit(cache=True)
def _undo_swaps(
    t_s: Floats,
    joints: tuple[Floats, ...],
    pairs: Ints,
    axes: Ints,
    before: Floats,
    at: Floats,
) -> None:
    """`at` holds when these joints were last seen the right way round."""
    positions = joints[0]
    for k in range(len(t_s)):
        if _looks_swapped(positions[k], before, pairs, axes) and t_s[k] - at[0] <= LONGEST_SWAP_S:
            for left, right in pairs:
                for axis in axes:
                    for one in joints:
                        held = one[k, left, axis]
                        one[k, left, axis], one[k, right, axis] = one[k, right, axis], held
        else:
            at[0] = t_s[k]
        for left, right in pairs:
            for axis in axes:
                before[left, axis] = positions[k, left, axis]
                before[right, axis] = positions[k, right, axis]
