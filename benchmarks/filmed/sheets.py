"""A sheet of frames from filmed clips, with the true skeleton and the tracker's drawn on."""

from collections.abc import Sequence
from itertools import islice
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

from benchmarks.filmed.clips import Clip, columns
from benchmarks.filmed.filming import Setup
from motion.arrays import Floats
from motion.recording import JOINT_INDEX, SIDES

_TILE, _ACROSS = 480, 4
_LIMBS = ("hand", "wrist", "elbow", "shoulder", "hip", "knee", "ankle", "heel", "foot")


def sheet_of(clips: Sequence[Clip], data: Path | None) -> Image.Image:
    """Each at its furthest pose. The truth is white, the tracker's left green and its right red."""
    sheet = Image.new("RGB", (_ACROSS * _TILE, -(-len(clips) // _ACROSS) * _TILE))
    for k, clip in enumerate(clips):
        shot, truth = clip.slate.shot, columns(clip.truth, "xyz")
        frame = int(np.abs(truth - truth[0]).sum(axis=(1, 2)).argmax())
        setup = Setup.of(clip.recipe, data)._replace(shot=shot)
        picture = Image.fromarray(next(islice(setup.frames(), frame, None)))
        pen = ImageDraw.Draw(picture)
        _skeleton(pen, shot.camera.project(truth[frame], shot.size)[:, :2], ("white", "white"), 1)
        _skeleton(pen, columns(clip.tracked, "uv")[frame] * shot.size, ("lime", "red"), 2)
        pen.text((4, 4), clip.recipe.name, "yellow", font_size=18, stroke_width=2, stroke_fill=0)
        picture.thumbnail((_TILE, _TILE))
        sheet.paste(picture, (k % _ACROSS * _TILE, k // _ACROSS * _TILE))
    return sheet


def _skeleton(pen: ImageDraw.ImageDraw, points: Floats, colours: Sequence[str], width: int) -> None:
    for side, colour in zip(SIDES, colours, strict=True):
        line = points[[JOINT_INDEX[f"{side}_{joint}"] for joint in _LIMBS]]
        if not np.isnan(line).any():
            pen.line(line.ravel().tolist(), colour, width)
