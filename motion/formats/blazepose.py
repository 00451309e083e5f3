"""Reads BlazePose JSON: 33 world landmarks, from MediaPipe or TensorFlow.js."""

from typing import Any

import numpy as np

from motion.arrays import Floats, Ints, length
from motion.errors import InputError
from motion.formats.checks.people import ranked, tracks_of
from motion.formats.checks.skeleton import mending_first
from motion.formats.clocks import clock_from, even_clock
from motion.formats.importing import Importing
from motion.formats.joints import PER_METRE, Joints, size_of, stream_of, unit_by_size
from motion.formats.json_frames import frame_place, frames_in, numbers_of, shows
from motion.formats.options import check_rate
from motion.formats.table import Document
from motion.recording import SIDES, Stream

LANDMARK_COUNT = 33
# The same landmarks as the browser sends. The right one follows the left.
_LEFT = {"shoulder": 11, "elbow": 13, "wrist": 15, "hand": 19}
_LEFT |= {"hip": 23, "knee": 25, "ankle": 27, "foot": 31, "heel": 29, "ear": 7}
LANDMARKS = {f"{side}_{j}": at + k for j, at in _LEFT.items() for k, side in enumerate(SIDES)}
LANDMARKS["nose"] = 0
# World landmarks have their origin between the hips. Picture coordinates have it in a corner.
FURTHEST_HIPS_M = 0.15

_LISTS: tuple[str, ...] = ("keypoints3d", "poseworldlandmarks", "worldlandmarks", "poses")
_LISTS += ("landmarks", "poselandmarks", "keypoints")
_STAMPS = ("t_s", "time_s", "timestamp_ms", "time_ms", "timestampMs", "timestamp", "time", "t")
_RATES = ("fps", "rate_hz", "frame_rate", "frameRate")
_DEEPEST = 4


def recognises(document: Document) -> bool:
    return shows(document.head, r'\[\s{0,200}\[\s{0,200}"?-?\d|"z"\s{0,9}:')


def read(document: Document, importing: Importing) -> Stream:
    frames, around = frames_in(document.whole())
    found = [_poses_in(frame, frame_place(k)) for k, frame in enumerate(frames)]
    if not any(found):
        raise InputError("No frame holds BlazePose landmarks.")
    owners = np.repeat(np.arange(len(found)), [len(poses) for poses in found])
    poses = np.array([_points(p, frame_place(k)) for k, own in enumerate(found) for p in own])
    # The tracker's Y points down and its Z away; ours point up and toward the camera.
    poses[..., 1:3] *= -1
    _check_origin(_joints_of(poses))
    t_s = _clock(frames, around, importing)
    rows = _patients_poses(owners, t_s[owners], poses, importing)
    points = np.full((len(found), *poses.shape[1:]), np.nan)
    points[owners[rows]] = poses[rows]
    return _body_of(t_s, points)


def _joints_of(points: Floats) -> Joints:
    known = points[..., :3] if np.isnan(points[..., 3]).all() else points
    return dict(zip(LANDMARKS, known.swapaxes(0, 1), strict=True))


def _body_of(t_s: Floats, points: Floats) -> Stream:
    body = stream_of(t_s, _joints_of(points))
    # This channel marks a webcam's estimate. The picture itself is unknown, so it stays empty.
    values = np.column_stack([body.values, np.full(len(body), np.nan)])
    return Stream((*body.channels, "picture.aspect"), body.t_s, values)


def _poses_in(frame: Any, place: str, depth: int = 0) -> list[list[Any]]:
    """The landmarks of everybody who was seen."""
    if frame is None or frame == []:
        return []
    if depth < _DEEPEST and isinstance(frame, dict):
        keys = {key.lower().replace("_", ""): key for key in frame}
        inner = next((frame[keys[name]] for name in _LISTS if name in keys), None)
        return _poses_in(inner, place, depth + 1)
    if depth < _DEEPEST and isinstance(frame, list) and _is_pose(frame[0]):
        return [pose for item in frame for pose in _poses_in(item, place, depth + 1)]
    if not isinstance(frame, list) or len(frame) != LANDMARK_COUNT:
        count = f"{len(frame)}" if isinstance(frame, list) else "no"
        raise InputError(f"{place} has {count} landmarks, and BlazePose gives {LANDMARK_COUNT}.")
    return [frame]


def _patients_poses(frames: Ints, t_s: Floats, poses: Floats, importing: Importing) -> Ints:
    """Poses come in any order, and have no place in the room, so their shapes tell them apart."""
    if np.diff(frames).all():
        return np.arange(len(poses))
    tracks = tracks_of(frames.astype(float), poses[..., :3])
    (patient, *_), how = ranked(tracks, _body_of(t_s, poses), mending_first(importing.options))
    importing.warn(how)
    return patient.rows


def _is_pose(item: Any) -> bool:
    if isinstance(item, dict):
        return any(isinstance(value, list) for value in item.values())
    return isinstance(item, list) and bool(item) and isinstance(item[0], list | dict)


def _points(landmarks: list[Any], place: str) -> Floats:
    return np.array([_point(landmarks[k], f"{place}, {j}") for j, k in LANDMARKS.items()])


def _point(landmark: Any, place: str) -> list[float]:
    if landmark is None:
        landmark = [None] * 3
    elif isinstance(landmark, dict) and all(axis in landmark for axis in "xyz"):
        confidence = landmark.get("visibility", landmark.get("score"))
        landmark = [*(landmark[axis] for axis in "xyz"), confidence]
    if not isinstance(landmark, list) or len(landmark) < 3:
        raise InputError(f"{place}: expected x, y and z. Save the tracker's world landmarks.")
    return numbers_of([*landmark, None][:4], place)


def _check_origin(joints: Joints) -> None:
    hips = (joints["left_hip"] + joints["right_hip"])[:, :3] / 2
    distances = length(hips) / PER_METRE[unit_by_size(size_of(joints)) or "m"]
    if (known := distances[~np.isnan(distances)]).size and np.median(known) > FURTHEST_HIPS_M:
        raise InputError(
            "Its landmarks are not centred on the hips, so they are a picture's coordinates, "
            "which distort angles. Save the tracker's world landmarks."
        )


def _clock(frames: list[Any], around: dict[str, Any], importing: Importing) -> Floats:
    objects = [frame if isinstance(frame, dict) else {} for frame in frames]
    if key := next((key for key in _STAMPS if any(key in one for one in objects)), None):
        stamps = [numbers_of([one.get(key)], frame_place(k))[0] for k, one in enumerate(objects)]
        return clock_from(np.array(stamps), key, frame_place, importing)
    if key := next((key for key in _RATES if key in around), None):
        return np.arange(len(frames)) / check_rate(numbers_of([around[key]], key)[0])
    return even_clock(len(frames), importing)
