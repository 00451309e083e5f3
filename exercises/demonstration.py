"""Simulated movement for pages: the animated demonstration, and the example session."""

import dataclasses
from typing import Any

import msgspec
import numpy as np
from django.templatetags.static import static
from msgspec.structs import replace
from scipy.spatial.transform import Rotation

from exercises.library import built_in
from exercises.library.figure_setting import usual_setting
from exercises.library.own import recorded_info
from exercises.models import Dose
from exercises.pictures import Request, request_for, url_of, without_sling
from exercises.scenes import Look, scene_of, turn_of
from motion.definitions import exercise_of
from motion.definitions.exercise import Exercise
from motion.definitions.schema import Side
from motion.engine.plan import Plan
from motion.figure.composing import compose
from motion.figure.draft import opposite
from motion.figure.looks import MARK, MARK_SHARE, SKINS, SOCK
from motion.figure.model import version
from motion.figure.scene import Scene
from motion.recording import JOINTS
from motion.rounding import whole
from motion.simulator.movement import reach_by_size, top_phase
from motion.simulator.performance import CHANNELS, Attempt, Performer, perform
from motion.simulator.segments import SEGMENTS
from patients.models import Patient

RATE_HZ = 15
EXAMPLE_LEAD_S = 0.3


def demonstration_of(dose: Dose, for_staff: bool = False) -> dict[str, Any] | None:
    """None if the dose has no movement to show, or a precaution rules it out.

    A dose that is done on each side in turn has the second side's in `other_side`.
    """
    request = without_sling(request_for(dose)) if for_staff else request_for(dose)
    if not request.subject.slug:
        return None
    shown = _requested(request, dose)
    if request.subject.each_side == "in_turn":
        second = replace(request.subject, side=opposite(request.subject.side or "right"))
        shown["other_side"] = _requested(replace(request, subject=second), dose)
    return shown


def demonstration(plan: Plan, patient: Patient | None = None) -> dict[str, Any]:
    """For a plan that may no longer be anybody's dose, such as that of a past session."""
    definition = plan.definition
    info = built_in().get(definition.slug) or recorded_info(definition)
    setting = replace(usual_setting(info), limits=tuple(plan.precautions), hold_s=plan.hold_s or 0)
    scene = compose([turn_of(plan)], setting)
    return _as_data(scene, definition, plan.side, Look.of(patient)) | {"still": None}


def _requested(request: Request, dose: Dose) -> dict[str, Any]:
    subject, own = request.subject, dose.own.definition if dose.own else None
    scene, exercise = scene_of(subject, own), own or exercise_of(subject.slug)
    return _as_data(scene, exercise, subject.side, request.look) | {"still": url_of(request)}


def _as_data(scene: Scene, exercise: Exercise, side: Side | None, look: Look) -> dict[str, Any]:
    posed = scene.posed
    turns = Rotation.from_matrix(posed.rotations.reshape(-1, 3, 3)).as_quat()
    segments = np.dstack([posed.origins, turns.reshape(-1, len(SEGMENTS), 4)])
    frames = np.hstack([segments.reshape(len(segments), -1), posed.curl])
    timing = ("timeline", "top", "last", "hold")
    drawn = ("solids", "cords", "arrows", "in_socks", "marked", "view")
    return {
        **{name: msgspec.to_builtins(getattr(scene, name)) for name in (*timing, *drawn)},
        "joints": JOINTS,
        "segments": SEGMENTS,
        "frames": (frames.round(3) + 0.0).tolist(),
        "goal": {"at": scene.goal} if scene.goal else None,
        "live": {
            "posture": exercise.posture,
            "side": side or "right",
            "both_ways": exercise.sides == "either" and not side,
            "camera": exercise.view,
            "planted": scene.planted,
            "holding": scene.holding,
        },
        "figure": {
            "url": f"{static(f'dist/figure/{look.body}.glb')}?v={version()}",
            "skin": SKINS[look.skin],
            "sock": SOCK,
            "mark": MARK,
            "mark_share": MARK_SHARE,
        },
    }


def example_clips(plan: Plan) -> dict[str, Any]:
    """Repetitions to play in turn, for the first side and for any second one.

    The page stays on each clip's frame `top` for `held_frames`, since a hold may last minutes.
    """
    definition = plan.definition
    lift_s = plan.lift_s or top_phase(definition) * definition.movement.seconds
    return {
        "channels": CHANNELS,
        "rate_hz": RATE_HZ,
        "clips": _clips(plan, lift_s),
        "second": plan.second and {"side": plan.second.side, "clips": _clips(plan.second, lift_s)},
        "top": whole((EXAMPLE_LEAD_S + lift_s) * RATE_HZ),
        "held_frames": whole((plan.hold_s + 1) * RATE_HZ) if plan.hold_s else 0,
    }


def _clips(plan: Plan, lift_s: float) -> list[Any]:
    """Good ones, one that compensates, and a small one unless the position is held."""
    definition = plan.definition
    # The coach must have said which side is next, or to let go, before the next one begins.
    pause_s = 2.0 if plan.each_side or plan.hold_s else 0.6
    good = Attempt(size=plan.size, lift_s=lift_s, lower_s=plan.lower_s, pause_s=pause_s)
    attempts = [good, good, good]
    # Not even a simulated fault may show a movement past a precaution.
    if not plan.precautions and definition.compensations:
        attempts.insert(2, dataclasses.replace(good, fault=definition.compensations[0].key))
    if not definition.is_held:
        least = reach_by_size(definition)[0]
        small = least + 0.7 * (definition.working[0].target[0] - least)
        attempts.insert(2, dataclasses.replace(good, size=None, reach=small))
    performer = Performer(plan.side or "right", RATE_HZ, lead_s=EXAMPLE_LEAD_S)
    return [perform(definition, [attempt], performer).values.tolist() for attempt in attempts]
