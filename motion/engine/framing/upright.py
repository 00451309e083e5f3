"""Framing problems of somebody who stands, sits or kneels."""

import numpy as np

from motion.arrays import Mask
from motion.engine.framing.advice import Advice
from motion.engine.framing.needs import SMALLEST_TRUNK, Needs, hidden, middle, trunk_in_picture
from motion.kinematics.body import Body
from motion.kinematics.readings import OBLIQUE_DEG, turn_from_camera_deg
from motion.recording import SIDES, Stream

# As shares of the picture: the torso's distance from the middle, and the least trunk for a face.
OFF_CENTRE, SMALLEST_TRUNK_FOR_FACE = 0.36, 0.2


def problems(needs: Needs, frames: Stream, body: Body, has_picture: bool) -> dict[Advice, Mask]:
    found: dict[Advice, Mask] = {
        "step_back": hidden(needs, body, "shoulder", "hip"),
        "feet_hidden": hidden(needs, body, "knee", "ankle", "heel", "foot"),
        "arm_hidden": hidden(needs, body, "elbow", "wrist"),
        # A turned head hides one ear, whichever side is being worked.
        "face_hidden": hidden(needs._replace(side=None), body, "nose", "ear"),
    }
    if not has_picture:
        return found
    if "ankle" in needs.joints:
        # The tracker pulls ankles into the picture when the feet lie below it.
        lowest = np.fmax(*(frames.column(f"{side}_foot.v") for side in SIDES))
        found["feet_hidden"] = found["feet_hidden"] | (lowest > 1)
    return found | _camera_problems(needs, frames, body)


def _camera_problems(needs: Needs, frames: Stream, body: Body) -> dict[Advice, Mask]:
    turn = turn_from_camera_deg(body)
    smallest = SMALLEST_TRUNK_FOR_FACE if needs.has_face else SMALLEST_TRUNK
    found: dict[Advice, Mask] = {
        "move_to_middle": np.abs(middle(frames, "hip", "u") - 0.5) > OFF_CENTRE,
        "step_closer": np.hypot(*trunk_in_picture(frames)) < smallest,
    }
    if needs.view == "front":
        return found | {"face_camera": turn > OBLIQUE_DEG}
    found["turn_sideways"] = np.abs(turn - 90) > OBLIQUE_DEG
    if needs.side:
        found["turn_around"] = body.room_frame.out[:, SIDES.index(needs.side), 2] < -0.5
    return found
