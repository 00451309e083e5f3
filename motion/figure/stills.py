"""Still pictures of a scene."""

from PIL import Image

from motion.figure.camera import Camera
from motion.figure.looks import DEFAULT_BODY, DEFAULT_SKIN
from motion.figure.meshes import meshes_of
from motion.figure.render import render
from motion.figure.scene import Scene, View


def still(
    scene: Scene,
    frame: int,
    size: tuple[int, int],
    body: str = DEFAULT_BODY,
    skin: str = DEFAULT_SKIN,
    view: View | None = None,
) -> Image.Image:
    """With a transparent background."""
    view = view or scene.view
    aspect = size[0] / size[1]
    camera = Camera.framing(view.yaw_deg, view.pitch_deg, view.centre, view.size, aspect)
    meshes = meshes_of(scene, frame)
    return render(
        scene.posed, frame, camera, size, body=body, skin=skin, marked=scene.marked, meshes=meshes
    )


def telling_frame(scene: Scene) -> int:
    """The one that says most about the movement.

    That is the end pose, unless it is only somebody standing, as after rising from a chair.
    """
    heights = scene.posed.origins[:, 0, 1]
    return scene.top // 2 if heights[scene.top] - heights[0] > 0.28 else scene.top
