"""The figure doing an exercise's own movement among its props, a little differently each time."""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d

from benchmarks.filmed.sample import RATE_HZ, Recipe
from exercises.library import built_in
from exercises.library.figure_setting import usual_setting
from motion.arrays import Floats
from motion.definitions import definition_of
from motion.definitions.movement import ANGLES
from motion.definitions.schema import Definition
from motion.figure.draft import Draft
from motion.figure.props import furnish
from motion.figure.scene import Piece
from motion.figure.setting import Turn
from motion.figure.staging import staging_for
from motion.simulator.display import for_display, natural_arms
from motion.simulator.faults import envelope, fault_amount, fault_angles, fault_top
from motion.simulator.frames import frames_at, largest_size, top_phase
from motion.simulator.poses import COLUMN
from motion.simulator.segments import Posed, in_mirror, moved

LEAD_S, HOLD_S = 2.0, 3.0
# The SD of each angle's wandering, in degrees.
_FIDGETS = {"neck_forward": 3, "neck_turn": 3, "neck_side": 1.5, "elbow": 1.5, "other_elbow": 2}
_UPRIGHT_FIDGETS = {"trunk_forward": 1, "trunk_side": 0.7, "trunk_turn": 1.2}


class Take(NamedTuple):
    """`spans_s` are the repetitions that were made, if they are known."""

    posed: Posed
    pieces: list[Piece]
    spans_s: list[tuple[float, float]] | None


def undressed(recipe: Recipe, posed: Posed, top: int = 0) -> Draft:
    """The scene at the exercise's default dose, before any prop is placed."""
    definition, setting = definition_of(recipe.slug), usual_setting(built_in()[recipe.slug])
    staging = staging_for(recipe.slug, definition.posture, setting)
    return Draft([Turn(definition, recipe.side)], setting, staging, posed, top)


def acted(recipe: Recipe) -> Take:
    definition, random = definition_of(recipe.slug), recipe.random("acting")
    shown, top = for_display(definition), top_phase(definition)
    knots_s = _knots_s(definition, recipe.repetitions, random)
    t_s = np.arange(0, knots_s[-1, -1] + 1.2, 1 / RATE_HZ)
    which = (np.searchsorted(knots_s[:, 0], t_s, side="right") - 1).clip(min=0)
    phases = np.array([np.interp(t_s, knots, (0, top, top, 1)) for knots in knots_s])
    phase = phases[which, np.arange(len(t_s))]
    # A step is as high as it is, and a test is the same for everybody.
    is_fixed = definition.timing or definition.movement.onward
    sizes = np.ones(len(knots_s)) if is_fixed else random.uniform(0.85, 1.12, len(knots_s))
    size = np.minimum(sizes, largest_size(shown))[which]
    added = natural_arms(shown, phase, size) + _habits(definition, len(t_s), random)
    if recipe.fault:
        amount = fault_amount(definition, recipe.fault, float(size[-1]))
        share = envelope(phase, fault_top(definition)) * (which == which[-1])
        added += np.outer(amount * share, fault_angles(definition, recipe.fault))
    posed = frames_at(shown, phase, size, added).posed
    if definition.movement.onward:
        # Each repetition sets off from where the last one ended.
        jumps = np.diff(posed.origins[:, 0], axis=0, prepend=posed.origins[:1, 0])
        posed = moved(posed, -np.cumsum(jumps * (np.diff(which, prepend=0) > 0)[:, None], axis=0))
    posed = posed if recipe.side == "left" else in_mirror(posed)
    draft = undressed(recipe, posed, int(np.ceil(knots_s[0, 1] * RATE_HZ)))
    furnish(draft)
    spans_s = [(round(float(one[0]), 2), round(float(one[-1]), 2)) for one in knots_s]
    return Take(draft.posed, draft.pieces, spans_s)


def _knots_s(definition: Definition, count: int, random: np.random.Generator) -> Floats:
    """When each repetition begins, reaches its top, leaves it, and ends."""
    top, now, knots = top_phase(definition), LEAD_S, []
    hold_s, pause_s = (HOLD_S + 0.5, 2.5) if definition.is_held else (0.0, 0.6)
    for _ in range(count):
        seconds = definition.movement.seconds / random.uniform(1, 1.3)
        knots.append(now + np.cumsum((0, top * seconds, hold_s, (1 - top) * seconds)))
        now = knots[-1][-1] + pause_s
    return np.array(knots)


def _habits(definition: Definition, frames: int, random: np.random.Generator) -> Floats:
    """Nobody keeps still, or starts from exactly the pose that the definition gives."""
    added = np.zeros((frames, len(ANGLES)))
    for name, spread in (_FIDGETS | ({} if definition.is_lying else _UPRIGHT_FIDGETS)).items():
        wander = gaussian_filter1d(random.normal(size=frames), RATE_HZ, mode="wrap")
        added[:, COLUMN[name]] = spread * wander * np.sqrt(2 * np.sqrt(np.pi) * RATE_HZ)
    if definition.posture == "standing":
        soft, stoop = random.uniform(0, 6), random.uniform(-1, 5)
        for prefix in ("", "other_"):
            added[:, COLUMN[prefix + "knee"]] += soft
            added[:, COLUMN[prefix + "thigh_forward"]] += soft / 2
        added[:, COLUMN["trunk_forward"]] += stoop
    return added
