"""Every measure of a recording, as the engine reads it, in named columns."""

import numpy as np

from motion.engine.batch import readings_of
from motion.errors import InputError
from motion.kinematics.measures import CENTRAL_PARTS, INVERSES, MEASURES
from motion.kinematics.postures import Posture
from motion.kinematics.raw_skeleton import has_skeleton
from motion.recording import BODY, SIDES, Recording, Stream


def angle_table(recording: Recording, posture: Posture) -> Stream:
    """A limb has a column for each side. The trunk, pelvis and neck have the right side's alone."""
    body = recording.streams.get(BODY)
    if body is None or not has_skeleton(body.channels):
        raise InputError("It holds no joints. Expected columns such as left_knee.x, .y and .z.")
    names = [name for name in MEASURES if name not in INVERSES]
    readings = readings_of(body, names, posture).between(body.t_s[0], body.t_s[-1])
    columns = {}
    for name in names:
        measure = MEASURES[name]
        if measure.part in CENTRAL_PARTS:
            columns[f"{name}_{measure.unit}"] = readings[name][:, 1]
        else:
            for side, curve in zip(SIDES, readings[name].T, strict=True):
                columns[f"{side}_{name}_{measure.unit}"] = curve
    values = np.column_stack(list(columns.values()))
    if np.isnan(values).all():
        raise InputError("Nothing can be measured: it is too brief, or nobody is tracked in it.")
    # Adding zero turns -0.0 into 0.0.
    return Stream(tuple(columns), readings.t_s.round(4) + 0.0, values.round(2) + 0.0)
