"""The catalogue of measures that definitions, prescriptions and precautions can name."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from motion.arrays import Floats
from motion.kinematics import angles, midline, neck, stance, surface, trunk
from motion.kinematics.body import Body
from motion.text import gettext_noop

Plane = Literal["sagittal", "frontal", "any"]
Part = Literal[
    "neck", "trunk", "pelvis", "shoulder", "arm", "elbow", "hand", "hip", "leg", "knee", "ankle"
]

CENTRAL_PARTS = ("neck", "trunk", "pelvis")


@dataclass(frozen=True)
class Measure:
    """`joints` are those that must be seen. A webcam reads a measure best across its `plane`.

    A `relative` measure depends on the vertical or on the furniture, so it is judged by its
    change from the start of the repetition, which cancels a tilted camera. `depth_doubt` is
    taken off a reading from a webcam's depth, where noise alone would pass a precaution.

    `source` says what is read of an upright body at a webcam: the picture as far as the "view" is
    square on, the "picture" from any angle, the body's "place" in it, which depth cannot give, or
    the lifted "skeleton" from any angle, where the picture misleads even square on.
    """

    compute: Callable[[Body], Floats]
    label: str
    part: Part
    plane: Plane
    joints: tuple[str, ...]
    relative: bool = False
    unit: Literal["deg", "cm"] = "deg"
    depth_doubt: float = 0
    source: Literal["view", "picture", "place", "skeleton"] = "view"


_LEG, _THIGH = ("hip", "knee", "ankle"), ("shoulder", "hip", "knee")
_ARM, _UPPER_ARM = ("shoulder", "elbow", "wrist"), ("shoulder", "elbow")
_TRUNK, _HAND = ("shoulder", "hip"), ("wrist",)
_BODY, _PROPPED = ("shoulder", *_LEG), ("elbow", *_THIGH)
_EARS, _FACE, _FOOT = ("shoulder", "ear"), ("shoulder", "ear", "nose"), (*_LEG, "heel", "foot")

# fmt: off
# Stored models depend on these and on their order, so a new measure goes in the second list.
_MODELLED = {m.compute.__name__: m for m in (
    Measure(angles.knee_flexion, gettext_noop("Knee flexion"), "knee", "sagittal", _LEG),
    Measure(angles.knee_straightening, gettext_noop("Knee straightening"), "knee", "sagittal", _LEG),
    Measure(angles.knee_difference, gettext_noop("Uneven knee bend"), "knee", "any", _LEG),
    Measure(angles.hip_flexion, gettext_noop("Hip flexion"), "hip", "sagittal", _THIGH, source="skeleton"),
    Measure(angles.hip_extension, gettext_noop("Hip extension"), "hip", "sagittal", _THIGH, source="skeleton"),
    Measure(angles.hip_abduction, gettext_noop("Hip abduction"), "hip", "frontal", _THIGH, source="skeleton"),
    Measure(midline.leg_crossing, gettext_noop("Leg across the midline"), "leg", "frontal", _THIGH, depth_doubt=12),
    Measure(angles.thigh_lift, gettext_noop("Thigh lift"), "hip", "sagittal", _THIGH, True),
    Measure(angles.thigh_lowering, gettext_noop("Rise from the chair"), "hip", "sagittal", _THIGH, True),
    Measure(angles.leg_forward, gettext_noop("Leg forward"), "leg", "sagittal", _LEG, True),
    Measure(angles.leg_backward, gettext_noop("Leg backward"), "leg", "sagittal", _LEG, True),
    Measure(angles.leg_sideways, gettext_noop("Leg sideways"), "leg", "frontal", _LEG, True),
    Measure(angles.shin_sideways, gettext_noop("Knee inside the foot"), "knee", "frontal", _LEG, True),
    Measure(angles.shoulder_elevation, gettext_noop("Arm elevation"), "arm", "any", _UPPER_ARM),
    Measure(angles.shoulder_flexion, gettext_noop("Shoulder flexion"), "arm", "sagittal", _UPPER_ARM),
    Measure(angles.shoulder_extension, gettext_noop("Shoulder extension"), "arm", "sagittal", _UPPER_ARM),
    Measure(angles.shoulder_abduction, gettext_noop("Shoulder abduction"), "arm", "frontal", _UPPER_ARM),
    Measure(angles.shoulder_rotation, gettext_noop("Shoulder external rotation"), "arm", "any", _ARM),
    Measure(angles.forearm_lowering, gettext_noop("Shoulder rotation from upright"), "arm", "any", _ARM),
    Measure(angles.arm_dropping, gettext_noop("Elbow below the shoulder"), "elbow", "frontal", _UPPER_ARM),
    Measure(angles.shoulder_hike, gettext_noop("Shoulder hike"), "shoulder", "frontal", ("shoulder",), True),
    Measure(angles.arm_forward, gettext_noop("Arm drifting forward"), "arm", "sagittal", _UPPER_ARM),
    Measure(angles.arm_outward, gettext_noop("Arm drifting sideways"), "arm", "frontal", _UPPER_ARM),
    Measure(angles.arm_off_diagonal, gettext_noop("Arm off the diagonal"), "arm", "any", _UPPER_ARM),
    Measure(angles.arm_difference, gettext_noop("Uneven arms"), "arm", "any", _UPPER_ARM),
    Measure(angles.elbow_flexion, gettext_noop("Elbow flexion"), "elbow", "sagittal", _ARM),
    Measure(trunk.trunk_forward, gettext_noop("Trunk lean, front to back"), "trunk", "sagittal", _TRUNK, True),
    Measure(trunk.trunk_sideways, gettext_noop("Trunk lean, sideways"), "trunk", "frontal", _TRUNK, True),
    Measure(trunk.trunk_rotation, gettext_noop("Trunk rotation"), "trunk", "any", _TRUNK, True),
    Measure(trunk.pelvis_sideways, gettext_noop("Pelvis shift, sideways"), "pelvis", "frontal", _LEG, True),
    Measure(trunk.pelvis_forward, gettext_noop("Pelvis shift, front to back"), "pelvis", "sagittal", _LEG, True),
    Measure(angles.hand_reach, gettext_noop("Hand reach"), "hand", "sagittal", _HAND, True, "cm"),
    Measure(angles.hand_height, gettext_noop("Hand lift"), "hand", "sagittal", _HAND, True, "cm"),
    Measure(angles.hand_sweep, gettext_noop("Hand sweep"), "hand", "frontal", _HAND, True, "cm"),
)}
MEASURES = _MODELLED | {m.compute.__name__: m for m in (
    Measure(trunk.trunk_twist, gettext_noop("Trunk rotation over the hips"), "trunk", "any", _TRUNK, True),
    Measure(trunk.trunk_backward, gettext_noop("Trunk lean backward"), "trunk", "sagittal", _TRUNK, True),
    Measure(trunk.trunk_incline, gettext_noop("Trunk angle from upright"), "trunk", "sagittal", _TRUNK),
    Measure(angles.knee_extension, gettext_noop("Knee extension"), "knee", "sagittal", _LEG),
    Measure(angles.hip_hinge, gettext_noop("Hip bend beyond the knee's"), "hip", "sagittal", _BODY),
    Measure(angles.elbow_extension, gettext_noop("Elbow extension"), "elbow", "sagittal", _ARM),
    Measure(angles.elbow_travel, gettext_noop("Elbow travel"), "elbow", "sagittal", _UPPER_ARM, True, "cm"),
    Measure(angles.arm_across, gettext_noop("Arm across the body"), "arm", "frontal", _UPPER_ARM),
    Measure(angles.shoulder_internal_rotation, gettext_noop("Shoulder internal rotation"), "arm", "any", _ARM),
    Measure(angles.shoulder_horizontal_abduction, gettext_noop("Arm out to the side"), "arm", "any", _UPPER_ARM),
    Measure(neck.neck_rotation, gettext_noop("Neck rotation"), "neck", "frontal", _FACE, True, source="skeleton"),
    Measure(neck.neck_side_bend, gettext_noop("Neck side bend"), "neck", "frontal", _EARS),
    Measure(neck.neck_flexion, gettext_noop("Neck flexion"), "neck", "sagittal", _FACE, True, source="picture"),
    Measure(neck.shoulder_rise, gettext_noop("Shoulder rise"), "shoulder", "frontal", _EARS, True, "cm", source="picture"),
    Measure(stance.ankle_dorsiflexion, gettext_noop("Ankle dorsiflexion"), "ankle", "sagittal", _FOOT),
    Measure(stance.ankle_plantarflexion, gettext_noop("Ankle plantarflexion"), "ankle", "sagittal", _FOOT),
    Measure(stance.shin_forward, gettext_noop("Shin angle"), "ankle", "sagittal", _LEG),
    Measure(stance.heel_rise, gettext_noop("Heel rise"), "ankle", "sagittal", _LEG, True, "cm", source="place"),
    Measure(stance.hip_rise, gettext_noop("Hip rise"), "pelvis", "frontal", _TRUNK, True, "cm", source="place"),
    Measure(stance.hip_drop, gettext_noop("Hip lowering"), "pelvis", "frontal", _TRUNK, True, "cm", source="place"),
    Measure(stance.knee_drift, gettext_noop("Knee drifting inward"), "knee", "frontal", _LEG, True),
    Measure(stance.pelvic_drop, gettext_noop("Pelvic drop"), "pelvis", "frontal", _TRUNK, True),
    Measure(stance.foot_lift, gettext_noop("Foot lift"), "leg", "frontal", _LEG, unit="cm"),
    Measure(stance.opposite_foot_lift, gettext_noop("Lift of the other foot"), "hip", "frontal", _LEG, unit="cm"),
    Measure(stance.stance_width, gettext_noop("Distance between the feet"), "hip", "frontal", _LEG, unit="cm"),
    Measure(stance.stance_length, gettext_noop("Foot ahead of the other"), "leg", "sagittal", _LEG, unit="cm"),
    Measure(surface.pelvis_lift, gettext_noop("Hip lift"), "hip", "sagittal", _BODY, True, "cm"),
    Measure(surface.one_leg_lift, gettext_noop("Hip lift on one leg"), "hip", "sagittal", _BODY, True, "cm"),
    Measure(surface.plank_lift, gettext_noop("Hip height in a plank"), "hip", "any", _PROPPED, unit="cm"),
    Measure(surface.body_line, gettext_noop("Hips above the body's line"), "hip", "any", _THIGH),
    Measure(surface.hip_sag, gettext_noop("Hips below the body's line"), "hip", "any", _THIGH),
    Measure(surface.trunk_lift, gettext_noop("Trunk lift"), "trunk", "sagittal", _BODY, True),
    Measure(surface.knee_roll, gettext_noop("Roll of the knees"), "pelvis", "frontal", _THIGH, True),
    Measure(surface.knee_gap, gettext_noop("Gap between the knees"), "hip", "frontal", _THIGH, True, "cm"),
)}
# fmt: on

# Each of these is another measure counted from its other end.
INVERSES = {
    "knee_straightening": "knee_flexion",
    "hip_extension": "hip_flexion",
    "thigh_lowering": "thigh_lift",
    "leg_backward": "leg_forward",
    "shoulder_extension": "shoulder_flexion",
    "forearm_lowering": "shoulder_rotation",
    "arm_dropping": "shoulder_elevation",
    "knee_extension": "knee_flexion",
    "elbow_extension": "elbow_flexion",
    "trunk_backward": "trunk_forward",
    "arm_across": "arm_outward",
    "shoulder_internal_rotation": "shoulder_rotation",
    "ankle_plantarflexion": "ankle_dorsiflexion",
    "hip_drop": "hip_rise",
    "opposite_foot_lift": "foot_lift",
    "hip_sag": "body_line",
}
WHOLE_BODY = tuple(name for name in _MODELLED if name not in INVERSES)
