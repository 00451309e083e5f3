"""Sets a proposal's counting, targets, limits and position from what was demonstrated."""

import math

import numpy as np

from motion.arrays import Floats, mean_of_known
from motion.authoring.candidates import held_level
from motion.authoring.catalogue import EASE_OFF, NOT_POSITIONS, TOO_FAR, TRAITS, region_of
from motion.authoring.setup import Setup
from motion.authoring.structure import Structure
from motion.authoring.trimming import Take, roughness
from motion.definitions import at_rest
from motion.definitions.exercise import Exercise
from motion.definitions.schema import Compensation, Counting, Range, Working
from motion.engine.safety import side_of
from motion.kinematics.measures import MEASURES
from motion.kinematics.ranges import possible_range
from motion.simulator.frames import frames_at, measured
from motion.text import gettext_noop

NARROWEST_TARGET = 5
# The reference is somebody else's body, so its tolerance is wider than for a patient's own.
TOLERANCE = 8.0
# A repetition that is quicker than this is a beat, and one that ends this far off has travelled.
BEAT_S, TRAVEL_M = 1.0, 0.2
# The clock runs from this share of the way into the position. Patients stretch less far.
IN_POSITION = {"hold": 0.45, "stretch": 0.35, "balance": 0.5}
# A limb that bends less than this was meant to be straight.
STRAIGHT_DEG = 35.0
ONE_FOOTED_CM, STRIDE_CM = 5.0, 35.0

_CUES = {
    "trunk_forward": gettext_noop("Keep your back upright."),
    "trunk_sideways": gettext_noop("Try not to lean sideways."),
    "knee_flexion": gettext_noop("Keep your knee straight."),
    "elbow_flexion": gettext_noop("Keep your elbow straight."),
    "shoulder_hike": gettext_noop("Keep your shoulder down."),
    "leg_forward": gettext_noop("Keep your leg in line with your body."),
    "body_line": gettext_noop("Lower your hips a little, in line with your shoulders."),
}
_LEANING = ("trunk_forward", "trunk_sideways")
_WIDER = gettext_noop("Make the circle a little wider.")
_SMALLER = gettext_noop("Make the circle smaller.")


class Judge:
    """`figure` is the fitted movement. A hold's relative measures count from its start pose."""

    def __init__(self, take: Take, setup: Setup, structure: Structure, figure: Exercise) -> None:
        self._take, self._setup, self._structure, self._figure = take, setup, structure, figure
        self._windows = [take.readings.between(*one) for one in structure.cycles]
        self._column = structure.main.column

    def counting(self) -> Counting:
        structure = self._structure
        counted, trait = structure.counted, TRAITS[structure.counted.measure]
        least = round(min(max(0.8 * trait.wander, 0.2 * counted.rise), 0.6 * counted.rise), 1)
        if counted.across:
            return Counting(measure=counted.measure, least=least, pattern="circle")
        floor = trait.floor if trait.floor is not None and abs(counted.rest) < 20 else None
        if floor is not None and MEASURES[counted.measure].plane == "sagittal":
            floor += min(0, round(counted.rest))
        places = [np.column_stack([w["room_x"][:, 0], w["room_z"][:, 0]]) for w in self._windows]
        travelled = np.nan_to_num([np.hypot(*(one[-1] - one[0])) for one in places])
        is_quick = np.median([one.seconds for one in structure.cycles]) < BEAT_S
        return Counting(
            measure=counted.measure,
            least=least,
            floor=floor,
            pattern="sequence"
            if structure.is_sequence
            else "rhythm"
            if is_quick
            else "out-and-back",
            travels=bool(np.median(travelled) > TRAVEL_M),
        )

    def working(self) -> list[Working]:
        main = self._structure.main
        measures = [one.measure for one in self._structure.working]
        found = map(self._working, dict.fromkeys([*measures, main.across or main.measure]))
        return [one for one in found if one]

    def _curves(self, measure: str, column: int | None = None) -> list[Floats]:
        """In each repetition that it was seen in, as the engine judges it."""
        joins = column is None and self._structure.sides == "both" and side_of(measure, 0)
        own = self._column if column is None else column
        curves = []
        for window in self._windows:
            curve = mean_of_known(*window[measure].T) if joins else window[measure][:, own]
            if len(seen := curve[~np.isnan(curve)]) < 0.7 * len(curve):
                continue
            origin = 0.0
            if MEASURES[measure].relative:
                origin = _at_start(self._figure, measure) if self._setup.is_held else seen[0]
            curves.append((np.array([held_level(seen)]) if self._setup.is_held else seen) - origin)
        return curves

    def _working(self, measure: str) -> Working | None:
        if not (curves := self._curves(measure)):
            return None
        is_span, form = bool(self._structure.main.across), self._setup.form
        peaks = np.array([np.ptp(one) if is_span else one.max() for one in curves])
        peak = float(np.median(peaks))
        rise = next((one.rise for one in self._structure.working if one.measure == measure), peak)
        # A length also depends on the patient's height, and a second joint on their style.
        is_main = measure == self._structure.main.measure or self._structure.is_sequence
        is_exact = is_main and MEASURES[measure].unit == "deg" and not is_span
        slack = max(TRAITS[measure].wander * 0.7, (0.17 if is_exact else 0.3) * rise)
        # What was demonstrated must pass, unless it is far from the other repetitions.
        shown = np.append(peaks[np.abs(peaks - peak) <= 2 * slack], peak)
        low, high = min(peak - slack, shown.min() - slack / 2), max(peak, shown.max()) + slack
        least, most = possible_range(measure, is_span)
        high = int(np.clip(math.ceil(high), least + NARROWEST_TARGET, most))
        low = max(math.floor(low), 1 if peak - rise >= -1 or is_span else least)
        low = max(min(low, most - NARROWEST_TARGET), least)
        short_cue = _WIDER if is_span else TRAITS[measure].short_cue
        over_cue = {"stretch": EASE_OFF, "balance": ""}.get(form, _SMALLER if is_span else TOO_FAR)
        return Working(
            measure=measure,
            target=(low, max(high, low + NARROWEST_TARGET)),
            short_cue="" if form in ("stretch", "balance") else short_cue,
            over_cue=over_cue,
            tolerance=float(np.clip(round(0.4 * rise), 4, 12)),
            span=is_span,
        )

    def compensations(self, working: list[Working]) -> list[Compensation]:
        """What stayed nearly still, with a limit above what the performer needed."""
        worked = {name for one in working for name in (one.measure, _opposite(one.measure))}
        found = []
        for measure in self._watched():
            is_sided = self._structure.sides != "one" and side_of(measure, 0)
            sides = [self._curves(measure, c) for c in ((0, 1) if is_sided else (self._column,))]
            amounts = [np.median([np.abs(c).max() for c in curves]) for curves in sides if curves]
            if measure in worked or not amounts:
                continue
            if measure in _LEANING or max(amounts) < STRAIGHT_DEG:
                found.append(
                    Compensation(
                        measure=measure,
                        limit=min(
                            round(max(amounts) + (10 if MEASURES[measure].relative else 20)),
                            possible_range(measure)[1],
                        ),
                        cue=_CUES[measure],
                        tolerance=TOLERANCE,
                        both_ways=measure in _LEANING,
                    )
                )
        return found

    def _watched(self) -> tuple[str, ...]:
        measure, posture = self._structure.main.measure, self._setup.posture
        region = region_of(measure)
        if measure == "plank_lift":
            return ("body_line",)
        if self._setup.is_lying:
            in_line = ("leg_forward",) * (posture == "side-lying" and measure == "hip_abduction")
            return {"legs": ("knee_flexion", *in_line), "arms": ("elbow_flexion",)}.get(region, ())
        if region == "neck" or self._setup.form == "balance" or measure == "shoulder_rise":
            return _LEANING
        if region == "arms":
            return (*_LEANING, "shoulder_hike", "elbow_flexion")
        return (*_LEANING, "knee_flexion")

    def position(self) -> list[Range]:
        if not self._setup.is_held:
            return self._telling_the_sides_apart()
        main, share = self._structure.main, IN_POSITION[self._setup.form]
        if self._setup.form == "balance":
            return self._stance()
        way = max(share * main.rise, min(TRAITS[main.measure].wander, 0.6 * main.rise))
        least, idle = main.rest + way, _at_start(at_rest(self._setup.posture), main.measure)
        if main.rest + main.rise > idle + TRAITS[main.measure].wander:
            # The start pose may be further from the position than merely sitting or lying is.
            least = max(least, idle + 0.6 * TRAITS[main.measure].wander)
        own = Range(measure=main.measure, least=round(least, 1))
        return [own, *self._unlike_resting(own)]

    def _top(self, measure: str) -> float:
        return float(self._structure.top[measure][self._column])

    def _unlike_resting(self, own: Range) -> list[Range]:
        """Lying flat has the hips as straight as a bridge does, and must not start the clock."""
        resting = at_rest(self._setup.posture)
        if _at_start(resting, own.measure) < (own.least or 0) - TRAITS[own.measure].wander / 2:
            return []
        apart = {
            measure: self._top(measure) - _at_start(resting, measure)
            for measure, trait in TRAITS.items()
            if self._setup.posture in trait.postures
            and measure not in (own.measure, *NOT_POSITIONS)
            and MEASURES[measure].unit == "deg"
            and roughness(self._take.readings, measure) < 0.5
        }
        plain = [m for m, by in apart.items() if by > 2 * TRAITS[m].wander]
        if not plain:
            return []
        measure = max(plain, key=lambda m: apart[m] / TRAITS[m].full)
        return [Range(measure=measure, least=round(self._top(measure) - 0.6 * apart[measure]))]

    def _stance(self) -> list[Range]:
        """It ends when a foot comes down, or moves."""
        main = self._structure.main
        half_way = main.rest + IN_POSITION["balance"] * main.rise
        if main.measure == "opposite_foot_lift":
            return [Range(measure=main.measure, least=round(min(half_way, ONE_FOOTED_CM + 1)))]
        lifting = Range(measure="foot_lift", drift=6)
        if main.measure == "stance_length":
            ahead = Range(measure=main.measure, least=round(half_way), drift=9)
            return [ahead, Range(measure="stance_width", drift=12), lifting]
        width = (self._top("stance_width") + self._take.rest("stance_width")[self._column]) / 2
        return [Range(measure="stance_width", most=round(float(width), 1), drift=6), lifting]

    def _telling_the_sides_apart(self) -> list[Range]:
        """On one leg or in a lunge, the counted measure may read alike on both sides."""
        main, top = self._structure.main, self._structure.top
        if main.measure == "pelvis_lift" and top["knee_flexion"][1 - self._column] < STRAIGHT_DEG:
            return [Range(measure="knee_flexion", least=STRAIGHT_DEG)]
        moved = top[main.measure] - self._take.rest(main.measure)
        is_alike = moved[1 - self._column] > 0.6 * moved[self._column]
        if not (is_alike and self._structure.sides == "one" and self._setup.posture == "standing"):
            return []
        if (ahead := self._top("stance_length")) > STRIDE_CM:
            return [Range(measure="stance_length", least=STRIDE_CM / 2)]
        if self._top("opposite_foot_lift") > 2 * ONE_FOOTED_CM:
            return [Range(measure="opposite_foot_lift", least=ONE_FOOTED_CM)]
        return [Range(measure="stance_length", most=-STRIDE_CM / 2)] if ahead < -STRIDE_CM else []


def _opposite(measure: str) -> str:
    """Of those that are watched, the one that is this measure counted from its other end."""
    return measure.replace("extension", "flexion").replace("backward", "forward")


def _at_start(exercise: Exercise, measure: str) -> float:
    joints = frames_at(exercise, np.zeros(1)).posed.joints
    return float(measured(exercise, joints, measure)[0, 0])
