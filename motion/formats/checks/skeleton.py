"""Brings a file's skeleton to metres, one person, and right-handed axes with +Y up."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from motion.arrays import Floats
from motion.formats.checks import picture
from motion.formats.checks.handedness import is_mirrored
from motion.formats.checks.people import People
from motion.formats.checks.picture import ASPECT
from motion.formats.checks.segments import Segments, mean_of
from motion.formats.checks.vertical import LYING, TURNS, is_unshown, up_axis
from motion.formats.joints import PER_METRE, columns_of, joints_in, size_of, unit_by_size
from motion.formats.options import ReadOptions
from motion.recording import Stream

NAME_THE_EXERCISE = "name the exercise"
# So many frames of a stretch show its size and axes as well as all of them do.
_SAMPLE = 400
_SAME = np.eye(3)


@dataclass(frozen=True)
class _Axes:
    """`landmarks` applies to the positions alone, and then `turn` to them and their picture."""

    landmarks: Floats
    turn: Floats
    aspect: float = np.nan


class SkeletonChecks:
    """The unit and the axes are judged once, on the first stretch that shows a body."""

    def __init__(self, options: ReadOptions, warn: Callable[[str], None]) -> None:
        self._posture, self._warn = options.posture, warn
        self._people = People(mending_first(options), warn)
        self._lacks_aspect: bool | None = None
        self._per_metre: float | None = None
        self._axes: _Axes | None = None

    def mended(self, body: Stream) -> Stream:
        """Its values may be changed in place."""
        if self._per_metre is None and (size := size_of(joints_in(_sample(body)))):
            self._per_metre = self._scale_for(size)
        if self._per_metre not in (None, 1):
            for columns in columns_of(body.channels, ("x", "y", "z")).values():
                body.values[:, columns] /= self._per_metre
        if self._lacks_aspect is None:
            sample = _sample(body)
            is_marked = ASPECT in body.channels
            self._lacks_aspect = not is_marked and picture.is_a_webcams(sample, joints_in(sample))
        if self._lacks_aspect:
            values = np.column_stack([body.values, np.full(len(body), np.nan)])
            body = Stream((*body.channels, ASPECT), body.t_s, values)
        if self._per_metre is None:
            return body
        # A webcam's landmarks have no place in the room. Its tracker chooses whom to follow.
        if ASPECT not in body.channels:
            body = self._people.one_of(body)
        self._axes = self._axes or self._axes_of(_sample(body))
        if self._lacks_aspect:
            body.values[:, -1] = self._axes.aspect
        _turn(body, self._axes.turn @ self._axes.landmarks)
        if ASPECT in body.channels and (self._axes.turn != _SAME)[:2].any():
            picture.roll(body, self._axes.turn)
        return body

    def _scale_for(self, size: float) -> float:
        if not (unit := unit_by_size(size)):
            self._warn(
                f"its body is {size:.2g} times an adult's size in metres, and is not in "
                "centimetres, millimetres or inches either. Distances will be wrong."
            )
            # Angles can still be right, once the body is no longer taken for a jumping one.
            return size
        if unit != "m":
            named = "inches" if unit == "in" else unit
            self._warn(f"by the body's size, its positions are taken for {named}.")
        return PER_METRE[unit]

    def _axes_of(self, sample: Stream) -> _Axes:
        sample = replace(sample, values=sample.values.copy())
        is_webcam, facing = ASPECT in sample.channels, picture.facing_the_picture(sample)
        landmarks = _SAME if facing is None else facing
        if (landmarks != _SAME).any():
            self._warn("its landmarks' axes are mirrored or turned, and are set to its picture's.")
        _turn(sample, landmarks)
        aspect = picture.aspect_of(sample) if self._lacks_aspect else np.nan
        if self._lacks_aspect:
            shape = (
                "" if np.isnan(aspect) else f", with a picture {aspect:.2f} times as wide as high"
            )
            self._warn(
                f"it has no {ASPECT}, but is laid out as a webcam's, and read as one{shape}."
            )
        mirror: Floats = _SAME
        if (is_left_handed := is_mirrored(body := Segments(joints_in(sample)))) is None:
            self._warn(
                "some joints bend backward, so it may be mirrored, with one axis negated. "
                "It is left as it is: check that its axes are right-handed."
            )
        elif is_left_handed:
            # Landmarks that disagreed with their picture have only their depth left to be wrong.
            mirror = np.diag([1.0, 1, -1])
            if (landmarks == _SAME).all():
                mirror = self._mirror(sample, body, has_picture=facing is not None)
                self._warn(
                    "its axes are left-handed, as when one is negated, so it is mirrored back. "
                    "Left and right keep their names."
                )
            _turn(sample, mirror)
            body = Segments(joints_in(sample))
        axis = self._up_axis(body, is_webcam, has_picture=facing is not None)
        # A phone is upside down about its lens. Other programs have Y down and Z away.
        turn = np.diag([1.0, -1, -1]) if axis == "-Y" and not is_webcam else TURNS[axis]
        return _Axes(landmarks, turn @ mirror, aspect)

    def _mirror(self, sample: Stream, body: Segments, has_picture: bool) -> Floats:
        """Any axis mends the angles. The likeliest also leaves the body upright, and facing us."""
        x, y, z = (np.diag(signs) for signs in 1 - 2 * np.eye(3))
        # Mirrored, a body seems to face the other way.
        toward = picture.nearer_is_surer(sample) - mean_of(body.forward)[2]

        def needs_turning(mirror: Floats) -> bool:
            mended = Segments({joint: points @ mirror for joint, points in body.joints.items()})
            return up_axis(mended, self._posture, ASPECT in sample.channels) not in ("+Y", None)

        level = (x, z) if toward > -0.2 else (z, x)
        return level[0] if has_picture else min((*level, y), key=needs_turning)

    def _up_axis(self, body: Segments, is_webcam: bool, has_picture: bool) -> str:
        axis = up_axis(body, self._posture, is_webcam)
        if is_unshown(body):
            self._warn("it shows neither trunk nor legs, so +Y is assumed to point up.")
        if axis is None:
            self._warn(
                "the body could be lying down or upright, so +Y is assumed to point up. "
                f"If another axis does, {NAME_THE_EXERCISE}."
            )
        # A picture can be rolled, but not tipped.
        if axis is None or axis == "+Y" or (has_picture and axis.endswith("Z")):
            return "+Y"
        seen = "lies with {} up" if self._posture in LYING else "stands along {}"
        self._warn(f"the body {seen.format(axis)}, so it is turned to have +Y up.")
        return axis


def mending_first(options: ReadOptions) -> ReadOptions:
    """With a counter that takes any units and axes, since those are judged on the patient."""
    if not (counter := options.counter):
        return options
    alone = replace(options, counter=None)

    def counted(body: Stream) -> Sequence[float]:
        return counter(SkeletonChecks(alone, lambda _: None).mended(body))

    return replace(options, counter=counted)


def _sample(body: Stream) -> Stream:
    return body[:: 1 + len(body) // _SAMPLE]


def _turn(body: Stream, matrix: Floats) -> None:
    """In place. Axes are exchanged, not mixed, so an empty cell spoils no other."""
    if (matrix == _SAME).all():
        return
    order, signs = np.abs(matrix).argmax(axis=1), matrix.sum(axis=1)
    for parts in (("x", "y", "z"), ("ux", "uy", "uz")):
        for columns in columns_of(body.channels, parts).values():
            body.values[:, columns] = body.values[:, columns][:, order] * signs
