"""Tells the people in a recording apart, and chooses the one who exercises."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from motion.arrays import Floats, Ints, Mask, length, median_of_known, over_known, unit
from motion.errors import InputError
from motion.formats.checks.segments import Segments, mean_of
from motion.formats.checks.vertical import ALIGNED, LYING
from motion.formats.joints import BONES, columns_of, joints_in
from motion.formats.options import ReadOptions, RepetitionCounter
from motion.recording import SIDES, Stream

TORSO = tuple(f"{side}_{joint}" for joint in ("shoulder", "hip") for side in SIDES)
# Nobody's torso moves this far from one row to the next, or is in two places this far apart.
JUMP_M, FASTEST_M_PER_S, APART_M = 0.45, 1.5, 0.15
AMONG_S = 0.25
MOST_AT_ONCE, MOST_PEOPLE = 12, 200
# A bone this near its usual direction, in radians, is at rest. Being there counts for a little.
STILL, PRESENCE = 0.1, 0.005
# Up to this far, a bone's effort grows with the square, so that an exercise outweighs fidgeting.
# Beyond it the growth is even, since a tracker's slips are larger still.
FULL_SWING = 0.7
# The share of their effort that counts for somebody upright, in an exercise that is done lying.
BYSTANDER = 0.2
# Those whose effort is this share of the greatest could each be the patient.
RIVAL = 0.6
# Repetitions that weigh less than this share of somebody else's were only gestures.
AN_ATTEMPT = 0.1
# Rows elsewhere for less than this are the tracker's slip, which the engine passes over.
SLIP_S = 0.5
# Somebody who moves like the patient for this long, before or after a cut, may be them.
TAKE_S = 5.0
# After nobody was seen for this long, it may be somebody else who comes.
ABSENCE_S = 1.0

FOLLOWED = "it shows more than one person. The one who moves most is followed."
EXERCISING = "it shows more than one person. The one who does the exercise is followed."
SEVERAL_EXERCISE = (
    "it shows more than one person who does the exercise. The one who moves most is followed: "
    "check that this is the patient."
)
RIVALS = (
    "it shows more than one person, and they move about as much. The nearest, or else the first, "
    "is followed: check that this is the patient."
)
CUT = (
    "the body jumps to another place at {t_s:.1f} s, as if there were two people or a cut. "
    "Repetitions just after that may be missed, and somebody else's may be counted."
)
VISITOR = (
    "the body that is seen from {start_s:.1f} to {end_s:.1f} s does no repetition, and hides later "
    "ones. It is taken for somebody else, and left out."
)


class Person(NamedTuple):
    """`effort` is the sum, over their rows, of how far their bones are from rest.

    `done` is the weight of their repetitions, where the exercise is known.
    """

    rows: Ints
    effort: float
    done: float
    distance_m: float

    @property
    def idle(self) -> "Person":
        """Beside somebody who does the exercise, no other movement counts."""
        return self._replace(effort=0, done=0)


class People:
    """Chooses the patient in each of a file's consecutive stretches."""

    def __init__(self, options: ReadOptions, warn: Callable[[str], None]) -> None:
        self._options, self._warn = options, warn
        # Where the last stretch left somebody who was chosen for doing the exercise.
        self._place: Floats | None = None

    def one_of(self, body: Stream) -> Stream:
        """Others' rows are dropped if beside the patient's, and blanked if instead of them."""
        if not (torso := joints_in(body, TORSO)):
            return body
        places = _places(np.stack(list(torso.values())))
        seen = np.flatnonzero(~np.isnan(places[:, 0]))
        t_s, places = body.t_s[seen], places[seen]
        steps_s = np.diff(t_s)
        furthest_m = np.where(steps_s > 0, JUMP_M + FASTEST_M_PER_S * steps_s, APART_M)
        jumps = np.flatnonzero(length(np.diff(places, axis=0)) > furthest_m)
        rows: Ints = seen
        if len(jumps) and not (self._options.keeps_turns and _are_turns(t_s, jumps)):
            rows = seen[self._patients_rows(_rows_of(body, seen), places, jumps)]
        if self._options.counter:
            rows = _without_visitors(body, rows, self._options.counter, self._warn)
        every = np.arange(len(body))
        return _only(body, np.isin(every, rows), np.isin(every, np.setdiff1d(seen, rows)))

    def _patients_rows(self, body: Stream, places: Floats, jumps: Ints) -> Mask:
        tracks = tracks_of(body.t_s, places[:, None], JUMP_M)
        people, how = ranked(tracks, body, self._options)
        stayed = [
            one
            for one in people
            if self._place is not None and length(places[one.rows[0]] - self._place) < APART_M
        ]
        # A patient who rests for a whole stretch is still the patient.
        if stayed and not people[0].done:
            people.sort(key=lambda one: one is not stayed[0])
            how = EXERCISING
        if stayed or people[0].done:
            self._place = places[people[0].rows[-1]]
        return _joined(body.t_s, tracks, jumps, people, how, self._warn)


def _rows_of(body: Stream, rows: Ints) -> Stream:
    return Stream(body.channels, body.t_s[rows], body.values[rows])


def _only(body: Stream, is_patient: Mask, is_other: Mask) -> Stream:
    for columns in columns_of(body.channels, ("x", "y", "z")).values() if is_other.any() else ():
        body.values[np.flatnonzero(is_other)[:, None], np.array(columns)] = np.nan
    # A row among the patient's, for another body or an empty place, is no gap in theirs.
    times = np.concatenate([[-np.inf], body.t_s[is_patient], [np.inf]])
    after = np.searchsorted(times, body.t_s)
    is_among = is_other & (times[after] - times[after - 1] < AMONG_S)
    kept = is_patient | ~(is_among | (times[after] == body.t_s))
    kept[1:] &= is_patient[1:] | ~is_other[1:] | (np.diff(body.t_s) > 0)
    return body if kept.all() else Stream(body.channels, body.t_s[kept], body.values[kept])


def _without_visitors(
    body: Stream, rows: Ints, counter: RepetitionCounter, warn: Callable[[str], None]
) -> Ints:
    """Somebody seen only before a gap may be the patient, so they stay unless they spoil the count.

    A shorter helper does: the patient's heels never come back down to the helper's level.
    """
    visits = np.split(rows, np.flatnonzero(np.diff(body.t_s[rows]) > ABSENCE_S) + 1)
    if len(visits) == 1:
        return rows
    counts = [len(counter(_rows_of(body, visit))) for visit in visits]
    last = max((k for k, count in enumerate(counts) if count), default=0)
    if not (idle := [visits[k] for k in range(last) if not counts[k]]):
        return rows
    kept = np.setdiff1d(rows, np.concatenate(idle))
    if len(counter(_rows_of(body, kept))) <= len(counter(_rows_of(body, rows))):
        return rows
    for visit in idle:
        warn(VISITOR.format(start_s=body.t_s[visit[0]], end_s=body.t_s[visit[-1]]))
    return kept


def _are_turns(t_s: Floats, jumps: Ints) -> bool:
    """Two who are in view together share a time, or change places every few rows."""
    is_together = (t_s[jumps] == t_s[jumps + 1]).any()
    return not is_together and len(jumps) * AMONG_S * 2 < t_s[-1] - t_s[0]


def _places(torso: Floats) -> Floats:
    """The torso's middle. A joint that is hidden is taken to keep its usual offset from it."""
    offsets = torso - torso.mean(axis=0)
    usual = np.nan_to_num(median_of_known(offsets.swapaxes(0, 1)))
    return over_known(np.nanmean, torso - usual[:, None])


def tracks_of(t_s: Floats, points: Floats, within_m: float = np.inf) -> Ints:
    """Each row's person: whoever was last seen most like its `points`, if that is `within_m`."""
    tracks, last = np.empty(len(t_s), int), points[:0].copy()
    edges = np.flatnonzero(np.diff(t_s, prepend=-np.inf, append=np.inf)).tolist()
    for first, end in pairwise(edges):
        if end - first > MOST_AT_ONCE or len(last) > MOST_PEOPLE:
            raise InputError(
                f"It seems to show more than the limit of {MOST_AT_ONCE} people at once, or "
                f"{MOST_PEOPLE} in all. Check its times and positions."
            )
        apart = length(points[first:end, None] - last)
        counts = (~np.isnan(apart)).sum(axis=2)
        costs = np.where(counts, np.nansum(apart, axis=2) / counts.clip(min=1), JUMP_M)
        found: dict[int, int] = {}
        for pair in np.argsort(costs, axis=None, kind="stable").tolist():
            row, track = divmod(pair, len(last))
            if costs[row, track] <= within_m and row not in found and track not in found.values():
                found[row] = track
        for row, seen in enumerate(points[first:end]):
            if row not in found:
                found[row], last = len(last), np.concatenate([last, seen[None]])
            tracks[first + row] = found[row]
            np.copyto(last[found[row]], seen, where=~np.isnan(seen))
    return tracks


def ranked(tracks: Ints, body: Stream, options: ReadOptions) -> tuple[list[Person], str]:
    """The likeliest patient first, and the warning that says how they were chosen."""
    people = [_person(np.flatnonzero(tracks == one), body, options) for one in np.unique(tracks)]
    if most_done := max(one.done for one in people):
        people = [one if one.done >= AN_ATTEMPT * most_done else one.idle for one in people]
    most = max(one.effort for one in people)
    rivals = [one for one in people if one.effort >= RIVAL * most]
    patient = min(rivals, key=lambda one: round(one.distance_m / APART_M))
    others = sorted((one for one in people if one is not patient), key=lambda one: -one.effort)
    doing = sum(one.done > 0 for one in people)
    how = SEVERAL_EXERCISE if doing > 1 else EXERCISING if doing else FOLLOWED
    return [patient, *others], RIVALS if len(rivals) > 1 else how


def _person(rows: Ints, everybody: Stream, options: ReadOptions) -> Person:
    own = _rows_of(everybody, rows)
    body = Segments(joints_in(own))
    bones = [bone for ends in (*BONES, ("heel", "foot")) for bone in body.bone(*ends)]
    bones += list(unit(body.point("nose") - body.pair("ear")))
    swings = [length(bone - median_of_known(bone)) - STILL for bone in bones]
    away = np.nan_to_num(swings).clip(min=0)
    effort = float((away * away.clip(max=FULL_SWING)).sum()) + PRESENCE * len(rows)
    is_bystander = options.posture in LYING and abs(mean_of(body.trunk)[1]) > ALIGNED
    share = BYSTANDER if is_bystander else 1
    torso = np.vstack([body.point(joint) for joint in TORSO])
    distance_m = float(np.nan_to_num(length(median_of_known(torso))))
    done = sum(options.counter(own)) if options.counter and np.ptp(own.t_s) > SLIP_S else 0
    # They are counted as if laid down, where merely standing can pass for a hold.
    return Person(rows, share * effort, share**2 * done, distance_m)


def _joined(
    t_s: Floats,
    tracks: Ints,
    jumps: Ints,
    people: list[Person],
    how: str,
    warn: Callable[[str], None],
) -> Mask:
    """A track with no jump to the patient's is theirs too: they left the view, and came back."""
    patient, *others = people
    kept = np.zeros(len(t_s), bool)
    kept[patient.rows] = True
    # Over two steps, since two people's rows may come in pairs, a moment apart.
    step_s = float(np.median(t_s[2:] - t_s[:-2])) / 2 if len(t_s) > 2 else 0
    is_alone = not np.isin(t_s[~kept], t_s[kept]).any()
    if kept[0] and is_alone and (~kept).sum() * step_s < SLIP_S:
        return np.ones(len(t_s), bool)
    for one in others:
        own = tracks == tracks[one.rows[0]]
        meets = jumps[own[jumps] & kept[jumps + 1] | kept[jumps] & own[jumps + 1]]
        is_beside = np.isin(t_s[own], t_s[kept]).any()
        pace = one.effort / len(one.rows) / (patient.effort / len(patient.rows))
        if is_beside or len(meets) > 1:
            warn(how)
        elif not len(meets):
            kept |= own
        elif pace > RIVAL and np.ptp(t_s[own]) > TAKE_S:
            kept |= own
            warn(CUT.format(t_s=t_s[meets[0] + 1]))
        else:
            warn(how)
    return kept
