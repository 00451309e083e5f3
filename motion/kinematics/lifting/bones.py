"""The landmarks that a webcam's tracker gives, and the bones between them."""

import numpy as np

from motion.recording import JOINT_INDEX, SIDES

_OWN = ("hip", "shoulder", "elbow", "wrist", "hand", "knee", "ankle", "heel", "foot", "ear")
NAMES = (*(f"{side}_{joint}" for side in SIDES for joint in _OWN), "nose")
LANDMARKS = [JOINT_INDEX[name] for name in NAMES]
HIPS, SHOULDERS = ([NAMES.index(f"{side}_{joint}") for side in SIDES] for joint in _OWN[:2])
# Side by joint. The network sees each half of the body as a left half.
HALVES = np.array([[*range(k * len(_OWN), (k + 1) * len(_OWN)), len(NAMES) - 1] for k in (0, 1)])
MIRROR = np.array([[[1.0, 1, 1]], [[-1, 1, 1]]])
# For each joint of a half, the one that it hangs from. The hip's is the pelvis, and stands as -1.
PARENTS = [-1, 0, 1, 2, 3, 0, 5, 6, 6, 1, 9]
