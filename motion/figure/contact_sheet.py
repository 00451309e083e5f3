"""A sheet of start, middle and end poses, for an author to look over."""

from collections.abc import Sequence

from msgspec.structs import replace
from PIL import Image, ImageDraw, ImageFont

from motion.figure.draft import Draft
from motion.figure.scene import Scene
from motion.figure.stills import still

_PAPER, _INK, _CAPTION_PX, _WIDEST_PX = "#f3f1ec", "#222222", 22, 1800


def strip(
    draft: Draft, scene: Scene, pixels: int, turn_deg: float | None, body: str
) -> Image.Image:
    """The patient's view of three poses, and the end pose again from `turn_deg` further round."""
    top, view = scene.top, scene.view
    shots = [(scene, frame) for frame in (0, top // 2, top)]
    if turn_deg is not None:
        turned = replace(view, yaw_deg=view.yaw_deg + draft.out * turn_deg)
        shots.append((replace(scene, view=turned), top))
    row = Image.new("RGBA", (pixels * len(shots), pixels + _CAPTION_PX), _PAPER)
    for k, (seen, frame) in enumerate(shots):
        image = still(seen, frame, pixels, body)
        row.alpha_composite(image, (k * pixels, _CAPTION_PX))
    caption = f"{draft.turns[0].exercise.slug}, {draft.side}"
    ImageDraw.Draw(row).text((6, 3), caption, _INK, ImageFont.load_default(15))
    return row


def sheet(strips: Sequence[Image.Image]) -> Image.Image:
    width, height = strips[0].size
    across = max(1, min(len(strips), _WIDEST_PX // width))
    page = Image.new("RGB", (across * width, -(-len(strips) // across) * height), _PAPER)
    for k, one in enumerate(strips):
        page.paste(one, (k % across * width, k // across * height))
    return page
