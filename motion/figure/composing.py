"""Composes a scene from an exercise's movement, its staging and one patient's setting."""

import numpy as np

from motion.definitions.schema import Definition
from motion.figure.arrows import arrows_of
from motion.figure.draft import UP, Draft, segment_called
from motion.figure.props import SYMMETRICAL, furnish
from motion.figure.room import LYING, ON_THE_KNEES
from motion.figure.scene import Cord, Hold, Scene, Solid, vector
from motion.figure.setting import Setting, Turn
from motion.figure.staging import Staging, staging_for
from motion.figure.viewing import view_of
from motion.recording import SIDES
from motion.simulator.movement import posed_at, top_phase
from motion.simulator.segments import SEGMENTS, Posed

LONGEST_HOLD_S, PAUSE_S = 5.0, 0.8
_FRAMES_A_POSE, _MOST_FRAMES = 10, 60
_MARKED = {
    "knee": ("thigh", "shin"),
    "hip": ("thigh",),
    "ankle": ("shin", "foot", "toes"),
    "shoulder": ("upper_arm",),
    "arm": ("forearm", "hand"),
    "back": ("lumbar",),
    "neck": ("neck",),
    "balance": ("thigh", "shin"),
}
_FURNITURE = ("counter", "table", "chair", "rail", "wall", "bike", "seat")


def draft_of(turns: list[Turn], setting: Setting) -> Draft:
    """A second turn is left out if the figure would have to get up, or move a prop, to take it."""
    exercise = turns[0].exercise
    staging = staging_for(exercise.slug, exercise.posture, setting)
    steps = len(exercise.movement.through) + 1
    phase = np.linspace(0, 1, steps * max(2, min(_FRAMES_A_POSE, _MOST_FRAMES // steps)) + 1)
    top = int(np.abs(phase - top_phase(exercise)).argmin())
    phase[top] = top_phase(exercise)
    takes = [posed_at(turn.exercise, phase, turn.size, turn.side, setting.limits) for turn in turns]
    is_apart = np.abs(takes[0].origins[-1] - takes[-1].origins[0]).max() > 0.03
    if is_apart or _is_one_sided(staging, setting):
        turns, takes = turns[:1], takes[:1]
    posed = Posed(*(np.concatenate(parts) for parts in zip(*takes, strict=True)))
    draft = Draft(turns, setting, staging, posed, top)
    furnish(draft)
    return draft


def scene_from(draft: Draft) -> Scene:
    posed, last = draft.posed, draft.length // len(draft.turns) - 1
    marked, arrows = marked_in(draft), arrows_of(draft)
    goal = np.reshape([t.goal for t in draft.turns if t.goal], (-1, 3)) + draft.raised_m * UP
    travel = np.ptp(posed.origins, axis=0).max(axis=1)
    hold_s = draft.setting.hold_s
    hold = Hold(hold_s, min(hold_s, LONGEST_HOLD_S)) if hold_s else None
    return Scene(
        posed=posed,
        timeline=_timeline(draft, last, hold.shown_s if hold else 0),
        top=draft.top,
        last=last,
        hold=hold,
        solids=[piece for piece in draft.pieces if isinstance(piece, Solid)],
        cords=[piece for piece in draft.pieces if isinstance(piece, Cord)],
        arrows=arrows,
        in_socks=draft.staging.in_socks or draft.posture in (*LYING, *ON_THE_KNEES),
        marked=marked,
        goal=[vector(point) for point in goal],
        view=view_of(draft, marked, goal, arrows),
        planted=[name for name, moved in zip(SEGMENTS, travel, strict=True) if moved < 0.01],
        holding=sorted({f"{c.side}_hand" for c in draft.contacts if c.what in _FURNITURE}),
    )


def compose(turns: list[Turn], setting: Setting) -> Scene:
    return scene_from(draft_of(turns, setting))


def marked_in(draft: Draft) -> list[str]:
    names = draft.staging.marked
    names = _MARKED.get(draft.setting.area, ()) if names is None else names
    sides = SIDES if len(draft.worked) > 1 else draft.worked
    return sorted({segment_called(name, side) for name in names for side in sides})


def _is_one_sided(staging: Staging, setting: Setting) -> bool:
    is_tied = "band" in setting.equipment and staging.band not in ("", "ankles", "knees")
    return is_tied or not set(staging.props or ()) <= set(SYMMETRICAL)


def _timeline(draft: Draft, last: int, hold_s: float) -> list[tuple[float, float]]:
    exercise, setting = draft.turns[0].exercise, draft.setting
    seconds, out = exercise.movement.seconds, draft.top / last
    # A timed test is done as fast as is safe, and a walk has no top to wait at.
    is_paced = not (
        exercise.movement.onward or (isinstance(exercise, Definition) and exercise.timing)
    )
    lift_s = (is_paced and setting.lift_s) or seconds * out
    lower_s = (is_paced and setting.lower_s) or seconds * (1 - out)
    timeline, now = [], 0.0
    for k in range(len(draft.turns)):
        timeline.append((now, k * (last + 1)))
        for taken, frame in ((lift_s, draft.top), (hold_s, draft.top), (lower_s, last)):
            if taken:
                now += taken
                timeline.append((now, k * (last + 1) + frame))
        now += PAUSE_S
    timeline.append((now, draft.length - 1))
    return [(round(at, 2), frame) for at, frame in timeline]
