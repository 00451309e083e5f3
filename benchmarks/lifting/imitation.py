"""Learns how the tracker errs on the stills, so as to imitate it on any number of poses."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit

from benchmarks.lifting.descent import Schedule, fitted
from benchmarks.lifting.stills import Stills
from benchmarks.lifting.views import NEAREST_WHOLE_M, Views, upright_turn
from motion.arrays import Floats, Ints, length
from motion.kinematics.lifting.bones import HALVES, HIPS, MIRROR, PARENTS, SHOULDERS
from motion.kinematics.lifting.features import JOINTS
from motion.kinematics.lifting.network import predicted

SCHEDULE = Schedule(width=96, hidden=96, blocks=2, steps=3000, batch=384, decay=0.1)
# A joint's errors: x and y in the picture, x, y and z in the tracker's skeleton, and confidence.
# Each has a centre and a spread. These are their usual sizes, in metres and logits.
_SIZES = np.array([0.03, 0.03, 0.04, 0.04, 0.08, 2], dtype=np.float32)
_MIRROR = np.array([[[1, 1, 1, 1, 1, 1]], [[-1, 1, -1, 1, 1, 1]]], dtype=np.float32)
# A still whose torso is missed by more than this was lost, or taken from the wrong side.
_LOST_M = 0.15
_GAIN = 5


class Imitator(NamedTuple):
    """`residuals` are what it could not foresee in each still, in units of the foreseen spread."""

    weights: list[Floats]
    residuals: Floats

    @classmethod
    def of(cls, stills: Stills, random: np.random.Generator) -> "Imitator":
        views = stills.views
        turn, features = _described(views)
        missed = (stills.rays - views.rays(views.joints)) * views.distance_m[:, None, None]
        wrong = (stills.world - views.joints) @ turn.mT
        sure = logit(stills.confidence.clip(0.002, 0.998))[..., None]
        errors = np.dstack([missed @ turn[:, :2, :2].mT, wrong, sure])[:, HALVES] * _MIRROR / _SIZES
        kept = np.linalg.norm(missed[:, HIPS + SHOULDERS], axis=2).mean(axis=1) < _LOST_M
        features, errors = features[kept], errors[kept].astype(np.float32)

        def loss(outputs: Floats, rows: Ints) -> tuple[float, Floats]:
            """Of a Laplace distribution."""
            centre, spread = _centre_and_spread(outputs)
            off = (centre - errors[rows]) / spread
            slope = np.stack([np.sign(off) / spread, 1 - np.abs(off)], axis=2)
            return float((np.abs(off) + np.log(spread)).mean()), slope.reshape(outputs.shape)

        weights = fitted(features, 2 * JOINTS * len(_SIZES), loss, SCHEDULE, random)
        weights = [one.astype(np.float32) for one in weights]
        centre, spread = _centre_and_spread(predicted(weights, features))
        return cls(weights, (errors - centre) / spread)

    def errors(self, views: Views, random: np.random.Generator) -> tuple[Floats, Floats, Floats]:
        """In the picture and in the skeleton, both in metres, and the confidence.

        People are not the figure, so each part of the error is weakened or strengthened at random.
        """
        (turn, features), count = _described(views), len(views.joints)
        centre, spread = _centre_and_spread(predicted(self.weights, features))
        residuals = self.residuals[random.integers(len(self.residuals), size=count)]
        residuals[::2] = residuals[::2, ::-1]

        def gains(picture: tuple[float, float], skeleton: tuple[float, float]) -> Floats:
            parts = [random.uniform(*picture, count)] * 2 + [random.uniform(*skeleton, count)] * 3
            return np.column_stack([*parts, np.ones(count)])[:, None, None]

        halves = centre * gains((0, 1.2), (0.5, 1.25))
        halves += spread * residuals * gains((0.4, 1.1), (0.7, 1.3))
        halves *= _SIZES * _MIRROR
        both = np.concatenate([halves[:, 0, :-1], halves[:, 1]], axis=1)
        return both[..., :2] @ turn[:, :2, :2], both[..., 2:5] @ turn, expit(both[..., 5])


def _described(views: Views) -> tuple[Floats, Floats]:
    rays = views.rays(views.joints)
    turn = upright_turn(rays)
    halves = (views.joints @ turn.mT)[:, HALVES] * MIRROR
    bones = halves - halves[:, :, PARENTS] * (np.array(PARENTS) >= 0)[:, None]
    each = [halves, bones, length(bones * (1, 1, 0)), views.is_inside(rays)[:, HALVES]]
    nearness = 1 / views.distance_m.clip(min=NEAREST_WHOLE_M)
    each += [np.repeat(one, 2) for one in (nearness, np.ones(len(rays)))]
    return turn, np.concatenate([one.reshape(len(rays), 2, -1) for one in each], 2, dtype="f")


def _centre_and_spread(outputs: Floats) -> tuple[Floats, Floats]:
    parts = _GAIN * outputs.reshape(len(outputs), 2, 2, JOINTS, len(_SIZES))
    return parts[:, :, 0], np.exp(parts[:, :, 1].clip(-2, 3))
