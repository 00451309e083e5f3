"""The measures that a recorded exercise can be judged on, and what each is worth as evidence."""

from typing import Literal, NamedTuple, get_args

from motion.definitions.schema import Posture
from motion.kinematics.measures import MEASURES, Part
from motion.text import gettext_noop

Region = Literal["legs", "arms", "trunk", "neck"]

ANY: tuple[Posture, ...] = get_args(Posture)
UPRIGHT: tuple[Posture, ...] = ("standing", "chair", "table", "kneeling")
_STANDING: tuple[Posture, ...] = ("standing",)
_FLAT: tuple[Posture, ...] = ("supine", "prone")

FURTHER = gettext_noop("Go a little further.")
TOO_FAR = gettext_noop("That is further than you need to go.")
EASE_OFF = gettext_noop("Ease off a little. A gentle pull is enough.")
_BEND_KNEE = gettext_noop("If it is comfortable, bend your knee a little more.")
_STRAIGHTEN_KNEE = gettext_noop("Straighten your knee a little more.")
_BEND_HIP = gettext_noop("If it is comfortable, bend a little more at the hip.")
_LIFT_HIPS = gettext_noop("Lift your hips a little higher.")
_LEG_OUT = gettext_noop("Take your leg a little further out.")
_LEG_BACK = gettext_noop("Take your leg a little further back.")
_OPEN_KNEES = gettext_noop("Open your knees a little more.")
_RAISE_HEELS = gettext_noop("Rise a little higher on your toes.")
_LIFT_ARM = gettext_noop("Lift your arm a little higher.")
_ARM_BACK = gettext_noop("Take your arm a little further back.")
_BEND_ELBOW = gettext_noop("Bend your elbow a little more.")
_STRAIGHTEN_ELBOW = gettext_noop("Straighten your elbow a little more.")
_REACH = gettext_noop("Reach a little further.")
_TURN = gettext_noop("If it is comfortable, turn a little further.")


class Trait(NamedTuple):
    """Measures of one `joint` describe the same movement. Sizes are in the measure's unit.

    A rise under `wander` is a tracker's noise. Rises are compared as shares of `full`, which is
    smaller for a joint that moves more of the body, and larger for a measure that only follows
    from joints, such as a hand's height. A reading below `floor` is the opposite movement.
    """

    joint: str
    full: float
    wander: float
    postures: tuple[Posture, ...] = ANY
    short_cue: str = FURTHER
    floor: float | None = None


# fmt: off
TRAITS = {
    "knee_flexion": Trait("knee", 115, 10, ANY, _BEND_KNEE),
    "knee_extension": Trait("knee", 115, 10, ANY, _STRAIGHTEN_KNEE),
    "hip_flexion": Trait("hip", 115, 8, ANY, _BEND_HIP, -10),
    "hip_extension": Trait("hip", 125, 7, ANY, FURTHER, -10),
    "hip_abduction": Trait("hip", 80, 6, ANY, _LEG_OUT, -10),
    "thigh_lift": Trait("hip", 170, 7, ANY, FURTHER, -8),
    "leg_forward": Trait("hip", 170, 7, ("standing", "supine"), FURTHER, -3),
    "leg_backward": Trait("hip", 130, 6, ("standing", "prone"), _LEG_BACK, -3),
    "leg_sideways": Trait("hip", 100, 5, ("standing", "supine"), _LEG_OUT, -3),
    "leg_crossing": Trait("hip", 120, 2.5, _STANDING),
    "knee_gap": Trait("hip", 30, 4, ("side-lying", "supine", "chair"), _OPEN_KNEES),
    "pelvis_lift": Trait("pelvis", 25, 4, ("supine",), _LIFT_HIPS),
    "plank_lift": Trait("pelvis", 14, 3, ("prone", "side-lying"), _LIFT_HIPS),
    "hip_rise": Trait("pelvis", 70, 5, UPRIGHT),
    "hip_drop": Trait("pelvis", 90, 5, UPRIGHT),
    "heel_rise": Trait("ankle", 16, 2.5, _STANDING, _RAISE_HEELS),
    "ankle_plantarflexion": Trait("ankle", 160, 15, UPRIGHT),
    "ankle_dorsiflexion": Trait("ankle", 160, 15, UPRIGHT),
    "shin_forward": Trait("ankle", 45, 6, _STANDING),
    "foot_lift": Trait("feet", 120, 5, _STANDING),
    "opposite_foot_lift": Trait("feet", 20, 4, _STANDING),
    "stance_width": Trait("feet", 220, 6, _STANDING),
    "stance_length": Trait("feet", 300, 6, ("standing", "supine")),
    "pelvis_sideways": Trait("pelvis", 18, 2.5, _STANDING, FURTHER, 0),
    "pelvis_forward": Trait("pelvis", 60, 4, _STANDING),
    "trunk_forward": Trait("trunk", 105, 8, UPRIGHT, FURTHER, -5),
    "trunk_backward": Trait("trunk", 45, 7, UPRIGHT, FURTHER, -5),
    "trunk_sideways": Trait("trunk", 55, 5, UPRIGHT, FURTHER, 0),
    "trunk_rotation": Trait("trunk", 75, 12, UPRIGHT, _TURN, 0),
    "trunk_twist": Trait("trunk", 95, 12, (*UPRIGHT, "all-fours", "side-lying"), _TURN, 0),
    "trunk_lift": Trait("trunk", 40, 6, _FLAT),
    "shoulder_flexion": Trait("shoulder", 150, 10, ANY, _LIFT_ARM),
    "shoulder_extension": Trait("shoulder", 190, 10, ANY, _ARM_BACK, -20),
    "shoulder_abduction": Trait("shoulder", 150, 10, ANY, _LIFT_ARM),
    "shoulder_elevation": Trait("shoulder", 170, 10, ANY, _LIFT_ARM),
    "shoulder_horizontal_abduction": Trait("shoulder", 130, 12),
    "arm_across": Trait("shoulder", 90, 12),
    "arm_forward": Trait("shoulder", 200, 8),
    "arm_outward": Trait("shoulder", 200, 8),
    "shoulder_rotation": Trait("upper arm", 160, 14, ANY, _TURN),
    "shoulder_internal_rotation": Trait("upper arm", 160, 14, ANY, _TURN),
    "shoulder_rise": Trait("shoulder blade", 25, 2.5, UPRIGHT),
    "elbow_flexion": Trait("elbow", 165, 12, ANY, _BEND_ELBOW),
    "elbow_extension": Trait("elbow", 190, 12, ANY, _STRAIGHTEN_ELBOW),
    "elbow_travel": Trait("hand", 90, 5, (*UPRIGHT, "prone", "all-fours"), _ARM_BACK),
    "hand_reach": Trait("hand", 130, 6, UPRIGHT, _REACH),
    "hand_height": Trait("hand", 190, 6, UPRIGHT, _REACH),
    "hand_sweep": Trait("hand", 160, 6, UPRIGHT, _REACH),
    "neck_rotation": Trait("neck", 120, 12, UPRIGHT, _TURN, 0),
    "neck_side_bend": Trait("neck", 90, 9, UPRIGHT, FURTHER, 0),
    "neck_flexion": Trait("neck", 100, 9, UPRIGHT),
}
# fmt: on

# Toward one side is away from the other.
EITHER_WAY = (
    *("trunk_sideways", "trunk_rotation", "trunk_twist", "pelvis_sideways"),
    *("neck_rotation", "neck_side_bend"),
)
# A position is read as it is. These depend on the camera's height, or on the person's build.
NOT_POSITIONS = (
    *("heel_rise", "hip_rise", "hip_drop", "shoulder_rise", "elbow_travel"),
    *("hand_reach", "hand_height", "hand_sweep"),
)
# What tells one stance from another. The last is the feet coming together.
STANCES = ("opposite_foot_lift", "stance_length", "leg_crossing")
# The two axes of what can go round in a circle.
CIRCLES = (
    ("pelvis_sideways", "pelvis_forward"),
    ("trunk_sideways", "trunk_forward"),
    ("leg_sideways", "leg_forward"),
    ("arm_outward", "arm_forward"),
    ("arm_forward", "shoulder_elevation"),
    ("neck_side_bend", "neck_flexion"),
)

_REGIONS: dict[Part, Region] = {"neck": "neck", "trunk": "trunk", "pelvis": "trunk"}
_REGIONS |= {"hip": "legs", "leg": "legs", "knee": "legs", "ankle": "legs"}


def region_of(measure: str) -> Region:
    return _REGIONS.get(MEASURES[measure].part, "arms")
