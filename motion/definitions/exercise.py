"""What the simulator can perform: a definition, or the movement of an untracked exercise."""

from typing import Literal

from motion.definitions.base import Data
from motion.definitions.movement import Movement
from motion.definitions.schema import Definition, Posture


class Untracked(Data, frozen=True, kw_only=True):
    """An exercise that is shown but not counted. The keys mean what they do in a `Definition`."""

    slug: str
    view: Literal["front", "side"]
    posture: Posture
    sides: Literal["one", "both", "either"]
    movement: Movement


Exercise = Definition | Untracked


def at_rest(posture: Posture) -> Untracked:
    """Somebody who only stays in the posture."""
    return Untracked(
        slug=posture,
        view="front" if posture in ("standing", "side-lying") else "side",
        posture=posture,
        sides="one",
        movement=Movement(through=[{}]),
    )
