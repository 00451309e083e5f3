"""Fits the simulator's figure to a performance, since precautions are worked out on the figure.

The joints give a first guess at each pose. It is then adjusted until the figure's measures read
as the performer's did, on each way of resting that the posture has, and the closest is kept.
"""

from typing import Literal, NamedTuple

import numpy as np
from msgspec.structs import replace

from motion.arrays import Floats, either, median_of_known
from motion.authoring import poses
from motion.authoring.candidates import Candidate
from motion.authoring.catalogue import TRAITS, region_of
from motion.authoring.setup import Setup
from motion.authoring.structure import Structure
from motion.authoring.trimming import Take, wander_of
from motion.definitions import at_rest
from motion.definitions.exercise import Untracked
from motion.definitions.movement import ANGLES, LIMB_ANGLES, Movement, Planted
from motion.kinematics.body import Body
from motion.kinematics.measures import MEASURES
from motion.simulator.contacts import rested
from motion.simulator.poses import COLUMN, key_poses
from motion.simulator.segments import mirrored

# An angle that changes less than this, or than this share of the largest change, is noise. One
# that starts nearer than that to the posture's resting pose is the tracker's bias.
STILL_DEG, STILL_SHARE, RESTING_WITHIN_DEG = 12.0, 0.15, 20.0
# Gauss-Newton: its rounds, its finite difference, and the step that costs as much as one wander.
ROUNDS, NUDGE_DEG, DAMPING_DEG = 3, 1.0, 12.0
# A contact that is missed by this much costs as much as one wander.
MISS_M = 0.004
# More contacts must leave less than this share of the error.
WORTH_IT = 0.8
HOLD_SECONDS = 6
# The other foot is off the floor if it is this much higher, unless it is the back one of a lunge.
LIFTED_CM, LUNGE_CM = 8.0, 45.0

# What joints do not show well: a measure, the angle that it follows, and degrees per unit.
_READ_OFF = (
    ("neck_rotation", "neck_turn", 1.0),
    ("neck_side_bend", "neck_side", 1.0),
    ("neck_flexion", "neck_forward", 1.0),
    ("shoulder_rise", "shrug", 3.3),
    ("ankle_dorsiflexion", "ankle", 1.0),
    ("ankle_plantarflexion", "ankle", -1.0),
    ("heel_rise", "heel_up", 5.3),
)
_TURNS = ("trunk_rotation", "trunk_twist")
_MATCHED = (
    *("knee_flexion", "hip_flexion", "hip_abduction", "elbow_flexion"),
    *("shoulder_flexion", "shoulder_abduction", "shoulder_elevation", "hip_rise"),
    *("trunk_forward", "trunk_sideways", "pelvis_lift", "trunk_lift"),
)
_SUPPORTS: dict[str, list[list[Planted] | None]] = {
    "chair": [[], None],
    "table": [[]],
    "prone": [[], ["hands"], ["elbows"]],
    "all-fours": [
        ["knees", "hands"],
        ["other_knee", "hands"],
        ["knees", "other_hand"],
        ["other_knee", "hand"],
        ["knee", "other_hand"],
        ["knees"],
    ],
    "kneeling": [["knee", "other_foot"], ["other_knee", "foot"], ["knees"]],
}
_Limb = Literal["arm", "other_arm", "leg", "other_leg"]
_HANGING: dict[str, list[tuple[_Limb, str, float, float]]] = {
    "prone": [("arm", "arm_forward", 50, 130), ("other_arm", "other_arm_forward", 50, 130)],
    "supine": [("leg", "thigh_forward", -90, -20), ("other_leg", "other_thigh_forward", -90, -20)],
}
_PAIRED = {"feet", "knees", "hands", "elbows", "shoulders"}
_LIFTING: dict[str, list[list[Planted] | None]] = {
    "supine": [["feet", "shoulders"], ["foot", "shoulders"], ["other_foot", "shoulders"]],
    "prone": [["knees", "elbows"], ["feet", "elbows"], ["knees", "hands"], ["feet", "hands"]],
}


class _Fit(NamedTuple):
    error: float
    movement: Movement


def figure_of(take: Take, setup: Setup, structure: Structure, found: list[Candidate]) -> Untracked:
    fitter = _Fitter(take, setup, structure, found)
    best, *others = (fitter.fit(planted) for planted in fitter.supports())
    for other in others:
        best = other if other.error < WORTH_IT * best.error else best
    return replace(fitter.resting, movement=best.movement)


def reach_with(measure: str, structure: Structure) -> str:
    """The joint that the live view marks a goal for."""
    region = region_of(measure)
    if region != "legs":
        return {"arms": "wrist", "neck": "head"}.get(region) or (
            "spine_base" if MEASURES[measure].part == "pelvis" else "head"
        )
    lifts = measure in ("pelvis_lift", "plank_lift", "heel_rise")
    if structure.sides == "both" or lifts:
        return "spine_base"
    return "knee" if measure in ("knee_gap", "thigh_lift") else "ankle"


def _key_times(take: Take, setup: Setup, structure: Structure) -> Floats:
    """Repetitions by the poses between one start pose and the next."""
    starts, ends = np.array(structure.cycles).T
    if structure.main.across:
        return np.linspace(starts, ends, 9).T
    if structure.is_sequence:
        tops = [one.tops_s(take)[: len(starts)] for one in structure.working]
        count = min(map(len, tops))
        steps = np.array([one[:count] for one in tops])
        times = np.repeat(steps, 2, axis=0)[:-1]
        times[1::2] = [[one.end_s for one in s.excursions[:count]] for s in structure.working[:-1]]
        return np.asarray(times.T)
    tops_s = structure.main.tops_s(take)
    if setup.is_held:
        return tops_s[:, None]
    return np.vstack([np.linspace(starts, tops_s, 4)[1:], np.linspace(tops_s, ends, 4)[1:-1]]).T


class _Fitter:
    """Arrays have the start pose first, and the working side on the left, as the simulator does."""

    def __init__(
        self, take: Take, setup: Setup, structure: Structure, found: list[Candidate]
    ) -> None:
        self._take, self._setup, self._structure = take, setup, structure
        self._times, self._is_both = _key_times(take, setup, structure), structure.sides == "both"
        column = structure.main.column
        self._order = [column, 1 - column]
        is_underneath = Body(take.start_pose[None], posture=setup.posture).is_underneath[0, column]
        lies_on: Literal["working", "other"] = "working" if is_underneath else "other"
        resting = at_rest(setup.posture)
        movement = replace(resting.movement, lies_on=lies_on)
        self.resting = replace(resting, sides=structure.sides, movement=movement)
        self._rest = key_poses(self.resting)[0]
        # What only follows from another part's movement, as a face does, would be fitted twice.
        own = (*_MATCHED, *(m for m in TRAITS if region_of(m) == region_of(structure.main.measure)))
        large = (one.measure for one in found if one.score > 0.3 * found[0].score)
        self._moving = set(large).intersection((*own, *_TURNS))
        self._moving |= {one.measure for one in structure.working}
        self._moving |= {one for one in [structure.main.across] if one}
        suited = {m for m in _MATCHED if setup.posture in TRAITS[m].postures}
        if not setup.is_lying and (structure.top["hip_flexion"] > 60).any():
            suited.remove("hip_abduction")
        self._measures = sorted({*suited, *self._moving})
        self._keys, self._groups = self._guess()
        self._wanted = np.stack([self._read(m) for m in self._measures], axis=1)
        self._weights = np.array([self._weight(m) for m in self._measures])[:, None]

    def _weight(self, measure: str) -> float:
        is_main = any(one.measure == measure for one in self._structure.working)
        return (3 if is_main else 1) / wander_of(self._take.readings, measure)

    def _read(self, measure: str) -> Floats:
        """Poses by side."""
        readings = self._take.readings
        rows = np.searchsorted(readings.t_s, self._times).clip(max=len(readings.t_s) - 1)
        values = np.vstack([self._take.rest(measure), median_of_known(readings[measure][rows])])
        return np.asarray(values[:, self._order])

    def supports(self) -> list[list[Planted] | None]:
        posture, top = self._setup.posture, self._structure.top
        # Angles alone cannot say whether the hips rise or the shoulders sink.
        lifts_hips = not self._moving.isdisjoint(("pelvis_lift", "plank_lift"))
        if posture == "side-lying" and lifts_hips:
            is_lain_on = self.resting.movement.lies_on == "working"
            return [["knee", "elbow"] if is_lain_on else ["other_knee", "other_elbow"]]
        if posture != "standing":
            ways = (_LIFTING if lifts_hips else _SUPPORTS).get(posture, [[]])
            is_even = self._is_both and self._setup.is_lying
            return [way for way in ways if not is_even or _PAIRED.issuperset(way or ())]
        lifted, ahead = (top[m][self._order[0]] for m in ("opposite_foot_lift", "stance_length"))
        if self._structure.sides == "one" and lifted > LIFTED_CM and not ahead > LUNGE_CM:
            return [["foot"]]
        return [["feet"] if "heel_rise" in self._moving else None]

    def _curves(self) -> dict[str, Floats]:
        take, tracks = self._take, []
        for times in self._times:
            positions = np.vstack([take.start_pose[None], take.positions_at(times)])
            own = mirrored(positions) if self._order[0] else positions
            tracks.append(poses.angles_of(own, self._setup.posture))
        curves = dict(zip(poses.ANGLES, median_of_known(np.array(tracks)).T, strict=True))
        if self._moving.isdisjoint(_TURNS):
            # It is read from depth, and no other measure would set it right.
            del curves["trunk_turn"]
        for measure, name, per_unit in _READ_OFF:
            if measure in self._moving:
                change = per_unit * (self._read(measure) - self._read(measure)[0])
                names = (name, f"other_{name}") if name in LIMB_ANGLES else (name,)
                for own_name, curve in zip(names, change.T, strict=False):
                    curves[own_name] = self._rest[COLUMN[own_name]] + curve
        return curves

    def _guess(self) -> tuple[Floats, list[list[int]]]:
        """Poses by `ANGLES`, and the columns that move, with twins together."""
        curves, twins = self._curves(), set()
        for name in (name for name in curves if self._is_both and name in LIMB_ANGLES):
            own, other = curves[name], curves[f"other_{name}"]
            own, other = either(own, other), either(other, own)
            a, b = np.nan_to_num(own - own[0]), np.nan_to_num(other - other[0])
            is_opposed = a @ b < -0.3 * max(a @ a, b @ b)
            if not (is_opposed or abs(own[0] - other[0]) > 2 * RESTING_WITHIN_DEG):
                curves[name] = curves[f"other_{name}"] = (own + other) / 2
                twins.add(name)
        keys = np.tile(self._rest, (1 + self._times.shape[1], 1))
        changes = {}
        for name, curve in curves.items():
            if (known := np.flatnonzero(~np.isnan(curve))).size:
                curves[name] = curve = np.interp(np.arange(len(curve)), known, curve[known])
                changes[name] = float(np.abs(curve - curve[0]).max())
        still = min(STILL_DEG, STILL_SHARE * max(changes.values(), default=0))
        groups = []
        for name, change in changes.items():
            curve, column = curves[name], COLUMN[name]
            if abs(curve[0] - self._rest[column]) > RESTING_WITHIN_DEG:
                keys[:, column] = curve[0]
            if change > still or (name not in poses.ANGLES and change):
                keys[1:, column] += curve[1:] - curve[0]
                if name.removeprefix("other_") not in twins:
                    groups.append([column])
                elif name in twins:
                    groups.append([column, COLUMN[f"other_{name}"]])
        return keys, groups

    def _errors(self, exercise: Untracked, start: Floats, frames: Floats) -> Floats:
        """In wanders. `frames` is trials by poses by `ANGLES`, and the result is so too."""
        posed, miss_m = rested(exercise, start, np.vstack([start, *frames]))
        body = Body(posed.joints, posture=exercise.posture)
        values = np.stack([MEASURES[m].compute(body) for m in self._measures], axis=1)
        # A tracker's bias is left out, but for the angles that a precaution will cap.
        is_level = [[m in self._moving and not MEASURES[m].relative] for m in self._measures]
        bias = np.where(is_level, 0, self._wanted[0] - values[0])
        reached = values[1:].reshape(*frames.shape[:2], -1, 2)
        apart = np.nan_to_num((reached + bias - self._wanted[1:]) * self._weights)
        missed = miss_m[1:].reshape(*frames.shape[:2], 1) / MISS_M
        return np.concatenate([apart.reshape(*frames.shape[:2], -1), missed], axis=2)

    def _hanging(self, planted: list[Planted] | None) -> list[_Limb]:
        """Limbs that bear nothing and point into the bed must be over its edge."""
        return [
            limb
            for limb, angle, least, most in _HANGING.get(self._setup.posture, ())
            if not planted and any(least < deg < most for deg in self._keys[:, COLUMN[angle]])
        ]

    def fit(self, planted: list[Planted] | None) -> _Fit:
        resting = replace(self.resting.movement, planted=planted, over_edge=self._hanging(planted))
        exercise = replace(self.resting, movement=resting)
        feet = {"heel_up": {"foot", "feet"}, "other_heel_up": {"other_foot", "feet"}}
        unused = [COLUMN[name] for name, parts in feet.items() if parts.isdisjoint(planted or ())]
        keys = self._keys.copy()
        keys[:, unused] = 0
        groups = [one for one in self._groups if one[0] not in unused]
        nudges = np.zeros((1 + len(groups), 1, len(ANGLES)))
        for k, columns in enumerate(groups):
            nudges[1 + k, 0, columns] = NUDGE_DEG
        start, through = keys[0], keys[1:]
        best, least = through.copy(), np.full(len(through), np.inf)
        for _ in range(ROUNDS + 1):
            errors = self._errors(exercise, start, through + nudges)
            costs = (errors[0] ** 2).sum(axis=1)
            is_better = costs < least
            best[is_better], least[is_better] = through[is_better], costs[is_better]
            slopes = ((errors[1:] - errors[0]) / NUDGE_DEG).transpose(1, 0, 2)
            normal = slopes @ slopes.transpose(0, 2, 1) + np.eye(len(groups)) / DAMPING_DEG**2
            steps = np.linalg.solve(normal, -slopes @ errors[0][..., None])[..., 0]
            through = through + steps.clip(-30, 30) @ nudges[1:, 0] / NUDGE_DEG
        movement = self._movement(exercise.movement, start, best, groups)
        return _Fit(float(least.mean()) + self._error_at_start(exercise, start), movement)

    def _error_at_start(self, exercise: Untracked, start: Floats) -> float:
        """With one wander added, so that two good fits are never far apart as a ratio."""
        body = Body(rested(exercise, start, start[None]).posed.joints, posture=exercise.posture)
        apart = [
            (MEASURES[m].compute(body)[0] - self._wanted[0, k]) * self._weights[k]
            for k, m in enumerate(self._measures)
            if not MEASURES[m].relative
        ]
        return 1 + float(np.nansum(np.square(apart)))

    def _movement(
        self, base: Movement, start: Floats, through: Floats, groups: list[list[int]]
    ) -> Movement:
        def named(pose: Floats, columns: list[int]) -> dict[str, float]:
            values = {ANGLES[k]: round(float(pose[k])) for k in columns}
            if not self._is_both:
                return dict(values)
            # With both sides working, the other limb copies what is not named.
            for own in {name.removeprefix("other_") for name in values}.intersection(LIMB_ANGLES):
                first, second = (round(float(pose[COLUMN[p + own]])) for p in ("", "other_"))
                values |= {own: first, f"other_{own}": second}
                if first == second:
                    del values[f"other_{own}"]
            return dict(sorted(values.items()))

        moving = [column for one in groups for column in one]
        lasts_s = float(np.median([one.seconds for one in self._structure.cycles]))
        return replace(
            base,
            start=named(start, np.flatnonzero(start != self._rest).tolist()),
            through=[named(pose, moving) for pose in through],
            seconds=HOLD_SECONDS if self._setup.is_held else round(min(lasts_s + 0.6, 12.0), 1),
            whole=self._setup.form == "balance",
        )
