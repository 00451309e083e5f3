"""`Recording` and `Stream`: the common form of every sensor's and file's timestamped samples.

Positions are metres on right-handed axes with +Y roughly up. NaN means "not measured".
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, get_args

import numpy as np

from motion.arrays import Floats

SPINE = ("spine_base", "spine_mid", "spine_shoulder", "neck", "head")
LIMB_JOINTS = ("shoulder", "elbow", "wrist", "hand", "hip", "knee", "ankle", "foot")
Side = Literal["left", "right"]
SIDES: tuple[Side, Side] = get_args(Side)
KINECT_JOINTS = (*SPINE, *(f"{side}_{joint}" for side in SIDES for joint in LIMB_JOINTS))
# A webcam adds these. Sessions from release 0.1.0 lack them.
JOINTS = (*KINECT_JOINTS, "nose", "left_ear", "right_ear", "left_heel", "right_heel")
JOINT_INDEX = {name: k for k, name in enumerate(JOINTS)}

BODY = "body"
COMMAND_CHANNEL = "session.command"
# What the patient asks for. HURTS is a pause that also marks its first frame.
CARRY_ON, PAUSE, END_REST, HURTS = 0, 1, 2, 3
# Only in an activity: a rest that ends with no touch, and "I cannot do this one". Of two gestures
# that are confused, LEAVE_OUT drops the first, LEAVE_OUT_OTHER the second, and REPEAT redoes both.
REST, LEAVE_OUT, LEAVE_OUT_OTHER, REPEAT = 4, 5, 6, 7
# Only in a timed test: the page has said "go", and it has said that the connection is lost.
GO, CUT_OFF = 8, 9
# Carries on, while the page cannot show what the coach says: a rest or countdown goes unseen.
UNCOACHED = 10
# Carries on, while the page is still reading the steps aloud: the countdown waits for it.
BRIEFING = 11
PAUSING = (PAUSE, HURTS)
_SENSOR = re.compile(r"(imu\w*|emg|fmg|face)\.|((?:left|right)_hand)\.\d")


@dataclass(frozen=True, eq=False)
class Stream:
    """Channels that are sampled together. `values` has a row per time and a column per channel."""

    channels: tuple[str, ...]
    t_s: Floats
    values: Floats

    def __len__(self) -> int:
        return len(self.t_s)

    def __getitem__(self, rows: slice) -> "Stream":
        return Stream(self.channels, self.t_s[rows], self.values[rows])

    def column(self, channel: str) -> Floats:
        if channel not in self.channels:
            return np.full(len(self), np.nan)
        return self.values[:, self.channels.index(channel)]

    @staticmethod
    def joined(parts: Sequence["Stream"]) -> "Stream":
        t_s = np.concatenate([part.t_s for part in parts])
        return Stream(parts[0].channels, t_s, np.concatenate([part.values for part in parts]))


@dataclass(frozen=True, eq=False)
class Recording:
    """`warnings` say what was left out when it was read."""

    streams: dict[str, Stream]
    warnings: tuple[str, ...] = ()

    @classmethod
    def from_table(cls, table: Stream) -> "Recording":
        """Split one wide table by sensor, so that each stream keeps only its own instants."""
        columns: dict[str, list[int]] = defaultdict(list)
        for k, channel in enumerate(table.channels):
            columns[_stream_name(channel)].append(k)
        streams = {}
        for name, picked in columns.items():
            values = table.values[:, picked]
            sampled = ~np.isnan(values).all(axis=1) | (len(columns) == 1)
            channels = tuple(table.channels[k] for k in picked)
            streams[name] = Stream(channels, table.t_s[sampled], values[sampled])
        return cls(streams)

    @classmethod
    def joined(cls, parts: Sequence["Recording"]) -> "Recording":
        """Parts of one file, in order. The last has all the warnings."""
        if len(parts) == 1:
            return parts[0]
        names = parts[0].streams
        streams = {name: Stream.joined([part.streams[name] for part in parts]) for name in names}
        return cls(streams, parts[-1].warnings)

    def to_table(self) -> Stream:
        """Every stream on one clock, with NaN where a stream has no sample."""
        streams = list(self.streams.values())
        # Samples that share a timestamp stay apart: each is keyed by its rank at that time too.
        keys = [s.t_s + 1j * (np.arange(len(s)) - np.searchsorted(s.t_s, s.t_s)) for s in streams]
        rows = np.unique(np.concatenate(keys))
        blocks = []
        for stream, key in zip(streams, keys, strict=True):
            block = np.full((len(rows), len(stream.channels)), np.nan)
            block[np.searchsorted(rows, key)] = stream.values
            blocks.append(block)
        return Stream(tuple(c for s in streams for c in s.channels), rows.real, np.hstack(blocks))


def _stream_name(channel: str) -> str:
    source, _, name = channel.rpartition(":")
    sensor = _SENSOR.match(name)
    kind = (sensor[1] or sensor[2]) if sensor else BODY
    return f"{source}:{kind}" if source else kind
