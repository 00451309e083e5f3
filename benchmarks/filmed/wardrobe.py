"""Paints other clothes on a body. Their cut stays that of its T-shirt and trousers."""

import numpy as np

from motion.arrays import Floats, ramp
from motion.figure.looks import SKINS
from motion.figure.model import Model
from motion.figure.render import GAMMA, linear
from motion.figure.skinning import neutral_pose, skinned

_TOPS = ("#e9e7e2", "#26272b", "#8d9096", "#a83238", "#2f4a7c", "#d9b44a", "#4f7f5b", "#d79aa8")
_BOTTOMS = ("#1f2024", "#2c3a57", "#55709a", "#77797e", "#b5a482", "#4b3b32", "#c9c9c6")
_SHOES = ("#e8e8e6", "#2a2a2c", "#6b4a35", "#7d8794")


def dressed(model: Model, skin: str, random: np.random.Generator) -> Floats:
    """Each vertex's linear colour: long or short sleeves, trousers or shorts, shoes or none."""
    paint, bareness = model.paint[:, :3] ** GAMMA, model.paint[:, 3]
    height, tone = skinned(model, neutral_pose(), 0)[0][:, 1], linear(SKINS[skin])
    colours = paint * (1 + bareness[:, None] * (tone - 1))

    def on(*names: str) -> Floats:
        return model.share_of([f"{side}_{name}" for side in ("left", "right") for name in names])

    is_cloth = (bareness < 0.5) & (model.share_of(["head"]) < 0.5) & (height < 1.5)
    is_shoe = is_cloth & (on("foot", "toes") > 0.5) & (height < 0.097)
    is_top = is_cloth & (height > 0.915)
    is_top &= np.abs(_hue(paint) - np.median(_hue(paint[is_top]), axis=0)).sum(axis=1) < 0.1
    is_bottom = is_cloth & ~is_top & ~is_shoe & (height < 1)
    top, bottom, shoe = (linear(str(random.choice(one))) for one in (_TOPS, _BOTTOMS, _SHOES))
    creases = 1 + random.normal(0, 0.07, (len(paint), 1))
    for part, colour in ((is_top, top), (is_bottom, bottom), (is_shoe, shoe)):
        # The shadows that are baked into the paint stay.
        shade = paint[part].sum(axis=1, keepdims=True)
        colours[part] = colour * (shade / np.percentile(shade, 80)).clip(0.4, 1.1) * creases[part]
    sleeves, shorts, barefoot = random.random(3) < (0.35, 0.3, 0.3)
    for share, colour in (
        (sleeves * on("upper_arm", "forearm") * ~is_top * ramp(height, 0.88, 0.9), top * creases),
        (shorts * is_bottom * ramp(height, 0.62, 0.6), 0.9 * tone),
        (barefoot * is_shoe, 0.9 * tone),
    ):
        colours += share[:, None] * (colour - colours)
    return np.asarray(colours)


def _hue(colours: Floats) -> Floats:
    return np.asarray(colours / colours.sum(axis=1, keepdims=True).clip(min=1e-6))
