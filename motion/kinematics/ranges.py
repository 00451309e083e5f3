"""What a body can reach, by measure. A target outside that is a slip of the hand.

Each range is a supple adult's, with room for a webcam's error. It is no norm and no safe limit.
"""

from motion.kinematics.measures import INVERSES, MEASURES

Bounds = tuple[int, int]

_POSSIBLE: dict[str, Bounds] = {
    "knee_flexion": (-30, 170),
    "knee_straightening": (10, 210),
    "knee_difference": (-170, 170),
    "hip_flexion": (-60, 180),
    "hip_abduction": (-45, 90),
    "hip_hinge": (-170, 160),
    "thigh_lift": (-120, 160),
    "leg_forward": (-100, 160),
    "leg_crossing": (-90, 60),
    "ankle_dorsiflexion": (-80, 60),
    "heel_rise": (-10, 25),
    "foot_lift": (-120, 120),
    "stance_width": (-40, 160),
    "stance_length": (-160, 160),
    "pelvis_lift": (-50, 60),
    "plank_lift": (-30, 60),
    "knee_gap": (-30, 90),
    "body_line": (-60, 160),
    "trunk_forward": (-70, 140),
    "trunk_sideways": (-70, 70),
    "trunk_rotation": (-120, 120),
    "trunk_incline": (0, 180),
    "pelvis_sideways": (-45, 45),
    "pelvis_forward": (-60, 60),
    "shoulder_elevation": (0, 190),
    "shoulder_flexion": (-90, 190),
    "shoulder_abduction": (-90, 190),
    "shoulder_horizontal_abduction": (0, 160),
    "shoulder_rotation": (-120, 130),
    "forearm_lowering": (-40, 190),
    "arm_dropping": (-100, 90),
    "arm_difference": (-180, 180),
    "shoulder_hike": (-45, 45),
    "shoulder_rise": (-15, 20),
    "elbow_flexion": (-20, 170),
    "elbow_travel": (-70, 70),
    "hand_reach": (-120, 120),
    "hand_height": (-170, 170),
    "hand_sweep": (-150, 150),
    "neck_rotation": (-100, 100),
    "neck_side_bend": (-70, 70),
    "thigh_lowering": (-70, 130),
}
# The others are a segment's tilt, which ends at a right angle, or a small shift of the body.
_OTHERS: dict[str, Bounds] = {"deg": (-90, 90), "cm": (-100, 100)}


def possible_range(measure: str, is_span: bool = False) -> Bounds:
    """The least and the most of a peak, or from peak to peak, in the measure's unit."""
    if measure not in _POSSIBLE and measure in INVERSES:
        low, high = (-end for end in possible_range(INVERSES[measure])[::-1])
    else:
        low, high = _POSSIBLE.get(measure, _OTHERS[MEASURES[measure].unit])
    return (0, high - low) if is_span else (low, high)
