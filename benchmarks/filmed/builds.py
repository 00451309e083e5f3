"""Other proportions than the figure's own, so that no method can rely on knowing them."""

from typing import NamedTuple

import numpy as np

from motion.arrays import Floats
from motion.simulator.figure import ARMS, CHEST, LEGS, LUMBAR, PELVIS, Figure, Limb
from motion.simulator.rotations import X, applied, inverse, turned
from motion.simulator.segments import SEGMENTS, Posed, joints_of

_PARENTS = [k - 1 for k in range(len(SEGMENTS))]
for _leg, _arm in zip(LEGS, ARMS, strict=True):
    _PARENTS[_leg.upper], _PARENTS[_arm.upper - 1] = PELVIS, CHEST


class Build(NamedTuple):
    """`stretch` scales each segment along its axes, and then `scale` the whole scene.

    `padding_m` thickens the trunk and the thighs.
    """

    stretch: Floats
    scale: float
    padding_m: float

    @classmethod
    def drawn(cls, random: np.random.Generator) -> "Build":
        """The legs keep their length, so feet stay on the floor and the seat on the chair."""
        stretch = np.ones((len(SEGMENTS), 3))
        trunk, upper_arm, forearm, thigh, shoulders, hips = 1 + random.uniform(-1, 1, 6) * (
            *(0.07, 0.06, 0.06, 0.04),
            *(0.08, 0.08),
        )
        stretch[PELVIS : CHEST + 1, 1] = trunk
        stretch[[PELVIS, LUMBAR, CHEST], 0] = hips, (hips + shoulders) / 2, shoulders
        for leg, arm in zip(LEGS, ARMS, strict=True):
            a, b = leg.lengths
            stretch[[leg.upper, leg.lower], 1] = thigh, (a + b - a * thigh) / b
            stretch[[arm.upper, arm.lower], 1] = upper_arm, forearm
            stretch[arm.upper - 1, 0] = shoulders
        return cls(stretch, random.uniform(0.9, 1.1), random.uniform(-0.006, 0.022))

    def fitted(self, posed: Posed) -> Posed:
        """The same movement by this build, before scaling. A hand may miss its prop by a little."""
        figure = Figure(posed.origins.copy(), posed.rotations.copy(), posed.curl)
        for leg in LEGS:
            self._rebend(figure, leg)
        stretched = figure.rotations * self.stretch[:, None]
        for k, parent in list(enumerate(_PARENTS))[1:]:
            apart = posed.origins[:, k] - posed.origins[:, parent]
            local = applied(inverse(posed.rotations[:, parent]), apart)
            figure.origins[:, k] = figure.origins[:, parent] + applied(stretched[:, parent], local)
        joints = joints_of(figure.origins, stretched)
        return Posed(joints, figure.origins, figure.rotations, posed.curl)

    def _rebend(self, figure: Figure, leg: Limb) -> None:
        """Moves the knee so that the ankle stays where it is."""
        thigh, shin = figure.rotations[:, leg.upper], figure.rotations[:, leg.lower]
        hinge = inverse(thigh) @ shin
        bend = np.arctan2(hinge[:, 2, 1], hinge[:, 1, 1])
        (a, b), (c, d) = leg.lengths, leg.lengths * self.stretch[[leg.upper, leg.lower], 1]
        cosine = (a * a + b * b + 2 * a * b * np.cos(bend) - c * c - d * d) / (2 * c * d)
        new = np.copysign(np.arccos(cosine.clip(-1, 1)), bend)
        ahead = np.arctan2(b * np.sin(bend), a + b * np.cos(bend))
        ahead -= np.arctan2(d * np.sin(new), c + d * np.cos(new))
        figure.rotations[:, leg.lower] = shin @ turned(X, np.degrees(ahead + new - bend))
        figure.rotations[:, leg.upper] = thigh @ turned(X, np.degrees(ahead))
