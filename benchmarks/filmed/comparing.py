"""Sets the tracker's raw errors side by side: filmed, projected, and on real video."""

import csv
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import least_squares
from scipy.spatial.transform import Rotation

from benchmarks.filmed.clips import Clip, columns
from benchmarks.filmed.sample import seeded
from benchmarks.filmed.scoring import ALWAYS, projection_of, turn_deg
from benchmarks.filmed.summaries import facing_of
from benchmarks.filmed.tables import table
from motion.arrays import Floats, length, over_known
from motion.definitions import definition_of
from motion.formats import read_recording
from motion.kinematics.body import Body
from motion.kinematics.measures import MEASURES
from motion.recording import BODY, JOINT_INDEX, Stream
from motion.simulator.tracker_errors import MAIN, ROWS, Crop, projected

_DRAWS = 4
_LIMBS = np.array(ROWS)[MAIN]
_COLUMNS = (
    *("Knee", "Hip", "Elbow", "Shoulder", "Heading", "Picture", "Depth"),
    *("Depth scale", "Jitter", "Unsure"),
)


class Pair(NamedTuple):
    seen: Floats
    focal: float
    aspect: float
    stream: Stream


def compared(clips: Sequence[Clip], data: Path | None) -> str:
    """Only on clips that the projection was not fitted to."""
    groups: dict[tuple[str, str], list[Pair]] = defaultdict(list)
    for clip in clips:
        if clip.recipe.held_out or clip.recipe.source:
            is_lying = definition_of(clip.recipe.slug).is_lying
            name = "Lying" if is_lying else f"Upright, {facing_of(turn_deg(clip.seen))}"
            pair = Pair(clip.seen, clip.slate.shot.focal, clip.slate.shot.aspect, clip.tracked)
            groups[name, "filmed"].append(pair)
            groups[name, "projected"].append(pair._replace(stream=projection_of(clip)))
    for name, pair in _real(data / "webcam") if data else ():
        groups[name, "real"].append(pair)
        for draw in range(_DRAWS):
            random = seeded(f"{name} {len(groups[name, 'real'])} {draw}")
            stream = projected(pair.stream.t_s, pair.seen, pair.focal, pair.aspect, random)
            groups[name, "projected"].append(pair._replace(stream=stream))
    rows = [(*key, len(own), *_cells(own)) for key, own in sorted(groups.items())]
    return table(("Seen", "Source", "Clips", *_COLUMNS), rows)


def _cells(pairs: Sequence[Pair]) -> list[str]:
    each = [_errors(one) for one in pairs if not np.isnan(columns(one.stream, "u")).all()]
    *angles, picture, depth, scale, jitter, unsure = over_known(np.nanmean, np.array(each))
    lengths = [f"{100 * one:.1f} cm" for one in (picture, depth)]
    rest = (f"{scale:.2f}", f"{100 * jitter:.1f} cm", f"{unsure:.0%}")
    return [*(f"{one:.1f}°" for one in angles), *lengths, *rest]


def _errors(pair: Pair) -> list[float]:
    """Mean errors of the tracker's own 3D, with no engine, in the order of the table's columns."""
    crop = Crop.of(pair.seen, pair.focal, pair.aspect)
    true, world = np.full(pair.seen.shape, np.nan), columns(pair.stream, "xyz")
    true[:, ROWS] = crop.pose @ crop.roll.swapaxes(1, 2)
    world[:, ROWS] += np.where(crop.is_outside, np.nan, 0)[..., None]
    bodies = Body(world), Body(true)
    angles = [np.subtract(*(MEASURES[name].compute(one) for one in bodies)) for name in ALWAYS]
    lines = [(one.line("hip") + one.line("shoulder"))[:, 0] for one in bodies]
    heading = np.subtract(*(np.degrees(np.arcsin(line[:, 2] / length(line))) for line in lines))
    missed = ((columns(pair.stream, "uv")[:, ROWS] - crop.uv) / crop.reach)[:, MAIN]
    missed[crop.is_outside[:, MAIN]] = np.nan
    depth, true_depth = world[:, _LIMBS, 2], true[:, _LIMBS, 2]
    sizes = (*angles, heading, np.hypot(*missed.T), depth - true_depth)
    scale = np.nansum(depth * true_depth) / np.nansum((0 * depth + true_depth) ** 2)
    jitter = np.nanmean(np.hypot(*np.diff(missed, 2, axis=0).T)) / np.sqrt(6)
    unsure = np.mean(~(columns(pair.stream, "c")[:, _LIMBS] >= 0.5))
    means = [over_known(np.nanmean, np.abs(one).ravel()) for one in sizes]
    return [float(one) for one in (*means, scale, jitter, unsure)]


def _real(folder: Path) -> Iterator[tuple[str, Pair]]:
    with (folder / "index.csv").open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["truth"]]
    for row in rows:
        whole, truth = (
            read_recording(folder / row[key]).streams[BODY] for key in ("file", "truth")
        )
        stream = whole[slice(*np.searchsorted(whole.t_s, truth.t_s[[0, -1]]))]
        curves = columns(truth, "xyz").transpose(1, 2, 0)
        at = np.array([[np.interp(stream.t_s, truth.t_s, one) for one in xyz] for xyz in curves])
        yield f"Video, {row['view']}", _resected(at.transpose(2, 0, 1), stream)


def _resected(joints: Floats, stream: Stream) -> Pair:
    """The video's camera is not known. This is the one that puts the truth on the landmarks."""
    aspect = float(np.nanmedian(stream.column("picture.aspect")))
    joints = joints - np.nanmean(joints[:, JOINT_INDEX["left_hip"]], axis=0)
    points, uv = joints[::5, _LIMBS], columns(stream, "uv")[::5, _LIMBS]
    known = ~np.isnan(points.sum(axis=2) + uv.sum(axis=2))
    points, wanted = points[known], (uv[known] - 0.5) * (aspect, -1)
    world = columns(stream, "xyz")[::5, _LIMBS][known]

    def seen(camera: Floats, these: Floats) -> Floats:
        return np.asarray(these @ Rotation.from_rotvec(camera[:3]).as_matrix().T + camera[3:6])

    def misses(camera: Floats) -> Floats:
        at = seen(camera, points)
        return np.asarray((-camera[6] * at[:, :2] / at[:, 2:] - wanted).ravel())

    turn = Rotation.align_vectors(world - world.mean(axis=0), points - points.mean(axis=0))[0]
    camera = least_squares(misses, [*turn.as_rotvec(), 0, 0, -3, 1]).x
    return Pair(seen(camera, joints), float(camera[6]), aspect, stream)
