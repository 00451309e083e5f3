"""Still pictures of a scene."""

import numpy as np
from PIL import Image

from motion.arrays import Floats
from motion.figure.camera import FOV_DEG, Camera
from motion.figure.draft import only
from motion.figure.looks import DEFAULT_BODY, DEFAULT_SKIN
from motion.figure.meshes import meshes_of
from motion.figure.render import render
from motion.figure.scene import Scene
from motion.figure.viewing import axes_of, outline

_FILLED = 0.94


def still(
    scene: Scene,
    frame: int,
    pixels: int,
    body: str = DEFAULT_BODY,
    skin: str = DEFAULT_SKIN,
    *,
    is_alone: bool = False,
) -> Image.Image:
    """A square with a transparent background.

    The frames of a scene share one camera, so that they compare. One that `is_alone` fills its own.
    """
    posed, size = only(scene.posed, frame) if is_alone else scene.posed, (pixels, pixels)
    axes = axes_of(scene.view.yaw_deg, scene.view.pitch_deg)
    camera = _fitted(outline(posed, [*scene.solids, *scene.cords, *scene.arrows], axes), axes)
    meshes = meshes_of(scene, frame)
    return render(
        scene.posed,
        frame,
        camera,
        size,
        body=body,
        skin=skin,
        marked=scene.marked,
        in_socks=scene.in_socks,
        meshes=meshes,
    )


def _fitted(points: Floats, axes: Floats) -> Camera:
    """The nearest camera that has them all in view, in perspective."""
    slope, seen = _FILLED * np.tan(np.radians(FOV_DEG / 2)), points @ axes.T
    high = (seen[:, :2] + slope * seen[:, 2:]).max(axis=0)
    low = (seen[:, :2] - slope * seen[:, 2:]).min(axis=0)
    middle, distance = (high + low) / 2, ((high - low) / (2 * slope)).max()
    return Camera(tuple((*middle, distance) @ axes), tuple((*middle, seen[:, 2].mean()) @ axes))


def telling_frame(scene: Scene) -> int:
    """The one that says most about the movement.

    That is the end pose, unless it is only somebody standing, as after rising from a chair.
    """
    heights = scene.posed.origins[:, 0, 1]
    return scene.top // 2 if heights[scene.top] - heights[0] > 0.28 else scene.top
