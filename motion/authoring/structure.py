"""Works out, for one candidate, which sides work and which other measures belong with it."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from motion.arrays import Floats, median_of_known
from motion.authoring.candidates import Candidate
from motion.authoring.catalogue import EITHER_WAY, TRAITS, region_of
from motion.authoring.setup import Setup
from motion.authoring.trimming import Take
from motion.definitions.schema import Side
from motion.engine.counting import Excursion
from motion.engine.visibility import is_seen
from motion.kinematics.measures import CENTRAL_PARTS, MEASURES

Sides = Literal["one", "both", "either"]

MOST_WORKING = 3
# Beside the main measure, another is worth watching from this share of its score.
COMPANION, STEP = 0.4, 0.25
# The two legs are in different positions if a hip or a knee differs by this much.
UNEVEN_DEG = 30.0
# The engine tells a sequence's steps apart by measures that rest near zero.
NEUTRAL_DEG = 15.0
_STEPPING = ("leg_forward", "leg_sideways", "leg_backward")


@dataclass(frozen=True, eq=False)
class Structure:
    """`working` has the main measure first, or a sequence's steps in their order.

    `cycles` are the repetitions, and `top` the readings, by name and side, when furthest out.
    """

    working: list[Candidate]
    counted: Candidate
    sides: Sides
    cycles: list[Excursion]
    top: dict[str, Floats]
    is_sequence: bool = False

    @property
    def main(self) -> Candidate:
        return self.working[0]

    @property
    def side(self) -> Side:
        return "right" if self.main.column else "left"


def structure_of(take: Take, setup: Setup, main: Candidate, found: list[Candidate]) -> Structure:
    tops_s, readings = main.tops_s(take), take.readings
    rows = readings.values[np.searchsorted(readings.t_s, tops_s).clip(max=len(readings.t_s) - 1)]
    top = dict(zip(readings.names, median_of_known(rows), strict=True))
    sides = _sides(take, setup, main, found, top)
    if main.across or setup.form == "balance":
        return Structure([main], main, sides, main.excursions, top)
    along = [one for one in _of_its_limb(main, found) if one.share_at(take, tops_s) > 0.6]
    by_joint = {TRAITS[main.measure].joint: main}
    for one in along:
        is_large = (
            one.score >= COMPANION * main.score and one.rise >= 2 * TRAITS[one.measure].wander
        )
        is_joint = one.measure.startswith(("hip_", "knee_", "shoulder_", "elbow_"))
        if is_large and is_joint and MEASURES[one.measure].unit == "deg":
            by_joint.setdefault(TRAITS[one.measure].joint, one)
    counted = main
    if (setup.posture, main.measure, setup.is_held) == ("supine", "knee_flexion", False):
        # A tracker often misplaces a lying ankle, and seldom a knee.
        counted = next((one for one in along if one.measure == "thigh_lift"), main)
    return Structure(list(by_joint.values())[:MOST_WORKING], counted, sides, main.excursions, top)


def sequence_of(take: Take, plain: Structure, found: list[Candidate]) -> Structure | None:
    """If the limb makes several movements in turn, each as often, and rests between them."""
    main = plain.main
    if main.across or not _is_a_step(main, main):
        return None
    pool = [main, *_of_its_limb(main, found)]
    # The coach tells which leg is stepping by its foot, and does so for the whole leg's measures.
    if len(of_the_leg := [one for one in pool if one.measure in _STEPPING]) > 1:
        pool = of_the_leg
    main, steps = pool[0], pool[:1]
    for one in pool[1:]:
        if _is_a_step(one, main) and all(_take_turns(take, one, step) for step in steps):
            steps.append(one)
    if len(steps) < 2:
        return None
    steps = sorted(steps[:MOST_WORKING], key=lambda one: one.excursions[0].start_s)
    pairs = zip(steps[0].excursions, steps[-1].excursions, strict=False)
    cycles = [Excursion(first.start_s, last.end_s) for first, last in pairs]
    if any(one.seconds <= 0 for one in cycles):
        return None
    return Structure(steps, steps[-1], plain.sides, cycles, plain.top, is_sequence=True)


def _of_its_limb(main: Candidate, found: list[Candidate]) -> list[Candidate]:
    own = (main.column, region_of(main.measure))
    return [
        one
        for one in found
        if one is not main and not one.across and (one.column, region_of(one.measure)) == own
    ]


def _is_a_step(one: Candidate, main: Candidate) -> bool:
    return (
        abs(len(one.excursions) - len(main.excursions)) <= 1
        and one.score >= STEP * main.score
        and abs(one.rest) < NEUTRAL_DEG
        and MEASURES[one.measure].unit == "deg"
        and TRAITS[one.measure].joint == TRAITS[main.measure].joint
    )


def _take_turns(take: Take, a: Candidate, b: Candidate) -> bool:
    return a.share_at(take, b.tops_s(take)) < 0.35 and b.share_at(take, a.tops_s(take)) < 0.35


def _sides(
    take: Take, setup: Setup, main: Candidate, found: list[Candidate], top: dict[str, Floats]
) -> Sides:
    if main.measure in EITHER_WAY and not main.across:
        return "either"
    if MEASURES[main.measure].part in CENTRAL_PARTS:
        return "both"
    if setup.posture == "side-lying":
        return "one"
    is_uneven = any(abs(np.diff(top[m])[0]) > UNEVEN_DEG for m in ("hip_flexion", "knee_flexion"))
    if region_of(main.measure) == "legs" and is_uneven:
        return "one"
    other = take.readings[main.measure][:, 1 - main.column]
    if not is_seen(other):
        # From the side, the far leg is hidden just when it does as the near one does.
        bears = setup.posture == "standing" and any(one.measure == "hip_drop" for one in found)
        lifts = main.measure in ("pelvis_lift", "plank_lift", "heel_rise")
        return "both" if bears or lifts else "one"
    tops_s = main.tops_s(take)
    is_twinned = any(
        (one.measure, one.across) == (main.measure, main.across)
        and one.column != main.column
        and one.rise > 0.6 * main.rise
        and (one.across or one.share_at(take, tops_s) > 0.6)
        for one in found
    )
    return "both" if is_twinned else "one"
