"""The codes of framing advice, and how long the coach waits for each to be followed."""

from typing import Literal, get_args

# The most pressing comes first.
Advice = Literal[
    "someone_else",
    "nobody",
    "lie_down",
    "get_on_all_fours",
    "kneel_down",
    "lie_on_back",
    "lie_on_front",
    "lie_on_side",
    "lie_on_left",
    "lie_on_right",
    "too_close",
    "move_headward",
    "move_footward",
    "move_to_middle",
    "step_back",
    "feet_hidden",
    "arm_hidden",
    "face_hidden",
    "body_covered",
    "far_limb_hidden",
    "step_closer",
    "end_on",
    "turn_sideways",
    "face_camera",
    "turn_around",
    "sensor_silent",
    "keep_still",
    "practise",
    "practise_left",
    "practise_right",
    "off_course",
    "sit_down",
    # These concern precautions, and come from `precaution_views`.
    "limit_hidden",
    "limit_left",
    "limit_right",
    "limit_sideways",
    "limit_frontal",
    "limit_estimated",
]
ADVICE: tuple[Advice | None, ...] = (*get_args(Advice), None)
# With these, nothing starts and nothing is counted, however long it takes.
OUT_OF_POSITION: tuple[Advice, ...] = ("lie_down", "get_on_all_fours", "kneel_down")
_TURNING_OVER = ("lie_on_back", "lie_on_front", "lie_on_side", "lie_on_left", "lie_on_right")
_SHIFTING = ("too_close", "move_headward", "move_footward")
HEARING_S, SHIFTING_S, TURNING_OVER_S = 6.0, 20.0, 45.0


def patience_s(advice: Advice) -> float:
    """How long an imperfect view waits for the advice to be followed. Then it starts anyway."""
    if advice in _TURNING_OVER:
        return TURNING_OVER_S
    return SHIFTING_S if advice in _SHIFTING else HEARING_S
