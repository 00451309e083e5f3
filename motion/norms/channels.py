"""The channels that a norm is learned on, taken from a recording and put on an even clock."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from motion.arrays import Floats, dot
from motion.definitions.schema import Data, Definition, Side
from motion.engine.offline import readings_of
from motion.errors import InputError
from motion.kinematics import angles
from motion.kinematics.body import Body
from motion.kinematics.measures import MEASURES
from motion.kinematics.skeleton import SkeletonReader
from motion.kinematics.smoothing import RATE_HZ
from motion.kinematics.tracking import Tracker
from motion.recording import BODY, SIDES, Recording, Stream

LONGEST_HOURS, MOST_CHANNELS = 12, 40
# Samples further apart than this, and than a few of their usual steps, have lost tracking between.
LONGEST_GAP_S = 0.25
DIRECTION = (".ux", ".uy", ".uz")
ARM = (
    *("upper_arm", "forearm", "wrist.x", "wrist.y", "wrist.z"),
    *("trunk_flexion_deg", "trunk_turn_deg", "trunk_lean_deg"),
)
_LABELS = {
    "upper_arm": "Upper arm direction",
    "forearm": "Forearm direction",
    "pronation_deg": "Forearm pronation",
    "wrist.x": "Wrist, sideways",
    "wrist.y": "Wrist height",
    "wrist.z": "Wrist reach",
    "trunk_flexion_deg": "Trunk flexion",
    "trunk_turn_deg": "Trunk turn",
    "trunk_lean_deg": "Trunk lean, sideways",
    "phase": "Going back on the movement",
}


class Source(Data, frozen=True, kw_only=True):
    """Where channels come from: a file's own `columns`, a skeleton's `arm`, or its `measures`."""

    kind: Literal["columns", "arm", "measures"]
    channels: list[str]
    directions: list[str] = []

    def unit_of(self, channel: str) -> str:
        if self.kind == "measures":
            return MEASURES[channel].unit
        if channel in self.directions or channel.endswith("_deg"):
            return "deg"
        return "m" if channel.endswith((".x", ".y", ".z")) else ""

    @property
    def columns(self) -> list[str]:
        parts = (DIRECTION if name in self.directions else ("",) for name in self.channels)
        return [name + part for name, own in zip(self.channels, parts, strict=True) for part in own]


@dataclass(frozen=True, eq=False)
class Track:
    """A `Source`'s columns at `RATE_HZ`, on the recording's clock. NaN is lost tracking."""

    t_s: Floats
    values: Floats


def label_of(channel: str) -> str:
    return MEASURES[channel].label if channel in MEASURES else _LABELS.get(channel, channel)


def source_for(recording: Recording, definition: Definition | None) -> Source:
    if definition:
        items = (definition.counting, *definition.working, *definition.compensations)
        return Source(kind="measures", channels=list(dict.fromkeys(i.measure for i in items)))
    stream = _body(recording)
    directions = [name[:-3] for name in stream.channels if name.endswith(".ux")]
    if not directions and any("shoulder" in j for j in SkeletonReader(stream.channels).joints):
        return Source(kind="arm", channels=list(ARM), directions=list(ARM[:2]))
    names = [name.removesuffix(".ux") for name in stream.channels if name[-3:] not in DIRECTION[1:]]
    if len(names) > MOST_CHANNELS:
        raise InputError(f"It has {len(names)} channels, and a norm takes at most {MOST_CHANNELS}.")
    return Source(kind="columns", channels=names, directions=directions)


def track_of(recording: Recording, source: Source, side: Side | None) -> Track:
    """With no `side`, a skeleton is read on the side that moves more."""
    stream = _body(recording)
    if stream.t_s[-1] - stream.t_s[0] > LONGEST_HOURS * 3600:
        raise InputError(f"It lasts over {LONGEST_HOURS} hours. Is t_s in seconds?")
    if source.kind == "columns":
        if missing := [name for name in source.columns if name not in stream.channels]:
            raise InputError(f"It lacks columns that the norm needs: {', '.join(missing)}.")
        t_s, values = stream.t_s, np.column_stack([stream.column(c) for c in source.columns])
    else:
        t_s, both = _arm(stream) if source.kind == "arm" else _measures(stream, source.channels)
        moved = np.nansum(np.abs(np.diff(both[::10, :3], axis=0)), axis=(0, 1))
        values = both[..., SIDES.index(side) if side else int(moved[1] >= moved[0])]
    if unseen := [c for c, v in zip(source.columns, values.T, strict=True) if np.isnan(v).all()]:
        raise InputError(f"These are never measured in it: {', '.join(unseen)}.")
    return _even(t_s, values)


def _body(recording: Recording) -> Stream:
    if BODY not in recording.streams:
        raise InputError("It holds no joints, directions or angles.")
    return recording.streams[BODY]


def _at_first(values: Floats) -> Floats:
    """Each column's first known value."""
    first: Floats = np.take_along_axis(values, np.isnan(values).argmin(axis=0)[None], axis=0)
    return first


def _measures(stream: Stream, names: list[str]) -> tuple[Floats, Floats]:
    readings = readings_of(stream, names)
    values = readings.values[:, : len(names)]
    relative = np.array([MEASURES[name].relative for name in names])[:, None]
    return readings.t_s, values - np.where(relative, _at_first(values), 0)


def _arm(stream: Stream) -> tuple[Floats, Floats]:
    """Directions are in the chest's frame, and the wrist in the frame that it had at the start."""
    skeleton = SkeletonReader(stream.channels).read(stream)
    Tracker().follow(skeleton)
    body = Body(skeleton.positions)
    chest, room = body.chest_frame, body.room_frame
    pointing = [
        dot(bone, axis)
        for bone in (body.upper_arm, body.forearm)
        for axis in (chest.out, chest.up, chest.forward)
    ]
    wrist = body.joint("wrist") - _at_first(body.middle("shoulder"))
    out, forward = _at_first(room.out), _at_first(room.forward)
    turn = np.degrees(np.arctan2(dot(room.forward, out), dot(room.forward, forward)))
    flexion, lean = (f(body) for f in (angles.trunk_forward, angles.trunk_sideways))
    places = (dot(wrist, out), wrist[..., 1], dot(wrist, forward))
    trunk = (flexion - _at_first(flexion), turn, lean - _at_first(lean))
    return skeleton.t_s, np.stack([*pointing, *places, *trunk], axis=1)


def _even(t_s: Floats, values: Floats) -> Track:
    known = ~np.isnan(values).any(axis=1)
    if known.sum() < 2:
        raise InputError("It has no two instants at which all channels were measured.")
    longest = max(LONGEST_GAP_S, 2.5 * min(float(np.median(np.diff(t_s))), 0.2))
    t_s, values = t_s[known], values[known]
    grid = t_s[0] + np.arange(int((t_s[-1] - t_s[0]) * RATE_HZ + 0.5) + 1) / RATE_HZ
    even = np.column_stack([np.interp(grid, t_s, column) for column in values.T])
    even[np.diff(t_s)[(np.searchsorted(t_s, grid) - 1).clip(0, len(t_s) - 2)] > longest] = np.nan
    return Track(grid, even)
