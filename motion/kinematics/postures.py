"""The postures that an exercise can be done in."""

from typing import Literal

Posture = Literal[
    "standing", "chair", "table", "kneeling", "supine", "prone", "side-lying", "all-fours"
]
# In these the trunk is level, and the picture's vertical says nothing about the body.
HORIZONTAL: tuple[Posture, ...] = ("supine", "prone", "side-lying", "all-fours")
