"""The twelve gestures of Song 2022, which come from the Fugl-Meyer Assessment."""

from typing import Literal, NamedTuple

from motion.text import gettext_noop as _

REST = "rest"


class Gesture(NamedTuple):
    """`moves` is the part of the limb that makes it."""

    code: str
    moves: Literal["nothing", "fingers", "wrist", "forearm"]
    name: str
    instruction: str

    @property
    def on_webcam(self) -> bool:
        """The landmarks end at the wrist, so a bent wrist looks like a raised forearm."""
        return self.moves != "wrist"


_ALL = (
    Gesture(REST, "nothing", _("Rest"), _("Let your hand relax.")),
    Gesture("mass-flexion", "fingers", _("Fist"), _("Close all your fingers into a fist.")),
    Gesture("mass-extension", "fingers", _("Open hand"), _("Straighten and spread your fingers.")),
    Gesture(
        "hook-grasp", "fingers", _("Hook grasp"),
        _("Curl your fingertips with your knuckles straight, as if carrying a bag."),
    ),
    Gesture(
        "thumb-adduction", "fingers", _("Key pinch"),
        _("Press your thumb against the side of your index finger, as if holding a key."),
    ),
    Gesture(
        "opposition", "fingers", _("Fingertip pinch"),
        _("Touch the tip of your thumb to the tip of your index finger."),
    ),
    Gesture(
        "cylinder-grip", "fingers", _("Cup grip"), _("Curve your hand as if holding a glass.")
    ),
    Gesture(
        "spherical-grip", "fingers", _("Ball grip"),
        _("Spread and curve your fingers as if holding a ball."),
    ),
    Gesture(
        "wrist-flexion", "wrist", _("Wrist bent forward"), _("Bend your wrist toward your palm.")
    ),
    Gesture(
        "wrist-extension", "wrist", _("Wrist bent back"),
        _("Bend your wrist toward the back of your hand."),
    ),
    Gesture("pronation", "forearm", _("Palm down"), _("Turn your forearm so your palm is down.")),
    Gesture("supination", "forearm", _("Palm up"), _("Turn your forearm so your palm is up.")),
)  # fmt: skip
GESTURES = {gesture.code: gesture for gesture in _ALL}


def is_a_shape(code: str) -> bool:
    """Whether it is known to be the same gesture however the hand is turned."""
    return code in GESTURES and GESTURES[code].moves in ("nothing", "fingers")
