"""Fits the weights of `network.py` by gradient descent, with orthogonalised momentum (Muon)."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from motion.arrays import Floats, Ints
from motion.kinematics.lifting.network import crossed

# Given the outputs for some rows, and their numbers: the loss, and its gradient.
Loss = Callable[[Floats, Ints], tuple[float, Floats]]


class Schedule(NamedTuple):
    width: int
    hidden: int
    blocks: int
    steps: int
    batch: int
    rate: float = 0.008
    decay: float = 0.02


def fitted(
    features: Floats, outputs: int, loss: Loss, schedule: Schedule, random: np.random.Generator
) -> list[Floats]:
    """`features` is rows by half by feature, of which the last is 1."""
    standard = _standardising(features[:20_000])
    inputs = np.ascontiguousarray((crossed(features.swapaxes(0, 1)) @ standard).swapaxes(0, 1))
    width, hidden = schedule.width, schedule.hidden
    shapes = [(features.shape[2], width), *[(width, hidden), (hidden, width)] * schedule.blocks]
    gains = [1, *(0.7, 0.15) * schedule.blocks, 0]
    weights: list[Floats] = [
        random.normal(0, gain / np.sqrt(shape[0]), (2, *shape)).astype(np.float32)
        for gain, shape in zip(gains, [*shapes, (width, outputs)], strict=True)
    ]
    momenta, recent = [np.zeros_like(one) for one in weights], []
    for step in range(schedule.steps):
        rows = random.integers(len(inputs), size=schedule.batch)
        value, gradients = _gradients(weights, inputs[rows].swapaxes(0, 1), loss, rows)
        rate = schedule.rate * min((step + 1) / 30, 1, 1.3 * (1 - step / schedule.steps))
        for weight, momentum, gradient in zip(weights, momenta, gradients, strict=True):
            momentum *= 0.9
            momentum += gradient
            # Outputs are in metres, and small beside the values inside.
            pace = rate * (0.05 if weight is weights[-1] else 1)
            weight *= 1 - rate * schedule.decay
            weight -= pace * _orthogonal(gradient + 0.9 * momentum)
        recent.append(value)
        if len(recent) == schedule.steps // 5:
            print(f"step {step + 1}: loss {np.mean(recent[-50:]):.4f}", flush=True)
            recent = []
    weights[0] = standard @ weights[0]
    return [one.astype(np.float16) for one in weights]


def _standardising(features: Floats) -> Floats:
    """Matrices that give the sums and the differences no mean and unit variance."""
    pair = crossed(features.swapaxes(0, 1))
    scale = 1 / (pair.std(axis=1) + 0.02)
    matrices = scale[:, None] * np.eye(scale.shape[1], dtype=np.float32)
    matrices[0, -1] = -scale[0] * pair[0].mean(axis=0) / 2
    matrices[:, -1, -1] = 1
    return np.asarray(matrices)


def _gradients(
    weights: list[Floats], inputs: Floats, loss: Loss, rows: Ints
) -> tuple[float, list[Floats]]:
    stream, kept = inputs @ weights[0], []
    for inward, outward in zip(weights[1:-1:2], weights[2:-1:2], strict=True):
        active = np.maximum(crossed(stream @ inward), 0)
        hidden = crossed(active)
        kept.append((stream, active > 0, hidden, inward, outward))
        stream = stream + hidden @ outward
    value, slope = loss(crossed(stream @ weights[-1]).swapaxes(0, 1), rows)
    slope = crossed(slope.swapaxes(0, 1).astype(np.float32))
    gradients = [stream.mT @ slope]
    slope = slope @ weights[-1].mT
    for stream, is_active, hidden, inward, outward in reversed(kept):
        inner = crossed(crossed(slope @ outward.mT) * is_active)
        gradients += [hidden.mT @ slope, stream.mT @ inner]
        slope += inner @ inward.mT
    return value, [inputs.mT @ slope, *reversed(gradients)]


def _orthogonal(matrices: Floats) -> Floats:
    """Nearly, by Newton-Schulz iteration."""
    if matrices.shape[1] > matrices.shape[2]:
        return _orthogonal(matrices.mT).mT
    matrices = matrices / (np.linalg.norm(matrices, axis=(1, 2), keepdims=True) + 1e-12)
    for _ in range(4):
        square = matrices @ matrices.mT
        matrices = 3.4445 * matrices + (2.0315 * square @ square - 4.775 * square) @ matrices
    return np.asarray(matrices)
