"""A scene while it is being put together."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from motion.arrays import Floats
from motion.definitions.schema import Posture, Side
from motion.engine.precautions import MARGIN_DEG, concerns_the_arm
from motion.errors import InputError
from motion.figure.scene import Anchor, Piece, Vector, vector
from motion.figure.setting import Setting, Turn
from motion.figure.staging import Staging
from motion.kinematics.body import Body
from motion.kinematics.measures import MEASURES
from motion.recording import SIDES
from motion.simulator import reaching
from motion.simulator.segments import SEGMENT_INDEX, Posed

UP, AHEAD, LEFT = np.array((0.0, 1, 0)), np.array((0.0, 0, 1)), np.array((1.0, 0, 0))
PALM, GRIP = vector(reaching.PALM), vector(reaching.GRIP)


def outward(side: Side) -> int:
    return 1 if side == "left" else -1


def opposite(side: Side) -> Side:
    return "right" if side == "left" else "left"


def only(posed: Posed, frame: int) -> Posed:
    return Posed(*(part[[frame]] for part in posed))


def anchor(side: Side, segment: str, at: Vector = (0, 0, 0)) -> Anchor:
    """On a limb, with x to that limb's side."""
    return Anchor((outward(side) * at[0], at[1], at[2]), f"{side}_{segment}")


def segment_called(name: str, working: Side, own: Side | None = None) -> str:
    sides = {"other_": opposite(working), "own_": own or working, "": working}
    prefix = next(prefix for prefix in sides if name.startswith(prefix))
    found = name if name in SEGMENT_INDEX else f"{sides[prefix]}_{name.removeprefix(prefix)}"
    if found not in SEGMENT_INDEX:
        known = dict.fromkeys(one.removeprefix("left_") for one in SEGMENT_INDEX)
        listed = ", ".join(one for one in known if not one.startswith("right_"))
        raise InputError(f"There is no segment called {name!r}. Choose from: {listed}.")
    return found


class Contact(NamedTuple):
    """A hand should be at `target` wherever `share` is 1, frame by frame."""

    side: Side
    what: str
    target: Floats
    share: Floats
    grip: bool

    def gap_m(self, posed: Posed) -> float:
        hand = anchor(self.side, "hand", GRIP if self.grip else PALM).path(posed)
        gaps = np.linalg.norm(hand - self.target, axis=1)
        return float(gaps[self.share >= self.share.max() - 1e-6].max())


@dataclass
class Draft:
    """`posed` has each turn's frames in a row. `top` is the end pose of the first."""

    turns: list[Turn]
    setting: Setting
    staging: Staging
    posed: Posed
    top: int
    raised_m: float = 0
    pieces: list[Piece] = field(default_factory=list)
    contacts: list[Contact] = field(default_factory=list)

    @property
    def side(self) -> Side:
        return self.turns[0].side

    @property
    def other(self) -> Side:
        return opposite(self.side)

    @property
    def out(self) -> int:
        return outward(self.side)

    @property
    def posture(self) -> Posture:
        return self.turns[0].exercise.posture

    @property
    def worked(self) -> tuple[Side, ...]:
        is_one = self.turns[0].exercise.sides == "one" and len(self.turns) == 1
        return (self.side,) if is_one else SIDES

    @property
    def length(self) -> int:
        return len(self.posed.origins)

    def path(self, segment: str, at: Vector = (0, 0, 0)) -> Floats:
        """Of a point on a segment, named as in a staging, with x to that segment's side."""
        name = segment_called(segment, self.side)
        sign = -1 if name.startswith("right") else 1
        return Anchor((sign * at[0], at[1], at[2]), name).path(self.posed)

    def add(self, prop: str, pieces: Iterable[Piece]) -> None:
        self.pieces += [replace(piece, prop=prop) for piece in pieces]

    def is_free(self, side: Side) -> bool:
        """Whether that hand may be given something to do."""
        return side not in (*self.setting.still, *self.setting.slung)

    def close(self, side: Side, curl: float) -> None:
        curls = self.posed.curl.copy()
        curls[:, SIDES.index(side)] = curl
        self.posed = self.posed._replace(curl=curls)

    def put(
        self,
        side: Side,
        what: str,
        target: Floats,
        facing: Floats,
        fingers: Floats,
        *,
        curl: float = 0.1,
        elbow: Floats | None = None,
        grip: bool = False,
        share: Floats | float = 1,
    ) -> bool:
        """Puts a hand somewhere, unless that would pass a precaution. Says whether it did."""
        shares = np.broadcast_to(share, self.length).astype(float)
        posed = reaching.reach(
            self.posed, side, target, facing, fingers, curl, elbow, grip=grip, share=shares
        )
        if not self._is_safe(posed, side):
            return False
        self.posed = posed
        targets = np.broadcast_to(target, (self.length, 3))
        self.contacts.append(Contact(side, what, targets, shares, grip))
        return True

    def _is_safe(self, posed: Posed, side: Side) -> bool:
        for limit in self.setting.limits:
            if concerns_the_arm(limit) and limit.side in (side, None):
                compute = MEASURES[limit.measure].compute
                before, after = (
                    np.nan_to_num(
                        compute(Body(one.joints, posture=self.posture))[:, SIDES.index(side)]
                    )
                    for one in (self.posed, posed)
                )
                if (after > np.maximum(limit.most - MARGIN_DEG, before)).any():
                    return False
        return True
