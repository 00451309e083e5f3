"""Ranks the measures that rise and return in a performance, as candidates to judge it on.

A candidate suits the posture and the start pose, is tracked, and rises by more than it wanders.
The best has the largest rise for its kind, faces the camera, and keeps time with the others.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from motion.arrays import Floats, over_known
from motion.authoring.catalogue import CIRCLES, STANCES, TRAITS
from motion.authoring.setup import Setup
from motion.authoring.trimming import SHORTEST_HOLD_S, Take, can_be_read, roughness, wander_of
from motion.definitions.schema import Counting
from motion.engine.counting import CircleCounter, Counter, Excursion, ReturnCounter
from motion.engine.visibility import is_seen
from motion.kinematics.body import Body
from motion.kinematics.smoothing import RATE_HZ

LEAST_REPETITIONS, STRIDE_M, BENT_DEG = 2, 0.15, 45.0
# What is read from a webcam's depth alone counts for this much less.
DEPTH_COST = 0.4
# A circle encloses this share of its ellipse, and swings each way by this share of the other.
ROUNDNESS, BOTH_WAYS = 0.4, 0.25
_ARM_PLANES = ("shoulder_flexion", "shoulder_abduction")


@dataclass(frozen=True)
class Candidate:
    """`rise` is a usual repetition's, from `rest`, and `score` ranks it against other measures.

    In a circle, `rise` is from side to side, and `across` is the measure of its other axis.
    """

    measure: str
    column: int
    excursions: list[Excursion]
    rest: float
    rise: float
    score: float
    across: str | None = None

    def curve(self, take: Take) -> Floats:
        return take.readings[self.measure][:, self.column]

    def tops_s(self, take: Take) -> Floats:
        """When each repetition is furthest out. For a long top, that is its middle."""
        tops = []
        for one in self.excursions:
            window = take.readings.between(*one)
            curve = window[self.measure][:, self.column]
            tops.append(np.median(window.t_s[curve >= np.nanmax(curve) - 0.1 * self.rise]))
        return np.array(tops)

    def share_at(self, take: Take, times: Floats) -> float:
        """How far out it usually is at those times, where 1 is its top."""
        values = np.interp(times, take.readings.t_s, self.curve(take))
        return float((over_known(np.nanmedian, values) - self.rest) / self.rise)


def candidates(take: Take, setup: Setup) -> list[Candidate]:
    """The likeliest first."""
    found = [
        candidate
        for column in (1, 0)
        for measure in _suitable(take, setup, column)
        if (candidate := _candidate(take, setup, measure, column))
    ]
    if not found:
        return []
    counts = np.array([len(one.excursions) for one in found])
    usual = int(np.bincount(counts, [one.score**2 for one in found]).argmax())
    found = [
        replace(
            one, score=_backed(one, found) * _plane_share(take, one, found) * _alike(count, usual)
        )
        for one, count in zip(found, counts, strict=True)
    ]
    circles = [] if setup.is_held else _circles(take, setup)
    # Of two sides that read alike, the first stays first.
    return sorted([*found, *circles], key=lambda one: -round(one.score, 3))


def _backed(one: Candidate, found: list[Candidate]) -> float:
    """In a lunge both knees bend, and the working leg is the one whose hip bends too."""
    if one.measure != "knee_flexion":
        return one.score
    hips = (c.score for c in found if (c.measure, c.column) == ("hip_flexion", one.column))
    others = (c.score for c in found if c.measure == "hip_flexion")
    return one.score * (1 - 0.3 * (next(hips, 0) < 0.5 * max(others, default=0)))


def _alike(count: int, usual: int) -> float:
    """Where two limbs take turns, each moves half as often as the trunk."""
    return float(np.sqrt(min(count, usual) / max(count, usual)))


def _highest(take: Take, measure: str) -> Floats:
    return over_known(partial(np.nanpercentile, q=97), take.readings[measure])


def _span(take: Take, measure: str) -> Floats:
    return _highest(take, measure) - over_known(
        partial(np.nanpercentile, q=3), take.readings[measure]
    )


def _feet_stay(take: Take) -> bool:
    x, z = (np.diff(take.readings[axis], axis=1) for axis in ("foot_x", "foot_z"))
    x, z = (one - over_known(np.nanmedian, one[take.waiting]) for one in (x, z))
    # A webcam's depth strays by more than a stride.
    strayed = np.hypot(x, z * (take.skeleton.picture is None)) > STRIDE_M
    return bool(strayed.mean() < 0.1 and not (_span(take, "foot_lift") > 100 * STRIDE_M).any())


def _suitable(take: Take, setup: Setup, column: int) -> list[str]:
    """Many measures mean what they are called only from a certain start, or over still feet."""

    def rest(measure: str) -> float:
        return float(take.rest(measure)[column])

    if setup.form == "balance":
        return list(STANCES)
    feet_stay, has_bent_knee = _feet_stay(take), rest("knee_flexion") > BENT_DEG
    is_underneath = Body(take.start_pose[None], posture=setup.posture).is_underneath[0, column]
    has_bent_elbow = rest("elbow_flexion") > BENT_DEG
    knee_span = np.fmax(*_span(take, "knee_flexion"))
    means_it = {
        "opposite_foot_lift": False,
        # A thigh or an arm that points at the camera seems to swing far to the side.
        "hip_abduction": setup.is_lying or not _highest(take, "hip_flexion")[column] > 60,
        "arm_across": not _span(take, "trunk_twist")[0] > 30,
        "arm_forward": False,
        "arm_outward": False,
        "shin_forward": setup.form == "stretch" and not _highest(take, "foot_lift")[column] > 15,
        "trunk_rotation": feet_stay,
        "pelvis_sideways": feet_stay and not knee_span > 40,
        "pelvis_forward": feet_stay and not knee_span > 40,
        "heel_rise": feet_stay and not (knee_span > 25 or rest("foot_lift") > 10),
        "knee_gap": has_bent_knee,
        "pelvis_lift": has_bent_knee and rest("pelvis_lift") > -5,
        "plank_lift": rest("shoulder_elevation") > 30
        and (setup.posture == "prone" or is_underneath)
        and _span(take, "trunk_incline")[0] > 6,
        # Lifting both legs closes the same angle.
        "trunk_lift": _span(take, "trunk_incline")[0] > 0.5 * _span(take, "trunk_lift")[column],
        "shoulder_rotation": has_bent_elbow,
        "shoulder_internal_rotation": has_bent_elbow,
        "shoulder_horizontal_abduction": rest("shoulder_elevation") > 55,
    }
    return [
        measure
        for measure in TRAITS
        if can_be_read(take.readings, setup, measure) and means_it.get(measure, True)
    ]


def _counted(take: Take, counter: Counter, curve: Floats) -> list[Excursion]:
    steps = map(counter.step, take.readings.t_s.tolist(), curve.tolist())
    return [step for step in steps if step]


def _score(take: Take, measure: str, size: float) -> float:
    return size / TRAITS[measure].full * (1 - DEPTH_COST * roughness(take.readings, measure))


def _candidate(take: Take, setup: Setup, measure: str, column: int) -> Candidate | None:
    curve, rest = take.readings[measure][:, column], float(take.rest(measure)[column])
    wander = wander_of(take.readings, measure)
    if not (is_seen(curve) and (most := np.nanpercentile(curve, 97) - rest) >= wander):
        return None
    counting = Counting(measure=measure, least=0.5 * float(most), floor=rest, pattern="rhythm")
    excursions = _counted(take, ReturnCounter(counting), curve)
    if setup.is_held:
        excursions = [one for one in excursions if _is_held(take, measure, column, one, rest)]
    if len(excursions) < (1 if setup.is_held else LEAST_REPETITIONS):
        return None
    level = held_level if setup.is_held else np.nanmax
    tops = [level(take.readings.between(*one)[measure][:, column]) for one in excursions]
    top = float(over_known(np.nanmedian, np.array(tops)))
    if not (rise := top - rest) >= wander:
        return None
    # Coming back to neutral is not what these are named for.
    if measure in ("arm_across", "shin_forward", "stance_length") and top < wander:
        return None
    # A hip or a shoulder has little range behind the body, so each degree of it says more.
    behind = min(max(top, 0), rise) if measure in ("hip_extension", "shoulder_extension") else 0
    score = _score(take, measure, rise + behind)
    if TRAITS[measure].joint == "knee":
        # Where both move alike, the hip leads a free leg, and the knee one that is stood on.
        is_free = setup.is_lying or _span(take, "foot_lift")[0] > 100 * STRIDE_M
        score *= 0.85 if is_free else 1.1
    return Candidate(measure, column, excursions, rest, rise, score)


def _is_held(take: Take, measure: str, column: int, one: Excursion, rest: float) -> bool:
    """A slow repetition lasts as long as a short hold, but does not stay near its top."""
    curve = take.readings.between(*one)[measure][:, column]
    is_near = curve - rest > 0.8 * (held_level(curve) - rest)
    return bool(is_near.sum() >= SHORTEST_HOLD_S * RATE_HZ)


def held_level(curve: Floats) -> float:
    """Of one hold, without its way in and its way out."""
    quarter = len(curve) // 4
    return float(over_known(np.nanmedian, curve[quarter : len(curve) - quarter]))


def _plane_share(take: Take, candidate: Candidate, found: list[Candidate]) -> float:
    """Overhead, flexion and abduction peak alike, and only the way there tells them apart.

    An arm that goes both forward and out is measured by its elevation.
    """
    if candidate.measure not in _ARM_PLANES:
        return 1
    areas = {
        one.measure: float(np.nansum((one.curve(take) - one.rest).clip(min=0)))
        for one in found
        if one.measure in _ARM_PLANES and one.column == candidate.column
    }
    own = areas.pop(candidate.measure)
    return 0.6 if any(other > 0.55 * own for other in areas.values()) else 1


def _circles(take: Take, setup: Setup) -> list[Candidate]:
    feet_stay = _feet_stay(take)
    found = [
        _circle(take, *axes, column)
        for pair in CIRCLES
        if can_be_read(take.readings, setup, pair[0])
        and (feet_stay or not pair[0].startswith("pelvis"))
        for axes in (pair, pair[::-1])
        for column in (1, 0)
    ]
    return [one for one in found if one]


def _circle(take: Take, measure: str, across: str, column: int) -> Candidate | None:
    curve, other = (take.readings[name][:, column] for name in (measure, across))
    rest = float(take.rest(measure)[column])
    if not (is_seen(curve) and is_seen(other)):
        return None
    back, out = np.abs(np.nanpercentile(curve, (3, 97)) - rest)
    size, width = (float(_span(take, name)[column]) for name in (measure, across))
    if (
        not min(back, out) >= BOTH_WAYS * max(back, out)
        or size < 2 * TRAITS[measure].wander
        or width < max(TRAITS[across].wander, BOTH_WAYS * size)
    ):
        return None
    counter = CircleCounter(Counting(measure=measure, least=0.35 * size, pattern="circle"))
    if len(turns := _counted(take, counter, curve)) < LEAST_REPETITIONS:
        return None
    shares = []
    for one in turns:
        window = take.readings.between(*one)
        points = np.column_stack([window[name][:, column] for name in (measure, across)])
        x, y = points[~np.isnan(points).any(axis=1)].T
        area = abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2
        shares.append(area / (np.pi / 4 * np.ptp(x) * np.ptp(y) + 1e-9) if len(x) else 0)
    if np.median(shares) < ROUNDNESS:
        return None
    return Candidate(measure, column, turns, rest, size, _score(take, measure, size), across)
