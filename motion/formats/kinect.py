"""The Kinect v2's joint names and tracking states. Its axes and sides are already ours."""

import re
from functools import lru_cache

from motion.recording import KINECT_JOINTS, LIMB_JOINTS, SIDES

_ARM, _LEG = LIMB_JOINTS[:4], LIMB_JOINTS[4:]
# The hand tips and thumbs follow these, and are left out.
ORDER = (
    *("spine_base", "spine_mid", "neck", "head"),
    *(f"{side}_{joint}" for limb in (_ARM, _LEG) for side in SIDES for joint in limb),
    "spine_shoulder",
)
JOINT_COUNT = 25
# The tracking states 0, 1 and 2, divided by this, are confidences.
TRACKED = 2

# Both "left_knee" and the SDK's "KneeLeft".
_NAMES = {"".join(j.split("_")[::way]): j for j in KINECT_JOINTS for way in (1, -1)}


@lru_cache(maxsize=256)
def joint_named(name: str) -> str | None:
    return _NAMES.get(re.sub(r"[^a-z]|joint_?type", "", name.lower()))
