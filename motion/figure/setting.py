"""What a scene is made from: the turns that the figure takes, and one patient's circumstances."""

from typing import Literal, NamedTuple

from motion.definitions.exercise import Exercise
from motion.definitions.schema import Data, SafetyLimit, Side
from motion.figure.scene import Vector

Hands = Literal["two_hands", "one_hand", "none"]


class Turn(NamedTuple):
    """One repetition. `goal` is where its working part should get to, as the simulator has it."""

    exercise: Exercise
    side: Side
    size: float = 1.0
    goal: Vector | None = None


class Setting(Data, frozen=True, kw_only=True, omit_defaults=True):
    """A dose and its precautions, as far as they show. The defaults are those of no patient.

    `area` and `equipment` are the library's codes, with what the dose adds. `band` is a colour's
    name. No weight is put on `spared` arms, `still` ones also hang at rest, and `slung` ones lie in
    a sling. The hands are kept within `limits`; the movement must already be.
    """

    area: str = ""
    equipment: tuple[str, ...] = ()
    band: str = ""
    support: Hands | None = None
    hold_s: float = 0
    lift_s: float = 0
    lower_s: float = 0
    limits: tuple[SafetyLimit, ...] = ()
    spared: tuple[Side, ...] = ()
    still: tuple[Side, ...] = ()
    slung: tuple[Side, ...] = ()
