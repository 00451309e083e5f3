"""A built-in exercise as a therapist records it, and as a patient then does it."""

from itertools import pairwise

import numpy as np
from msgspec.structs import replace

from motion.authoring.setup import Setup
from motion.definitions import at_rest, definition_of
from motion.definitions.movement import Movement
from motion.simulator.movement import positions_at
from motion.simulator.performance import Attempt, as_stream
from tests.movement import on_webcam, performed, positions

RATE_HZ = 12


def setup_for(slug):
    definition = definition_of(slug)
    return Setup(posture=definition.posture.replace("table", "chair"), form=definition.form)


def acted(slug, sizes, **performer):
    is_held = definition_of(slug).is_held
    attempts = [Attempt(size=s, hold_s=5 * is_held, pause_s=2 if is_held else 0.6) for s in sizes]
    return performed(slug, attempts, rate_hz=RATE_HZ, lead_s=2, **performer)


def with_coming_and_going(slug, stream, side="right"):
    """They walk over from the screen, get down, settle into the start pose, and later go back."""
    done, definition = positions(stream), definition_of(slug)
    idle = Movement(through=[{}], lies_on=definition.movement.lies_on)
    poses = (at_rest("standing"), replace(at_rest(definition.posture), movement=idle))
    standing, resting = (positions_at(one, np.zeros(1), side=side)[0] for one in poses)
    away = standing + np.array([0.5, 0, 0.8])

    def through(*poses):
        stops = np.repeat(poses, 2, axis=0)
        pairs = pairwise(stops)
        return np.concatenate([np.linspace(a, b, round(1.3 * RATE_HZ)) for a, b in pairs])

    shift = (done[-1, 0] - done[0, 0]) * (1, 0, 1)
    coming = through(away, standing, resting, done[0])
    going = through(done[-1], resting + shift, standing + shift, away)
    whole = np.concatenate([coming, done, going])
    return as_stream(np.arange(len(whole)) / RATE_HZ, whole)


def demonstrated(slug, side="right", from_the_screen=True):
    sizes = (1, 0.97) if definition_of(slug).is_held else (1, 0.95, 1.03)
    stream = acted(slug, sizes, side=side)
    stream = with_coming_and_going(slug, stream, side) if from_the_screen else stream
    return on_webcam(slug, stream, is_noisy=True)


def by_a_patient(slug, side="right"):
    """Somebody shorter, who goes a little less far."""
    sizes = (1, 1) if definition_of(slug).movement.whole else (0.95, 0.92)
    return on_webcam(slug, acted(slug, sizes, side=side, height_m=1.58), is_noisy=True)
