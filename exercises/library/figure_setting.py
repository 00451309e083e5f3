"""The figure's setting for an exercise as the library has it, with no patient."""

import msgspec

from exercises.library.schema import ExerciseInfo
from motion.figure.setting import Setting


def usual_setting(info: ExerciseInfo, extra: tuple[str, ...] = ()) -> Setting:
    """At its default dose, with any `extra` equipment."""
    dosed = {key: info.dose[key] for key in ("band", "support", "hold_s") if key in info.dose}
    fields = {"area": info.area, "equipment": (*info.equipment, *extra)}
    return msgspec.convert(fields | dosed, Setting)
