"""The figure's rigid segments, which the simulator poses and the lifelike model is skinned to.

In the neutral pose the figure stands on y = 0 and faces +Z, with its left at +X. The arms hang
straight with the palms toward the thighs, and the feet point ahead. Every body that a patient can
choose has these lengths, so a hand that touches a prop in one touches it in all.
"""

from typing import NamedTuple

import numpy as np

from motion.arrays import Floats

# Where each segment turns in the neutral pose, in metres. The right side mirrors the left.
_CENTRAL = {
    "pelvis": (0, 0.91, 0),
    "lumbar": (0, 1.01, 0),
    "chest": (0, 1.17, 0),
    "neck": (0, 1.46, 0),
    "head": (0, 1.56, 0.01),
}
_LEFT = {
    "clavicle": (0, 1.41, 0),
    "upper_arm": (0.18, 1.41, 0),
    "forearm": (0.18, 1.12, 0),
    "hand": (0.18, 0.87, 0),
    "thigh": (0.09, 0.91, 0),
    "shin": (0.09, 0.49, 0),
    "foot": (0.09, 0.08, 0),
    "toes": (0.1, 0.025, 0.13),
}
SEGMENTS = (*_CENTRAL, *(f"{side}_{name}" for side in ("left", "right") for name in _LEFT))
SEGMENT_INDEX = {name: k for k, name in enumerate(SEGMENTS)}
NEUTRAL = np.array(
    [*_CENTRAL.values(), *((sign * x, y, z) for sign in (1, -1) for x, y, z in _LEFT.values())]
)


class Posed(NamedTuple):
    """Frames of the figure. A neutral point p of a segment is at origin + rotation (p - NEUTRAL).

    `joints` is frames by `JOINTS` by xyz, `origins` frames by `SEGMENTS` by xyz, and `rotations`
    frames by `SEGMENTS` by 3 by 3. `curl` is frames by hand (left, right): 0 is a flat hand,
    0.25 a relaxed one, 0.7 a grip on a bar 3 cm thick, and 1 a fist.
    """

    joints: Floats
    origins: Floats
    rotations: Floats
    curl: Floats
