"""How each exercise is staged. It is only shown, and changes no count, norm or precaution."""

from functools import cache
from pathlib import Path
from typing import Annotated, Literal

import msgspec
from msgspec.structs import replace

from motion.definitions.schema import Data
from motion.errors import InputError
from motion.figure.setting import Hands, Setting

STAGINGS = Path(__file__).parent / "stagings"
_HELD = ("stick", "cup", "comb", "putty", "walking-aid")
_HANDS_FREE = ("standing", "kneeling", "chair", "table", "supine")
Triple = tuple[float, float, float]


class Touch(Data, frozen=True, kw_only=True):
    """Where a hand goes: the middle of its palm is `at` metres from the origin of a segment.

    `on` is a segment of the working side, or begins with "other_", or with "own_" for the hand's
    side. Directions are the segment's in the neutral pose: x to the hand's side, y up and z ahead.
    The palm is `facing` one way, and the `fingers` and the `elbow` point others. With `grip`, `at`
    is the axis of a bar in the fist. A `fixed` hand stays where it starts, and one that `joins`
    goes there only while that is within reach. One that `slides` goes up the segment until it is.
    One that is `late` takes hold on the way to the end pose.
    """

    on: str
    at: Triple
    facing: Triple
    fingers: Triple
    elbow: Triple | None = None
    curl: float = 0.15
    grip: bool = False
    fixed: bool = False
    joins: bool = False
    slides: bool = False
    late: bool = False


class Arrow(Data, frozen=True, kw_only=True):
    """It curves through `path`: metres from where the segment `by` starts, or from the origin.

    Directions are the room's: x to the working side, y up and z ahead.
    """

    by: str = ""
    path: Annotated[tuple[Triple, ...], msgspec.Meta(min_length=2)]
    heads: Literal[0, 1, 2] = 1
    both_sides: bool = False


class Staging(Data, frozen=True, kw_only=True):
    """What is left out follows from the posture, the equipment and the dose.

    `props` are named in `props.py`, and `band`, which shows if the dose has one, in `bands.py`.
    `hand` (the working one), `other_hand` and `hands` (both) are in `hand_places.toml`, or "free".
    `idle_hands` is for those that neither a support nor a weight needs.
    `support` is held with as many hands as the dose says, or else as `holds` does. It stands at
    `support_at` if the movement leaves room there. `marked` are segments of the working side, or
    begin with "other_". `yaw_deg` turns the view from the front toward the working side, and
    `pitch_deg` raises it. With `on_step`, it is done on the edge of a step if the dose has one.
    """

    props: tuple[str, ...] | None = None
    band: str = ""
    hand: str | Touch = ""
    other_hand: str | Touch = ""
    hands: str | Touch = ""
    idle_hands: str | Touch = ""
    support: Literal["", "none", "counter", "chair", "rail", "table"] = ""
    support_at: Literal["front", "beside", "behind"] | None = None
    holds: Hands = "one_hand"
    marked: tuple[str, ...] | None = None
    arrows: tuple[Arrow, ...] = ()
    in_socks: bool = False
    on_step: bool = False
    yaw_deg: float | None = None
    pitch_deg: float | None = None


@cache
def stagings() -> dict[str, Staging]:
    """By slug. Each file in `stagings/` has a table for each of its exercises."""
    found: dict[str, Staging] = {}
    for path in sorted(STAGINGS.glob("*.toml")):
        try:
            read = msgspec.toml.decode(path.read_bytes(), type=dict[str, Staging])
        except msgspec.DecodeError as error:
            raise InputError(f"{path.name} is not a valid staging: {error}") from error
        if twice := read.keys() & found.keys():
            raise InputError(f"{path.name} stages {min(twice)} a second time.")
        found |= read
    return found


def staging_for(slug: str, posture: str, setting: Setting) -> Staging:
    staging, equipment = stagings().get(slug, Staging()), setting.equipment
    if staging.props is None:
        held = [one for one in _HELD if one in equipment and posture in _HANDS_FREE]
        is_at_table = posture == "table" or (posture == "chair" and "table" in equipment)
        staging = replace(staging, props=("table",) * is_at_table + tuple(held[:1]))
    if staging.on_step and "step" in equipment:
        staging = replace(staging, props=("step-under-toes",), support="rail")
    if not staging.support:
        is_supported = posture == "standing" and ("counter" in equipment or setting.support)
        staging = replace(staging, support="counter" if is_supported else "none")
    return staging
