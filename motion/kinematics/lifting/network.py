"""A residual network that treats the two halves of a body alike.

A row holds the sum and the difference of the halves, and each has its own weights. Exchanging left
and right in the input then exchanges them in the output, exactly.
"""

from collections.abc import Sequence

import numpy as np

from motion.arrays import Floats

# Values are whole multiples of its inverse, and weights have 16 bits. So every sum is exact, and
# the result is the same for any batching, matrix library or runtime.
_STEPS = 4096.0
_BUTTERFLY = np.array([[1, 1], [1, -1]], dtype=np.float32)


def crossed(pair: Floats) -> Floats:
    """The sum and the difference along the first axis. Doing it twice doubles."""
    return (_BUTTERFLY @ pair.reshape(2, -1)).reshape(pair.shape)


def predicted(weights: Sequence[Floats], features: Floats) -> Floats:
    """Frames by half by feature in, and frames by half by output out."""
    first, *blocks, last = weights
    rows = np.rint(crossed(np.rint(_STEPS * features.swapaxes(0, 1))) @ first)
    for inward, outward in zip(blocks[::2], blocks[1::2], strict=True):
        rows += np.rint(crossed(np.maximum(crossed(np.rint(rows @ inward)), 0)) @ outward)
    return crossed(rows @ last).swapaxes(0, 1) / _STEPS
